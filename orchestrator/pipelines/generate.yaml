name: generate
summary: Morphemes joined into words
stages:
  generate: {}
