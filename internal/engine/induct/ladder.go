package induct

import (
	"math/big"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/clausify"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// ladder is the thresholds or comparisons in the solver that bound one difference, ascending by gap.
type ladder struct {
	left, right Quantity
	rungs       []rung
}

type rung struct {
	lit circuit.Lit
	gap *big.Int
}

// addRung tells the solver that a bound implies those below it, which it would otherwise have to work
// out bit by bit for every pair.
func (s *Solver) addRung(n circuit.Node) {
	if s.c.Kind(n) == circuit.Comparison && !s.System.IsState(n.Lit()) {
		return
	}
	b, _ := s.BoundOf(n.Lit())
	on := s.ladderOf[[2]Quantity{b.Left, b.Right}]
	if on == nil {
		on = &ladder{left: b.Left, right: b.Right}
		s.ladderOf[[2]Quantity{b.Left, b.Right}], s.ladders = on, append(s.ladders, on)
	}
	i, _ := slices.BinarySearchFunc(on.rungs, b.Gap, func(r rung, gap *big.Int) int { return r.gap.Cmp(gap) })
	on.rungs = slices.Insert(on.rungs, i, rung{n.Lit(), b.Gap})
	for above := max(i, 1); above <= i+1 && above < len(on.rungs); above++ {
		s.sat.Add(clausify.Untagged, s.sat.Undefined(on.rungs[above].lit).Not(), s.sat.Undefined(on.rungs[above-1].lit))
	}
}

// tightest gives the literals of a ladder that say the most in the model: the highest rung that holds,
// and the negation of the lowest that does not. Either may be missing.
func (s *Solver) tightest(on *ladder) (lits []circuit.Lit) {
	for _, r := range on.rungs {
		if s.sat.Shows(r.lit.Not()) {
			return append(lits, r.lit.Not())
		}
		if s.sat.Shows(r.lit) {
			lits = append(lits[:0], r.lit)
		}
	}
	return lits
}
