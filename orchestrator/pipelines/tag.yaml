name: tag
summary: Words with their parts of speech and features
stages:
  tokenize: {}
  tag: {after: [tokenize]}
