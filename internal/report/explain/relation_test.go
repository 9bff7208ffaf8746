package explain_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/report/explain"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

const ledger = `
version: 1
scopes: {item: [i, j, k, l, m], amount: {range: [-3, 1000000000000]}}
attributes: {object: {p: set of item, q: set of item, r: set of item, a: amount, b: amount}}
permissions: {read: "false"}
users: {ann: {}}
objects: {it: {a: 0, b: 0}}
checks: {main: {user: ann, object: it, permission: read}}`

// members has a fact for each value: that it is in the one set, or meets all of several memberships.
func members(negated bool, like ...invariant.Fact) (facts []invariant.Fact) {
	for value := range like[0].Attr.Scope.Len() {
		all := slices.Clone(like)
		for i := range all {
			all[i].Value = value
		}
		fact := all[0]
		if len(all) > 1 {
			fact = invariant.Fact{All: &all}
		}
		fact.Negated = fact.Negated != negated
		facts = append(facts, fact)
	}
	return facts
}

func above(left, right *model.Attribute, gap uint64) invariant.Condition {
	return invariant.Condition{Above: &invariant.Comparison{Left: invariant.Number{Attr: left}, Right: invariant.Number{Attr: right}, Gap: gap}}
}

func TestRelationsReadLikeFormulas(t *testing.T) {
	policy := policytest.Load(t, []byte(ledger))
	attrs := policy.ObjectAttrs
	p, q, notQ, a, b := invariant.Fact{Attr: attrs[0]}, invariant.Fact{Attr: attrs[1]}, invariant.Fact{Attr: attrs[1], Negated: true}, attrs[3], attrs[4]
	for want, lemmas := range map[string][]invariant.Lemma{
		"o.a <= o.b":                      {{above(a, b, 0)}, {above(a, b, 7)}},
		"o.a <= 500":                      {{above(a, nil, 503)}},
		"o.a > o.b + 2 implies o.b > -3":  {{above(a, b, 2), not(above(b, nil, 0))}},
		"size(o.p) <= size(o.q)":          {{{Facts: members(false, p), Minus: members(false, q), AtLeast: 1}}},
		"size(o.q) <= size(o.p) + 1":      {{{Facts: members(false, p), Minus: members(false, q), AtLeast: -1, Negated: true}}},
		"size(o.p) + size(o.q) <= 3":      {{{Facts: slices.Concat(members(false, p), members(false, q)), AtLeast: 4}}},
		"size(o.p - o.q) <= 1":            {{{Facts: members(false, p, notQ), AtLeast: 2}}},
		"size((o.p & o.q) & {i, j}) <= 1": {{{Facts: members(false, p, q)[:2], AtLeast: 2}}},
	} {
		if diff := cmp.Diff([]string{want}, explain.Invariant(policy, policy.Checks[0].Query, &invariant.Invariant{Lemmas: lemmas}, true)); diff != "" {
			t.Error(diff)
		}
	}
}

func holdsOf(state model.State, c invariant.Condition) bool {
	if above := c.Above; above != nil {
		right := 0
		if above.Right.Attr != nil {
			right = state[above.Right.Attr.Index].Atom
		}
		return (state[above.Left.Attr.Index].Atom > right+int(above.Gap)) != c.Negated
	}
	var count func(facts []invariant.Fact) int
	count = func(facts []invariant.Fact) (n int) {
		for _, f := range facts {
			if f.Negated != (f.All != nil && count(*f.All) == len(*f.All) || f.All == nil && state[f.Attr.Index].Set.Has(f.Value)) {
				n++
			}
		}
		return n
	}
	return (count(c.Facts)-count(c.Minus) >= c.AtLeast) != c.Negated
}

func TestRelationsKeepTheirMeaning(t *testing.T) {
	policy := policytest.Load(t, []byte(ledger))
	attrs, allowed := policy.ObjectAttrs, 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 5))
		membership := func() invariant.Fact {
			return invariant.Fact{Attr: attrs[random.IntN(3)], Negated: random.IntN(3) == 0}
		}
		counted := func() []invariant.Fact {
			facts := members(random.IntN(4) == 0, []invariant.Fact{membership(), membership(), membership()}[random.IntN(3):]...)
			if facts[0].All != nil && random.IntN(3) == 0 {
				(*facts[0].All)[0].Value = 1
			}
			return facts[:len(facts)-random.IntN(2)]
		}
		condition := func() invariant.Condition {
			c := []invariant.Condition{
				above(attrs[3+random.IntN(2)], nil, random.Uint64N(4)), above(attrs[3], attrs[4], random.Uint64N(3)), is(object, attrs[0], random.IntN(5)),
				{Facts: slices.Concat(counted(), counted()), AtLeast: 1 + random.IntN(6)}, {Facts: counted(), Minus: counted(), AtLeast: random.IntN(5) - 2},
			}[random.IntN(5)]
			c.Negated = random.IntN(3) == 0
			return c
		}
		lemmas := each(0, 1+random.IntN(4), func(int) invariant.Lemma {
			return invariant.Lemma{condition(), condition(), condition()}[random.IntN(3):]
		})
		statements := explain.Invariant(policy, policy.Checks[0].Query, &invariant.Invariant{Lemmas: lemmas}, true)
		for range 20 {
			set := func() model.Value { return model.Value{Set: model.Set{random.Uint64N(32)}} }
			s := &scene{policy: policy, object: model.State{set(), set(), set(), {Atom: random.IntN(6)}, {Atom: random.IntN(6)}}}
			broken := slices.ContainsFunc(lemmas, func(lemma invariant.Lemma) bool {
				return !slices.ContainsFunc(lemma, func(c invariant.Condition) bool { return !holdsOf(s.object, c) })
			})
			if broken != slices.ContainsFunc(statements, func(text string) bool { return !s.holds(text) }) {
				t.Fatalf("seed %d: that a lemma is broken in %v is %t, but not for these:\n%s", seed, s.object, broken, strings.Join(statements, "\n"))
			}
			if !broken {
				allowed++
			}
		}
	}
	if allowed < 1000 {
		t.Errorf("only %d states met their lemmas", allowed)
	}
}
