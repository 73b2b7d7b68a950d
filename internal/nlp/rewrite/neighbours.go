package rewrite

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/trellis-nlp/trellis/internal/nlp/semtree"
)

// A sentence is compared with the latest few that have one of its rarest lemmas, so time is linear.
const (
	rarestLemmas   = 4
	latestPerLemma = 50
)

// NearDuplicates yields the pairs of different sentences whose TF-IDF vectors over content lemmas have
// at least that cosine. A lemma weighs 1 + ln((1 + sentences) / (1 + sentences that have it)).
func NearDuplicates(sentences []*semtree.Node, cosine float64) iter.Seq2[*semtree.Node, *semtree.Node] {
	return func(yield func(a, b *semtree.Node) bool) {
		sentences := distinct(sentences)
		vectors, holders := vectorize(sentences), map[string][]int{}
		for i, vector := range vectors {
			var candidates []int
			for _, t := range vector[:min(len(vector), rarestLemmas)] {
				earlier := holders[t.lemma]
				candidates = append(candidates, earlier[max(0, len(earlier)-latestPerLemma):]...)
			}
			slices.Sort(candidates)
			for _, j := range slices.Compact(candidates) {
				if dot(vector, vectors[j]) >= cosine && !yield(sentences[j], sentences[i]) {
					return
				}
			}
			for _, t := range vector {
				holders[t.lemma] = append(holders[t.lemma], i)
			}
		}
	}
}

func distinct(sentences []*semtree.Node) []*semtree.Node {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(sentences), func(s *semtree.Node) bool {
		text := s.String()
		repeated := seen[text]
		seen[text] = true
		return repeated
	})
}

type term struct {
	lemma  string
	weight float64
}

// vectorize returns unit vectors without the lemmas that only one sentence has, the heaviest first.
func vectorize(sentences []*semtree.Node) [][]term {
	vectors, frequency := make([][]term, len(sentences)), map[string]int{}
	for i, s := range sentences {
		for n := range s.All() {
			if at := slices.IndexFunc(vectors[i], func(t term) bool { return t.lemma == n.Lemma }); at >= 0 {
				vectors[i][at].weight++
			} else if n.Class <= semtree.Modifier && n.Lemma != semtree.Be {
				vectors[i] = append(vectors[i], term{n.Lemma, 1})
				frequency[n.Lemma]++
			}
		}
	}
	for i, vector := range vectors {
		squares := 0.0
		for j, t := range vector {
			vector[j].weight *= 1 + math.Log(float64(1+len(sentences))/float64(1+frequency[t.lemma]))
			squares += vector[j].weight * vector[j].weight
		}
		for j := range vector {
			vector[j].weight /= math.Sqrt(squares)
		}
		slices.SortStableFunc(vector, func(a, b term) int { return cmp.Compare(b.weight, a.weight) })
		vectors[i] = slices.DeleteFunc(vector, func(t term) bool { return frequency[t.lemma] == 1 })
	}
	return vectors
}

func dot(a, b []term) (sum float64) {
	for _, x := range a {
		if i := slices.IndexFunc(b, func(y term) bool { return y.lemma == x.lemma }); i >= 0 {
			sum += x.weight * b[i].weight
		}
	}
	return sum
}
