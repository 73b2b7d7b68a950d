package spell

import (
	"strings"
	"sync"
)

// memoSize is the most answers that are kept. A full memo starts again.
const memoSize = 1 << 15

// query is a search for the corrections of a key.
type query struct {
	key    string
	search searchKind
}

type searchKind uint8

const (
	forCorrection searchKind = iota
	forSuggestions
	forConfusions
)

// memo remembers searches from text to text, since the same misspellings and rare words keep coming.
type memo struct {
	mu      sync.Mutex
	answers map[query][]reading
}

// recall returns the answer to q, which it gets from search if need be. The caller must not change it.
func (m *memo) recall(q query, search func() []reading) []reading {
	m.mu.Lock()
	answer, known := m.answers[q]
	m.mu.Unlock()
	if known {
		return answer
	}
	answer = search()
	q.key = strings.Clone(q.key) // let go of the text that it is part of
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.answers == nil || len(m.answers) >= memoSize {
		m.answers = map[query][]reading{}
	}
	m.answers[q] = answer
	return answer
}
