// Package lemmatize finds the lemma of a tagged word.
//
// A dictionary answers for the forms that training showed with such tags. For the others, a
// classifier ranks the edit rules that fit the form, by its ending, its tags and whether the result
// is a known word; a second one gives the lemma its capitals.
package lemmatize

import (
	"strings"
	"unicode/utf8"

	"github.com/trellis-nlp/trellis/internal/nlp/fold"
)

// longestForm is the length in bytes beyond which a form is its own lemma.
const longestForm = 80

// Word is a form with its tags, any of which may be empty.
type Word struct {
	Form, UPOS, XPOS, Feats string
	First                   bool // of its sentence
}

// Lemma returns the lemma of w in its plain spelling. It is empty only if the model's treebank had no lemmas.
func (m *Model) Lemma(w Word) string {
	if len(m.readings) == 0 {
		return ""
	}
	if len(w.Form) > longestForm || !utf8.ValidString(w.Form) {
		return w.Form
	}
	w.Form = fold.Form(w.Form)
	lower, typed := strings.ToLower(w.Form), casingOf(w.Form)
	known := m.lookUp(lower, typed, w)
	if known != nil && known.casing == typed {
		return known.lemma
	}
	g := guess{model: m, word: w, lower: lower, typed: typed}
	if known == nil {
		return g.recase(g.stem())
	}
	if typed == upperCase && casingOf(known.lemma) != lowerCase {
		return known.lemma // capitals throughout say nothing against the dictionary's
	}
	return g.recase(strings.ToLower(known.lemma))
}

// lookUp returns the reading of the form that agrees best with the word, and of those the commonest.
// One whose UPOS and XPOS both differ is no answer.
func (m *Model) lookUp(lower string, typed casing, w Word) *reading {
	const upos, xpos, sameCase, feats = 6, 8, 2, 1
	var best *reading
	bestScore := upos - 1
	readings := m.readingsOf(lower)
	for i := range readings {
		r := &readings[i]
		t := &m.tags[r.tag]
		sameXPOS := t.xpos == w.XPOS && w.XPOS != ""
		score := upos*count(t.upos == w.UPOS) + xpos*count(sameXPOS) + sameCase*count(r.casing == typed) + feats*count(t.feats == w.Feats)
		if score > bestScore {
			best, bestScore = r, score
		}
	}
	return best
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Forms returns the size of the dictionary.
func (m *Model) Forms() int { return len(m.forms) }
