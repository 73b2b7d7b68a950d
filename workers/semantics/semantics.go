// Package semantics hosts the stages that work with meaning.
package semantics

import "github.com/trellis-nlp/trellis/workers"

// Stages returns the stages of the semantics worker.
func Stages() []workers.Stage { return logicStages() }
