// Package conllutest checks output against the format level of the Universal Dependencies guidelines.
// It shares no code with the reader or the writer that it tests.
package conllutest

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	wordID      = regexp.MustCompile(`^[1-9]\d*$`)
	rangeID     = regexp.MustCompile(`^([1-9]\d*)-([1-9]\d*)$`)
	emptyNodeID = regexp.MustCompile(`^(0|[1-9]\d*)\.[1-9]\d*$`)
	sentenceID  = regexp.MustCompile(`^# sent_id = (\S+)$`)
)

// Validate returns the first fault in a CoNLL-U file. Heads may be left out of a whole sentence, and
// forms need not be in normal form C, since they stay as typed.
func Validate(file string) error {
	switch {
	case file == "":
		return nil
	case !utf8.ValidString(file):
		return errors.New("the file is not UTF-8")
	case strings.ContainsAny(file, "\r\v\f\x1c\x1d\x1e\u0085\u2028\u2029"):
		return errors.New("the file has a line end other than LF")
	case !strings.HasSuffix(file, "\n\n"):
		return errors.New("the file does not end in a blank line")
	}
	ids := map[string]bool{}
	for i, block := range strings.Split(strings.TrimSuffix(file, "\n\n"), "\n\n") {
		if err := validateSentence(strings.Split(block, "\n"), ids); err != nil {
			return fmt.Errorf("sentence %d: %w in\n%.2000s", i+1, err, block)
		}
	}
	return nil
}

type sentence struct {
	spelled    strings.Builder
	spaceAfter bool
	heads      []string
	rangeEnd   int
}

func validateSentence(lines []string, ids map[string]bool) error {
	var texts []string
	known := len(ids)
	for ; len(lines) > 0 && strings.HasPrefix(lines[0], "#"); lines = lines[1:] {
		if text, ok := strings.CutPrefix(lines[0], "# text = "); ok {
			texts = append(texts, text)
		} else if id := sentenceID.FindStringSubmatch(lines[0]); id != nil {
			ids[id[1]] = true
		}
	}
	var s sentence
	for _, line := range lines {
		if err := s.add(strings.Split(line, "\t")); err != nil {
			return fmt.Errorf("%w: %.200q", err, line)
		}
	}
	switch {
	case len(ids) != known+1:
		return errors.New("there is not exactly one new sent_id")
	case len(s.heads) == 0 || s.rangeEnd > len(s.heads):
		return errors.New("words are missing")
	case len(texts) != 1 || texts[0] != s.spelled.String():
		return fmt.Errorf("the forms spell %.200q, but the text is %.200q", s.spelled.String(), texts)
	}
	return validateTree(s.heads)
}

func (s *sentence) add(fields []string) error {
	if err := validateFields(fields); err != nil {
		return err
	}
	id, next := fields[0], strconv.Itoa(len(s.heads)+1)
	glued := slices.Contains(strings.Split(fields[9], "|"), "SpaceAfter=No")
	switch span := rangeID.FindStringSubmatch(id); {
	case emptyNodeID.MatchString(id) && strings.HasPrefix(id, strconv.Itoa(len(s.heads))+"."):
		return nil
	case span != nil && span[1] == next && s.rangeEnd <= len(s.heads):
		s.rangeEnd, _ = strconv.Atoi(span[2])
		if s.rangeEnd < len(s.heads)+2 || strings.Join(fields[2:5], "")+strings.Join(fields[6:9], "") != "______" {
			return errors.New("a multiword token is too short or has a word's columns")
		}
	case wordID.MatchString(id) && id == next:
		if s.heads = append(s.heads, fields[6]); len(s.heads) <= s.rangeEnd {
			if glued {
				return errors.New("SpaceAfter is on a word of a multiword token")
			}
			return nil
		}
	default:
		return errors.New("the ID is out of order")
	}
	if s.spaceAfter {
		s.spelled.WriteByte(' ')
	}
	s.spelled.WriteString(fields[1])
	s.spaceAfter = !glued
	return nil
}

func validateFields(fields []string) error {
	if len(fields) != 10 {
		return fmt.Errorf("there are %d fields", len(fields))
	}
	for i, field := range fields {
		maySpace := i == 1 || i == 2 || i == 9
		switch {
		case field == "":
			return errors.New("a field is empty")
		case field != strings.TrimSpace(field), strings.Contains(field, "  "), !maySpace && strings.ContainsFunc(field, unicode.IsSpace):
			return errors.New("a field has stray white space")
		}
	}
	return nil
}

func validateTree(column []string) error {
	if !slices.ContainsFunc(column, func(head string) bool { return head != "_" }) {
		return nil
	}
	children := make([][]int, len(column)+1)
	for i, field := range column {
		head, err := strconv.Atoi(field)
		if err != nil || head < 0 || head > len(column) {
			return fmt.Errorf("the head %q is no word", field)
		}
		children[head] = append(children[head], i+1)
	}
	reached := slices.Clone(children[0])
	for i := 0; i < len(reached); i++ {
		reached = append(reached, children[reached[i]]...)
	}
	if len(children[0]) != 1 || len(reached) != len(column) {
		return errors.New("the heads do not make one tree")
	}
	return nil
}
