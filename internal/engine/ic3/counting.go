package ic3

import (
	"slices"

	"github.com/abacsym/abacsym/internal/engine/induct"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// A cube may be unreachable for no other reason than the number of members that it asks of some sets,
// though no formula mentions that number: rules that swap or move members conserve it. Lemmas about
// single members would have to list every combination. So this file tries lemmas about sizes.

// The trials that fail may take one part in wasteShare of the search's work, and wastePerEdge more for each
// node and edge of the circuit.
const wasteShare, wastePerEdge = 4, 4

// counting is the state of the trials.
type counting struct {
	totals []*total
	spare  int // the work that may yet be wasted, beyond the share
}

// learnByCount tries the bounds on totals that a cube suggests, and tells whether one is a lemma for good.
func (f *search) learnByCount(cube system.Cube) (learnt bool) {
	for i := 0; i < len(f.counting.totals); i++ {
		t := f.counting.totals[i]
		bound := f.suggested(cube, t)
		if bound <= max(1, t.initial, t.failed) || bound >= t.proved || bound > len(t.members) || !f.tryBound(t, bound) {
			continue
		}
		// The bound may be a number that one model happened to have. The true one is mostly small.
		for step := 1; ; step *= 2 {
			low := max(1, t.initial, t.failed)
			lower := min(low+step, (low+t.proved+1)/2)
			if lower >= t.proved || !f.tryBound(t, lower) && t.failed < lower {
				break
			}
		}
		f.add(system.Cube{f.atLeast(t, t.proved)}, induct.Always)
		for _, other := range f.counting.totals {
			if other != t {
				other.failed = 0 // it may rest on this one
			}
		}
		learnt, i = true, -1
	}
	return learnt
}

// tryBound tells whether no step takes a total up to a bound, if there is work to spare for finding out.
func (f *search) tryBound(t *total, bound int) bool {
	start := f.Work()
	if f.counting.spare+start/wasteShare < 0 {
		return false
	}
	switch f.TryEnter(system.Cube{f.atLeast(t, bound)}) {
	case solver.Unsat:
		t.proved = bound
		return true
	case solver.Sat:
		t.failed = bound
	case solver.Unknown:
	}
	f.counting.spare -= f.Work() - start
	return false
}

// suggested is what a cube asks of a total. A set that it does not speak of may be what limits one that it
// does, and so gets the bound on the size of that.
func (f *search) suggested(cube system.Cube, t *total) (bound int) {
	for _, set := range t.sets {
		facts, counted := f.askedOf(cube, t.lacked, func(fact system.Fact) bool {
			if fact.Var != set {
				return false
			}
			_, isMember := slices.BinarySearch(t.members, fact.Lit)
			return isMember
		})
		bound += max(facts, counted)
	}
	if set := t.sets[0]; bound == 0 && !t.lacked && len(t.sets) == 1 && len(t.members) == set.Len {
		_, bound = f.askedOf(cube, false, func(fact system.Fact) bool { return isSet(fact.Var) && fact.Var.Attr.Scope == set.Attr.Scope })
	}
	return bound
}

// atLeast is the predicate that a total reaches a bound.
func (f *search) atLeast(t *total, bound int) circuit.Lit {
	count := f.System.Circuit.Count(t.members)
	if t.lacked {
		return count.AtLeast(len(t.members) - bound + 1).Not()
	}
	return count.AtLeast(bound)
}

// askedOf is how many of some members a cube asks to be there, or to lack: one by one, and by a threshold.
func (f *search) askedOf(cube system.Cube, lacked bool, among func(system.Fact) bool) (facts, counted int) {
	isMember := func(l circuit.Lit) bool {
		id, isFact := f.System.FactAt(l.Node())
		return isFact && !l.Negated() && among(f.System.Facts[id])
	}
	for _, l := range cube {
		switch {
		case l.Negated() != lacked:
		case isMember(l.Node().Lit()):
			facts++
		case f.System.Circuit.Kind(l.Node()) == circuit.Threshold:
			operands, need := f.System.Circuit.Operands(l.Node())
			if lacked {
				need = len(operands) - need + 1
			}
			if isMember(operands[0]) && isMember(operands[len(operands)-1]) {
				counted = max(counted, need)
			}
		}
	}
	f.Spend(1 + len(cube)/2)
	return facts, counted
}
