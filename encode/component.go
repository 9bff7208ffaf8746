package encode

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// component is the object or a subject of the transition system.
type component struct {
	name   system.Component
	vars   []*system.Var // by attribute; nil for one that is a constant
	now    []vector      // by attribute
	ids    []int         // the ids that a subject can have, ascending
	exists circuit.Lit   // true, except in a pool that has had no subject yet
}

// newComponent adds a component's variables. For the object, ids and starts are nil. A subject has the
// ids that it can have, and the states that it can start from: its fixed attributes need facts only
// for the values in those, and none if they all agree.
func (e *encoder) newComponent(name system.Component, attrs []*model.Attribute, ids []int, starts [][]vector) *component {
	p := &component{name: name, ids: ids, exists: circuit.True, vars: make([]*system.Var, len(attrs)), now: make([]vector, len(attrs))}
	for _, attr := range byName(attrs, attributeName) {
		values, isNumber := e.firstValues(e.sizeOf(attr.Scope)), e.isNumber(attr.Scope)
		switch isSubject := ids != nil; {
		case isSubject && attr.Index == model.IDIndex && len(ids) == 1:
			p.now[attr.Index] = singleton(len(values), ids[0])
			e.sys.SetConstant(name, attr, e.sys.Abstraction.ValueOf(attr, ids))
			continue
		case isSubject && attr.Index == model.IDIndex:
			values = ids
		case isSubject && e.fixed[attr.Index] && len(starts) > 0:
			var constant bool
			values, constant = e.startValues(attr, starts)
			if constant {
				// The start itself may still be worded in terms of the sketch, which is not in the system.
				value := e.sys.Abstraction.ValueOf(attr, values)
				p.now[attr.Index] = e.valueVector(attr, value)
				e.sys.SetConstant(name, attr, value)
				continue
			}
			if isNumber {
				values = e.firstValues(e.sizeOf(attr.Scope))
			}
		}
		e.spend(len(values))
		if len(values) > 0 && e.err == nil {
			p.vars[attr.Index] = e.sys.AddVar(&system.Var{Component: name, Attr: attr, OneHot: !attr.IsSet && !isNumber, IsNumber: isNumber}, values)
		}
		p.now[attr.Index] = e.vectorOf(p.vars[attr.Index], attr.Scope)
	}
	return p
}

// startValues lists the values that an attribute may have or contain in any of some states, and
// tells whether it is the same constant in all.
func (e *encoder) startValues(attr *model.Attribute, starts [][]vector) (values []int, constant bool) {
	constant = true
	for i, start := range starts {
		v := start[attr.Index]
		if i > 0 && v.same(starts[i-1][attr.Index]) || e.err != nil {
			continue
		}
		for value, lit := range v.possible() {
			e.spend(1)
			values, constant = append(values, value), constant && i == 0 && lit == circuit.True
		}
		constant = constant && i == 0
	}
	slices.Sort(values)
	return slices.Compact(values), constant
}

// newSubject adds a component for one initial subject.
func (e *encoder) newSubject(name system.Component, subject *model.Entity) *component {
	p := e.newComponent(name, e.policy.SubjectAttrs, []int{subject.ID()}, [][]vector{e.stateVectors(subject.State)})
	e.setInitial(p, subject.State)
	return p
}

func (e *encoder) setInitial(p *component, state model.State) {
	for i, v := range p.vars {
		if v != nil {
			e.sys.SetInitial(v, state[i])
		}
	}
}

// firstValues gives 0 to n-1. The caller must not change the result.
func (e *encoder) firstValues(n int) []int {
	for len(e.counting) < n {
		e.counting = append(e.counting, len(e.counting))
	}
	return e.counting[:n]
}

// vectorOf gives the facts of a variable by value. A nil variable is a set that is always empty.
func (e *encoder) vectorOf(v *system.Var, scope *model.Scope) vector {
	size := e.sizeOf(scope)
	if v == nil {
		return uniform(size, circuit.False)
	}
	facts := e.sys.FactsOf(v)
	if v.OneHot && len(facts) == 1 {
		return singleton(size, facts[0].Value)
	}
	entries := mapped(facts, func(fact system.Fact) entry { return entry{fact.Value, fact.Lit} })
	if len(facts) < size {
		return e.listed(size, entries)
	}
	// As a base, the facts are recognised in a next value that leaves most of them alone.
	return e.dense(vector{size: size, except: entries}.lits())
}

// proposal is the input that proposes the next value of an attribute. All rules share it, since
// only one fires at a time.
func (e *encoder) proposal(p *component, attr *model.Attribute) vector {
	v := p.vars[attr.Index]
	if v == nil {
		return p.now[attr.Index]
	}
	if v.Proposal == nil {
		values := mapped(e.sys.FactsOf(v), func(fact system.Fact) int { return fact.Value })
		v.Proposal = e.sys.AddVar(&system.Var{Input: true, OneHot: v.OneHot, IsNumber: v.IsNumber}, values)
		e.proposals[v] = e.vectorOf(v.Proposal, attr.Scope)
	}
	return e.proposals[v]
}

// choice is the input that picks the nth chosen element of a step from a scope.
func (e *encoder) choice(scope *model.Scope, nth int) vector {
	if scope.Len() == 0 {
		return vector{}
	}
	for len(e.choices[scope]) <= nth {
		v := e.sys.AddVar(&system.Var{Input: true, OneHot: true}, e.firstValues(scope.Len()))
		e.choices[scope] = append(e.choices[scope], e.vectorOf(v, scope))
	}
	return e.choices[scope][nth]
}

func (e *encoder) valueVector(attr *model.Attribute, value model.Value) vector {
	if attr.IsSet {
		return e.constantSet(attr.Scope.Len(), value.Set.All())
	}
	return e.atomVector(attr.Scope, value.Atom)
}
