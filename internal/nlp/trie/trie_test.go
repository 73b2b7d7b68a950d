package trie_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis-nlp/trellis/internal/nlp/trie"
)

func ExampleTrie_Prefixes() {
	words := trie.New([]trie.Entry[rune, string]{
		{Key: []rune("gardener"), Value: "noun"},
		{Key: []rune("garden"), Value: "noun"},
		{Key: []rune("garden"), Value: "verb"},
		{Key: []rune("gate"), Value: "noun"},
	})
	for length, tags := range words.Prefixes([]rune("gardenerwatered")) {
		fmt.Println(length, tags)
	}
	// Output:
	// 6 [noun verb]
	// 8 [noun]
}

func TestAgainstAMap(t *testing.T) {
	word := rapid.StringOfN(rapid.RuneFrom([]rune("abé")), 0, 4, -1)
	rapid.Check(t, func(t *rapid.T) {
		var entries []trie.Entry[rune, int]
		want := map[string][]int{}
		for i, key := range rapid.SliceOf(word).Draw(t, "keys") {
			entries, want[key] = append(entries, trie.Entry[rune, int]{Key: []rune(key), Value: i}), append(want[key], i)
		}
		tree := trie.New(entries)
		if probe := word.Draw(t, "probe"); !slices.Equal(tree.Lookup([]rune(probe)), want[probe]) {
			t.Fatalf("%q has the values %v, want %v", probe, tree.Lookup([]rune(probe)), want[probe])
		}
		got, prefixes := map[string][]int{}, make([]string, tree.Nodes())
		for n := range trie.Node(tree.Nodes()) {
			if values := tree.Values(n); len(values) > 0 {
				got[prefixes[n]] = values
			}
			for letter, child := range tree.Children(n) {
				prefixes[child] = prefixes[n] + string(letter)
			}
		}
		if !maps.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("a walk finds %v, want %v", got, want)
		}
	})
}
