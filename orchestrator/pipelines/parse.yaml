name: parse
summary: Words with their tags, lemmas and dependency trees
stages:
  tokenize: {}
  tag: {after: [tokenize]}
  lemmatize: {after: [tag]}
  parse: {after: [tag]}
