package output

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/trellis-nlp/trellis/internal/formats/conllu/conllutest"
	"github.com/trellis-nlp/trellis/internal/formats/docjson"
	"github.com/trellis-nlp/trellis/messages"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the command line may set another
	os.Exit(m.Run())
}

var (
	awkward = rapid.StringOfN(rapid.RuneFrom([]rune("ab_#|=\"\\,é字🦦\x00\x1e\u200f\t\n \u00a0\u2028")), 1, 4, -1)
	gaps    = rapid.SampledFrom([]string{"", " ", " ", "\u00a0 ", "\n", "\n\n"})
)

func values[T any](t *rapid.T, value *rapid.Generator[T], n int) []T {
	return rapid.SliceOfN(value, n, n).Draw(t, "values")
}

// drawView returns a piece of a view, with a layer of each unit if it has tokens.
func drawView(t *rapid.T, name string) *messages.View {
	v := &messages.View{Name: name}
	var tokens messages.Tokens
	var heads []int
	var spans []span
	for range rapid.IntRange(0, 3).Draw(t, "sentences") {
		first := len(heads)
		for _, form := range rapid.SliceOfN(awkward, 1, 4).Draw(t, "forms") {
			words := rapid.SliceOfN(awkward, 1, 2).Draw(t, "words")
			if len(words) > 1 {
				tokens.Multiwords = append(tokens.Multiwords, messages.Multiword{Token: len(tokens.Starts), Forms: words})
			}
			for range words {
				heads = append(heads, len(heads)-first)
			}
			tokens.Starts, tokens.Ends = append(tokens.Starts, len(v.Text)), append(tokens.Ends, len(v.Text)+len(form))
			v.Text += form + gaps.Draw(t, "gap")
			spans = append(spans, span{tokens.Starts[len(spans)], len(v.Text), form})
		}
		tokens.SentenceEnds = append(tokens.SentenceEnds, len(tokens.Starts))
	}
	v.Text += rapid.SampledFrom([]string{" ", "\n", "\n\n"}).Draw(t, "end")
	must(t, v.SetTokens(tokens), messages.Head.Set(v, heads), messages.Column[span]{Name: "phrases", Unit: messages.PerSpan}.Set(v, spans),
		messages.Column[string]{Name: "start", Unit: messages.PerToken}.Set(v, values(t, awkward, len(spans))),
		messages.Column[[]string]{Name: "notes", Unit: messages.PerSentence}.Set(v, values(t, rapid.SliceOfN(awkward, 0, 2), len(tokens.SentenceEnds))),
		messages.Column[int]{Name: "counts", Unit: messages.PerView}.Set(v, rapid.SliceOfN(rapid.Int(), 0, 2).Draw(t, "counts")))
	if rapid.Bool().Draw(t, "annotated") {
		must(t, messages.Lemma.Set(v, values(t, awkward, len(heads))),
			messages.Column[float32]{Name: "score", Unit: messages.PerWord}.Set(v, values(t, rapid.Float32Range(0, 1), len(heads))))
	}
	return v
}

func drawPieces(t *rapid.T) []messages.Document {
	id, hasFurtherView := awkward.Draw(t, "id"), rapid.Bool().Draw(t, "further view")
	pieces := make([]messages.Document, rapid.IntRange(1, 4).Draw(t, "pieces"))
	for i := range pieces {
		pieces[i] = messages.Document{ID: id, More: i < len(pieces)-1, Views: []*messages.View{drawView(t, messages.MainView)}}
		if hasFurtherView {
			pieces[i].Views = append(pieces[i].Views, drawView(t, "further"))
		}
		if rapid.Bool().Draw(t, "warned") {
			pieces[i].Warnings = []messages.Warning{{Stage: rapid.SampledFrom([]string{"a", "b"}).Draw(t, "stage"), Message: "odd"}}
		}
	}
	for _, name := range rapid.SliceOfN(rapid.OneOf(awkward, rapid.SampledFrom([]string{"id", "text", "input_text", "form"})), 0, 3).Draw(t, "fields") {
		value, _ := json.Marshal(awkward.Draw(t, "value"))
		pieces[0].Meta = append(pieces[0].Meta, messages.Field{Name: name, Value: value})
	}
	return pieces
}

func TestNeitherCuttingNorJSONChangesTheOutput(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pieces := drawPieces(t)
		whole, err := messages.Concat(pieces)
		must(t, err)
		data, err := docjson.Append(nil, &whole)
		must(t, err)
		decoded, err := docjson.Decode(data)
		must(t, err)
		for _, format := range textFormats {
			want := written(t, format, whole, whole)
			if diff := cmp.Diff(want, written(t, format, append(pieces, pieces...)...)); diff != "" {
				t.Fatalf("%s in pieces: %s", format, diff)
			}
			if diff := cmp.Diff(want, written(t, format, decoded, decoded)); diff != "" {
				t.Fatalf("%s after JSON: %s", format, diff)
			}
		}
	})
}

func TestAnyDocumentIsWellFormedInEveryFormat(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pieces := drawPieces(t)
		_, err := csv.NewReader(strings.NewReader(written(t, "csv", pieces...))).ReadAll()
		must(t, err, conllutest.Validate(written(t, "conllu", pieces...)))
		for _, format := range []string{"text", "json"} {
			if line := written(t, format, pieces...); strings.IndexFunc(line, isLineEnd) != len(line)-1 {
				t.Fatalf("%q is not one line", line)
			}
		}
		if table := written(t, "table", pieces...); strings.ContainsAny(table, "\x00\x1e\t") {
			t.Fatalf("%q has a control code", table)
		}
	})
}

func TestOffsetsAreCodePointsIntoTheWholeText(t *testing.T) {
	type stretch struct {
		Form, Label string
		Start, End  int
	}
	rapid.Check(t, func(t *rapid.T) {
		var doc struct {
			Text      string
			Spans     struct{ Phrases []stretch }
			Sentences []struct{ Words []struct{ Token *stretch } }
		}
		must(t, json.Unmarshal([]byte(written(t, "json", drawPieces(t)...)), &doc))
		text, phrases := []rune(doc.Text), doc.Spans.Phrases
		for _, s := range doc.Sentences {
			for _, w := range s.Words {
				if w.Token == nil {
					continue
				}
				if cut := string(text[w.Token.Start:w.Token.End]); cut != w.Token.Form || cut != phrases[0].Label || phrases[0].Start != w.Token.Start {
					t.Fatalf("%+v and %+v do not cut their form out of %q", w.Token, phrases[0], doc.Text)
				}
				phrases = phrases[1:]
			}
		}
		if len(phrases) > 0 {
			t.Fatalf("%d tokens are missing", len(phrases))
		}
	})
}
