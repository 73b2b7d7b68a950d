package chunk

import "slices"

// item is what a rule sees: a word, or a chunk with its rule's name as a tag. 0 is a symbol that
// the grammar never names.
type item struct {
	node *Node
	tags [2]int
	form int
}

// test is a condition on one item. A symbol that is 0 asks nothing.
type test struct {
	tag, form int
	edge      bool // passed only by the start or the end of the sentence
}

func (t test) passes(it item) bool {
	return !t.edge && (t.tag == 0 || t.tag == it.tags[0] || t.tag == it.tags[1]) && (t.form == 0 || t.form == it.form)
}

// class is the items that pass any of the tests or, if negated, none.
type class struct {
	tests   []test
	negated bool
}

// anything is the context of a rule that has none.
var anything = class{negated: true}

func (c class) has(it item) bool {
	for _, t := range c.tests {
		if t.passes(it) {
			return !c.negated
		}
	}
	return c.negated
}

// hasAt is has for items[i], or for the edge of the sentence if i is just outside them.
func (c class) hasAt(items []item, i int) bool {
	if i < 0 || i == len(items) {
		return slices.Contains(c.tests, test{edge: true}) != c.negated
	}
	return c.has(items[i])
}
