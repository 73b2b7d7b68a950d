name: readphones
summary: The words in a string of phones
stages:
  readphones: {}
