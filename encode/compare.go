package encode

import (
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// member holds when an atom, which must have exactly one value, is in a set.
func (e *encoder) member(atom, set vector) circuit.Lit {
	if value, ok := atom.constant(); ok {
		return set.at(value)
	}
	if set.size > 0 && set.same(uniform(set.size, circuit.True)) {
		return circuit.True
	}
	return e.some(e.zip(opAnd, atom, set))
}

func (e *encoder) compareAtoms(relation model.Relation, scope *model.Scope, left, right vector) circuit.Lit {
	if e.isNumber(scope) {
		return e.compareNumbers(relation, left, right)
	}
	leftValue, leftFixed := left.constant()
	rightValue, rightFixed := right.constant()
	switch {
	case leftFixed && rightFixed:
		return circuit.Const(scope.Holds(relation, leftValue, rightValue))
	case left.same(right):
		return circuit.Const(relation != model.Less)
	case rightFixed:
		return e.related(relation, scope, left, false).at(rightValue)
	}
	return e.member(left, e.related(relation, scope, right, true))
}

type relatedKey struct {
	relation model.Relation
	scope    *model.Scope
	atom     base
	below    bool
}

// related is the set of values v with `v relation atom` if below, else with `atom relation v`.
func (e *encoder) related(relation model.Relation, scope *model.Scope, atom vector, below bool) vector {
	if relation == model.Equal || e.err != nil {
		return atom
	}
	if len(atom.except) > 0 {
		atom = e.dense(atom.lits())
	}
	key := relatedKey{relation, scope, atom.base, below}
	if known, ok := e.relatedSets[key]; ok {
		return known
	}
	neighbours := orderNeighbours(scope, below)
	strictly := make([]circuit.Lit, atom.size)
	weakly := make([]circuit.Lit, atom.size)
	done := make([]bool, atom.size)
	var visit func(value int) circuit.Lit
	visit = func(value int) circuit.Lit {
		if !done[value] {
			done[value] = true
			strictly[value] = e.c.Or(mapped(neighbours[value], visit)...)
			weakly[value] = e.c.Or(atom.at(value), strictly[value])
		}
		return weakly[value]
	}
	// In this order each value of a chain finds its neighbour done, so the recursion stays shallow.
	for i := range atom.size {
		if below {
			visit(atom.size - 1 - i)
		} else {
			visit(i)
		}
	}
	if relation == model.Less {
		weakly = strictly
	}
	e.relatedSets[key] = e.dense(weakly)
	return e.relatedSets[key]
}

// orderNeighbours lists for each value those directly above it, or directly below it.
func orderNeighbours(scope *model.Scope, upward bool) [][]int {
	neighbours := make([][]int, scope.Len())
	link := func(lower, higher int) {
		if upward {
			neighbours[lower] = append(neighbours[lower], higher)
		} else {
			neighbours[higher] = append(neighbours[higher], lower)
		}
	}
	for value := range scope.Len() {
		switch {
		case scope.Order == model.Total && value > 0:
			link(value-1, value)
		case scope.Order == model.Partial:
			for _, higher := range scope.Above[value] {
				link(value, higher)
			}
		}
	}
	return neighbours
}

// agreement is the condition that a comparison of sets puts on each value by itself.
func (e *encoder) agreement(relation model.Relation, left, right vector) vector {
	if relation == model.Equal {
		return e.zip(opIff, left, right)
	}
	return e.zip(opImplies, left, right)
}

func (e *encoder) compareSets(relation model.Relation, left, right vector) circuit.Lit {
	if left.same(right) {
		return circuit.Const(relation != model.Less)
	}
	holds := e.all(e.agreement(relation, left, right))
	if relation == model.Less {
		return e.c.And(holds, e.some(e.zip(opWithout, right, left)))
	}
	return holds
}
