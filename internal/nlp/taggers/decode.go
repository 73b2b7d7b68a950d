// Package taggers loads a tagger of any method.
package taggers

import (
	"fmt"
	"io/fs"

	"github.com/trellis-nlp/trellis/internal/modelfile"
	"github.com/trellis-nlp/trellis/internal/nlp/lineartag"
	"github.com/trellis-nlp/trellis/internal/nlp/neural"
	"github.com/trellis-nlp/trellis/internal/nlp/tagging"
)

// Decode returns the tagger in a model file. folder holds the files that a user edits beside it.
func Decode(file modelfile.File, _ fs.FS) (tagging.Tagger, error) {
	switch file.Method {
	case neural.Method:
		return neural.DecodeTagger(file)
	case lineartag.Method:
		return lineartag.Decode(file)
	default:
		return nil, fmt.Errorf("the tagging method %.40q needs a newer Trellis", file.Method)
	}
}
