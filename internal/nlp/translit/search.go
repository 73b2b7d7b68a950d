package translit

import (
	"math"
	"slices"

	"github.com/trellis-nlp/trellis/internal/nlp/fst"
)

var never = math.Inf(1)

// hypothesis is a path through the composition, at one state of the lattice.
type hypothesis struct {
	before          *hypothesis
	channel, output fst.State
	out             fst.Label
	written         uint64 // a hash of all the labels that the path has written
	cost            float64
}

// beam is how far behind the best a hypothesis may fall.
const beam = 14

// search returns the cheapest paths of lattice ∘ channel ∘ output that it finds with so many
// hypotheses at each state of the lattice. The lattice's arcs lead to later states and its last is final,
// channel is an acceptor, and no arc reads nothing.
//
// Unlike fst.Compose it keeps no state that falls out of the beam, so time is linear in the input.
func search(lattice *fst.FST, channel, output fst.Matcher, width int) (paths []fst.Path) {
	at := make([][]hypothesis, lattice.States())
	at[0] = []hypothesis{{channel: channel.Start(), output: output.Start()}}
	for s := range at {
		for i := range at[s] {
			h := &at[s][i]
			for _, arc := range lattice.Arcs(fst.State(s)) {
				for _, o := range output.Matching(h.output, arc.Out) {
					if h.cost+o.Cost >= limit(at[arc.Next], width) {
						continue
					}
					for _, c := range channel.Matching(h.channel, arc.Out) {
						next := hypothesis{h, c.Next, o.Next, o.Out, h.written, h.cost + c.Cost + o.Cost}
						at[arc.Next] = admit(at[arc.Next], next, width)
					}
				}
			}
		}
	}
	for _, last := range at[len(at)-1] {
		path := fst.Path{Cost: last.cost + channel.Final(last.channel) + output.Final(last.output)}
		for h := &last; h != nil; h = h.before {
			if h.out != fst.Epsilon {
				path.Out = append(path.Out, h.out)
			}
		}
		if slices.Reverse(path.Out); path.Cost < never {
			paths = append(paths, path)
		}
	}
	return paths
}

// limit returns the cost that a hypothesis must stay under to be kept beside these, which are sorted.
func limit(kept []hypothesis, width int) float64 {
	switch len(kept) {
	case 0:
		return never
	case width:
		return min(kept[0].cost+beam, kept[width-1].cost)
	}
	return kept[0].cost + beam
}

// admit adds h in order of cost, unless one as cheap has written the same and is in the same states.
func admit(kept []hypothesis, h hypothesis, width int) []hypothesis {
	if h.cost >= limit(kept, width) {
		return kept
	}
	if h.out != fst.Epsilon {
		h.written = (h.written + uint64(h.out)) * 0x9e3779b97f4a7c15
	}
	free := len(kept)
	for i := range kept {
		if k := &kept[i]; k.output == h.output && k.channel == h.channel && k.written == h.written {
			if k.cost <= h.cost {
				return kept
			}
			free = i
			break
		}
	}
	if free == width {
		free--
	} else if free == len(kept) {
		kept = append(kept, h)
	}
	for ; free > 0 && kept[free-1].cost > h.cost; free-- {
		kept[free] = kept[free-1]
	}
	kept[free] = h
	return kept
}
