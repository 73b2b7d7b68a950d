name: vectorize-syntax
summary: The same as vectorize, with the quick parser's trees, to find words that take the same partners
stages:
  tokenize: {}
  tag: {after: [tokenize], with: {model: fast}}
  lemmatize: {after: [tag]}
  parse: {after: [lemmatize], with: {model: fast}}
  vectorize: {after: [parse]}
