package search

import (
	"slices"
	"strings"

	"github.com/trellis-nlp/trellis/internal/nlp/sparse"
	"github.com/trellis-nlp/trellis/internal/nlp/terms"
)

// Collection is documents that can still be added to.
type Collection struct {
	Analyzer terms.Analyzer

	vocabulary vocabulary
	members    []member
	places     map[string]int // of each id
}

type member struct {
	id     string
	record []byte
	uses   []use
}

// use is a term's count in a document. In a document's list it names the term, and in a term's list the document.
type use struct{ of, count int32 }

// vocabulary numbers terms in the order that they come.
type vocabulary struct {
	terms   []string
	numbers map[string]int32
}

func (v *vocabulary) number(term string) int32 {
	n, known := v.numbers[term]
	if !known {
		if v.numbers == nil {
			v.numbers = map[string]int32{}
		}
		term = strings.Clone(term) // it may be part of a long text
		n = int32(len(v.terms))
		v.terms, v.numbers[term] = append(v.terms, term), n
	}
	return n
}

// NewCollection returns an empty collection of documents whose terms come from analyzer.
func NewCollection(analyzer terms.Analyzer) *Collection {
	return &Collection{Analyzer: analyzer, places: map[string]int{}}
}

// Len returns the number of documents.
func (c *Collection) Len() int { return len(c.members) }

// Term returns the term of a column of Vectors.
func (c *Collection) Term(column int) string { return c.vocabulary.terms[column] }

// ID returns the id of the document at a place.
func (c *Collection) ID(place int) string { return c.members[place].id }

// Find returns the place of the document with an id.
func (c *Collection) Find(id string) (int, bool) {
	place, ok := c.places[id]
	return place, ok
}

// Document returns the document at a place.
func (c *Collection) Document(place int) (Document, error) {
	return readRecord(c.members[place].id, c.members[place].record)
}

// Put adds a document, or replaces the one with its id.
func (c *Collection) Put(d Document, counts []terms.Count) {
	m := member{d.ID, d.record(), c.usesOf(counts)}
	if place, ok := c.places[d.ID]; ok {
		c.members[place] = m
		return
	}
	c.places[d.ID], c.members = len(c.members), append(c.members, m)
}

// Remove takes out the documents whose ids are unwanted, and returns their number.
func (c *Collection) Remove(unwanted func(id string) bool) int {
	before := c.Len()
	c.members = slices.DeleteFunc(c.members, func(m member) bool { return unwanted(m.id) })
	clear(c.places)
	for place, m := range c.members {
		c.places[m.id] = place
	}
	return before - c.Len()
}

func (c *Collection) usesOf(counts []terms.Count) []use {
	uses := make([]use, len(counts))
	for i, count := range counts {
		uses[i] = use{c.vocabulary.number(count.Term), int32(max(1, count.Count))}
	}
	return uses
}

// Vectors returns a row of TF-IDF weights, of unit length, for each document. It leaves out the terms
// that fewer than leastDocuments have.
func (c *Collection) Vectors(leastDocuments int) sparse.Matrix {
	lists := make([][]use, len(c.members))
	for i, m := range c.members {
		lists[i] = m.uses
	}
	rarities := raritiesOf(lists, len(c.vocabulary.terms), leastDocuments)
	m := sparse.Matrix{Columns: len(rarities)}
	for _, uses := range lists {
		m.Append(unitVector(uses, rarities)...)
	}
	return m
}

// raritiesOf returns the IDF of each term, or 0 if fewer than least of the lists have it.
func raritiesOf(lists [][]use, terms, least int) []float64 {
	rarities := make([]float64, terms)
	for _, uses := range lists {
		for _, u := range uses {
			rarities[u.of]++
		}
	}
	for term, having := range rarities {
		if rarities[term] = 0; int(having) >= least {
			rarities[term] = rarity(int(having), len(lists))
		}
	}
	return rarities
}

func unitVector(uses []use, rarities []float64) []sparse.Cell {
	row := make([]sparse.Cell, 0, len(uses))
	for _, u := range uses {
		if rarities[u.of] > 0 {
			row = append(row, sparse.Cell{Column: u.of, Value: float32(termWeight(int(u.count)) * rarities[u.of])})
		}
	}
	sparse.Normalize(row)
	return row
}
