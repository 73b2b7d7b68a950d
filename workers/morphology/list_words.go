package morphology

import "github.com/trellis-nlp/trellis/workers"

func wordsStages() []workers.Stage { return nil }
