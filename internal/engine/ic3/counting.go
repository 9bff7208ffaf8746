package ic3

import (
	"math"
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

// total is how many members some sets have in all or, if lacked is set, how many they lack.
type total struct {
	sets    []*system.Var
	lacked  bool
	initial int
	// The lowest bound that it is known never to reach, and the highest that has been tried in vain.
	proved, failed int
}

// totalsOf lists the totals of the sets over one scope that actions change together, and of each set alone.
func totalsOf(sys *system.System) (totals []*total) {
	isSet := func(v *system.Var) bool { return v.Attr != nil && v.Attr.IsSet }
	group := make([]int, len(sys.Vars)) // by variable: the lowest index in its group
	for i := range group {
		group[i] = i
	}
	for _, a := range sys.Actions {
		for i, u := range a.Updates {
			for _, other := range a.Updates[:i] {
				low, high := min(group[u.Var.Index], group[other.Var.Index]), max(group[u.Var.Index], group[other.Var.Index])
				if low == high || !isSet(u.Var) || !isSet(other.Var) || u.Var.Attr.Scope != other.Var.Attr.Scope || a.Op.Creates() {
					continue
				}
				for v := range group {
					if group[v] == high {
						group[v] = low
					}
				}
			}
		}
	}
	together, alone := make([][]*system.Var, len(group)), [][]*system.Var{}
	for _, v := range sys.Vars {
		if isSet(v) {
			together[group[v.Index]], alone = append(together[group[v.Index]], v), append(alone, []*system.Var{v})
		}
	}
	for _, sets := range append(slices.DeleteFunc(together, func(sets []*system.Var) bool { return len(sets) < 2 }), alone...) {
		held, lacked := &total{sets: sets, proved: math.MaxInt}, &total{sets: sets, lacked: true, proved: math.MaxInt}
		for _, set := range sets {
			for _, fact := range sys.FactsOf(set) {
				if fact.Initial {
					held.initial++
				} else {
					lacked.initial++
				}
			}
		}
		totals = append(totals, held, lacked)
	}
	return totals
}

// learnByCount tries the bounds on totals that a cube suggests, and tells whether one is a lemma for good.
func (f *search) learnByCount(cube system.Cube) (learnt bool) {
	for i := 0; i < len(f.counting.totals); i++ {
		t := f.counting.totals[i]
		bound := f.suggested(cube, t)
		if bound <= max(1, t.initial, t.failed) || bound >= t.proved || !f.tryBound(t, bound) {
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
		facts, counted := f.askedOf(cube, t.lacked, func(v *system.Var) bool { return v == set })
		bound += max(facts, counted)
	}
	if bound == 0 && len(t.sets) == 1 && !t.lacked {
		_, bound = f.askedOf(cube, false, func(v *system.Var) bool { return v.Attr.IsSet && v.Attr.Scope == t.sets[0].Attr.Scope })
	}
	return bound
}

// atLeast is the predicate that a total reaches a bound.
func (f *search) atLeast(t *total, bound int) circuit.Lit {
	var facts []circuit.Lit
	for _, set := range t.sets {
		for _, fact := range f.System.FactsOf(set) {
			facts = append(facts, fact.Lit)
		}
	}
	if t.lacked {
		return f.System.Circuit.Count(facts).AtLeast(len(facts) - bound + 1).Not()
	}
	return f.System.Circuit.Count(facts).AtLeast(bound)
}

// askedOf is how many members a cube asks a set to have, or to lack: one by one, and by a threshold.
func (f *search) askedOf(cube system.Cube, lacked bool, isSet func(*system.Var) bool) (facts, counted int) {
	isMember := func(l circuit.Lit) bool {
		id, isFact := f.System.FactAt(l.Node())
		return isFact && !l.Negated() && f.System.Facts[id].Var.Attr != nil && isSet(f.System.Facts[id].Var)
	}
	for _, l := range cube {
		operands, need := f.System.Circuit.Operands(l.Node())
		switch {
		case l.Negated() != lacked:
		case isMember(l.Node().Lit()):
			facts++
		case f.System.Circuit.Kind(l.Node()) != circuit.Threshold || !isMember(operands[0]) || !isMember(operands[len(operands)-1]):
		case lacked:
			counted = max(counted, len(operands)-need+1)
		default:
			counted = max(counted, need)
		}
	}
	f.Spend(len(cube) / signaturesPerTick)
	return facts, counted
}
