name: lemmatize
summary: Words with their tags and lemmas
stages:
  tokenize: {}
  tag: {after: [tokenize]}
  lemmatize: {after: [tag]}
