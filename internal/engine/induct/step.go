package induct

import (
	"cmp"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/clausify"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// This file is the transition relation, which is built one literal at a time.

// change is the value of a literal after an action that may change it.
type change struct {
	action *system.Action
	after  circuit.Lit
	enters bool // it may turn the literal true
}

// changesOf lists the actions that may change a literal, in order.
func (s *Solver) changesOf(l circuit.Lit) []change {
	if known, ok := s.changes[l]; ok {
		return known
	}
	var changes []change
	for i, turned := range [2]circuit.Lit{l, l.Not()} {
		for _, a := range s.System.Entering(system.Cube{turned}) {
			changes = append(changes, change{action: a, enters: i == 0})
		}
	}
	slices.SortStableFunc(changes, func(x, y change) int { return cmp.Compare(x.action.Index, y.action.Index) })
	changes = slices.CompactFunc(changes, func(x, y change) bool { return x.action == y.action })
	for i := range changes {
		before := s.c.Size()
		changes[i].after = s.System.After(changes[i].action, l)
		if !s.Spend(clauseWork + s.c.Size() - before) {
			return nil
		}
	}
	s.changes[l] = slices.DeleteFunc(changes, func(c change) bool { return c.after == l })
	return s.changes[l]
}

// after is System.After, for a literal that has been primed.
func (s *Solver) after(a *system.Action, l circuit.Lit) circuit.Lit {
	changes := s.changes[l]
	if i, found := slices.BinarySearchFunc(changes, a.Index, func(c change, index int) int { return cmp.Compare(c.action.Index, index) }); found {
		return changes[i].after
	}
	return l
}

// primed gives a literal which implies that l holds after the step: l holds now or an action fires that
// can turn it true, and whichever action fires leaves it true. If none is picked, nothing changes.
func (s *Solver) primed(l circuit.Lit) solver.Lit {
	if known, ok := s.primes[l]; ok {
		return known
	}
	changes, prime := s.changesOf(l), s.sat.NewLit()
	if s.stopped {
		return prime
	}
	s.primes[l] = prime
	ways := []solver.Lit{s.sat.Lit(l)}
	for _, c := range changes {
		if s.unit == nil && !s.relaxed.Possible(c.action.Guard) {
			continue
		}
		other := s.sat.Undefined(s.picks[c.action.Index]).Not()
		switch c.after {
		case circuit.False:
			s.sat.Add(clausify.Untagged, prime.Not(), other)
			continue
		case circuit.True:
		default:
			s.sat.Add(clausify.Untagged, prime.Not(), other, s.sat.Lit(c.after))
		}
		if c.enters {
			ways = append(ways, s.fires(c.action))
		}
	}
	s.sat.Require(prime, ways...)
	return prime
}

// fires gives a literal which implies that an action is enabled, and that no other is picked.
func (s *Solver) fires(a *system.Action) solver.Lit {
	picked := s.sat.Lit(s.picks[a.Index])
	if !s.guarded[a.Index] {
		s.guarded[a.Index], s.actions = true, append(s.actions, a)
		s.sat.Add(clausify.Untagged, picked.Not(), s.sat.Lit(a.Guard))
	}
	return picked
}

// fired is the action of the model.
func (s *Solver) fired() *system.Action {
	return s.actions[slices.IndexFunc(s.actions, func(a *system.Action) bool { return s.sat.Shows(s.picks[a.Index]) })]
}
