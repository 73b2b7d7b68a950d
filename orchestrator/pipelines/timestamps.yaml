name: timestamps
summary: When each word and phone of a known transcript is said
stages:
  timestamps: {}
