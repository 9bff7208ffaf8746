package certificate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/evidence/obligation"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// lemmaResolver looks up the names in the lemmas of one invariant.
type lemmaResolver struct {
	*resolver
	components map[string]system.Component
}

// invariant also checks the abstraction, by whose components the lemmas name their facts.
func (r *resolver) invariant(in *invariantJSON, semantics model.Semantics) invariant.Invariant {
	subject := func(name string) *model.Entity { return find(r, r.subjects, "subject", name) }
	user := func(name string) *model.Entity { return find(r, r.users, "user", name) }
	abstraction := system.Abstraction{
		Tracked: mapped(in.Tracked, subject),
		Pools: mapped(in.Pools, func(pool poolJSON) system.Pool {
			return system.Pool{Users: mapped(pool.Users, user), Subjects: mapped(pool.Subjects, subject)}
		}),
		Numbers: mapped(in.Numbers, func(name string) *model.Scope { return find(r, r.scopes, "scope", name) }),
	}
	if len(slices.Compact(slices.Sorted(slices.Values(in.Numbers)))) < len(in.Numbers) {
		r.fail(errors.New("the invariant lists a scope twice among its numbers"))
	}
	if r.err == nil {
		r.err = obligation.CheckAbstraction(r.policy, abstraction, semantics)
	}
	if r.err != nil {
		return invariant.Invariant{}
	}
	components := []system.Component{{Kind: system.ObjectComponent}, {Kind: system.HolderComponent}}
	for i := range abstraction.Tracked {
		components = append(components, system.Component{Kind: system.TrackedComponent, Index: i})
	}
	for i := range abstraction.Pools {
		components = append(components, system.Component{Kind: system.PoolComponent, Index: i})
	}
	lemmas := lemmaResolver{r, indexed(components, func(component system.Component) string { return componentName(abstraction, component) })}
	lemma := func(in []conditionJSON) invariant.Lemma { return mapped(in, lemmas.condition) }
	return invariant.Invariant{Abstraction: abstraction, Lemmas: mapped(in.Never, lemma)}
}

func (r lemmaResolver) condition(in conditionJSON) invariant.Condition {
	isCount := in.Facts != nil || in.AtLeast != nil || in.Minus != nil
	switch {
	case isCount && (in.factJSON != factJSON{Not: in.Not} || in.Above != nil):
		r.fail(errors.New("a condition is both a fact and a count"))
	case isCount:
	case in.Above != nil:
		return invariant.Condition{Above: r.comparison(in.factJSON, *in.Above), Negated: in.Not}
	default:
		return invariant.Condition{Facts: []invariant.Fact{r.fact(in.factJSON)}, AtLeast: 1}
	}
	return invariant.Condition{Facts: mapped(in.Facts, r.fact), Minus: mapped(in.Minus, r.fact), AtLeast: *cmp.Or(in.AtLeast, new(0)), Negated: in.Not}
}

func (r lemmaResolver) comparison(left factJSON, right boundJSON) *invariant.Comparison {
	above := &invariant.Comparison{Left: r.attribute(left.Of, left.Attribute), Gap: right.Plus}
	switch isConstant := right == (boundJSON{Value: right.Value}); {
	case r.err != nil:
	case left.Value != "" || left.All != nil || !isConstant && right.Value != "":
		r.fail(errors.New("a comparison has both a value and an attribute on one side"))
	case isConstant:
		above.Gap = uint64(r.value(above.Left.Attr.Scope, right.Value))
	default:
		above.Right = r.attribute(right.Of, right.Attribute)
		if r.err == nil && above.Right.Attr.Scope != above.Left.Attr.Scope {
			r.fail(fmt.Errorf("%s and %s have different scopes", left.Attribute, right.Attribute))
		}
	}
	return above
}

func (r lemmaResolver) fact(in factJSON) invariant.Fact {
	fact := invariant.Fact{Negated: in.Not}
	switch {
	case in.All != nil:
		if in != (factJSON{All: in.All, Not: in.Not}) {
			r.fail(errors.New("a fact is both plain and a conjunction"))
		}
		fact.All = new(mapped(*in.All, r.fact))
	case in.Attribute == "" && in.Value == "":
		fact.Component = r.component(in.Of)
		if fact.Component.Kind != system.PoolComponent {
			r.fail(fmt.Errorf("a fact about %q names no attribute", in.Of))
		}
	default:
		named := r.attribute(in.Of, in.Attribute)
		fact.Component, fact.Attr = named.Component, named.Attr
		if fact.Attr != nil {
			fact.Value = r.value(fact.Attr.Scope, in.Value)
		}
	}
	return fact
}

func (r lemmaResolver) component(name string) system.Component {
	component, known := r.components[name]
	if !known {
		r.fail(fmt.Errorf("the invariant has no component %q", name))
	}
	return component
}

func (r lemmaResolver) attribute(of, name string) invariant.Number {
	component := r.component(of)
	kind := component.Kind.Entity()
	return invariant.Number{Component: component, Attr: find(r.resolver, r.attrs[kind], kind.String()+" attribute", name)}
}
