// Package tagtrain trains taggers as flags describe them, for "trellis train tag" and for the
// cross-validation of "trellis eval tag".
package tagtrain

import (
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/cli/neuraltrain"
	"github.com/trellis-nlp/trellis/internal/formats/conllu"
	"github.com/trellis-nlp/trellis/internal/nlp/neural"
	"github.com/trellis-nlp/trellis/internal/nlp/treebank"
)

// Flags say how to train a tagger.
type Flags struct {
	Method     string
	Dev, Hints []string
	Epochs     int
	Seed       uint64
	Neural     neuraltrain.Flags
}

// Register adds the flags to a command.
func (f *Flags) Register(flags *pflag.FlagSet) {
	flags.StringVar(&f.Method, "method", neural.Method, "one of "+methodNames())
	flags.StringArrayVar(&f.Dev, "dev", nil, "a held-out `FILE` to report scores on, and to choose the best epoch by")
	flags.StringArrayVar(&f.Hints, "hints", nil, "neural, perceptron: a `FILE` of more tagged text, in any tag set, that says which tags words take")
	flags.IntVar(&f.Epochs, "epochs", 0, "the most passes over the corpus (default: the method's own)")
	flags.Uint64Var(&f.Seed, "seed", 1, "the seed of every random choice")
	f.Neural.Register(flags)
}

func methodNames() string { return strings.Join(slices.Sorted(maps.Keys(methods)), ", ") }

// Open checks the flags, and reads the corpus at paths and all else that they name. The trainer
// reports its progress to log.
func (f Flags) Open(paths []string, log io.Writer) (*Trainer, []treebank.Sentence, error) {
	if methods[f.Method] == nil {
		return nil, nil, command.Usagef("there is no tagging method %q; use one of %s", f.Method, methodNames())
	}
	if f.Epochs < 0 {
		return nil, nil, command.Usagef("--epochs is %d; give a number above 0", f.Epochs)
	}
	t := &Trainer{Flags: f, Log: log}
	var err error
	if t.dev, err = conllu.ReadFiles(f.Dev...); err != nil {
		return nil, nil, err
	}
	if t.hints, err = conllu.ReadFiles(f.Hints...); err != nil {
		return nil, nil, err
	}
	sentences, err := conllu.ReadFiles(paths...)
	return t, sentences, err
}
