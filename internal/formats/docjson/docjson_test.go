package docjson

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const full = `{"id":7,"lang":"fr","sentences":[{"text":"Été du","start":0,"end":6,"mood":{"calm":0.5},"words":[` +
	`{"id":1,"form":"Été","start":0,"end":3,"lemma":"été","head":0,"deprel":"root","chunk":"B-NP"},` +
	`{"id":2,"form":"de","head":1,"token":{"form":"du","start":4,"end":6,"words":2,"odd":true}},{"id":3,"form":"le","head":1}]}],` +
	`"text":"Été du\n","text_lang":"fr","spans":{"names":[{"start":4,"end":6,"kind":"x"}]},"layers":{"best":[1,null]},` +
	`"views":{"speech":{"text":"","lang":"en","recording":{"rate":8000,"samples":1,"pcm":"AQA="}}},` +
	`"warnings":[{"stage":"tag","message":"odd"}],"error":{"kind":"timeout","stage":"parse","cause":"slow"}}`

func TestDecodeThenAppend(t *testing.T) {
	for data, want := range map[string]string{
		full:                                        full,
		` {"text": "Hi", "n": 1.0, "id": "a"} `:     `{"id":"a","n":1.0,"text":"Hi"}`,
		`{"text": "Hi", "views": 12}`:               `{"id":"","input_views":12,"text":"Hi"}`,
		`{"text": "A", "hypothesis": "B"}`:          `{"id":"","text":"A","views":{"hypothesis":{"text":"B"}}}`,
		`{"id": "a", "error": "the model is gone"}`: `{"id":"a","error":{"kind":"error","cause":"the model is gone"}}`,
		`{"text": "é b", "sentences": [{"words": [{"form": "é"}, {"form": "b"}]}]}`: `{"id":"","sentences":[{"text":"é b","start":0,"end":3,"words":[` +
			`{"id":1,"form":"é","start":0,"end":1},{"id":2,"form":"b","start":2,"end":3}]}],"text":"é b"}`,
	} {
		doc, err := Decode([]byte(data))
		if err != nil {
			t.Fatal(data, err)
		}
		got, err := Append([]byte("kept "), &doc)
		if diff := cmp.Diff("kept "+want, string(got)); err != nil || diff != "" {
			t.Error(err, diff)
		}
	}
}

func TestDecodeSaysWhatIsWrong(t *testing.T) {
	withWord := func(word string) string { return `{"text": "é b", "sentences": [{"words": [` + word + `]}]}` }
	for data, want := range map[string]string{
		`{"text": `:   "not JSON",
		`["Hi"]`:      "a document is a JSON object",
		`{"text": 7}`: `needs a string named "text"`,
		withWord(``):  `sentence 1: it needs an array of "words"`,
		withWord(`{"form": "é", "start": 0, "end": 2}`):                                               "count code points",
		withWord(`{"start": 2, "end": 4}`):                                                            "not code points within the text",
		withWord(`{"form": "c"}`):                                                                     "does not come next",
		withWord(`{"form": "b", "head": "one"}`):                                                      "not the id of a word",
		withWord(`{"form": "b", "upos": 3}`):                                                          "must be a string",
		withWord(`{"token": {"form": "b", "words": 2}}`):                                              "fits the sentence",
		`{"text": "", "spans": {"s": [{"start": 0}]}}`:                                                `a span needs a "start" and an "end"`,
		`{"text": "", "views": {"main": {"text": "again"}}}`:                                          "two views",
		`{"text": "", "layers": {"deep": ` + strings.Repeat("[", 40) + strings.Repeat("]", 40) + `}}`: "nested more than",
	} {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", data, err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(full))
	f.Add([]byte(`{"text": "a b", "hypothesis": "c", "sentences": [{"words": [{"form": "b"}]}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		doc, err := Decode(data)
		if err != nil {
			return
		}
		once, err := Append(nil, &doc)
		if err != nil {
			t.Fatal(err)
		}
		if doc, err = Decode(once); err != nil {
			t.Fatalf("%s: %v", once, err)
		}
		if twice, err := Append(nil, &doc); err != nil || string(twice) != string(once) {
			t.Errorf("%s became %s, %v", once, twice, err)
		}
	})
}
