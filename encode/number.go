package encode

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// A number is encoded as the set of its 1 bits. So its variables, constants, proposals and updates are
// those of a set, and only comparisons, in this file, know better.

// NumberScopes lists those of some scopes that an abstraction may have among its Numbers. They are totally
// ordered, and neither the policy's rules of change nor some more formulas make a set of them, other than
// by listing it to the right of an `in`.
func NumberScopes(p *model.Policy, scopes []*model.Scope, more ...model.Formula) []*model.Scope {
	scopes = slices.DeleteFunc(slices.Clone(scopes), func(scope *model.Scope) bool {
		return scope.Order != model.Total || scope == p.UId || !scope.Has(1)
	})
	hasSets := func(scope *model.Scope) {
		scopes = slices.DeleteFunc(scopes, func(other *model.Scope) bool { return other == scope })
	}
	for kind := range model.KindCount {
		for _, attr := range p.AttrsOf(kind) {
			if attr.IsSet {
				hasSets(attr.Scope)
			}
		}
	}
	if len(scopes) == 0 {
		return nil
	}
	model.Walk(func(n model.Node, scope *model.Scope) bool {
		if _, isSet := n.(model.SetTerm); isSet {
			hasSets(scope)
		}
		return listedIn(n) == nil
	}, append(model.Bodies(p.AttackRules()), more...)...)
	return scopes
}

// listedIn gives the set of `x in {…}`, or else nil.
func listedIn(n model.Node) *model.SetLiteral {
	if member, ok := n.(*model.Member); ok {
		literal, _ := member.Set.(*model.SetLiteral)
		return literal
	}
	return nil
}

func (e *encoder) checkNumbers() {
	allowed := NumberScopes(e.policy, e.sys.Abstraction.Numbers, e.asked...)
	for _, scope := range e.sys.Abstraction.Numbers {
		if !slices.Contains(allowed, scope) {
			e.fail(fmt.Errorf("the values of the scope %s cannot be kept as numbers", scope.Name))
		}
	}
}

func (e *encoder) isNumber(scope *model.Scope) bool { return e.sys.Abstraction.IsNumber(scope) }

// sizeOf is the size of the vectors for a scope.
func (e *encoder) sizeOf(scope *model.Scope) int {
	if e.isNumber(scope) {
		return bits.Len64(scope.Last())
	}
	return scope.Len()
}

// placesOf lists the places that are true in the vector of a single value.
func (e *encoder) placesOf(scope *model.Scope, value int) (places []int) {
	if !e.isNumber(scope) {
		return []int{value}
	}
	return slices.Collect(model.Set{uint64(value)}.All())
}

// atomVector is the vector of a constant.
func (e *encoder) atomVector(scope *model.Scope, value int) vector {
	if e.isNumber(scope) {
		return e.constantSet(e.sizeOf(scope), slices.Values(e.placesOf(scope, value)))
	}
	return singleton(scope.Len(), value)
}

// compareNumbers says everything in terms of "above", so that lemmas need no other predicate.
func (e *encoder) compareNumbers(relation model.Relation, left, right vector) circuit.Lit {
	if left.same(right) {
		return circuit.Const(relation != model.Less)
	}
	const gatesPerBit = 4
	e.spend(gatesPerBit * left.size)
	above := func(a, b vector) circuit.Lit { return e.c.Above(a.lits(), b.lits(), 0) }
	switch relation {
	case model.Less:
		return above(right, left)
	case model.Equal:
		return e.c.And(above(left, right).Not(), above(right, left).Not())
	case model.LessEq:
	}
	return above(left, right).Not()
}

// numberIn is `x in {…}` for a number.
func (e *encoder) numberIn(f *model.Member, env *binding) circuit.Lit {
	literal := listedIn(f)
	if literal == nil {
		e.fail(fmt.Errorf("cannot encode a set over the numbers %s", f.Scope.Name))
		return circuit.False
	}
	number := e.atom(f.Elem, f.Scope, env)
	members := slices.Concat(
		mapped(literal.Constants, func(value int) vector { return e.atomVector(f.Scope, value) }),
		mapped(literal.Others, func(atom model.Atom) vector { return e.atom(atom, f.Scope, env) }))
	return e.c.Or(mapped(members, func(member vector) circuit.Lit { return e.compareNumbers(model.Equal, number, member) })...)
}

// inScope holds when some bits spell a value of a scope.
func (e *encoder) inScope(scope *model.Scope, number vector) circuit.Lit {
	return e.c.Above(number.lits(), nil, scope.Last()).Not()
}
