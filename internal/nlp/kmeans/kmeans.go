// Package kmeans groups the rows of a sparse matrix, which have unit length or are empty.
package kmeans

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/trellis-nlp/trellis/internal/nlp/kernels"
	"github.com/trellis-nlp/trellis/internal/nlp/sparse"
)

// None is the cluster of an empty row.
const None = -1

// Config says how to cluster.
type Config struct {
	// Euclidean measures the distance to a cluster's mean, rather than the cosine.
	Euclidean bool
	Restarts  int // the best of so many runs is kept
	Seed      uint64
}

// Clustering is k clusters, none empty, the largest first.
type Clustering struct {
	Of      []int       // each row's cluster
	Sizes   []int       // of each cluster
	Centres [][]float32 // the sum of each cluster's rows, at unit length
	// Density is, over all rows, the mean cosine with the others of their cluster, less that with all
	// others. A row alone in its cluster has no cosine with another, which counts as 0.
	Density float64
}

// Cluster returns k clusters, or one for each row that is not empty if those are fewer. A round takes
// time in proportion to the cells times k.
func Cluster(ctx context.Context, m sparse.Matrix, k int, config Config) (Clustering, error) {
	var rows []int
	for i := range m.Len() {
		if len(m.Row(i)) > 0 {
			rows = append(rows, i)
		}
	}
	if len(rows) == 0 {
		return Clustering{Of: slices.Repeat([]int{None}, m.Len())}, nil
	}
	k = min(k, len(rows))
	random := rand.New(rand.NewPCG(config.Seed, uint64(k)))
	var best *run
	for range max(1, config.Restarts) {
		r := newRun(m, rows, k, config.Euclidean)
		if err := r.converge(ctx, seeds(m, rows, k, random)); err != nil {
			return Clustering{}, err
		}
		if best == nil || r.fit() > best.fit() {
			best = r
		}
	}
	return best.result(), nil
}

// seeds draws several sets of k rows, and returns the one whose summed pairwise cosine is lowest.
// That sum is (‖Σ rows‖² − k) / 2.
func seeds(m sparse.Matrix, rows []int, k int, random *rand.Rand) []int {
	const draws = 20
	pool, sum := slices.Clone(rows), sparse.NewSum(m.Columns)
	var best []int
	least := math.Inf(1)
	for range draws {
		for i := range k {
			j := i + random.IntN(len(pool)-i)
			pool[i], pool[j] = pool[j], pool[i]
			for _, c := range m.Row(pool[i]) {
				sum.Add(c.Column, c.Value)
			}
		}
		squares := 0.0
		for _, c := range sum.Take() {
			squares += float64(c.Value * c.Value)
		}
		if squares < least {
			best, least = slices.Clone(pool[:k]), squares
		}
	}
	return best
}

// run keeps the sum S of each cluster's rows. It maximises Σ‖S‖, which is the summed cosine of rows
// and centres, or Σ‖S‖²/size, which falls as squared Euclidean distances grow.
type run struct {
	m         sparse.Matrix
	rows      []int
	euclidean bool

	of, sizes []int
	sums      kernels.Matrix // a row for each column of m, and a column for each cluster
	squares   []float64      // ‖S‖²
	dots      []float32      // of one row and each S
}

func newRun(m sparse.Matrix, rows []int, k int, euclidean bool) *run {
	width := (k + 15) &^ 15
	return &run{
		m: m, rows: rows, euclidean: euclidean, of: slices.Repeat([]int{None}, m.Len()), sizes: make([]int, k), squares: make([]float64, k),
		sums: kernels.Matrix{Rows: m.Columns, Columns: width, Stride: width, Data: make([]float32, m.Columns*width)}, dots: make([]float32, width),
	}
}

