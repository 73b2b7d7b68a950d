package morphology

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/trellis-nlp/trellis/messages"
	"github.com/trellis-nlp/trellis/workers"
)

var shippedModels = []string{"default", "fast"}

func openModel(tb testing.TB, stage workers.Stage, model string) *workers.Prepared {
	tb.Helper()
	prepared, err := workers.Open(stage, workers.Setup{Options: map[string]string{"model": model}})
	if err != nil {
		tb.Fatal(err)
	}
	return prepared
}

func eachTokenizer(t *testing.T, test func(t *testing.T, tokenizer *workers.Prepared)) {
	for _, model := range shippedModels {
		t.Run(model, func(t *testing.T) { test(t, openModel(t, Tokenize(), model)) })
	}
}

func tokenized(tb testing.TB, tokenizer *workers.Prepared, text string) messages.Document {
	tb.Helper()
	doc := messages.NewDocument("", text)
	if err := tokenizer.Run(tb.Context(), &doc); err != nil {
		tb.Fatalf("%.80q: %v", text, err)
	}
	return doc
}

// sentencesOf returns each sentence as its words with spaces between.
func sentencesOf(tb testing.TB, tokenizer *workers.Prepared, text string) []string {
	tb.Helper()
	doc := tokenized(tb, tokenizer, text)
	sentences, _, err := doc.Main().Sentences()
	if err != nil {
		tb.Fatal(err)
	}
	var all []string
	for _, s := range sentences {
		all = append(all, strings.Join(s.Forms, " "))
	}
	return all
}

// In each text, ¶ stands where a sentence starts. It is taken out before the text is tokenized.
var sentenceCases = map[string][]string{
	"names start no sentence": {
		"Just the smell of toast made Priya want to get up.",
		"After lunch the noise sent Tomasz and Will back to Lisbon.",
		"Nobody told Grace that Mark had left for New Haven on Friday.",
		"Please give Oluwaseun the keys when Hope arrives.",
		"We watched The Long Winter at the Royal Court last May.",
	},
	"quotes": {
		`The gate was locked. ¶"Try the back!", he shouted.`,
		`The gate was locked. ¶“Try the back!”, he shouted.`,
		`"Is it far?" she asked. ¶"Not very." ¶They walked on.`,
		`“Stop!” Maria cried. ¶‘Why should I?’ the driver asked.`,
		`"Never!" ¶The crowd roared.`,
		`He wrote "back soon." ¶It was a lie. ¶(Nobody minded.) ¶We ate.`,
	},
	"abbreviations": {
		"Dr. Okafor of Mt. Hope Inc. owed approx. £7.25 at 6 p.m. that day. ¶He paid.",
		"Prof. Lind met Gen. Ruiz on St. Mark's Ave. at 9 a.m. on Jan. 5. ¶They argued.",
		"Ask Gov. Brown or Dr. Will. ¶It took 5 ms. ¶They won't. ¶Ms. Long might.",
		"She moved to the U.S. ¶He stayed.",
		"J. R. Hale wrote it, e.g. in vol. 2, p. 14. ¶See Fig. 3 and No. 7.",
		"I said no. ¶Then we bought pears, figs, etc. and left.",
		"Ruiz et al. (2003) agree. ¶The mtg. ran late.",
		"Heat it to 90 °C. ¶See the table. ¶It was 40°F. ¶Priya froze.",
		"It rose to $3.50 in 2019. ¶Prices then fell.",
	},
	"headings": {
		"Getting Started\n¶Install the tool first. ¶Then run it.",
		"A Short History of the Northern Otter Trade\n¶It began in 1780.",
		"Results\n¶Priya found that the pups grew faster in the colder of the two ponds, and\nKofi saw the same.",
		"What we are looking for\n¶We need a cook who can also drive the van to the market on Fridays.",
		"# Notes\n¶The tide was out.\n¶Next steps\n¶Ask the harbour master.",
		"Dear Sam,\n¶Thanks for the parcel, which came on Monday.\n¶Priya",
		"No stop here\n\n¶and none here\n \t\n¶or here\u2029¶or here",
	},
	"lists": {
		"Things to pack\n¶- warm socks\n¶- a torch\n¶- Two maps\n¶Nothing else is needed.",
		"1. Open the lid\n¶2. Add water\n¶3. Wait",
		"Bring these:\n¶• a coat that will keep out the wind on the crossing to the outer\n  islands\n¶• boots",
		"Shopping list\n¶milk\n¶eggs\n¶brown bread",
		"a) rinse the rice\n¶b) boil it",
	},
	"broken lines": {
		"We went to the station and met\nPriya there.",
		"The parcel came from the\nOtter Trust on Monday, and it was heavy.",
	},
	"one case throughout": {
		"DR. OKAFOR PAID AT 6 P.M. THAT DAY. ¶HE CAN'T STAY.",
		"dr. okafor paid on monday. ¶he can't stay.",
	},
}

func TestSentences(t *testing.T) {
	squeeze := func(s string) string { return strings.Join(strings.Fields(s), "") }
	eachTokenizer(t, func(t *testing.T, tokenizer *workers.Prepared) {
		for kind, cases := range sentenceCases {
			for _, marked := range cases {
				for _, newline := range []string{"\n", "\r\n", "\r", "\u2028"} {
					text := strings.NewReplacer("¶", "", "\n", newline).Replace(marked)
					if got := strings.Join(sentencesOf(t, tokenizer, text), " ¶"); squeeze(got) != squeeze(marked) {
						t.Errorf("%s: %q gives %q", kind, text, got)
						break
					}
				}
			}
		}
	})
}

