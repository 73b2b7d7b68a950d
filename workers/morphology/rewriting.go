package morphology

import (
	"errors"
	"math"

	"github.com/trellis-nlp/trellis/internal/modelfile"
	"github.com/trellis-nlp/trellis/internal/modelstore"
	"github.com/trellis-nlp/trellis/messages"
	"github.com/trellis-nlp/trellis/workers"
)

// Rewriting is a stretch of a text, and the best ways in which a stage could write it anew.
type Rewriting struct {
	Start      int        `json:"start"`
	End        int        `json:"end"`
	Text       string     `json:"text"`
	Candidates []Spelling `json:"candidates"`
}

// Spelling is one way to write a stretch of text.
type Spelling struct {
	Text  string  `json:"text"`
	Score float64 `json:"score"` // a probability
}

// share rounds a probability, so that it prints briefly and alike on every processor.
func share(p float64) float64 { return math.Round(p*1e4) / 1e4 }

// lacksOnlyLanguage reports whether err, from loading a model, comes of the job's language alone.
func lacksOnlyLanguage[T any](store *modelstore.Store[T], setup *workers.Setup, name string, err error) bool {
	if setup.Lang == "" || errors.Is(err, modelfile.ErrDamaged) {
		return false
	}
	_, err = store.Load(&workers.Setup{ModelDir: setup.ModelDir}, name)
	return err == nil
}

// leaveText passes on a text in a language that no model is for.
func leaveText(call *workers.Call, layer messages.Column[Rewriting], lang string) error {
	call.Warnf("the text is left as it is, since no one model is for the language %q; train one, or choose one by name", lang)
	call.AddView(messages.View{Lang: call.View.Lang, Text: call.View.Text})
	return layer.Set(call.View, nil)
}
