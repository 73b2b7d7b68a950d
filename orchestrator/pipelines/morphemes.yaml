name: morphemes
summary: Words split into stems and affixes
stages:
  morphemes: {with: {tokenize: true}}
