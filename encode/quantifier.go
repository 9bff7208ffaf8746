package encode

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// unknown is what a formula is evaluated over, for all values at once: a quantifier's variable, or
// else the next value of an atomic attribute.
type unknown struct {
	variable *model.Bound
	attr     *model.Attribute
	scope    *model.Scope
}

func variableOf(q *model.Quantifier) unknown { return unknown{variable: q.Var, scope: q.Var.Scope} }

func (x unknown) occursIn(u uses) bool {
	if x.variable != nil {
		return slices.Contains(u.bound, x.variable)
	}
	return slices.Contains(u.open, x.attr)
}

// witnesses is the set of values that make an exists true or a forall false.
func (e *encoder) witnesses(q *model.Quantifier, env *binding) vector {
	return e.satisfying(e.set(q.Domain, q.Var.Scope, env), conjunct{q.Body, q.Universal, env}, variableOf(q))
}

// satisfying is the subset of a domain for whose values c holds.
func (e *encoder) satisfying(domain vector, c conjunct, x unknown) vector {
	op := opAnd
	if c.negated {
		op = opWithout
	}
	if domain.isSparse() && x.variable != nil {
		return e.zip(op, domain, e.oneByOne(c.formula, x, domain, c.env))
	}
	return e.zip(op, domain, e.over(c.formula, x, domain, c.env))
}

// over evaluates f for every value of x. Outside the domain the result means nothing.
func (e *encoder) over(f model.Formula, x unknown, domain vector, env *binding) vector {
	if e.err != nil || !x.occursIn(e.frame.of(f)) {
		return uniform(domain.size, e.formula(f, env))
	}
	each := func(arg model.Formula) vector { return e.over(arg, x, domain, env) }
	e.spend(1)
	switch f := f.(type) {
	case *model.Not:
		return e.zip(opNot, each(f.Arg))
	case *model.And:
		return e.fold(opAnd, mapped(f.Args, each))
	case *model.Or:
		return e.fold(opOr, mapped(f.Args, each))
	case *model.Iff:
		return e.zip(opIff, each(f.Left), each(f.Right))
	case *model.Member:
		if e.isDirect(f, x) {
			return e.set(f.Set, f.Scope, env)
		}
	case *model.CompareAtoms:
		if e.isDirect(f, x) {
			other, onLeft := e.otherSide(f, x, env)
			return e.related(f.Relation, f.Scope, other, onLeft)
		}
	}
	return e.oneByOne(f, x, domain, env)
}

// otherSide gives what x is compared with, and whether x is on the left.
func (e *encoder) otherSide(f *model.CompareAtoms, x unknown, env *binding) (other vector, onLeft bool) {
	if x.occursIn(e.frame.of(f.Left)) {
		return e.atom(f.Right, f.Scope, env), true
	}
	return e.atom(f.Left, f.Scope, env), false
}

// isDirect tells, of a formula in which x occurs, that it is `x in S` or compares x with something
// else. The values that satisfy it are then S, or those related to the other side, with no need to try each.
func (e *encoder) isDirect(f model.Formula, x unknown) bool {
	switch f := f.(type) {
	case *model.Member:
		return !x.occursIn(e.frame.of(f.Set))
	case *model.CompareAtoms:
		return x.occursIn(e.frame.of(f.Left)) != x.occursIn(e.frame.of(f.Right))
	}
	return false
}

// oneByOne is over by trying each value of the domain. It takes any formula, but x must be a
// quantifier's variable.
func (e *encoder) oneByOne(f model.Formula, x unknown, domain vector, env *binding) vector {
	result := vector{size: domain.size}
	for value := range domain.possible() {
		if e.err != nil {
			break
		}
		if lit := e.formula(f, &binding{x.variable, singleton(domain.size, value), env}); lit != circuit.False {
			result.except = append(result.except, entry{value, lit})
		}
	}
	return result
}

// leavesSatisfy looks through the connectives of f, and tells whether every formula under them that
// matters also passes.
func (e *encoder) leavesSatisfy(f model.Formula, matters func(uses) bool, passes func(model.Formula) bool) bool {
	e.spend(1)
	if !matters(e.frame.of(f)) {
		return true
	}
	switch f.(type) {
	case *model.Not, *model.And, *model.Or, *model.Iff:
		all := true
		model.Operands(f, nil, func(operand model.Node, _ *model.Scope) {
			if arg, ok := operand.(model.Formula); ok && all {
				all = e.leavesSatisfy(arg, matters, passes)
			}
		})
		return all
	}
	return passes(f)
}
