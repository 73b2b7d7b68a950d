package morphology

import (
	"slices"
	"strings"
	"testing"

	"github.com/trellis-nlp/trellis/messages"
	"github.com/trellis-nlp/trellis/workers"
	"github.com/trellis-nlp/trellis/workers/workertest"
)

// throughQueue runs a stage on a real server, with a document for each text.
func throughQueue(t *testing.T, stage workers.Stage, setup workers.Setup, texts ...string) []messages.Document {
	t.Helper()
	var docs []messages.Document
	for _, text := range texts {
		docs = append(docs, messages.NewDocument("", text))
	}
	docs = workertest.Run(t, stage, setup, docs...)
	for i, doc := range docs {
		if doc.Failure != nil {
			t.Fatalf("%.40q: %v", texts[i], doc.Failure)
		}
	}
	return docs
}

func valuesOf[T any](t *testing.T, column messages.Column[T], doc messages.Document) []T {
	t.Helper()
	values, err := column.Get(doc.Main())
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func TestMorphemesOfEnglish(t *testing.T) {
	huge := strings.Repeat("ab", 1<<17)
	docs := throughQueue(t, Morphemes(), workers.Setup{Options: map[string]string{"tokenize": "true", "nbest": "3"}},
		"biggest flies stopping undone Projections children early number", "frindge frindged frindging projectly", "smellier",
		"вода 12 👍 http://example.org/tables", huge, "")
	for _, c := range []struct {
		doc    int
		column messages.Column[string]
		want   string
	}{
		{0, WordMorphemes, "big+est fly+s stop+ing un+done Project+ion+s child+s early number"},
		{0, MorphemeKinds, "stem+inflection stem+inflection stem+inflection derivation+stem stem+derivation+inflection stem+inflection stem stem"},
		{0, Stem, "big fly stop done project child early number"},
		{1, Stem, "frindg frindg frindg projectli"},
		{3, WordMorphemes, "вода 12 👍 http://example.org/tables"},
		{4, WordMorphemes, huge},
		{5, WordMorphemes, ""},
	} {
		if got := strings.Join(valuesOf(t, c.column, docs[c.doc]), " "); got != c.want {
			t.Errorf("%s: got %.200q, want %.200q", c.column.Name, got, c.want)
		}
	}
	smellier := valuesOf(t, Analyses, docs[2])[0]
	if smellier[0].Base != "smelly" || smellier[0].Score <= smellier[1].Score ||
		!slices.ContainsFunc(smellier, func(a Analysis) bool { return slices.Equal(a.Morphemes, []string{"smelly", "er"}) }) {
		t.Errorf("smellier gives %v", smellier)
	}
	if len(docs[0].Warnings) != 0 || len(docs[3].Warnings) != 1 {
		t.Errorf("the warnings are %v and %v", docs[0].Warnings, docs[3].Warnings)
	}
}

func TestGenerateEnglish(t *testing.T) {
	doc := throughQueue(t, Generate(), workers.Setup{}, "Stop+ing, visit+ing fly+s; go+ed undertake+ed blorp+ed C++ 1+1")[0]
	if got, want := doc.View("generated").Text, "Stopping, visiting flies; went undertook blorped C++ 1+1"; got != want {
		t.Errorf("got %q", got)
	}
}

func TestTransliterateKatakana(t *testing.T) {
	huge := strings.Repeat("ア", 1<<16)
	cases := [][2]string{
		{"ランプ", ""},
		{"アイスクリーム", "ice cream"}, {"ｱｲｽｸﾘｰﾑ", "ice cream"}, {"ニューヨーク・タイムズ", "New York Times"}, {"ニューヨークタイムズ", "New York Times"},
		{"私はUSBケーブルを買った。", "私はUSB cableを買った。"}, {"Ice cream!\n\nギター", "アイス・クリーム!\n\nguitar"},
		{"вода 👍", "вода 👍"}, {"", ""}, {huge, huge},
	}
	var texts []string
	for _, c := range cases {
		texts = append(texts, c[0])
	}
	docs := throughQueue(t, Transliterate(), workers.Setup{}, texts...)
	for i, c := range cases[1:] {
		if got := docs[i+1].View("transliteration").Text; got != c[1] {
			t.Errorf("%.40q gives %.40q", c[0], got)
		}
	}
	var found []string
	for _, c := range valuesOf(t, Transliterations, docs[0])[0].Best {
		found = append(found, c.Text)
	}
	if !slices.Contains(found, "lamp") || !slices.Contains(found, "ramp") {
		t.Errorf("ランプ gives %q", found)
	}
}