// converge puts each row with its nearest seed, then moves rows one at a time to where they add most
// (Hartigan 1975). Unlike moving all at once, that leaves out a row's likeness to itself, which in
// sparse rows is often all that holds it in the wrong cluster.
func (r *run) converge(ctx context.Context, seeds []int) error {
	const mostRounds, settled = 100, 1000 // it stops once under one row in so many moves
	for cluster, row := range seeds {
		r.measure(row)
		r.shift(row, cluster, 1)
	}
	nearest := make([]int, len(r.rows))
	for i, row := range r.rows {
		r.measure(row)
		nearest[i] = slices.Index(r.dots, slices.Max(r.dots[:len(seeds)]))
		if r.dots[nearest[i]] == 0 {
			nearest[i] = None // it waits for the first round
		}
	}
	for i, row := range r.rows {
		if r.of[row] == None && nearest[i] != None {
			r.measure(row)
			r.shift(row, nearest[i], 1)
		}
	}
	for range mostRounds {
		if err := ctx.Err(); err != nil {
			return err
		}
		moved := 0
		for _, row := range r.rows {
			if r.improve(row) {
				moved++
			}
		}
		if moved*settled < len(r.rows) {
			break
		}
	}
	return nil
}

func (r *run) measure(row int) {
	clear(r.dots)
	for _, c := range r.m.Row(row) {
		kernels.AddScaled(r.dots, r.sums.Row(int(c.Column)), c.Value)
	}
}

// shift adds a row that has just been measured to a cluster or, with a sign of −1, takes it out.
func (r *run) shift(row, cluster, sign int) {
	r.squares[cluster] += 2*float64(sign)*float64(r.dots[cluster]) + 1
	r.sizes[cluster] += sign
	r.of[row] = cluster
	for _, c := range r.m.Row(row) {
		r.sums.Row(int(c.Column))[cluster] += float32(sign) * c.Value
	}
}

func (r *run) worth(squares float64, size int) float64 {
	if r.euclidean {
		return squares / float64(size)
	}
	return math.Sqrt(max(0, squares))
}

func (r *run) fit() (sum float64) {
	for cluster, squares := range r.squares {
		sum += r.worth(squares, r.sizes[cluster])
	}
	return sum
}

func (r *run) improve(row int) (moved bool) {
	const rounding = 1e-6
	from := r.of[row]
	if from != None && r.sizes[from] == 1 {
		return false
	}
	r.measure(row)
	best, most := from, math.Inf(-1)
	if from != None {
		squares, size := r.squares[from], r.sizes[from]
		most = r.worth(squares, size) - r.worth(squares-2*float64(r.dots[from])+1, size-1) + rounding
	}
	for to, squares := range r.squares {
		if gain := r.worth(squares+2*float64(r.dots[to])+1, r.sizes[to]+1) - r.worth(squares, r.sizes[to]); to != from && gain > most {
			best, most = to, gain
		}
	}
	if best == from {
		return false
	}
	if from != None {
		r.shift(row, from, -1)
	}
	r.shift(row, best, 1)
	return true
}

func (r *run) result() Clustering {
	var order []int // by first row, then by size
	for _, row := range r.rows {
		if !slices.Contains(order, r.of[row]) {
			order = append(order, r.of[row])
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return r.sizes[b] - r.sizes[a] })
	c := Clustering{Of: r.of}
	for _, row := range r.rows {
		c.Of[row] = slices.Index(order, r.of[row])
	}
	// In a set of n rows, the cosines of each with the others sum to ‖S‖² − n.
	all, n := make([]float64, r.m.Columns), float64(len(r.rows))
	for _, cluster := range order {
		centre, size := make([]float32, r.m.Columns), float64(r.sizes[cluster])
		for column := range centre {
			sum := float64(r.sums.Row(column)[cluster])
			centre[column], all[column] = float32(sum/math.Sqrt(r.squares[cluster])), all[column]+sum
		}
		c.Sizes, c.Centres = append(c.Sizes, r.sizes[cluster]), append(c.Centres, centre)
		c.Density += (r.squares[cluster] - size) / max(1, size-1) / n
	}
	c.Density -= (floats.Dot(all, all) - n) / max(1, n-1) / n
	return c
}
