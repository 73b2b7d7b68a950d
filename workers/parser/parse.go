package parser

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"

	"github.com/trellis-nlp/trellis/internal/modelfile"
	"github.com/trellis-nlp/trellis/internal/modelstore"
	"github.com/trellis-nlp/trellis/internal/nlp/depparse"
	"github.com/trellis-nlp/trellis/internal/nlp/linearparse"
	"github.com/trellis-nlp/trellis/internal/nlp/neural"
	"github.com/trellis-nlp/trellis/messages"
	"github.com/trellis-nlp/trellis/workers"
)

// Confidence is the probability that a word's head and relation are right.
var Confidence = messages.Column[float64]{Name: "arc_confidence", Unit: messages.PerWord}

//go:embed models
var embedded embed.FS

type parseOptions struct {
	Model      string `option:"model" default:"fast" help:"the model's name"`
	Confidence bool   `option:"confidence" help:"give the probability of each word's head and relation"`
}

// Parse returns the stage that makes each sentence one labelled dependency tree. It needs UPOS, and
// also reads XPOS and features where the view has them.
func Parse() workers.Stage {
	models := modelstore.New("parse", embedded, decodeParser)
	return workers.New(messages.Declaration{
		Name:    "parse",
		Summary: "Makes each sentence one labelled dependency tree",
		Scope:   messages.ScopeSentence,
		Needs:   messages.Layers(messages.TokensLayer, messages.UPOS.Name),
		Gives: append(messages.Layers(messages.Head.Name, messages.Deprel.Name),
			messages.LayerUse{Layer: Confidence.Name}.When("confidence", "true")),
	}, func(setup *workers.Setup, o parseOptions) (workers.Process, error) {
		parser, err := models.Load(setup, o.Model)
		if err != nil {
			return nil, err
		}
		return func(_ context.Context, call *workers.Call) error {
			sentences, err := parserInput(call)
			if err != nil {
				return err
			}
			return o.setTrees(call.View, parser.Parse(sentences, o.Confidence))
		}, nil
	})
}

func decodeParser(file modelfile.File, _ fs.FS) (depparse.Parser, error) {
	switch file.Method {
	case neural.Method:
		return neural.DecodeParser(file)
	case linearparse.Method:
		return linearparse.Decode(file)
	default:
		return nil, fmt.Errorf("the parsing method %.40q needs a newer Trellis", file.Method)
	}
}

func parserInput(call *workers.Call) ([]depparse.Sentence, error) {
	sentences, words, err := call.View.Sentences()
	if err != nil {
		return nil, err
	}
	upos, err := messages.UPOS.GetN(call.View, words)
	xpos, xposErr := columnOrBlanks(call.View, messages.XPOS, words)
	feats, featsErr := columnOrBlanks(call.View, messages.Feats, words)
	if err := errors.Join(err, xposErr, featsErr); err != nil {
		return nil, err
	}
	if slices.Contains(upos, "") {
		call.Warnf("some words have no UPOS, so their trees are poor; tag them with a model that gives it")
	}
	input := make([]depparse.Sentence, len(sentences))
	for i, s := range sentences {
		input[i] = depparse.Sentence{Forms: s.Forms, UPOS: upos[s.First:s.End()], XPOS: xpos[s.First:s.End()], Feats: feats[s.First:s.End()]}
	}
	return input, nil
}

func columnOrBlanks(view *messages.View, column messages.Column[string], words int) ([]string, error) {
	if !view.Has(column.Name) {
		return make([]string, words), nil
	}
	return column.GetN(view, words)
}

func (o parseOptions) setTrees(view *messages.View, trees []depparse.Tree) error {
	var all depparse.Tree
	for _, tree := range trees {
		all.Heads, all.Deprels = append(all.Heads, tree.Heads...), append(all.Deprels, tree.Deprels...)
		for _, p := range tree.Confidence {
			all.Confidence = append(all.Confidence, math.Round(1000*p)/1000)
		}
	}
	err := errors.Join(messages.Head.Set(view, all.Heads), messages.Deprel.Set(view, all.Deprels))
	if o.Confidence {
		return errors.Join(err, Confidence.Set(view, all.Confidence))
	}
	return err
}
