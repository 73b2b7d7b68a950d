package retrieval

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/formats/textfile"
	"github.com/trellis-nlp/trellis/internal/nlp/search"
	"github.com/trellis-nlp/trellis/internal/nlp/terms"
)

type searchFlags struct {
	rank, format   string
	limit          int
	like, word, by string
	duplicates     bool
	threshold      float64

	path string
	out  io.Writer
}

// SearchCommand returns "trellis search".
func SearchCommand() *cobra.Command {
	var f searchFlags
	cmd := &cobra.Command{
		Use:   "search INDEX [QUERY]...",
		Short: "Find documents, near-duplicate sentences or similar words in an index",
		Long: `Search ranks the documents of an index that "trellis index" made. With no query, and nothing else to look for,
it answers each line of standard input.`,
		Example: `  trellis search notes.index otters cracking clams
  trellis search notes.index --like notes/otters.txt
  trellis search notes.index --duplicates --threshold 0.7
  trellis search notes.index --word otter --by syntax`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.path, f.out = args[0], cmd.OutOrStdout()
			if err := f.check(cmd, args[1:]); err != nil {
				return err
			}
			switch changed := cmd.Flags().Changed; {
			case f.duplicates:
				return f.findDuplicates(cmd.Context(), changed("limit"))
			case changed("word"):
				return f.findWords(cmd.Context())
			}
			index, err := openIndex(f.path)
			switch {
			case err != nil:
				return err
			case cmd.Flags().Changed("like"):
				return f.findLike(index)
			case len(args) == 1:
				return f.answerLines(cmd.Context(), index)
			}
			return f.answer(index, strings.Join(args[1:], " "), false)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.rank, "rank", "", "bm25 or cosine (default: bm25, and cosine with --like)")
	flags.IntVarP(&f.limit, "limit", "n", 10, "the most results; --duplicates gives all unless this is set")
	flags.StringVar(&f.like, "like", "", "find documents like the one with this `ID`, or else like the text in that file")
	flags.BoolVar(&f.duplicates, "duplicates", false, "list each sentence that nearly repeats an earlier one")
	flags.Float64Var(&f.threshold, "threshold", 0.8, "the least cosine of two duplicates")
	flags.StringVar(&f.word, "word", "", "find words that are used like this `WORD`")
	flags.StringVar(&f.by, "by", string(search.Window), "what such words share: window (the words around them) or syntax (their heads and dependents)")
	flags.StringVar(&f.format, "to", "", "output `FORMAT`: table, json, or text for only the ids, sentences or words (default: table on a terminal, else json)")
	return cmd
}

func (f *searchFlags) check(cmd *cobra.Command, query []string) (err error) {
	changed := cmd.Flags().Changed
	asked := slices.DeleteFunc([]bool{len(query) > 0, changed("like"), changed("word"), f.duplicates}, func(on bool) bool { return !on })
	switch {
	case len(asked) > 1:
		return command.Usagef("a query, --like, --word and --duplicates are different searches; give one")
	case f.limit < 1:
		return command.Usagef("--limit must be at least 1")
	case !(f.threshold > 0 && f.threshold <= 1):
		return command.Usagef("--threshold is a cosine; give one above 0, and at most 1")
	case changed("threshold") && !f.duplicates:
		return command.Usagef("--threshold is for near-duplicate sentences; add --duplicates")
	case changed("by") && !changed("word"):
		return command.Usagef("--by is for similar words; add --word WORD")
	case f.by != string(search.Window) && f.by != string(search.Syntax):
		return command.Usagef("--by %.40s is unknown; use window or syntax", f.by)
	}
	if changed("like") {
		f.rank = cmp.Or(f.rank, string(search.Cosine))
	}
	f.rank = cmp.Or(f.rank, string(search.BM25))
	if err := checkRanking(f.rank); err != nil {
		return err
	}
	f.format, err = chooseFormat(f.format, resultFormats)
	return err
}

func checkRanking(name string) error {
	if name != string(search.BM25) && name != string(search.Cosine) {
		return command.Usagef("--rank %.40s is unknown; use bm25 or cosine", name)
	}
	return nil
}

