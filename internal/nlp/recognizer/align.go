package recognizer

import (
	"context"
	"errors"

	"github.com/trellis-nlp/trellis/internal/nlp/acoustic"
	"github.com/trellis-nlp/trellis/internal/nlp/logmath"
	"github.com/trellis-nlp/trellis/internal/nlp/phonealign"
	"github.com/trellis-nlp/trellis/internal/nlp/spoken"
)

// Phone is a phone that was heard from one time to another, in seconds.
type Phone struct {
	Name     string
	From, To float64
}

// Timed is a token of a transcript with its phones. It has none if there is no telling how it sounds.
type Timed struct {
	spoken.Token
	Phones []Phone
	Fit    float64 // from 0 to 1, how well the phones explain the sound
}

// ErrDoesNotFit is the error for a transcript that cannot be laid over its recording.
var ErrDoesNotFit = errors.New("the transcript does not fit the recording")

// Align says when each token of a known transcript is said.
func (m *Model) Align(ctx context.Context, samples []float32, rate int, transcript string) ([]Timed, error) {
	logMel, p := m.logMel(samples, rate), m.pronouncer()
	var tokens []Timed
	var words []phonealign.Word
	var tokenOf []int
	for token := range spoken.Tokens(transcript, m.Lang) {
		for _, word := range token.Words {
			ways, err := p.pronounce(word)
			if err != nil {
				return nil, err
			}
			if ways != nil {
				words, tokenOf = append(words, ways), append(tokenOf, len(tokens))
			}
			if len(words)*acoustic.States > logMel.Len() {
				return nil, ErrDoesNotFit
			}
		}
		tokens = append(tokens, Timed{Token: token})
	}
	if len(words) == 0 {
		return tokens, nil
	}
	g, scores := phonealign.New(m.Acoustic.Topology, words), m.Acoustic.Scorer.Scores(m.Acoustic.Front, logMel)
	tuning, tops := tuningFor(m.Acoustic.Scorer), make([]float32, logMel.Len())
	var row []float32
	frames := phonealign.Frames{
		Len: logMel.Len(),
		Seek: func(t int) bool {
			row = scores(t)
			tops[t] = logmath.Max(row)
			return ctx.Err() == nil
		},
		Score: func(senone int32) float32 { return row[senone] },
	}
	const narrow, wide = 25, 1000 // in the language's log probability, as the decoder's beam is
	aligner := phonealign.Aligner{MaxCells: 300}
	path := aligner.Viterbi(g, frames, narrow/tuning.Acoustic)
	if path == nil {
		path = aligner.Viterbi(g, frames, wide/tuning.Acoustic)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	} else if path == nil {
		return nil, ErrDoesNotFit
	}
	losses, lengths := make([]float32, len(tokens)), make([]float32, len(tokens))
	for t, step := range path {
		unit := g.Units[step.Unit()]
		if unit.Word == phonealign.Pause {
			continue
		}
		i := tokenOf[unit.Word]
		if t == 0 || path[t-1].Unit() != step.Unit() {
			tokens[i].Phones = append(tokens[i].Phones, Phone{Name: m.Acoustic.Phones[unit.Centre], From: seconds(t)})
		}
		tokens[i].Phones[len(tokens[i].Phones)-1].To = seconds(t + 1)
		losses[i], lengths[i] = losses[i]+tops[t]-step.Emission, lengths[i]+1
	}
	for i, frames := range lengths {
		if frames > 0 {
			tokens[i].Fit = tuning.fit(tuning.Acoustic * losses[i] / frames)
		}
	}
	return tokens, nil
}
