package hmm

import (
	"math"
	"math/rand/v2"
)

// Model is a hidden Markov model over symbols that count from 0.
type Model struct {
	*Chain
	Emissions [][]Emission // by symbol, the states that can emit it
}

// Lattice returns the lattice of a sequence of symbols. It shares its rows with m.
func (m *Model) Lattice(symbols []int) Lattice {
	lattice := make(Lattice, len(symbols))
	for t, symbol := range symbols {
		lattice[t] = m.Emissions[symbol]
	}
	return lattice
}

// FromDictionary returns a start for Baum-Welch in which a symbol comes only from the states that
// allowed lists for it. Transitions are uniform, and each state emits its symbols alike. What is
// impossible at the start stays so.
func FromDictionary(states, order int, allowed [][]int) *Model {
	counts := NewCounts(states, order, len(allowed))
	for symbol, list := range allowed {
		for _, state := range list {
			counts.AddEmission(state, symbol, 1)
		}
	}
	return counts.Model()
}

// Random returns a start for Baum-Welch with no dictionary. Every state can emit every symbol, with
// seeded noise, since EM cannot tell equal states apart.
func Random(states, order, symbols int, seed uint64) *Model {
	random := rand.New(rand.NewPCG(seed, 0))
	counts := NewCounts(states, order, symbols)
	for context := range counts.transitions {
		for next := range states + 1 {
			counts.addTransition(context, next, 1+random.Float64())
		}
	}
	for symbol := range symbols {
		for state := range states {
			counts.AddEmission(state, symbol, math.Exp(2*random.Float64()))
		}
	}
	return counts.Model()
}
