package output

import (
	"bufio"
	"fmt"

	"github.com/trellis-nlp/trellis/internal/formats/speechplot"
	"github.com/trellis-nlp/trellis/internal/formats/spool"
	"github.com/trellis-nlp/trellis/messages"
)

// svgEncoder draws all the documents in one picture, which waits for the last since its size comes first.
type svgEncoder struct {
	out  *bufio.Writer
	plot speechplot.Plot
	body spool.Buffer
	open bool // a document has more pieces to come
}

func (e *svgEncoder) Encode(piece *messages.Document) error {
	transcript, err := transcriptOf(piece)
	if err != nil {
		return err
	}
	if !e.open {
		e.body.Tail = e.plot.AppendLine(e.body.Tail, piece.ID)
	}
	e.open = piece.More
	if recording := recordingOf(piece); recording != nil {
		if e.body.Tail, err = e.plot.AppendSpeech(e.body.Tail, speechOf(recording, transcript)); err != nil {
			return fmt.Errorf("document %.80q cannot be drawn: %w", piece.ID, err)
		}
	}
	if piece.Failure != nil {
		e.body.Tail = e.plot.AppendLine(e.body.Tail, "error: "+piece.Failure.Error())
	}
	return e.body.Spill()
}

func speechOf(recording *messages.Audio, transcript *messages.View) speechplot.Speech {
	s := speechplot.Speech{Recording: recording}
	phones := phonesByWord(transcript)
	for _, w := range spokenWords(transcript) {
		s.Words = append(s.Words, speechplot.Label{Text: w.text, From: w.From, To: w.To})
		for _, p := range phones[w.Start] {
			s.Phones = append(s.Phones, speechplot.Label{Text: p.Phone, From: p.From, To: p.To})
		}
	}
	// These layers are optional.
	s.Pitch, _ = messages.Pitch.Get(transcript)
	s.Formants, _ = messages.Formants.Get(transcript)
	return s
}

func (e *svgEncoder) finish() error {
	fmt.Fprint(e.out, e.plot.Head())
	e.body.Tail = append(e.body.Tail, speechplot.Foot...)
	return e.body.Drain(e.out)
}
