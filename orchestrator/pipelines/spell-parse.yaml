name: spell-parse
summary: The parse pipeline on the text with its spelling corrected
stages:
  spell: {}
  tokenize:  {after: [spell]}
  tag:       {after: [tokenize]}
  lemmatize: {after: [tag]}
  parse:     {after: [tag]}
