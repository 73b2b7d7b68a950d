// Package parser hosts the stages that find the structure of a sentence.
package parser

import "github.com/trellis-nlp/trellis/workers"

// Stages returns the stages of the parser worker.
func Stages() []workers.Stage {
	return []workers.Stage{Parse(), Chunk(), Categorial()}
}
