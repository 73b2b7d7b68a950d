package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (s isa) tanh(x Op) Op {
	x = s.max(s.min(x, constant(4.97)), constant(-4.97))
	square := s.mul(x, x)
	return s.div(s.mul(x, s.polynomial(square, 1, 378, 17325, 135135)), s.polynomial(square, 28, 3150, 62370, 135135))
}

func (s isa) sigmoid(x Op) Op {
	half := constant(0.5)
	return s.add(s.mul(s.tanh(s.mul(x, half)), half), half)
}

// quarters returns the start of the input, forget, output and candidate parts of "gates".
func quarters() (i, f, o, g reg.Register) {
	n := Load(Param("state").Len(), GP64())
	next := func(r reg.Register) reg.Register {
		after := GP64()
		LEAQ(Mem{Base: r, Index: n, Scale: 4}, after)
		return after
	}
	i = base("gates")
	f = next(i)
	o = next(f)
	return i, f, o, next(o)
}

func cell(s isa) {
	function("cell"+s.name, "func(gates, before, state, out []float32)")
	inputs, forgets, outputs, candidates := quarters()
	before, state, out := base("before"), base("state"), base("out")
	s.each("state", func(at position) {
		i, f, o, g := s.sigmoid(at(inputs)), s.sigmoid(at(forgets)), s.sigmoid(at(outputs)), s.tanh(at(candidates))
		VMOVUPS(i, at(inputs))
		VMOVUPS(f, at(forgets))
		VMOVUPS(o, at(outputs))
		VMOVUPS(g, at(candidates))
		c := s.add(s.mul(f, at(before)), s.mul(i, g))
		VMOVUPS(c, at(state))
		VMOVUPS(s.mul(o, s.tanh(c)), at(out))
	})
	finish()
}

func cellBack(s isa) {
	function("cellBack"+s.name, "func(gates, before, state, dOut, dState []float32)")
	inputs, forgets, outputs, candidates := quarters()
	before, state, dOut, dState := base("before"), base("state"), base("dOut"), base("dState")
	one := s.load(constant(1))
	sigmoidSlope := func(y Op) Op { return s.mul(y, s.sub(one, y)) }
	tanhSlope := func(y Op) Op { return s.sub(one, s.mul(y, y)) }
	s.each("state", func(at position) {
		t, dh := s.tanh(at(state)), s.load(at(dOut))
		i, f, o, g := s.load(at(inputs)), s.load(at(forgets)), s.load(at(outputs)), s.load(at(candidates))
		dc := s.add(s.mul(s.mul(dh, o), tanhSlope(t)), at(dState))
		VMOVUPS(s.mul(s.mul(dc, g), sigmoidSlope(i)), at(inputs))
		VMOVUPS(s.mul(s.mul(dc, at(before)), sigmoidSlope(f)), at(forgets))
		VMOVUPS(s.mul(s.mul(dh, t), sigmoidSlope(o)), at(outputs))
		VMOVUPS(s.mul(s.mul(dc, i), tanhSlope(g)), at(candidates))
		VMOVUPS(s.mul(dc, f), at(dState))
	})
	finish()
}
