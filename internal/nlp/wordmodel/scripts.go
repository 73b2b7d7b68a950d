package wordmodel

import (
	"maps"
	"slices"
	"unicode"

	"github.com/trellis-nlp/trellis/internal/modelfile"
)

// Scripts are the writing systems of a language.
type Scripts struct {
	names  []string
	tables []*unicode.RangeTable
}

// ScriptsOf returns the scripts that have a twentieth of the letters or more.
func ScriptsOf(letters map[rune]float64) (s Scripts) {
	ordered := slices.Sorted(maps.Keys(letters))
	for _, name := range slices.Sorted(maps.Keys(unicode.Scripts)) {
		var within, total float64
		for _, r := range ordered {
			if total += letters[r]; unicode.Is(unicode.Scripts[name], r) {
				within += letters[r]
			}
		}
		if within > 0 && within >= total/20 {
			s.add(name)
		}
	}
	return s
}

func (s *Scripts) add(name string) {
	if table := unicode.Scripts[name]; table != nil && !slices.Contains(s.names, name) {
		s.names, s.tables = append(s.names, name), append(s.tables, table)
	}
}

// Has reports whether the letter is of one of the scripts, or is shared by many, as accents are.
func (s Scripts) Has(letter rune) bool {
	return unicode.In(letter, s.tables...) || unicode.In(letter, unicode.Inherited, unicode.Common)
}

// Write stores the scripts by name.
func (s Scripts) Write(w *modelfile.Writer) { w.Strings(s.names) }

// ReadScripts undoes Write.
func ReadScripts(r *modelfile.Reader) (s Scripts) {
	for _, name := range r.Strings() {
		s.add(name)
	}
	return s
}
