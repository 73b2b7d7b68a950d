name: chunk
summary: Words grouped into phrases by rules over their tags
stages:
  tokenize: {}
  tag: {after: [tokenize]}
  chunk: {after: [tag]}
