package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// reduce folds terms into sixteen lanes, then lane i with lane i+8, i+4, i+2 and i+1. Every path
// keeps this order, so AVX-512 has no version of its own.
func reduce(combine func(...Op), initial float32, term func(at position) Op) {
	low, high := avx2.load(constant(initial)).(reg.VecVirtual), avx2.load(constant(initial))
	isa{lanes: 16}.each("x", func(at position) {
		combine(term(at), low, low)
		combine(term(func(base reg.Register) Mem { return at(base).Offset(32) }), high, high)
	})
	combine(high, low, low)
	result, upper := low.AsX(), XMM()
	VEXTRACTF128(U8(1), low, upper)
	combine(upper, result, result)
	VMOVHLPS(result, result, upper)
	combine(upper, result, result)
	VMOVSHDUP(result, upper)
	combine(upper, result, result)
	VZEROUPPER()
	Store(result, ReturnIndex(0))
	RET()
}

func dot() {
	function("dotAVX2", "func(x, y []float32) float32")
	x, y := base("x"), base("y")
	reduce(VADDPS, 0, func(at position) Op { return avx2.mul(at(x), at(y)) })
}

func sum() {
	function("sumAVX2", "func(x []float32) float32")
	x := base("x")
	reduce(VADDPS, 0, func(at position) Op { return at(x) })
}

func maximum(name string, absolute bool) {
	function(name, "func(x []float32) float32")
	x := base("x")
	reduce(VMAXPS, -3e38, func(at position) Op {
		if absolute {
			return avx2.apply(VANDPS, at(x), bits(0x7fffffff))
		}
		return at(x)
	})
}
