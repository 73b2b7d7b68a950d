name: segment
summary: The text with spaces between words that were run together
stages:
  segment: {}
