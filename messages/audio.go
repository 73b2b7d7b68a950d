package messages

import (
	"encoding/binary"
	"math"
)

// fullScale is the 16-bit sample that stands for 1.
const fullScale = 1 << 15

// Audio is a mono recording.
type Audio struct {
	Rate  int     `json:"rate"`            // samples a second
	PCM   []byte  `json:"pcm"`             // signed 16-bit samples, little-endian
	Start float64 `json:"start,omitempty"` // seconds into the whole recording, for a piece of one
	// Omitted is the number of samples that were left out of a result, whose PCM is then empty.
	Omitted int `json:"omitted,omitempty"`
}

// NewAudio returns a recording of samples from -1 to 1. Louder ones are clipped.
func NewAudio(rate int, samples []float32) *Audio {
	pcm := make([]byte, 0, 2*len(samples))
	for _, s := range samples {
		level := math.RoundToEven(float64(max(-fullScale, min(s*fullScale, fullScale-1))))
		pcm = binary.LittleEndian.AppendUint16(pcm, uint16(int16(level)))
	}
	return &Audio{Rate: rate, PCM: pcm}
}

// Samples returns the recording as numbers from -1 to 1.
func (a *Audio) Samples() []float32 {
	samples := make([]float32, len(a.PCM)/2)
	for i := range samples {
		samples[i] = float32(int16(binary.LittleEndian.Uint16(a.PCM[2*i:]))) / fullScale
	}
	return samples
}

// Len returns the number of samples, with those that were left out.
func (a *Audio) Len() int { return len(a.PCM)/2 + a.Omitted }

// Seconds returns the length of the recording, or 0 if it has no rate.
func (a *Audio) Seconds() float64 {
	if a.Rate <= 0 {
		return 0
	}
	return float64(a.Len()) / float64(a.Rate)
}
