package fst

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
)

// Symbols names labels.
type Symbols struct {
	labels  map[string]Label
	names   map[Label]string
	highest Label
}

// NewSymbols returns a table that has only "<eps>", for Epsilon.
func NewSymbols() *Symbols {
	return &Symbols{labels: map[string]Label{"<eps>": Epsilon}, names: map[Label]string{Epsilon: "<eps>"}}
}

// Add returns the label of name, and gives it the next one if it has none.
func (s *Symbols) Add(name string) Label {
	if _, known := s.labels[name]; !known {
		s.set(name, s.highest+1)
	}
	return s.labels[name]
}

func (s *Symbols) set(name string, label Label) {
	s.labels[name], s.names[label], s.highest = label, name, max(s.highest, label)
}

// Label returns the label of name, and whether it has one.
func (s *Symbols) Label(name string) (Label, bool) {
	label, known := s.labels[name]
	return label, known
}

// Name returns the name of label, or "" if it has none.
func (s *Symbols) Name(label Label) string { return s.names[label] }

// ReadSymbols reads a table in OpenFst's text format: a name and its label on each line.
func ReadSymbols(r io.Reader, file string) (*Symbols, error) {
	s := &Symbols{labels: map[string]Label{}, names: map[Label]string{}}
	err := eachLine(r, file, func(fields []string) error {
		if len(fields) != 2 {
			return errors.New("a line must be a name and a number")
		}
		label, err := parseNumber(fields[1])
		if _, known := s.labels[fields[0]]; err == nil && (known || s.names[Label(label)] != "") {
			return fmt.Errorf("%.40q or its number is already in the table", fields[0])
		}
		s.set(fields[0], Label(label))
		return err
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Write writes what ReadSymbols reads.
func (s *Symbols) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, label := range slices.Sorted(maps.Keys(s.names)) {
		name, err := formatLabel(label, s)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s\t%d\n", name, label)
	}
	return out.Flush()
}
