package speech

import (
	"math"
	"testing"

	"github.com/trellis-nlp/trellis/messages"
)

func TestVoiceLayersAreTimedInTheWholeRecording(t *testing.T) {
	const rate = 16000
	samples := make([]float32, rate)
	for i := rate / 2; i < rate; i++ {
		samples[i] = float32(i%80)/160 - 0.25 // a sawtooth at 200 Hz, after half a second of silence
	}
	recording := messages.NewAudio(rate, samples)
	recording.Start = 60
	var transcript messages.View
	if err := addVoiceLayers(&transcript, recording, true, false); err != nil || transcript.Has(messages.Formants.Name) {
		t.Fatalf("layers %v, %v", transcript.Layers(), err)
	}
	points, err := messages.Pitch.Get(&transcript)
	if err != nil || len(points) < 40 || math.Abs(points[0].At-60.5) > 0.035 || math.Abs(points[20].Hertz-200) > 1 {
		t.Errorf("%v, %v; want 200 Hz from 60.5 s", points, err)
	}
}
