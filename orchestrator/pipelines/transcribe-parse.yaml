name: transcribe-parse
summary: The words of a recording, with lemmas, tags and dependency trees
stages:
  transcribe: {}
  tokenize:  {after: [transcribe]}
  tag:       {after: [tokenize]}
  lemmatize: {after: [tag]}
  parse:     {after: [tag]}
