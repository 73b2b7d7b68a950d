package parser_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/trellis-nlp/trellis/messages"
	"github.com/trellis-nlp/trellis/workers"
	"github.com/trellis-nlp/trellis/workers/parser"
	"github.com/trellis-nlp/trellis/workers/workertest"
)

// pretagged returns a document of sentences whose words are written as form/UPOS.
func pretagged(t *testing.T, sentences ...string) messages.Document {
	view := &messages.View{Name: messages.MainView}
	var tokens messages.Tokens
	var tags []string
	for _, sentence := range sentences {
		for word := range strings.FieldsSeq(sentence) {
			form, tag, _ := strings.Cut(word, "/")
			tokens.Starts, tokens.Ends = append(tokens.Starts, len(view.Text)), append(tokens.Ends, len(view.Text)+len(form))
			view.Text, tags = view.Text+form+" ", append(tags, tag)
		}
		tokens.SentenceEnds = append(tokens.SentenceEnds, len(tags))
	}
	if err := view.SetTokens(tokens); err != nil {
		t.Fatal(err)
	}
	if err := messages.UPOS.Set(view, tags); err != nil {
		t.Fatal(err)
	}
	return messages.Document{ID: "test", Views: []*messages.View{view}}
}

func wantColumn[T comparable](t *testing.T, doc messages.Document, column messages.Column[T], want ...T) {
	t.Helper()
	if got, err := column.Get(doc.Main()); err != nil || !slices.Equal(got, want) {
		t.Errorf("%s is %v (%v), want %v", column.Name, got, err, want)
	}
}

func wantWarning(t *testing.T, doc messages.Document, part string) {
	t.Helper()
	if !slices.ContainsFunc(doc.Warnings, func(w messages.Warning) bool { return strings.Contains(w.Message, part) }) {
		t.Errorf("no warning says %q: %v", part, doc.Warnings)
	}
}

func TestCategorialBacksOffToChunks(t *testing.T) {
	docs := workertest.Run(t, parser.Chunk(), workers.Setup{},
		pretagged(t, "grows/VERB Ann/PROPN", "Ann/PROPN sleeps/VERB"), pretagged(t), pretagged(t, strings.Repeat("tea/NOUN ", 1001)))
	docs = workertest.Run(t, parser.Categorial(), workers.Setup{Options: map[string]string{"list": "2"}}, docs...)
	wantColumn(t, docs[0], parser.ChunkTag, "B-VP", "B-NP", "B-NP", "B-VP")
	wantColumn(t, docs[1], parser.Derivation)
	wantColumn(t, docs[2], parser.DerivationCount, 0)
	wantWarning(t, docs[2], "over 1000 words")
	wantWarning(t, docs[2], "over 200 words")

	own := workers.Setup{Options: map[string]string{"lexicon": `<PROPN> = np; <VERB> = s\np;`}}
	doc := workertest.Run(t, parser.Chunk(), workers.Setup{}, pretagged(t, "grows/VERB Ann/PROPN", "Ann/PROPN sleeps/VERB"))[0]
	doc = workertest.Run(t, parser.Categorial(), own, doc)[0]
	wantColumn(t, doc, parser.Derivation, "(VP grows) (NP Ann)", `[s [np Ann] [s\np sleeps]]`)
	wantColumn(t, doc, parser.DerivationCount, 0, 1)
	wantColumn(t, doc, parser.Category, "", "", "np", `s\np`)
}

func TestEnglishRulesSayWhenTheyDoNotSuit(t *testing.T) {
	wantWarning(t, workertest.Run(t, parser.Chunk(), workers.Setup{Lang: "fr"}, pretagged(t, "le/DET thé/NOUN"))[0], "are for English")
	wantWarning(t, workertest.Run(t, parser.Chunk(), workers.Setup{Lang: "en-GB"}, pretagged(t, "the/DET tea"))[0], "need UPOS")
}
