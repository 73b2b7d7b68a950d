// Package alphabet tells which scripts a word list is written in, so that a model can leave alone
// the words that it cannot read, and carries capitals from one word to another.
package alphabet

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// Scripts is a list of names in unicode.Scripts, the commonest first.
type Scripts []string

// Of returns the scripts that have at least one in fifty of the words' letters.
func Of(words iter.Seq[string]) Scripts {
	const rarest = 50
	letters := map[rune]int{}
	for word := range words {
		for _, r := range word {
			letters[r]++
		}
	}
	counts, total := map[string]int{}, 0
	for r, n := range letters {
		if name := Name(r); name != "" {
			counts[name] += n
			total += n
		}
	}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(counts)), func(name string) bool { return counts[name]*rarest < total })
	slices.SortStableFunc(names, func(a, b string) int { return counts[b] - counts[a] })
	return names
}

// Name returns the script of a letter. It is empty for other characters, and for the few letters that
// several scripts share.
func Name(r rune) string {
	if !unicode.IsLetter(r) || unicode.In(r, unicode.Common, unicode.Inherited) {
		return ""
	}
	for name, table := range unicode.Scripts { // no character is in two
		if unicode.Is(table, r) {
			return name
		}
	}
	return ""
}

// Has reports whether r is a letter of one of the scripts.
func (s Scripts) Has(r rune) bool {
	return unicode.IsLetter(r) && slices.ContainsFunc(s, func(name string) bool {
		table := unicode.Scripts[name]
		return table != nil && unicode.Is(table, r)
	})
}

// Lacks reports whether r is a letter that belongs to some other script.
func (s Scripts) Lacks(r rune) bool {
	return unicode.IsLetter(r) && !s.Has(r) && !unicode.In(r, unicode.Common, unicode.Inherited)
}

// String returns the names, with "and" between them.
func (s Scripts) String() string {
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(s))), " and ")
}
