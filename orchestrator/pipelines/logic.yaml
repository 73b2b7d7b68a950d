name: logic
summary: Logical forms, one for each order of scope
stages:
  tokenize: {}
  tag:       {after: [tokenize]}
  lemmatize: {after: [tag]}
  parse:     {after: [tag]}
  logic:     {after: [lemmatize, parse]}
