package policytest

import (
	"math/rand/v2"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// RandomFormulaPolicy writes a valid JSON policy for comparing an encoding with the evaluator, on
// states from RandomState and NearbyState. It has rules for all four operations, and scopes of up
// to 130 values, so it is far too large to search.
func RandomFormulaPolicy(seed uint64) []byte { return newDraft(seed).formulas() }

func (d *draft) formulas() []byte {
	d.unbounded = true
	size := func() int {
		return pick(d, d.between(1, 5), d.between(6, 40), d.between(41, 100), pick(d, 63, 64, 65, 128, 130))
	}
	d.addIDs(pick(d, d.between(1, 4), size()))
	for range d.between(1, 2) {
		d.addScope(size())
	}
	for _, party := range []string{"u", "s", "o"} {
		d.addAttribute(party, d.scopes[0], !d.scopes[0].isNumber)
		for range d.between(1, 3) {
			s := pick(d, append(d.scopes, d.scopes[0], d.ids)...)
			d.addAttribute(party, s, d.chance(50) && !s.isNumber)
		}
	}
	formulas := func(parties ...string) []string {
		w := d.sees(parties...)
		return []string{w.formula(0), w.formula(1), w.formula(2), w.formula(3)}
	}
	d.Rules["create_subject"], d.Rules["create_object"] = formulas("u", "s"), formulas("s", "o")
	d.Rules["modify_subject"], d.Rules["modify_object"] = formulas("u", "s", "s'"), formulas("s", "o", "o'")
	for range 3 {
		d.Rules["modify_subject"] = append(d.Rules["modify_subject"], d.modification("u", "s", effects{}))
		d.Rules["modify_object"] = append(d.Rules["modify_object"], d.modification("s", "o", effects{}))
	}
	d.Permissions["p1"] = formulas("s", "o")
	d.populate(d.between(1, min(3, len(d.ids.values))), 2)
	d.addChecks()
	return encode(d)
}

// RandomState draws values for the attributes. A set may be empty, sparse, dense or full.
func RandomState(random *rand.Rand, attrs []*model.Attribute) model.State {
	state := make(model.State, len(attrs))
	for i, attr := range attrs {
		if !attr.IsSet {
			state[i].Atom = randomValue(random, attr.Scope)
			continue
		}
		size := attr.Scope.Len()
		counts := []int{0, min(size, random.IntN(4)), size / 2, random.IntN(size + 1), size - 1, size}
		state[i].Set = model.SetOf(random.Perm(size)[:counts[random.IntN(len(counts))]]...)
	}
	return state
}

// NearbyState makes up to two small changes to a state, since that is what most rules of change
// allow. It may change an id.
func NearbyState(random *rand.Rand, attrs []*model.Attribute, state model.State) model.State {
	near := append(model.State{}, state...)
	for range min(len(attrs), random.IntN(3)) {
		attr := attrs[random.IntN(len(attrs))]
		value, v := &near[attr.Index], randomValue(random, attr.Scope)
		switch {
		case !attr.IsSet:
			value.Atom = v
		case value.Set.Has(v):
			value.Set = value.Set.Changed(nil, []int{v})
		default:
			value.Set = value.Set.Changed([]int{v}, nil)
		}
	}
	return near
}
