// Package morphology hosts tokenize, lemmatize and the other stages that work inside words.
package morphology

import (
	"embed"
	"slices"

	"github.com/trellis-nlp/trellis/workers"
)

//go:embed models
var models embed.FS

// Stages returns the stages of the morphology worker.
func Stages() []workers.Stage {
	return slices.Concat([]workers.Stage{Tokenize(), Lemmatize()}, wordsStages(), spellStages())
}
