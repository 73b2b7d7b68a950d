// Package conllu reads and writes CoNLL-U, the file format of Universal Dependencies.
package conllu

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/trellis-nlp/trellis/internal/nlp/treebank"
)

// ReadFiles reads whole treebanks, plain or gzipped, and stops at the first bad line.
func ReadFiles(paths ...string) ([]treebank.Sentence, error) {
	var all []treebank.Sentence
	for _, path := range paths {
		sentences, err := readFile(path)
		if err != nil {
			return nil, err
		}
		all = append(all, sentences...)
	}
	return all, nil
}

func readFile(path string) ([]treebank.Sentence, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if !strings.HasSuffix(path, ".gz") {
		return ReadAll(f, path)
	}
	unzipped, err := gzip.NewReader(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return ReadAll(unzipped, path)
}

// ReadAll reads every sentence of r; errors start with name and the line.
func ReadAll(r io.Reader, name string) ([]treebank.Sentence, error) {
	var all []treebank.Sentence
	var s treebank.Sentence
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, 1<<24)
	for number := 1; ; number++ {
		more := lines.Scan()
		if line := lines.Text(); more && line != "" {
			if err := addLine(&s, line); err != nil {
				return nil, fmt.Errorf("%s:%d: %w", name, number, err)
			}
			continue
		}
		if len(s.Words) > 0 {
			all, s = append(all, s), treebank.Sentence{}
		}
		if !more {
			return all, lines.Err()
		}
	}
}

func addLine(s *treebank.Sentence, line string) error {
	if line[0] == '#' {
		s.Comments = append(s.Comments, line)
		return nil
	}
	f := strings.Split(line, "\t")
	if len(f) != 10 {
		return fmt.Errorf("%d columns, where CoNLL-U has 10 parted by tabs", len(f))
	}
	for i := 2; i < len(f); i++ {
		if f[i] == "_" && (i != 2 || f[1] != "_") {
			f[i] = ""
		}
	}
	var err error
	if _, last, isRange := strings.Cut(f[0], "-"); isRange {
		m := treebank.Multiword{First: len(s.Words), Form: f[1], Feats: f[5], Misc: f[9]}
		m.End, err = strconv.Atoi(last)
		s.Multiwords = append(s.Multiwords, m)
	} else if strings.Contains(f[0], ".") {
		s.EmptyNodes = append(s.EmptyNodes, treebank.EmptyNode{After: len(s.Words), Line: line})
	} else {
		w := treebank.Word{Form: f[1], Lemma: f[2], UPOS: f[3], XPOS: f[4], Feats: f[5], Head: treebank.NoHead, Deprel: f[7], Deps: f[8], Misc: f[9]}
		if f[6] != "" {
			w.Head, err = strconv.Atoi(f[6])
		}
		s.Words = append(s.Words, w)
	}
	return err
}
