name: transliterate
summary: Katakana as English, and English as katakana
stages:
  transliterate: {}
