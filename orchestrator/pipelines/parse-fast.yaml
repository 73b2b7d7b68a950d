name: parse-fast
summary: The same as parse, from smaller models that are quicker and less accurate
stages:
  tokenize:  {with: {model: fast}}
  tag:       {after: [tokenize], with: {model: fast}}
  lemmatize: {after: [tag], with: {model: fast}}
  parse:     {after: [tag], with: {model: fast}}
