package lint

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
)

func and(args ...model.Formula) model.Formula { return &model.And{Args: args} }
func not(arg model.Formula) model.Formula     { return &model.Not{Arg: arg} }

func isFalse(f model.Formula) bool {
	truth, ok := f.(*model.Truth)
	return ok && !truth.Value
}

// reference is an attribute of a party.
type reference struct {
	party model.Party
	attr  *model.Attribute
}

func (r reference) atom() model.Atom   { return &model.AtomRef{Party: r.party, Attr: r.attr} }
func (r reference) set() model.SetTerm { return &model.SetRef{Party: r.party, Attr: r.attr} }

func (r reference) equals(atom model.Atom, set model.SetTerm) model.Formula {
	if r.attr.IsSet {
		return &model.CompareSets{Left: r.set(), Right: set, Scope: r.attr.Scope}
	}
	return &model.CompareAtoms{Left: r.atom(), Right: atom, Scope: r.attr.Scope}
}

func (r reference) is(v model.Value) model.Formula {
	return r.equals(&model.Constant{Value: v.Atom}, &model.SetLiteral{Constants: slices.Collect(v.Set.All())})
}

func (r reference) has(value int) model.Formula {
	return &model.Member{Elem: &model.Constant{Value: value}, Set: r.set(), Scope: r.attr.Scope}
}

// mentionsOf counts an attribute in an only(…) as a primed reference.
func mentionsOf(formulas ...model.Formula) *model.Mentions {
	m := model.MentionsOf(formulas...)
	for _, only := range m.Onlys {
		for _, attr := range only.Changing {
			m.References[model.Reference{Party: only.Party, Attr: attr}] = true
		}
	}
	return m
}

func mentionsOfRules(groups []*group) *model.Mentions { return mentionsOf(bodiesOf(groups)...) }

func bodiesOf(groups []*group) (bodies []model.Formula) {
	for _, g := range groups {
		for _, r := range g.rules {
			bodies = append(bodies, r.Body)
		}
	}
	return bodies
}
