package fst_test

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/trellis-nlp/trellis/internal/nlp/fst"
)

func ExampleText() {
	symbols := must(fst.ReadSymbols(strings.NewReader("<eps> 0\ncat 1\nchat 5\n"), "words.syms"))
	format := fst.Text{In: symbols, Out: symbols}
	f := must(format.Read(strings.NewReader("7 3 cat chat 0.5\r\n7 9 <eps> cat\n\n3 1.25\n"), "words.txt"))
	symbols.Add("chien")
	fmt.Println(format.Write(os.Stdout, f), symbols.Write(os.Stdout))
	// Output:
	// 0	2	<eps>	cat
	// 0	1	cat	chat	0.5
	// 1	1.25
	// 2	Infinity
	// <eps>	0
	// cat	1
	// chat	5
	// chien	6
	// <nil> <nil>
}

func TestTextErrors(t *testing.T) {
	symbols := fst.NewSymbols()
	for text, want := range map[string]string{
		"0 1 <eps>\n1 2":  "<nil>",
		"0 1 <eps> 2 3":   "f:1: 5 fields, where an arc has 3 and perhaps a cost",
		"0\n0 -1 <eps>":   `f:2: "-1" is not a number from 0 to 2147483647`,
		"0 1 dog":         `f:1: "dog" is not in the symbol table`,
		"0 1 <eps> NaN\n": `f:1: "NaN" is not a cost`,
	} {
		if _, err := (fst.Text{Acceptor: true, In: symbols}).Read(strings.NewReader(text), "f"); fmt.Sprint(err) != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	if (fst.Text{Acceptor: true}).Write(io.Discard, parse("0 1 1 2")) == nil {
		t.Error("a transducer was written as an acceptor")
	}
	if symbols.Add("ice cream"); symbols.Write(io.Discard) == nil {
		t.Error("a name with a space was written")
	}
}

func FuzzText(f *testing.F) {
	f.Add("0 1 1 2 0.5\n1 1 0 0 Infinity\n1 3\n")
	f.Add("<eps> 0\na 1\n")
	f.Fuzz(func(t *testing.T, text string) {
		if symbols, err := fst.ReadSymbols(strings.NewReader(text), "fuzz"); err == nil {
			if err := symbols.Write(io.Discard); err != nil {
				t.Error(err)
			}
		}
		machine, err := fst.Text{}.Read(strings.NewReader(text), "fuzz")
		if err != nil {
			return
		}
		var written strings.Builder
		if err := (fst.Text{}).Write(&written, machine); err != nil {
			t.Fatal(err)
		}
		if again := parse(written.String()); again.States() != machine.States() || fst.Expand(again).States() != fst.Expand(machine).States() {
			t.Errorf("the machine changed on its way through\n%s", written.String())
		}
	})
}
