package tagger

import (
	"embed"
	"io/fs"

	"github.com/trellis-nlp/trellis/internal/modelfile"
	"github.com/trellis-nlp/trellis/internal/modelstore"
	"github.com/trellis-nlp/trellis/internal/nlp/brill"
	"github.com/trellis-nlp/trellis/internal/nlp/taggers"
	"github.com/trellis-nlp/trellis/internal/nlp/tagging"
)

//go:embed models
var embedded embed.FS

// decode returns the tagger in a file. A Brill tagger takes the rules in its folder, if it has them.
func decode(file modelfile.File, folder fs.FS) (tagging.Tagger, error) {
	tagger, err := taggers.Decode(file)
	editable, ok := tagger.(*brill.Model)
	if err != nil || !ok {
		return tagger, err
	}
	name, rules, err := modelstore.ReadRules(folder, "tag")
	if err != nil || name == "" {
		return tagger, err
	}
	return editable.WithRules(name, rules)
}
