package morphology

import "github.com/trellis-nlp/trellis/workers"

func spellStages() []workers.Stage { return []workers.Stage{Spell(), Segment()} }
