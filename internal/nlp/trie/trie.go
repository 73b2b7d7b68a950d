// Package trie holds a fixed set of sequences, such as words by their letters or pronunciations by
// their phones, for searches that read one element at a time.
package trie

import (
	"cmp"
	"iter"
	"slices"
)

// Entry is a key and one of its values.
type Entry[K cmp.Ordered, V any] struct {
	Key   []K
	Value V
}

// Node stands for a prefix of some key. Nodes count from Root in breadth-first order, so a caller
// can keep data about them in a slice, and a parent comes before its children.
type Node int32

// Root is the empty prefix.
const Root Node = 0

// Trie is a few flat arrays, with no pointer for each node. It is safe for concurrent use.
type Trie[K cmp.Ordered, V any] struct {
	elements   []K     // by node, the one that leads to it
	firstChild []Node  // by node, with one more at the end
	firstValue []int32 // likewise
	values     []V
}

// New returns the trie of the entries. A key that comes more than once keeps all its values, in order.
func New[K cmp.Ordered, V any](entries []Entry[K, V]) *Trie[K, V] {
	entries = slices.Clone(entries)
	slices.SortStableFunc(entries, func(a, b Entry[K, V]) int { return slices.Compare(a.Key, b.Key) })
	t := &Trie[K, V]{elements: make([]K, 1), values: make([]V, 0, len(entries))}
	// Each node of a level is the run of entries that start with its prefix.
	for depth, level := 0, [][]Entry[K, V]{entries}; len(level) > 0; depth++ {
		var below [][]Entry[K, V]
		for _, run := range level {
			t.startNode()
			for ; len(run) > 0 && len(run[0].Key) == depth; run = run[1:] {
				t.values = append(t.values, run[0].Value)
			}
			for len(run) > 0 {
				n := 1
				for n < len(run) && run[n].Key[depth] == run[0].Key[depth] {
					n++
				}
				t.elements, below, run = append(t.elements, run[0].Key[depth]), append(below, run[:n]), run[n:]
			}
		}
		level = below
	}
	t.startNode()
	return t
}

func (t *Trie[K, V]) startNode() {
	t.firstChild = append(t.firstChild, Node(len(t.elements)))
	t.firstValue = append(t.firstValue, int32(len(t.values)))
}

// Nodes returns the number of nodes.
func (t *Trie[K, V]) Nodes() int { return len(t.elements) }

// Child returns the node that element leads to from n, and whether there is one.
func (t *Trie[K, V]) Child(n Node, element K) (Node, bool) {
	i, found := slices.BinarySearch(t.elements[t.firstChild[n]:t.firstChild[n+1]], element)
	return t.firstChild[n] + Node(i), found
}

// Children yields each element that can follow n, in order, with the node that it leads to.
func (t *Trie[K, V]) Children(n Node) iter.Seq2[K, Node] {
	return func(yield func(K, Node) bool) {
		for child := t.firstChild[n]; child < t.firstChild[n+1]; child++ {
			if !yield(t.elements[child], child) {
				return
			}
		}
	}
}

// Values returns the values of the key that ends at n, if one does. The caller must not change them.
func (t *Trie[K, V]) Values(n Node) []V { return t.values[t.firstValue[n]:t.firstValue[n+1]] }

// Lookup returns the values of key.
func (t *Trie[K, V]) Lookup(key []K) []V {
	for length, values := range t.Prefixes(key) {
		if length == len(key) {
			return values
		}
	}
	return nil
}

// Prefixes yields the length and the values of each key that text starts with, shortest first.
func (t *Trie[K, V]) Prefixes(text []K) iter.Seq2[int, []V] {
	return func(yield func(int, []V) bool) {
		for length, n, found := 0, Root, true; found; length++ {
			if values := t.Values(n); len(values) > 0 && !yield(length, values) || length == len(text) {
				return
			}
			n, found = t.Child(n, text[length])
		}
	}
}
