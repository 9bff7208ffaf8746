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

// wasteShare is how many times more work the search must have done than it has lost on such trials.
const wasteShare = 4

// counting is the state of the trials.
type counting struct {
	totals []*total
	wasted int
}

// total is how many members some sets have in all or, if lacked is set, how many they lack.
type total struct {
	sets    []*system.Var
	lacked  bool
	initial int
	failed  int // the highest number that has been tried as a bound in vain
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
		held, lacked := &total{sets: sets}, &total{sets: sets, lacked: true}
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

// blockByCount tries to block a cube for good by a bound on a total.
func (f *search) blockByCount(cube system.Cube) bool {
	for _, t := range f.counting.totals {
		if f.counting.wasted*wasteShare > f.Work() {
			return false
		}
		asked := 0
		for _, set := range t.sets {
			asked += f.askedOf(cube, set, t.lacked)
		}
		if asked <= max(1, t.initial, t.failed) {
			continue
		}
		start, lemma := f.Work(), system.Cube{f.atLeast(t, asked)}
		switch f.TryEnter(lemma) {
		case solver.Unsat:
			f.add(lemma, induct.Always)
			return true
		case solver.Sat:
			t.failed = asked
		case solver.Unknown:
		}
		f.counting.wasted += f.Work() - start
	}
	return false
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

// askedOf is how many members a cube asks a set to have, or to lack, at the least.
func (f *search) askedOf(cube system.Cube, set *system.Var, lacked bool) int {
	isMember := func(l circuit.Lit) bool {
		id, isFact := f.System.FactAt(l.Node())
		return isFact && !l.Negated() && f.System.Facts[id].Var == set
	}
	facts, counted := 0, 0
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
	return max(facts, counted)
}
