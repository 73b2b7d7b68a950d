package kmeans

import (
	"context"
	"math"

	"github.com/trellis-nlp/trellis/internal/nlp/sparse"
)

// Merit is the density over √k. Parting groups that are truly apart raises the density about in
// proportion to k, and cutting through one group hardly does; the root lies between.
func (c Clustering) Merit() float64 { return c.Density / math.Sqrt(float64(max(1, len(c.Sizes)))) }

// Choose tries k from 2 up to most, until the merit has not risen for a while, and returns the best.
func Choose(ctx context.Context, m sparse.Matrix, most int, config Config) (Clustering, error) {
	const patience = 4
	var best Clustering
	for k := 2; k <= most && (k == 2 || k <= len(best.Sizes)+patience); k++ {
		c, err := Cluster(ctx, m, k, config)
		if err != nil {
			return c, err
		}
		if k == 2 || c.Merit() > best.Merit() {
			best = c
		}
	}
	return best, nil
}
