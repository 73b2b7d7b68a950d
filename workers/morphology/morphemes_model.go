package morphology

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/trellis-nlp/trellis/internal/modelfile"
	"github.com/trellis-nlp/trellis/internal/modelstore"
	"github.com/trellis-nlp/trellis/internal/nlp/morph"
	"github.com/trellis-nlp/trellis/workers"
)

// inLanguage is a model with the language that its file names.
type inLanguage[T any] struct {
	model T
	lang  string
}

type morphemeModels = modelstore.Store[inLanguage[*morph.Model]]

func morphemeStore() *morphemeModels {
	return modelstore.New(morph.Stage, models, func(file modelfile.File, _ fs.FS) (inLanguage[*morph.Model], error) {
		model, err := morph.Decode(file)
		return inLanguage[*morph.Model]{model, file.Lang}, err
	})
}

// morphemeChoice is the options that choose a model, or the user's own lexicon and rules.
type morphemeChoice struct {
	stage, model, lexicon, rules string
	extend                       bool
}

// open returns no model, and no error, if there is none for the job's language.
func (c morphemeChoice) open(store *morphemeModels, setup *workers.Setup) (inLanguage[*morph.Model], error) {
	sources := []morph.Source{{Name: c.stage + ".lexicon", Text: c.lexicon}, {Name: c.stage + ".rules", Text: c.rules}}
	hasOwn := c.lexicon != "" || c.rules != ""
	if hasOwn && !c.extend {
		model, err := morph.Compile(sources...)
		if errors.Is(err, morph.ErrNoMorphemes) {
			err = fmt.Errorf("%w; give some with --set %s.lexicon=@FILE, or add to the model with --set %[2]s.extend=true", err, c.stage)
		}
		return inLanguage[*morph.Model]{model: model}, err
	}
	found, err := store.Load(setup, c.model)
	if err != nil && lacksOnlyLanguage(store, setup, c.model, err) {
		return found, nil
	}
	if err == nil && hasOwn {
		found.model, err = found.model.Extend(sources...)
	}
	return found, err
}
