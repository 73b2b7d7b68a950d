package tagtrain

import (
	"context"
	"fmt"
	"io"

	"github.com/trellis-nlp/trellis/internal/cli/neuraltrain"
	"github.com/trellis-nlp/trellis/internal/modelfile"
	"github.com/trellis-nlp/trellis/internal/nlp/lineartag"
	"github.com/trellis-nlp/trellis/internal/nlp/neural"
	"github.com/trellis-nlp/trellis/internal/nlp/tagging"
	"github.com/trellis-nlp/trellis/internal/nlp/treebank"
)

// Model is a tagger that can be stored.
type Model interface {
	tagging.Tagger
	File(lang string) modelfile.File
}

// Trainer has all that training needs but the sentences.
type Trainer struct {
	Flags
	Log io.Writer

	dev, hints []treebank.Sentence
}

type method func(t *Trainer, ctx context.Context, sentences []treebank.Sentence) (Model, error)

var methods = map[string]method{
	neural.Method:    (*Trainer).neural,
	lineartag.Method: (*Trainer).perceptron,
}

// Train learns a tagger from sentences.
func (t *Trainer) Train(ctx context.Context, sentences []treebank.Sentence) (Model, error) {
	return methods[t.Method](t, ctx, sentences)
}

func (t *Trainer) neural(ctx context.Context, sentences []treebank.Sentence) (Model, error) {
	models, err := t.Neural.Train(ctx, neuraltrain.Lesson{Train: sentences, Dev: t.dev, Hints: t.hints, Epochs: t.Epochs, Seed: t.Seed, Log: t.Log})
	return models.Tagger, err
}

func (t *Trainer) perceptron(ctx context.Context, sentences []treebank.Sentence) (Model, error) {
	return lineartag.Train(ctx, sentences, lineartag.Options{Epochs: t.Epochs, Seed: t.Seed, Dev: t.dev, Hints: t.hints, Progress: t.reportEpoch})
}

func (t *Trainer) reportEpoch(epoch int, dev tagging.Accuracy) {
	if len(t.dev) == 0 {
		fmt.Fprintf(t.Log, "tag: epoch %d\n", epoch)
		return
	}
	fmt.Fprintf(t.Log, "tag: epoch %d: dev UPOS %.2f, XPOS %.2f, UFeats %.2f\n", epoch, 100*dev.UPOS, 100*dev.XPOS, 100*dev.Feats)
}