type documentHit struct {
	Query   string          `json:"query,omitempty"` // if there may be several
	Rank    int             `json:"rank"`
	ID      string          `json:"id"`
	Score   score           `json:"score"`
	Snippet string          `json:"snippet"`
	Fields  json.RawMessage `json:"fields,omitempty"`
}

func (documentHit) header() []string { return []string{"RANK", "SCORE", "ID", "SNIPPET"} }
func (h documentHit) text() string   { return h.ID }
func (h documentHit) cells() []string {
	return []string{strconv.Itoa(h.Rank), h.Score.String(), h.ID, h.Snippet}
}

func (f *searchFlags) describe(index *search.Index, query []terms.Count, hits []search.Hit) ([]documentHit, error) {
	mark := func(word string) string { return word }
	if f.format == "table" {
		mark = func(word string) string { return "[" + word + "]" }
	}
	described := make([]documentHit, len(hits))
	for i, hit := range hits {
		d, err := index.Document(hit.Place)
		if err != nil {
			return nil, indexError(f.path, search.ErrDamaged)
		}
		described[i] = documentHit{Rank: i + 1, ID: d.ID, Score: score(hit.Score), Snippet: index.Snippet(d.Text, query, mark), Fields: json.RawMessage(d.Fields)}
	}
	return described, nil
}

func (f *searchFlags) answer(index *search.Index, text string, oneOfSeveral bool) error {
	query := index.Analyzer.Counts(text)
	hits, err := f.describe(index, query, index.Rank(query, search.Ranking(f.rank), f.limit))
	switch {
	case err != nil:
		return err
	case len(query) == 0:
		sayf("%.80q has no word to look for; words such as \"the\" are not indexed unless vectorize.stopwords is keep", text)
	case len(hits) == 0:
		sayf("no document has a word of %.80q", text)
	}
	for i := 0; oneOfSeveral && i < len(hits); i++ {
		hits[i].Query = text
	}
	if err := writeResults(f.out, f.format, hits); err != nil || !oneOfSeveral || f.format == "json" {
		return err
	}
	_, err = fmt.Fprintln(f.out)
	return err
}

func (f *searchFlags) answerLines(ctx context.Context, index *search.Index) error {
	if isTerminal(os.Stdin) {
		sayf("type a query on each line; end with Ctrl-D")
	}
	done := make(chan error, 1)
	go func() { // a read cannot be interrupted, and Ctrl-C must not wait for one
		text, err := textfile.NewReader(os.Stdin, "stdin", textfile.Options{})
		if err == nil {
			err = eachLine(text, "stdin", func(line string) error { return f.answer(index, line, true) })
		}
		done <- err
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// eachLine hands over the lines that are not blank.
func eachLine(text io.Reader, name string, take func(line string) error) error {
	lines := textfile.NewLines(text, name)
	for {
		line, err := lines.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if line = strings.TrimSpace(line); err == nil && line != "" {
			if err = take(line); errors.Is(err, errBadLine) {
				err = lines.Fault(err)
			}
		}
		if err != nil {
			return err
		}
	}
}

func (f *searchFlags) findLike(index *search.Index) (err error) {
	var given search.Document
	place, indexed := index.Find(f.like)
	if indexed {
		if given, err = index.Document(place); err != nil {
			return indexError(f.path, search.ErrDamaged)
		}
	} else if given.Text, err = textfile.ReadFile(f.like); errors.Is(err, fs.ErrNotExist) {
		return command.Usagef("%.80q is no document of %s, and no file; give an id as a search shows it", f.like, f.path)
	} else if err != nil {
		return command.Usage(err)
	}
	query := index.Analyzer.Counts(given.Text)
	hits := index.Rank(query, search.Ranking(f.rank), min(f.limit, index.Len())+1)
	hits = slices.DeleteFunc(hits, func(h search.Hit) bool { return h.Place == place })
	described, err := f.describe(index, query, hits[:min(len(hits), f.limit)])
	if err != nil {
		return err
	}
	if len(described) == 0 {
		sayf("no other document shares a word with %.80q", f.like)
	}
	return writeResults(f.out, f.format, described)
}
