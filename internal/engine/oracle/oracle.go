// Package oracle tells the prover which cubes hold no reachable state, by looking them up in the lists of
// the explicit engine.
//
// That engine can show a query SAFE in a moment where IC3 would need thousands of frames, but it leaves
// no proof. The states that it has listed are an inductive invariant, though far too long a one to
// write down. So the prover asks for any state that has the permission or steps into a lemma. Such a
// state is not listed, and the oracle widens it to a cube that is not listed either, which becomes the next
// lemma. This ends with an invariant, and no lemma ever has to be taken back.
//
// Nothing here is trusted: the lemmas are proved like any others.
package oracle

import (
	"math/big"
	"slices"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/engine/induct"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// Oracle looks up the cubes of one solver. It is not safe for concurrent use.
type Oracle struct {
	solver  *induct.Solver
	sys     *system.System
	relaxed induct.Relaxation
	tables  map[system.Component]*table // nil for a component whose states are not listed
	// configurations is how many there are, or 0 if the components are independent.
	configurations int
	readers        map[circuit.Node][]system.Component
}

// New prepares an oracle for a solver. If there are configurations, the system must track the query's
// subject and the scarce ones.
func New(s *induct.Solver, relaxed induct.Relaxation, p *model.Policy, q model.Query, reachable *explicit.Reachable) *Oracle {
	o := &Oracle{
		solver: s, sys: s.System, relaxed: relaxed, configurations: len(reachable.Configurations),
		tables: map[system.Component]*table{}, readers: map[circuit.Node][]system.Component{},
	}
	for _, v := range o.sys.Vars {
		if _, done := o.tables[v.Component]; !done && !v.Input {
			o.addTable(p, q, reachable, v.Component)
		}
	}
	return o
}

// Close adds lemmas to the solver until they are an invariant that excludes a goal, and gives
// that. It fails if the solver is stopped, or if the lists leave out something that the system needs.
func (o *Oracle) Close(goal circuit.Lit) (_ []invariant.Lemma, ok bool) {
	s := o.solver
	ask := func() solver.Result { return s.CanHold(goal, induct.Always) }
	for pending := []*induct.Lemma(nil); ; {
		switch ask() {
		case solver.Unknown:
			return nil, false
		case solver.Sat:
			cube, _ := s.Lift()
			if o.mayBeListed(cube) {
				return nil, false
			}
			pending = append(pending, s.Add(o.widen(cube), induct.Always))
		case solver.Unsat:
			if len(pending) == 0 {
				return o.lemmas(), true
			}
			lemma := pending[0]
			pending, ask = pending[1:], func() solver.Result { return s.CanBreak(lemma) }
		}
	}
}

// lemmas lists the solver's, and what it has taken from the relaxation. Each of the former was asked for, so
// to pick out those that the proof needs would double the time and gain little.
func (o *Oracle) lemmas() (lemmas []invariant.Lemma) {
	for _, fact := range o.sys.Facts {
		if flipped := fact.Lit.NotIf(fact.Initial); !fact.Var.Input && !o.relaxed.Possible(flipped) {
			lemmas = append(lemmas, invariant.LemmaOf(o.sys, system.Cube{flipped}))
		}
	}
	for _, lemma := range o.solver.Lemmas() {
		lemmas = append(lemmas, invariant.LemmaOf(o.sys, lemma.Cube))
	}
	return lemmas
}

// widen drops literals from a cube that is not listed, and loosens its bounds, as far as that stays so.
// What holds initially goes first, as it is the least likely to be the reason.
func (o *Oracle) widen(cube system.Cube) system.Cube {
	for _, initially := range []bool{true, false} {
		for i := len(cube) - 1; i >= 0; i-- {
			if o.sys.HoldsInitially(cube[i:i+1]) != initially {
				continue
			}
			if smaller := slices.Delete(slices.Clone(cube), i, i+1); !o.mayBeListed(smaller) {
				cube = smaller
			}
		}
	}
	for i, l := range cube {
		bound, isPredicate := o.solver.BoundOf(l)
		if !isPredicate {
			continue
		}
		// A binary search for the lowest gap. At the start of the range, the bound always holds.
		for low, high := new(big.Int).Neg(bound.Right.Highest()), bound.Gap; new(big.Int).Sub(high, low).Cmp(big.NewInt(1)) > 0; {
			bound.Gap = new(big.Int).Add(low, high)
			bound.Gap.Rsh(bound.Gap, 1)
			trial := slices.Clone(cube)
			trial[i] = o.solver.LiteralOf(bound)
			if trial[i].IsConst() || o.mayBeListed(trial) {
				low = bound.Gap
			} else {
				cube, high = trial, bound.Gap
			}
		}
	}
	slices.Sort(cube)
	return slices.Compact(cube)
}
