package kernels

import "math"

// Softmax turns the first n scores of x into probabilities, and the padding after them into zeros.
func Softmax(x []float32, n int) {
	for i, end := n, length(x); i < end; i++ {
		x[i] = x[0]
	}
	active.exp(x, active.max(x))
	clear(x[n:])
	active.scale(x, 1/active.sum(x))
}

// expGo sets x to exp(x−shift) for x ≤ shift, to five digits and no lower than 2⁻⁶⁰: with
// (x−shift)·log₂e = n + f, it adds n to the exponent of the Taylor series of 2^f.
func expGo(x []float32, shift float32) {
	for i := range x {
		power := max(float32((x[i]-shift)*math.Log2E), -60)
		rounded := power + roundingBias
		mantissa := polynomial(power-(rounded-roundingBias), 0.0013333558, 0.009618129, 0.05550411, 0.2402265, 0.6931472, 1)
		x[i] = math.Float32frombits(math.Float32bits(mantissa) + math.Float32bits(rounded)<<23)
	}
}

// polynomial evaluates by Horner's rule, highest coefficient first.
func polynomial(x float32, coefficients ...float32) float32 {
	sum := coefficients[0]
	for _, c := range coefficients[1:] {
		sum = float32(x*sum) + c
	}
	return sum
}
