package input

import (
	"bytes"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/trellis-nlp/trellis/internal/formats/output"
	"github.com/trellis-nlp/trellis/messages"
)

func treebankSample(t testing.TB) string {
	t.Helper()
	file, err := os.ReadFile("../conllu/testdata/sample.conllu")
	if err != nil {
		t.Fatal(err)
	}
	return string(file)
}

func write(t testing.TB, format string, docs []messages.Document) string {
	t.Helper()
	var out bytes.Buffer
	w, err := output.New(&out, format)
	for i := 0; i < len(docs) && err == nil; i++ {
		err = w.Write(&docs[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// sentence returns a sentence of "w"s whose columns from LEMMA to DEPREL are given with spaces.
func sentence(words ...string) string {
	var lines string
	for i, columns := range words {
		lines += strconv.Itoa(i+1) + "\tw\t" + strings.ReplaceAll(columns, " ", "\t") + "\t_\t_\n"
	}
	return lines + "\n"
}

func TestCoNLLUDocuments(t *testing.T) {
	checkSamples(t, "conllu", []sample{
		{name: "a document at each newdoc", file: treebankSample(t), want: []string{"harbour|Ana's boat won't sail.\nZoë rows, Li too\n", "note|Hello _\n"}},
		{
			name: "a bad sentence keeps its newdoc", file: sentence("_ _ _ _ _ _") + "# newdoc\nbroken\n\n" + sentence("_ _ _ _ _ _"),
			want: []string{"stdin|w\n", "error stdin:4: CoNLL-U has 10 columns…", "2|w\n"},
		},
	})
}

func TestOnlyFilledColumnsBecomeLayers(t *testing.T) {
	bare, tagged, featured := sentence("_ _ _ _ _ _"), sentence("_ X _ _ _ _"), sentence("_ X _ A=B _ _")
	tree, loose, cycle := sentence("_ _ _ _ 0 root"), sentence("_ _ _ _ 2 dep", "_ _ _ _ _ _"), sentence("_ _ _ _ 2 dep", "_ _ _ _ 1 dep")
	for name, c := range map[string]struct {
		file string
		cut  bool
		want []string
	}{
		"forms":                       {bare + bare, true, []string{""}},
		"a change of columns":         {tagged + bare + sentence("w _ _ _ _ _"), true, []string{"upos", "", "lemma"}},
		"a sentence with no features": {tagged + featured + tagged, true, []string{"feats upos"}},
		"heads that make no tree":     {tree + loose + cycle, true, []string{"deprel head", "given_deprel given_head"}},
		"a whole document":            {bare + tree + tagged, false, []string{"given_deprel given_head upos"}},
	} {
		pieces, errs := documents(t, strings.NewReader(c.file), Options{Format: "conllu", Cut: c.cut})
		var got []string
		for _, piece := range pieces {
			layers := slices.DeleteFunc(piece.Main().Layers(), func(name string) bool { return name == "tokens" || name == "comments" })
			got = append(got, strings.Join(layers, " "))
		}
		if diff := cmp.Diff(c.want, got) + cmp.Diff(c.file, write(t, "conllu", pieces)); diff != "" || errs != nil {
			t.Errorf("%s: %v %s", name, errs, diff)
		}
	}
}

func TestALongTreebankComesBackExactly(t *testing.T) {
	file := strings.Repeat(strings.ReplaceAll(treebankSample(t), "newdoc", "source"), 1500)
	pieces, _ := documents(t, strings.NewReader(file), Options{Cut: true})
	whole, _ := documents(t, strings.NewReader(file), Options{})
	if len(pieces) < 2 || len(whole) != 1 {
		t.Fatalf("got %d pieces with Cut and %d without", len(pieces), len(whole))
	}
	checkPieces(t, pieces, whole[0].Main().Text, "\n")
	if write(t, "conllu", pieces) != file {
		t.Error("the file changed")
	}
}

func TestCoNLLUIsCutBetweenParagraphs(t *testing.T) {
	paragraph := "# newpar\n" + strings.Repeat("1\tOtters\t_\t_\t_\t_\t_\t_\t_\t_\n\n", 999)
	pieces, errs := documents(t, strings.NewReader(strings.Repeat(paragraph, 20)), Options{Format: "conllu", Cut: true})
	if len(pieces) < 2 || errs != nil {
		t.Fatalf("got %d pieces, and %v", len(pieces), errs)
	}
	for i, piece := range pieces {
		if words := strings.Count(piece.Main().Text, "Otters"); words%999 != 0 {
			t.Errorf("piece %d has %d words", i, words)
		}
	}
}
