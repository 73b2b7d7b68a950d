name: parse
summary: Sentences, words, lemmas, tags and dependency trees
stages:
  tokenize: {}
  tag:       {after: [tokenize]}
  lemmatize: {after: [tag]}
  parse:     {after: [tag]}
