package morphology

import (
	"strings"
	"testing"

	"github.com/trellis-nlp/trellis/messages"
)

func TestLemmas(t *testing.T) {
	// Each case is a form, its UPOS and XPOS, and its lemma.
	cases := []string{
		"otters NOUN NNS otter", "Otters NOUN NNS otter", "OTTERS NOUN NNS otter", "children NOUN NNS child",
		"saw VERB VBD see", "saw NOUN NN saw", "’s AUX VBZ be", "’s PART POS 's", "n’t PART RB not", "HAS VERB VBZ have",
		"blorping VERB VBG blorp", "snibbed VERB VBD snib", "quaxifies VERB VBZ quaxify", "swamped VERB VBN swamp",
		"Okafor PROPN NNP Okafor", "LONDON PROPN NNP London", "better ADJ JJR good",
		"ofﬁces NOUN NNS office", "cafe\u0301s NOUN NNS café", "run\u00adning VERB VBG run",
		"#otters NOUN NNS #otters", "12,345 NUM CD 12345", "👩\u200d🔬 SYM NFP 👩\u200d🔬",
	}
	var text strings.Builder
	var tokens messages.Tokens
	var upos, xpos, want []string
	for _, c := range cases {
		fields := strings.Fields(c)
		tokens.Starts, tokens.Ends = append(tokens.Starts, text.Len()), append(tokens.Ends, text.Len()+len(fields[0]))
		text.WriteString(fields[0] + " ")
		upos, xpos, want = append(upos, fields[1]), append(xpos, fields[2]), append(want, fields[3])
	}
	tokens.SentenceEnds = []int{len(cases)}
	for _, model := range shippedModels {
		doc := messages.NewDocument("", text.String())
		view := doc.Main()
		for _, err := range []error{
			view.SetTokens(tokens), messages.UPOS.Set(view, upos), messages.XPOS.Set(view, xpos),
			openModel(t, Lemmatize(), model).Run(t.Context(), &doc),
		} {
			if err != nil {
				t.Fatal(err)
			}
		}
		got, err := messages.Lemma.GetN(view, len(cases))
		if err != nil {
			t.Fatal(err)
		}
		for i := range cases {
			if got[i] != want[i] {
				t.Errorf("%s: %s: got %q", model, cases[i], got[i])
			}
		}
	}
}