func TestWords(t *testing.T) {
	eachTokenizer(t, func(t *testing.T, tokenizer *workers.Prepared) {
		for text, want := range map[string]string{
			"I can’t find Ana’s cafe\u0301.":             "I ca n’t find Ana ’s cafe\u0301 .",
			"The of\u00adﬁce isn't O'Hara's.":            "The of\u00adﬁce is n't O'Hara 's .",
			"You shouldn’t’ve, and I cannot.":            "You should n’t ’ve , and I can not .",
			"WE DON'T KNOW.":                             "WE DO N'T KNOW .",
			"The twins' well-known boat cost €1,200.50.": "The twins ' well - known boat cost € 1,200.50 .",
			"It ended—badly—on the 21st.":                "It ended — badly — on the 21st .",
			"Hi👩🏽‍🔬🇳🇬🇫🇷👍🏿❤️1️⃣":                          "Hi 👩🏽‍🔬 🇳🇬 🇫🇷 👍🏿 ❤️ 1️⃣",
			"\u200fShalom\u200e, Dov.":                   "\u200fShalom\u200e , Dov .",
		} {
			if got := strings.Join(sentencesOf(t, tokenizer, text), " "); got != want {
				t.Errorf("%q gives %q, want %q", text, got, want)
			}
		}
	})
}

func TestWholeTokens(t *testing.T) {
	tokens := strings.Fields(`:-( ;) :D :'( <3 ^_^ 👨‍👩‍👧 🏴󠁧󠁢󠁷󠁬󠁳󠁿 ✌🏾 🏳️‍🌈 ©️ ▶️ jo.ng+tea@example.co.uk o'neil@example.org
		https://example.org/a_(b)?q=1&r=2#top http://localhost:8080/ www.example.net/x-y example.com/menu ftp://example.org/f.tar.gz
		#OtterFacts #été2024 @jo_ng @jo.ng v1.2.3 v2.0 1.10.0-rc.1 10.0.0.7:4222 2001:db8::ff00:42 notes_v2.pdf 2021-03-04`)
	eachTokenizer(t, func(t *testing.T, tokenizer *workers.Prepared) {
		for _, token := range tokens {
			for text, want := range map[string]string{
				"We sent %s. It helped.":   "We sent %s . It helped .",
				"Try %s, or \"%[1]s\" now": "Try %s , or \" %[1]s \" now",
			} {
				text, want = fmt.Sprintf(text, token), fmt.Sprintf(want, token)
				if got := strings.Join(sentencesOf(t, tokenizer, text), " "); got != want {
					t.Errorf("%q gives %q", text, got)
				}
			}
		}
	})
}

var story = []string{
	"The ferry left before dawn, and Priya Raman watched the lights of Port Ellen shrink behind it.",
	"Dr. Okafor had promised her a cabin - a small one - on deck 2.",
	`"Is this yours?" asked a steward named Will, who had found The Book of Tides on a bench.`,
	"It wasn't.",
	"By 6 p.m. they had passed St. Kilda, and Captain Ng (a patient man) sent Tomasz to fetch https://example.org/charts/north-atlantic/outer-isles.",
	"Nobody on the Northern Star slept.",
}

func TestSpaceBetweenSentences(t *testing.T) {
	eachTokenizer(t, func(t *testing.T, tokenizer *workers.Prepared) {
		want := sentencesOf(t, tokenizer, strings.Join(story, " "))
		if len(want) != len(story) {
			t.Fatalf("%d sentences: %q", len(want), want)
		}
		for _, space := range []string{"  ", "   ", "     ", "\t", "\u00a0", " \u00a0", "\u3000", "\n", " \r\n"} {
			if diff := cmp.Diff(want, sentencesOf(t, tokenizer, strings.Join(story, space)+space)); diff != "" {
				t.Errorf("with %q: %s", space, diff)
			}
		}
	})
}

func wrapped(text string, width int, indent string) string {
	var out strings.Builder
	column := 0
	for word := range strings.FieldsSeq(text) {
		space := " "
		if column == 0 {
			space = indent
		} else if column+1+len(word) > width {
			out.WriteByte('\n')
			space, column = indent, 0
		}
		out.WriteString(space + word)
		column += len(space) + len(word)
	}
	return out.String()
}

func TestWrappingChangesNothing(t *testing.T) {
	text := strings.Join(story, " ")
	eachTokenizer(t, func(t *testing.T, tokenizer *workers.Prepared) {
		want := sentencesOf(t, tokenizer, text)
		for width := 30; width <= 132; width++ {
			for _, indent := range []string{"", "    "} {
				if diff := cmp.Diff(want, sentencesOf(t, tokenizer, wrapped(text, width, indent))); diff != "" {
					t.Errorf("at %d columns: %s", width, diff)
				}
			}
			headed := sentencesOf(t, tokenizer, "The Crossing\n"+wrapped(text, width, ""))
			if diff := cmp.Diff(append([]string{"The Crossing"}, want...), headed); diff != "" && width >= 60 {
				t.Errorf("under a heading, at %d columns: %s", width, diff)
			}
		}
	})
}
