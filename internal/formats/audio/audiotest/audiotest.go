// Package audiotest makes recordings for tests.
package audiotest

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/trellis-nlp/trellis/messages"
)

// Beeps returns a recording in which each period of seconds is a tone, but for its last 0.4 s.
func Beeps(rate int, period, seconds float64) *messages.Audio {
	samples := make([]float32, int(seconds*float64(rate)))
	for i := range samples {
		if at := float64(i) / float64(rate); math.Mod(at, period) < period-0.4 {
			samples[i] = float32(0.5 * math.Sin(2*math.Pi*1000*at))
		}
	}
	return messages.NewAudio(rate, samples)
}

// WAV returns a recording as a file.
func WAV(a *messages.Audio) []byte {
	const mono16 = 1<<16 | 1 // the format tag and the channels
	const frameAndBits = 16<<16 | 2
	numbers := func(values ...int) (data []byte) {
		for _, v := range values {
			data = binary.LittleEndian.AppendUint32(data, uint32(v))
		}
		return data
	}
	return slices.Concat([]byte("RIFF"), numbers(36+len(a.PCM)), []byte("WAVEfmt "), numbers(16, mono16, a.Rate, 2*a.Rate, frameAndBits),
		[]byte("data"), numbers(len(a.PCM)), a.PCM)
}
