package morph

import (
	"math"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/trellis-nlp/trellis/internal/nlp/ngram"
	"github.com/trellis-nlp/trellis/internal/nlp/wordtrie"
)

// piece is a morpheme in a word. It is the head of the change before it, then the word's letters
// from start to end, then the tail of the change after it.
type piece struct {
	text       string
	start, end int
	after      change
	evidence
}

// candidate is a way to split a word, with its cost under the bigrams and the rules.
type candidate struct {
	pieces []piece
	cost   float64
}

func (c candidate) morphemes() []string {
	texts := make([]string, len(c.pieces))
	for i, p := range c.pieces {
		texts[i] = p.text
	}
	return texts
}

// path is the start of a candidate, from its last piece back.
type path struct {
	before *path
	last   *piece
	state  ngram.State
	cost   float64
}

// junction holds the cheapest paths to one position whose next morpheme starts with head.
type junction struct {
	head  string
	paths []path
}

const (
	trainedWidth = 16
	// Categories judge only whole candidates, so a model with no bigrams must keep many more.
	plainWidth = 512
	// beam is how far a path may fall behind the best to its junction.
	beam = 13
	// A rule that a large training set used less often makes no guessed stem.
	productiveUses  = 25
	shortestGuessed = 3
)

type search struct {
	*Model
	word      []rune
	width     int
	beam      float64
	changes   [MaxLetters + 1][]change   // by position
	junctions [MaxLetters + 1][]junction // likewise
	ended     junction
}

// Reusing a search's lists halves its time.
var searches = sync.Pool{New: func() any { return new(search) }}

// candidates returns the cheapest ways to split a word in lower case. Those of a trained model include
// the word as one morpheme.
func (m *Model) candidates(word []rune) []candidate {
	s := searches.Get().(*search)
	defer searches.Put(s)
	s.Model, s.word, s.width, s.beam, s.ended.paths = m, word, plainWidth, math.Inf(1), s.ended.paths[:0]
	var first path
	if m.Trained() {
		s.width, s.beam, first.state = trainedWidth, beam, m.bigrams.Start()
	}
	for at := range len(word) + 1 {
		s.changes[at], s.junctions[at] = m.grammar.undo(s.changes[at], word, at), s.junctions[at][:0]
	}
	s.junction(0, "").insert(first, 1)
	for start := range len(word) + 1 {
		for _, j := range s.junctions[start] {
			s.leave(j, start)
		}
	}
	var found []candidate
	seen := map[string]bool{}
	for i := 0; i < len(s.ended.paths) && s.ended.paths[i].cost <= s.ended.paths[0].cost+s.beam; i++ {
		c := s.ended.paths[i].candidate()
		if key := strings.Join(c.morphemes(), "+"); !seen[key] {
			seen[key], found = true, append(found, c)
		}
	}
	if whole := string(word); m.Trained() && !seen[whole] {
		found = append(found, candidate{[]piece{{text: whole, end: len(word), evidence: m.lookUp(whole)}}, s.ended.paths[0].cost + beam})
	}
	return found
}

// leave extends the paths of j by every morpheme that can start there.
func (s *search) leave(j junction, start int) {
	at := s.morphemes.Walk(wordtrie.Root, j.head)
	mayGuess := s.Trained() && j.head == ""
	for end := start; mayGuess || at != wordtrie.None; end++ {
		for i := range s.changes[end] {
			c := &s.changes[end][i]
			next := end + utf8.RuneCountInString(c.written)
			isLast := end == len(s.word) && c.rule == nil
			if !isLast && (next == start || next == len(s.word) && c.head == "") {
				continue
			}
			if s.Trained() && start == 0 && (end == 0 || utf8.RuneCountInString(c.tail) > end+1) {
				continue // learned rules could make almost any stem of a letter or two
			}
			e := s.evidenceAt(s.morphemes.Walk(at, c.tail))
			guessable := mayGuess && (end-start >= shortestGuessed || isLast && start == 0) && (c.rule == nil || c.rule.uses >= min(productiveUses, s.seen/1000))
			if !e.known && !guessable {
				continue
			}
			target := &s.ended
			if !isLast {
				target = s.junction(next, c.head)
			}
			s.extend(j, piece{start: start, end: end, after: *c, evidence: e}, target)
		}
		if end == len(s.word) {
			break
		}
		at = s.morphemes.Walk(at, string(s.word[end]))
	}
}

func (s *search) junction(at int, head string) *junction {
	i := slices.IndexFunc(s.junctions[at], func(j junction) bool { return j.head == head })
	if i < 0 {
		i = len(s.junctions[at])
		s.junctions[at] = slices.Grow(s.junctions[at], 1)[:i+1]
		s.junctions[at][i] = junction{head, s.junctions[at][i].paths[:0]}
	}
	return &s.junctions[at][i]
}

func (s *search) extend(from junction, p piece, to *junction) {
	if p.known {
		p.text = from.head + string(s.word[p.start:p.end]) + p.after.tail
	}
	cost, token := 1.0, ngram.Unknown // without bigrams, the fewer morphemes the better
	if s.Trained() {
		name, emission := p.token(p.text, p.end-p.start+len(p.after.tail))
		cost, token = emission+p.after.cost(), s.bigrams.Word(name)
	}
	var shared *piece
	for i := range from.paths {
		next := path{before: &from.paths[i], cost: from.paths[i].cost + cost}
		if s.rulesOut(to, next.cost) {
			return
		}
		if s.Trained() {
			var logP, logEnd float32
			if logP, next.state = s.bigrams.Score(from.paths[i].state, token); to == &s.ended {
				logEnd, _ = s.bigrams.Score(next.state, ngram.End)
			}
			next.cost -= float64(logP + logEnd)
		}
		if s.rulesOut(to, next.cost) {
			continue
		}
		if shared == nil {
			if shared = new(p); !p.known {
				shared.text = string(s.word[p.start:p.end]) + p.after.tail
			}
		}
		next.last = shared
		to.insert(next, s.width)
	}
}

func (s *search) rulesOut(j *junction, cost float64) bool {
	return len(j.paths) == s.width && cost >= j.paths[s.width-1].cost || len(j.paths) > 0 && cost > j.paths[0].cost+s.beam
}

func (j *junction) insert(p path, width int) {
	at := len(j.paths)
	for at > 0 && j.paths[at-1].cost > p.cost {
		at--
	}
	if at < width {
		j.paths = slices.Insert(j.paths[:min(len(j.paths), width-1)], at, p)
	}
}

func (p *path) candidate() candidate {
	c := candidate{cost: p.cost}
	for ; p.last != nil; p = p.before {
		c.pieces = append(c.pieces, *p.last)
	}
	slices.Reverse(c.pieces)
	return c
}
