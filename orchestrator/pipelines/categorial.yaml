name: categorial
summary: Derivations in a categorial grammar, or chunks where there is none
stages:
  tokenize: {}
  tag: {after: [tokenize]}
  chunk: {after: [tag]}
  categorial: {after: [chunk]}
