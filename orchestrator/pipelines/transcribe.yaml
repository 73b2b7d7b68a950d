name: transcribe
summary: The words of a recording, with times and confidences
stages:
  transcribe: {}
