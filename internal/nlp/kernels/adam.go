package kernels

import "math"

// Adam is one step of the optimiser of Kingma and Ba, with decoupled weight decay.
type Adam struct {
	Rate                 float32
	Keep                 float32 // the share of each value that decay leaves
	MeanRate, SquareRate float32 // 1−β₁ and 1−β₂
}

// Apply moves value against the running mean of its gradient over the root of the running square,
// and clears the gradient.
func (a Adam) Apply(value, gradient, mean, square []float32) {
	n := length(value)
	active.adam(value, gradient[:n], mean[:n], square[:n], a.Rate, a.Keep, a.MeanRate, a.SquareRate)
}

func adamGo(value, gradient, mean, square []float32, rate, keep, meanRate, squareRate float32) {
	for i, g := range gradient {
		mean[i] += float32(meanRate * (g - mean[i]))
		square[i] += float32(squareRate * (float32(g*g) + 1e-16 - square[i]))
		value[i] = float32(keep*value[i]) - rate*mean[i]/float32(math.Sqrt(float64(square[i])))
		gradient[i] = 0
	}
}
