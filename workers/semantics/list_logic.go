package semantics

import "github.com/trellis-nlp/trellis/workers"

func logicStages() []workers.Stage { return []workers.Stage{Logic(), Entail()} }
