package program

import (
	"testing"

	"github.com/trellis-nlp/trellis/messages"
	"github.com/trellis-nlp/trellis/workers"
)

// FuzzSpec holds that a stage whose file is accepted can be opened.
func FuzzSpec(f *testing.F) {
	f.Add("name: measure\nneeds: [upos]\ngives: {length: word}\noptions:\n  scale: {type: float, default: 1.5, min: 0}\n")
	f.Add("name: shout\r\nwrites: loud\r\nscope: paragraph\r\ntimeout: 5s\r\noptions: {how: {choices: [a, b], default: a}}\r\n")
	f.Add("name: &a x\nneeds: [*a, *a]\ngives: {*a : view}\n")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := parseSpec(text)
		if err != nil {
			return
		}
		stage := &Stage{spec: s}
		if err := messages.CheckName("stage", stage.Declaration().Name); err != nil {
			t.Fatal(err)
		}
		if _, err := workers.Open(stage, workers.Setup{}); err != nil {
			t.Fatal(err)
		}
	})
}
