package morphology

import (
	"testing"

	"github.com/trellis-nlp/trellis/messages"
	"github.com/trellis-nlp/trellis/workers"
	"github.com/trellis-nlp/trellis/workers/workertest"
)

func TestSegment(t *testing.T) {
	checkRespellings(t, openWith(t, Segment(), nil),
		"", " \n", "3.14", "👩\u200d🔬",
		"thegardenerwateredtheroses → the gardener watered the roses",
		"WHEREISTHEEXIT → WHERE IS THE EXIT",
		"mynameiszyxlorandilikecheese → my name is zyxlor and i like cheese",
		"#nowplaying #OtterFacts#wildlife → #now playing #Otter Facts #wildlife",
		"www.riverbankcafe.co.uk/openinghours → www.riverbank cafe.co.uk/opening hours",
		"top10thingsforthe21stcenturyandthe1990s → top 10 things for the 21st century and the 1990s",
		"idon’tknowwhatthedog'snameis → i don’t know what the dog's name is",
		"Hello,world.Thisisfine! → Hello, world. This is fine!",
		"The therapist is  nowhere near\tTbilisi.",
	)
	checkRespellings(t, openWith(t, Segment(), map[string]string{"signs": "drop"}),
		"#nowplaying → now playing", "smallbusinessloans.com → small business loans com", "it'sjust3.5miles! → it's just 3.5 miles")
}

func TestSegmentThroughTheQueue(t *testing.T) {
	setup := workers.Setup{Options: map[string]string{"nbest": "3"}}
	doc := workertest.Run(t, Segment(), setup, messages.NewDocument("a", "é nowhere"))[0]
	stretches, _ := Segmentations.Get(doc.Main())
	if len(stretches) != 2 || stretches[1].Start != 3 || len(stretches[1].Best) != 3 {
		t.Fatalf("got %+v", stretches)
	}
	best := stretches[1].Best
	if best[0].Text != "nowhere" || best[1].Text != "now here" && best[2].Text != "now here" || best[0].Score <= best[1].Score {
		t.Errorf("got %+v", best)
	}
}
