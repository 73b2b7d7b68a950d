name: entail
summary: Whether the text implies the field "hypothesis", contradicts it or does neither
stages:
  tokenize: {}
  tag:       {after: [tokenize]}
  lemmatize: {after: [tag]}
  parse:     {after: [tag]}

  tokenize-hypothesis:  {uses: tokenize, reads: hypothesis}
  tag-hypothesis:       {uses: tag, after: [tokenize-hypothesis]}
  lemmatize-hypothesis: {uses: lemmatize, after: [tag-hypothesis]}
  parse-hypothesis:     {uses: parse, after: [tag-hypothesis]}

  entail: {after: [lemmatize, parse, lemmatize-hypothesis, parse-hypothesis], reads: main}
