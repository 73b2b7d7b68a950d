package tokenize

import (
	"context"
	"errors"
	"strings"

	"github.com/trellis-nlp/trellis/internal/nlp/logit"
	"github.com/trellis-nlp/trellis/internal/nlp/rawtext"
	"github.com/trellis-nlp/trellis/internal/nlp/treebank"
)

// Corpus is what a tokenizer learns from.
type Corpus struct {
	Lang      string // chooses the lists of abbreviations and the like, if there are any
	Sentences []treebank.Sentence
	Texts     []string // unlabelled; edited prose, which shows how names and capitals behave inside sentences
}

// Train learns a tokenizer, and names each step to progress as it starts.
func Train(ctx context.Context, corpus Corpus, progress func(step string, examples int)) (*Model, error) {
	if len(corpus.Sentences) == 0 {
		return nil, errors.New("there is no sentence to learn from")
	}
	gold := rawtext.Paragraphs(corpus.Sentences)
	m := &Model{lexicon: learnLexicon(corpus, gold), expansions: learnExpansions(gold), spacedKinds: learnSpacedKinds(gold)}
	typist := newHasty(gold)
	for form, words := range typist.bare {
		m.expansions.whole[wordKey(form)] = words
	}
	t := teacher{paragraph: paragraph{model: m}}
	for _, p := range gold {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		t.teach(p)
		t.teach(typist.rewrite(p))
	}
	for _, text := range corpus.Texts {
		t.teachRunningText(text)
	}
	for _, step := range []struct {
		name     string
		examples *logit.Examples
		weights  *logit.Weights
		config   logit.Config
	}{
		{"token boundaries", &t.tokens, &m.tokens, logit.Config{Bits: 18, Epochs: 8, Rate: 0.1, Dropout: 0.2}},
		{"sentence boundaries", &t.sentences, &m.sentences, logit.Config{Bits: 18, Epochs: 5, Rate: 0.05, Dropout: 0.2}},
		{"multiword tokens", &t.words, &m.words, logit.Config{Bits: 15, Epochs: 8, Rate: 0.15, Dropout: 0.1}},
	} {
		progress(step.name, step.examples.Len())
		var err error
		if *step.weights, err = logit.Train(ctx, step.examples, step.config); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func learnLexicon(corpus Corpus, gold []rawtext.Paragraph) lexicon {
	counts := census{}
	for _, p := range gold {
		counts.countTreebank(p)
	}
	for _, text := range corpus.Texts {
		counts.countText(text)
	}
	entries := counts.entries()
	lang, _, _ := strings.Cut(strings.ToLower(corpus.Lang), "-")
	wordListsOf[lang].addTo(entries)
	return newLexicon(entries)
}

// learnSpacedKinds finds the kinds of atom that the treebank joins across a space more than by accident.
func learnSpacedKinds(gold []rawtext.Paragraph) (pairs kindPairs) {
	const fewest = 5
	counts := map[[2]kind]int{}
	for _, p := range gold {
		for _, t := range p.Tokens {
			var previous, u unit
			for part := range strings.FieldsSeq(p.Text[t.Start:t.End]) {
				u.describe(part, false)
				if pair := [2]kind{previous.kind, u.kind}; previous.kind != outside {
					if counts[pair]++; counts[pair] == fewest {
						pairs.add(previous.kind, u.kind)
					}
				}
				previous = u
			}
		}
	}
	return pairs
}
