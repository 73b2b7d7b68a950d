// Package morphology hosts tokenize, lemmatize and the other stages that work inside words.
package morphology

import "github.com/trellis-nlp/trellis/workers"

// Stages returns the stages of the morphology worker.
func Stages() []workers.Stage {
	return []workers.Stage{}
}
