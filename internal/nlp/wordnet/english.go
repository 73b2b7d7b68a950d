package wordnet

import (
	_ "embed" // for the models
	"sync"

	"github.com/trellis-nlp/trellis/internal/modelfile"
)

//go:embed graph.model
var graphModel []byte

var english = sync.OnceValues(func() (*Graph, error) {
	file, err := modelfile.Parse(graphModel)
	if err != nil {
		return nil, err
	}
	return Decode(file)
})

// English returns WordNet 3.0, which it loads on the first call.
func English() (*Graph, error) { return english() }
