name: vectorize
summary: Sentences, and the counts of stemmed terms, for search and clustering
stages:
  tokenize: {}
  vectorize: {after: [tokenize]}
