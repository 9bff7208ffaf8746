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
	s.workOutAfter(l, changes)
	if !s.Spend(0) {
		return nil
	}
	s.changes[l] = slices.DeleteFunc(changes, func(c change) bool { return c.after == l })
	return s.changes[l]
}

// workOutAfter fills in the values after the changes. That of a predicate may take time in the size of a
// set, so actions that do the same to its variables share it.
func (s *Solver) workOutAfter(l circuit.Lit, changes []change) {
	const mostUpdates = 3
	var read []*system.Var
	s.System.Support(l, func(fact circuit.Lit) {
		if id, _ := s.System.FactAt(fact.Node()); !slices.Contains(read, s.System.Facts[id].Var) {
			read = append(read, s.System.Facts[id].Var)
		}
	})
	known := map[[mostUpdates]*system.Update]circuit.Lit{}
	for i, c := range changes {
		var updates [mostUpdates]*system.Update
		for _, u := range c.action.Updates {
			if at := slices.Index(read, u.Var); at >= 0 && at < mostUpdates {
				updates[at] = u
			}
		}
		before := s.c.Size()
		after, ok := known[updates]
		if !ok || len(read) > mostUpdates {
			after = s.System.After(c.action, l)
		}
		changes[i].after, known[updates] = after, after
		if !s.Spend(clauseWork + s.c.Size() - before) {
			return
		}
	}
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
	if len(s.sat.Origins) > s.maxClauses || s.c.Size() > system.MaxCircuitSize {
		s.stopped, s.tooLarge = true, true
	}
	if !s.Spend(0) {
		return s.sat.NewLit()
	}
	changes, prime := s.changesOf(l), s.sat.NewLit()
	if !s.Spend(len(changes)) {
		return prime
	}
	s.primes[l] = prime
	ways := []solver.Lit{s.sat.Lit(l)}
	for _, c := range changes {
		if s.cite == nil && !s.relaxed.Possible(c.action.Guard) {
			continue
		}
		other := s.pick(c.action).Not()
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

// arity is the number of children of a node in the tree of actions.
const arity = 4

// pick gives the literal that an action is the one of this step. The actions are the leaves of a tree in
// which each node implies its parent and excludes its siblings. So picking one rules the others out, the
// nearest first, and a conflict is found long before that has gone through thousands of them.
func (s *Solver) pick(a *system.Action) solver.Lit {
	return s.branch(len(s.System.Actions)/(arity-1) + 1 + a.Index)
}

// branch gives the literal of a node of that tree, numbered as in a heap. The root is 0, and has none.
func (s *Solver) branch(node int) solver.Lit {
	if known, ok := s.branches[node]; ok {
		return known
	}
	self, parent := s.sat.NewLit(), (node-1)/arity
	if parent > 0 {
		s.sat.Add(clausify.Untagged, self.Not(), s.branch(parent))
	}
	for i := range arity {
		if sibling, ok := s.branches[arity*parent+1+i]; ok {
			s.sat.Add(clausify.Untagged, self.Not(), sibling.Not())
		}
	}
	s.branches[node] = self
	return self
}

// fires gives a literal which implies that an action is picked and enabled.
func (s *Solver) fires(a *system.Action) solver.Lit {
	picked := s.pick(a)
	if !s.guarded[a.Index] {
		s.guarded[a.Index], s.firings = true, append(s.firings, firing{a, picked})
		s.sat.Add(clausify.Untagged, picked.Not(), s.sat.Lit(a.Guard))
	}
	return picked
}

// firing is an action whose guard has been loaded.
type firing struct {
	action *system.Action
	picked solver.Lit
}

// ValueAfter gives, after CanEnter was Sat, the fact of a one-hot variable that holds after the step.
func (s *Solver) ValueAfter(v *system.Var) circuit.Lit {
	model, action, facts := s.inModel(), s.fired(), s.System.FactsOf(v)
	s.work += len(facts)
	// The last is the one if no other is.
	for _, fact := range facts[:len(facts)-1] {
		if model.holds(s.System.After(action, fact.Lit)) {
			return fact.Lit
		}
	}
	return facts[len(facts)-1].Lit
}

// fired is the action of the model.
func (s *Solver) fired() *system.Action {
	return s.firings[slices.IndexFunc(s.firings, func(f firing) bool { return s.sat.Holds(f.picked) })].action
}
