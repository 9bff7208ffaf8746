package explicit

import (
	"iter"
	"slices"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// The successors by a rule are found by narrowing and splitting a box of candidate states. What
// the rule requires narrows the box. What is left open is split, by the alternatives of an `or` or
// an `exists` or else by one value, until the box is a single state. No state that meets the rule
// is ever lost. Alternatives may overlap, so a state may come more than once.

// fewOpenBits is the size of a box, as openBits counts it, up to which it is split by values. That
// costs less than overlapping alternatives can.
const fewOpenBits = 6

// goal is a constraint with values for its bound variables.
type goal struct {
	*constraint
	bound *cpl.Binding
}

// enumerator lists the states of a box that may meet a rule.
type enumerator struct {
	box
	attrs   []*model.Attribute
	pending []goal                 // required, and still undecided
	yield   func(model.State) bool // gets each candidate; false stops the enumeration
	tooFree *model.Attribute       // has stopped it, by having more candidates than states may be stored
}

// parts yields the parts of an allOf or an anyOf: its arguments, or its body for each value of its
// variable.
func (e *enumerator) parts(g goal) iter.Seq[goal] {
	return func(yield func(goal) bool) {
		if g.variable == nil {
			for _, arg := range g.args {
				if !yield(goal{arg, g.bound}) {
					return
				}
			}
			return
		}
		if !e.spend(g.cost) {
			return
		}
		for value := range cpl.SetValue(g.domain, g.variable.Scope, e.frame, g.bound).All() {
			if !yield(goal{g.args[0], &cpl.Binding{Var: g.variable, Value: value, Outer: g.bound}}) {
				return
			}
		}
	}
}

// evaluate tells which states of the box meet a goal, in three-valued logic. It narrows nothing.
func (e *enumerator) evaluate(g goal) outcome {
	if !e.spend(goalCost) {
		return noneMeet
	}
	switch g.kind {
	case ground:
		return outcomeIf(e.spend(g.cost) && cpl.HoldsUnder(g.formula, e.frame, g.bound) == g.want, allMeet)
	case comparison:
		return e.compare(g.constraint, g.bound, false)
	default:
		result, decisive := allMeet, noneMeet
		if g.kind == anyOf {
			result, decisive = noneMeet, allMeet
		}
		for part := range e.parts(g) {
			partial := e.evaluate(part)
			switch {
			case partial == decisive || e.err != nil:
				return partial
			case partial == undecided:
				result = undecided
			}
		}
		return result
	}
}

// require narrows the box by a goal, and returns false if it finds that no state meets it. The
// parts that it cannot decide yet go to pending.
func (e *enumerator) require(g goal) bool {
	var result outcome
	switch g.kind {
	case ground:
		result = e.evaluate(g)
	case comparison:
		result = e.compare(g.constraint, g.bound, true)
	case allOf:
		for part := range e.parts(g) {
			if !e.require(part) {
				return false
			}
		}
		result = allMeet
	case anyOf:
		// As in unit propagation, a disjunction narrows the box only when one alternative is left.
		var open goal
		for part := range e.parts(g) {
			partial := e.evaluate(part)
			switch {
			case partial == allMeet || e.err != nil:
				return e.err == nil
			case partial == noneMeet:
			case open.constraint != nil:
				e.pending = append(e.pending, g)
				return true
			default:
				open = part
			}
		}
		return open.constraint != nil && e.require(open)
	}
	if result == undecided {
		e.pending = append(e.pending, g)
	}
	return e.spend(goalCost) && result != noneMeet
}

// explore yields the candidates in a box for the given goals: it narrows the box to a fixpoint, and
// then splits it. It may write to extents, and returns false to stop the enumeration.
func (e *enumerator) explore(extents []extent, goals []goal) bool {
	e.extents, e.narrowed = extents, true
	for e.narrowed {
		e.pending, e.narrowed = nil, false
		for _, g := range goals {
			if !e.require(g) {
				return e.err == nil
			}
		}
		goals = e.pending
	}

	openBits, words := 0, len(goals)
	for i, s := range extents {
		openBits += e.openBits(i, s)
		words += len(s.may) + len(s.must) + 2*len(s.candidates)
	}
	if !e.spend(3*goalCost + words) {
		return false
	}
	if openBits == 0 {
		return e.yield(e.state(extents))
	}
	bytes := 4*stepBytes + 4*wordBytes*words // this level of the recursion, with its copy of the box
	defer e.hold(-bytes)
	if !e.hold(bytes) {
		return false
	}
	if choice := pickChoice(goals); choice >= 0 && openBits > fewOpenBits {
		rest := slices.Concat(goals[:choice], goals[choice+1:])
		for part := range e.parts(goals[choice]) {
			if !e.explore(slices.Clone(extents), append([]goal{part}, rest...)) {
				return false
			}
		}
		return e.err == nil
	}
	return e.split(extents, goals)
}

// openBits counts the choices left for an attribute: undecided members, or values beyond one.
func (e *enumerator) openBits(attr int, s extent) int {
	if e.attrs[attr].IsSet {
		return s.may.Len() - s.must.Len()
	}
	return int(min(s.candidates.spare(), highestStateLimit))
}

// pickChoice gives the index of a goal whose alternatives to try in turn, an `exists` if there is
// one, or -1.
func pickChoice(goals []goal) int {
	if i := slices.IndexFunc(goals, func(g goal) bool { return g.variable != nil }); i >= 0 {
		return i
	}
	return slices.IndexFunc(goals, func(g goal) bool { return g.kind == anyOf })
}

// split explores each value of an atomic attribute, or both cases for one member of a set.
func (e *enumerator) split(extents []extent, goals []goal) bool {
	attr := e.pickAttribute(extents, goals)
	with := func(s extent) bool {
		part := slices.Clone(extents)
		part[attr] = s
		return e.explore(part, goals)
	}
	s := extents[attr]
	if e.attrs[attr].IsSet {
		value := firstWithout(s.may, s.must)
		member := []int{value}
		return with(extent{span: span{s.must.Changed(member, nil), s.may}}) && with(extent{span: span{s.must, s.may.Changed(nil, member)}})
	}
	if e.isTooFree(attr, s) {
		e.tooFree = e.attrs[attr]
		return false
	}
	for value := range s.candidates.all() {
		if !with(extent{candidates: single(value)}) {
			return false
		}
	}
	return true
}

// isTooFree tells that an attribute's candidates are not worth starting on. Those of a narrower range
// are tried however many they are, since an attack may turn up among the first.
func (e *enumerator) isTooFree(attr int, s extent) bool {
	return e.attrs[attr].Scope.IsWide() && e.openBits(attr, s) >= e.stateLimit
}

// pickAttribute prefers an attribute that a goal waits for, so that a dead end shows before free
// attributes have multiplied it, and among those an atomic one. One that is too free comes after
// those that goals wait for, which may yet pin it down, and then ends the search without more ado.
func (e *enumerator) pickAttribute(extents []extent, goals []goal) int {
	best, bestRank := 0, -1
	for i, s := range extents {
		rank := 0
		if slices.ContainsFunc(goals, func(g goal) bool { return g.open.Has(i) }) {
			rank = 3
		}
		if !e.attrs[i].IsSet {
			rank++
		}
		if e.isTooFree(i, s) {
			rank = 2
		}
		if rank > bestRank && e.openBits(i, s) > 0 {
			best, bestRank = i, rank
		}
	}
	return best
}

// state is the one state of a box that has no open bits.
func (e *enumerator) state(extents []extent) model.State {
	state := make(model.State, len(extents))
	for i, s := range extents {
		if e.attrs[i].IsSet {
			state[i].Set = s.must
		} else {
			state[i].Atom = int(s.candidates.lowest())
		}
	}
	return state
}
