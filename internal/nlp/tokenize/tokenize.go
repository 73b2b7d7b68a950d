package tokenize

import (
	"github.com/trellis-nlp/trellis/internal/nlp/logit"
	"github.com/trellis-nlp/trellis/internal/nlp/treebank"
)

// LongestSentence is the usual limit on the tokens of a sentence.
const LongestSentence = 500

// Result is a text's tokens. Token i is text[Starts[i]:Ends[i]]. Tokens are in order, and cover
// every character that is not white space.
type Result struct {
	Starts, Ends []int
	SentenceEnds []int // the number of tokens up to the end of each sentence
	Multiwords   []Multiword
	Cuts         int // how many sentence ends are there only to keep sentences short enough
}

// Multiword gives the words that a token stands for.
type Multiword struct {
	Token int
	Forms []string
}

// Tokenize cuts text into sentences of at most longest tokens, which must be at least 1.
func (m *Model) Tokenize(text string, longest int) Result {
	const bytesPerToken = 5
	expected := len(text)/bytesPerToken + 1
	result := Result{Starts: make([]int, 0, expected), Ends: make([]int, 0, expected)}
	p := paragraph{model: m}
	splits, starts, expands := decideBy(m.tokens), decideBy(m.sentences), decideBy(m.words)
	for offset, text := range paragraphs(text) {
		p.reset(text)
		p.scan()
		p.markTokens(splits)
		p.mergeAtoms()
		p.markLayout()
		p.markSentences(starts)
		result.Cuts += p.cutOverlong(longest)
		for i := margin; i < p.end(); i++ {
			if forms := p.words(i, expands); forms != nil {
				result.Multiwords = append(result.Multiwords, Multiword{len(result.Starts), forms})
			}
			result.Starts = append(result.Starts, offset+p.units[i].start)
			result.Ends = append(result.Ends, offset+p.units[i].end)
			if i+1 == p.end() || p.units[i+1].starts {
				result.SentenceEnds = append(result.SentenceEnds, len(result.Starts))
			}
		}
	}
	return result
}

func decideBy(weights logit.Weights) decider {
	return func(_ int, features logit.Features) bool { return weights.Score(features) > 0 }
}

// cutOverlong ends each sentence that passes longest tokens, at the last of the best places in its
// second half, and returns the number of cuts.
func (p *paragraph) cutOverlong(longest int) (cuts int) {
	first := margin
	for i := margin; i < p.end(); i++ {
		if p.units[i].starts {
			first = i
		}
		if i-first < longest {
			continue
		}
		best := i
		for at := i - 1; at > first+longest/2; at-- {
			if p.cutMerit(at) > p.cutMerit(best) {
				best = at
			}
		}
		p.units[best].starts, first = true, best
		cuts++
	}
	return cuts
}

func (p *paragraph) cutMerit(i int) uint32 {
	left := &p.units[i-1]
	return p.units[i].spaced() * (1 + bit(left.kind == pause) + 2*bit(left.kind == terminal || left.last == ';'))
}

// Sentences returns the result as a treebank would hold it, with forms only.
func (r Result) Sentences(text string) []treebank.Sentence {
	sentences := make([]treebank.Sentence, len(r.SentenceEnds))
	token, multiwords := 0, r.Multiwords
	for i, end := range r.SentenceEnds {
		for s := &sentences[i]; token < end; token++ {
			forms := []string{text[r.Starts[token]:r.Ends[token]]}
			if len(multiwords) > 0 && multiwords[0].Token == token {
				words := multiwords[0].Forms
				s.Multiwords = append(s.Multiwords, treebank.Multiword{First: len(s.Words), End: len(s.Words) + len(words), Form: forms[0]})
				forms, multiwords = words, multiwords[1:]
			}
			for _, form := range forms {
				s.Words = append(s.Words, treebank.Word{Form: form, Head: treebank.NoHead})
			}
		}
	}
	return sentences
}
