name: spell
summary: The text with its spelling corrected, and the edits
stages:
  spell: {}
