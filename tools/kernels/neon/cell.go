package main

import (
	"math"
	"slices"
)

// constants are kept in the vector registers from V16 on.
var constants = []float32{0.5, 4.97, -4.97, 378, 17325, 135135, 28, 3150, 62370}

func constant(x float32) int { return 16 + slices.Index(constants, x) }

// tanh works in place, with V8-V10 for scratch.
func tanh(x int) {
	const square, above, below = 8, 9, 10
	horner := func(sum int, coefficients ...float32) {
		for _, c := range coefficients {
			multiply.on(sum, sum, square)
			add.on(sum, sum, constant(c))
		}
	}
	minimum.on(x, x, constant(4.97))
	maximum.on(x, x, constant(-4.97))
	multiply.on(square, x, x)
	add.on(above, square, constant(378))
	horner(above, 17325, 135135)
	multiply.on(below, square, constant(28))
	add.on(below, below, constant(3150))
	horner(below, 62370, 135135)
	multiply.on(x, x, above)
	divide.on(x, x, below)
}

func sigmoid(x int) {
	multiply.on(x, x, constant(0.5))
	tanh(x)
	multiply.on(x, x, constant(0.5))
	add.on(x, x, constant(0.5))
}

// cell keeps the four gates in V0-V3, with their addresses in R0-R3.
func cell() {
	const input, forget, output, candidate, state = 0, 1, 2, 3, 4
	function("cellNEON", 96)
	for _, c := range constants {
		emit("MOVD $%#x, R0", math.Float32bits(c))
		emit("VDUP R0, V%d.S4", constant(c))
	}
	emit("MOVD gates_base+0(FP), R0")
	emit("MOVD before_base+24(FP), R4")
	emit("MOVD state_base+48(FP), R5")
	emit("MOVD out_base+72(FP), R6")
	emit("MOVD state_len+56(FP), R7")
	for gate := range 3 {
		emit("ADD R7<<2, R%d, R%d", gate, gate+1)
	}
	label("loop")
	emit("CBZ R7, done")
	for gate, activate := range []func(int){sigmoid, sigmoid, sigmoid, tanh} {
		emit("VLD1 (R%d), [V%[1]d.S4]", gate)
		activate(gate)
		emit("VST1.P [V%d.S4], 16(R%[1]d)", gate)
	}
	emit("VLD1.P 16(R4), [V%d.S4]", state)
	multiply.on(state, state, forget)
	multiply.on(input, input, candidate)
	add.on(state, state, input)
	emit("VST1.P [V%d.S4], 16(R5)", state)
	tanh(state)
	multiply.on(state, state, output)
	emit("VST1.P [V%d.S4], 16(R6)", state)
	emit("SUB $4, R7")
	emit("B loop")
	label("done")
	emit("RET")
}
