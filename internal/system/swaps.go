package system

import (
	"slices"

	"github.com/abacsym/abacsym/internal/system/circuit"
)

// FewSwaps is the most changed members for which a count is derived from the count before the change.
// That costs gates in the square of their number, so with more the set is counted anew.
const FewSwaps = 8

// readers says which operands of a tally depend on which facts.
type readers struct {
	facts  []FactID // ascending
	of     map[FactID][]circuit.Lit
	shared bool // some fact has more than one
}

func (s *System) readersOf(tally *circuit.Tally) readers {
	if known, ok := s.readers[tally]; ok {
		return known
	}
	r := readers{of: map[FactID][]circuit.Lit{}}
	var facts []FactID
	for _, operand := range tally.Lits() {
		facts = facts[:0]
		s.Support(operand, func(l circuit.Lit) { facts = append(facts, s.factAt[l.Node()]) })
		slices.Sort(facts)
		for _, fact := range slices.Compact(facts) {
			r.shared = r.shared || r.of[fact] != nil
			r.facts, r.of[fact] = append(r.facts, fact), append(r.of[fact], operand)
		}
	}
	slices.Sort(r.facts)
	r.facts = slices.Compact(r.facts)
	if s.readers == nil {
		s.readers = map[*circuit.Tally]readers{}
	}
	s.readers[tally] = r
	return r
}

// replay carries out an action one fact at a time, and notes how each change moves a count.
type replay struct {
	*System
	readers readers
	changed map[FactID]circuit.Lit // the facts so far, with their present values
	swaps   []circuit.Swap
}

// swapsOf lists the changes that an action makes to a count, if there are at most FewSwaps.
func (s *System) swapsOf(a *Action, tally *circuit.Tally) (swaps []circuit.Swap, few bool) {
	if len(tally.Lits()) == 0 {
		return nil, true
	}
	r := replay{System: s, readers: s.readersOf(tally), changed: map[FactID]circuit.Lit{}}
	for _, u := range a.Updates {
		from, _ := slices.BinarySearch(r.readers.facts, u.Var.First)
		to, _ := slices.BinarySearch(r.readers.facts, u.Var.First+FactID(u.Var.Len))
		facts := r.readers.facts[from:to]
		switch {
		case len(u.Edits) > 0 && len(facts) > len(u.Edits) && !r.readers.shared:
			for _, edit := range u.Edits {
				r.edit(edit, facts)
			}
		case !u.Clear && len(u.Effects) < len(facts):
			for i := 0; i < len(u.Effects) && len(r.swaps) <= FewSwaps; i++ {
				r.set(u.Effects[i].Fact, u.Effects[i].Next)
			}
		default:
			for i := 0; i < len(facts) && len(r.swaps) <= FewSwaps; i++ {
				r.set(facts[i], u.Next(facts[i], s.Facts[facts[i]].Lit))
			}
		}
	}
	return r.swaps, len(r.swaps) <= FewSwaps
}

// value is what an operand has become by the changes so far.
func (r *replay) value(l circuit.Lit) circuit.Lit {
	if id, isFact := r.FactAt(l.Node()); isFact {
		if present, ok := r.changed[id]; ok {
			return present.NotIf(l.Negated())
		}
		return l
	}
	args := slices.Clone(r.Circuit.Args(l.Node()))
	for i, arg := range args {
		args[i] = r.value(arg)
	}
	return r.Circuit.And(args...).NotIf(l.Negated())
}

// set changes one fact, with a swap for each operand that this affects.
func (r *replay) set(fact FactID, next circuit.Lit) {
	operands := r.readers.of[fact]
	old := make([]circuit.Lit, len(operands))
	for i, operand := range operands {
		old[i] = r.value(operand)
	}
	r.changed[fact] = next
	for i, operand := range operands {
		if present := r.value(operand); present != old[i] {
			r.swaps = append(r.swaps, circuit.Swap{Old: old[i], New: present})
		}
	}
}

// edit changes a member that the step chooses. That is at most one of some facts, each of which has one
// reader, so at most one operand changes: a single swap, however large the set.
func (r *replay) edit(edit Edit, facts []FactID) {
	c := r.Circuit
	var old, present []circuit.Lit
	for _, fact := range facts {
		here, possible := effectOn(edit.Where, fact)
		if !possible {
			continue
		}
		operand, was := r.readers.of[fact][0], r.value(r.Facts[fact].Lit)
		old = append(old, r.valueIf(here, operand))
		r.changed[fact] = circuit.Const(edit.Adds)
		present = append(present, r.valueIf(here, operand))
		if edit.Adds {
			r.changed[fact] = c.Or(was, here)
		} else {
			r.changed[fact] = c.And(was, here.Not())
		}
	}
	r.swaps = append(r.swaps, circuit.Swap{Old: c.Or(old...), New: c.Or(present...)})
}

// valueIf is the conjunction of a condition and an operand's value. A member is often chosen from the set
// or from outside it, and then the condition settles the value. A solver would take time in the size of
// the set to see that, for each member.
func (r *replay) valueIf(condition, operand circuit.Lit) circuit.Lit {
	c, value := r.Circuit, r.value(operand)
	if !condition.Negated() && c.Kind(condition.Node()) == circuit.Gate {
		switch given := c.Args(condition.Node()); {
		case c.Refutes(given, value):
			return circuit.False
		case c.Refutes(given, value.Not()):
			return condition
		}
	}
	return c.And(condition, value)
}
