name: tokenize
summary: Sentences, tokens and words
stages:
  tokenize: {}
