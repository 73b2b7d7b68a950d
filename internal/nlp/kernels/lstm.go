package kernels

// Cell is a step of an LSTM. gates holds the scores of the input, forget and output gates and of
// the candidate, one part after another, and is left holding their activations i, f, o and g:
//
//	state = f·before + i·g    out = o·tanh(state)
//
// state may be before.
func Cell(gates, before, state, out []float32) {
	n := length(state)
	active.cell(gates[:4*n], before[:n], state, out[:n])
}

func cellGo(gates, before, state, out []float32) {
	n := len(state)
	for u := range n {
		i, f, o, g := sigmoid(gates[u]), sigmoid(gates[n+u]), sigmoid(gates[2*n+u]), tanh(gates[3*n+u])
		gates[u], gates[n+u], gates[2*n+u], gates[3*n+u] = i, f, o, g
		state[u] = float32(f*before[u]) + float32(i*g)
		out[u] = o * tanh(state[u])
	}
}

// CellBack undoes Cell. Given the gradients of out and state, it replaces the activations in
// gates by the gradients of their scores, and dState by the gradient of before.
func CellBack(gates, before, state, dOut, dState []float32) {
	n := length(state)
	active.cellBack(gates[:4*n], before[:n], state, dOut[:n], dState[:n])
}

func cellBackGo(gates, before, state, dOut, dState []float32) {
	n := len(state)
	for u := range n {
		i, f, o, g, t := gates[u], gates[n+u], gates[2*n+u], gates[3*n+u], tanh(state[u])
		dc := float32(dOut[u]*o*(1-float32(t*t))) + dState[u]
		gates[u] = dc * g * (i * (1 - i))
		gates[n+u] = dc * before[u] * (f * (1 - f))
		gates[2*n+u] = dOut[u] * t * (o * (1 - o))
		gates[3*n+u] = dc * i * (1 - float32(g*g))
		dState[u] = dc * f
	}
}

// tanh is Lambert's continued fraction to seven terms, within 10⁻⁴ of the function.
func tanh(x float32) float32 {
	x = max(min(x, 4.97), -4.97)
	square := float32(x * x)
	return x * polynomial(square, 1, 378, 17325, 135135) / polynomial(square, 28, 3150, 62370, 135135)
}

func sigmoid(x float32) float32 { return float32(tanh(x*0.5)*0.5) + 0.5 }
