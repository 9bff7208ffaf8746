package explain_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/engine/symbolic"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/report/explain"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
	"github.com/abacsym/abacsym/internal/testkit/workload"
)

const office = `
version: 1
scopes: {tag: [a, b, x, "in", "tag", "two words"], n: {range: [1, 12]}}
attributes:
  subject: {tags: set of tag, at: tag}
  object: {p: set of tag, q: set of tag, r: set of tag, level: n, big: set of n}
rules: {create_subject: "true"}
permissions: {read: "false"}
users: {ann: {}, bob: {}}
subjects: {me: {id: ann, at: a}, other: {id: ann, at: a}, third: {id: bob, at: a}}
objects: {it: {level: 1}}
checks: {main: {subject: me, object: it, permission: read}}
`

var (
	object    = system.Component{Kind: system.ObjectComponent}
	firstPool = system.Component{Kind: system.PoolComponent}
)

func is(component system.Component, attr *model.Attribute, value int) invariant.Condition {
	return invariant.Condition{AtLeast: 1, Facts: []invariant.Fact{{Component: component, Attr: attr, Value: value}}}
}

func not(c invariant.Condition) invariant.Condition {
	c.Negated = !c.Negated
	return c
}

func atLeast(bound int, conditions ...invariant.Condition) invariant.Condition {
	count := invariant.Condition{AtLeast: bound}
	for _, c := range conditions {
		c.Facts[0].Negated = c.Negated
		count.Facts = append(count.Facts, c.Facts[0])
	}
	return count
}

func each(from, to int, lemma func(int) invariant.Lemma) (lemmas []invariant.Lemma) {
	for i := from; i < to; i++ {
		lemmas = append(lemmas, lemma(i))
	}
	return lemmas
}

func TestWording(t *testing.T) {
	type lemma = invariant.Lemma
	p := policytest.Load(t, []byte(office))
	tags, sets, level, big := p.SubjectAttrs[1], p.ObjectAttrs[:3], p.ObjectAttrs[3], p.ObjectAttrs[4]
	me, other := system.Component{Kind: system.TrackedComponent}, system.Component{Kind: system.TrackedComponent, Index: 1}
	secondPool := system.Component{Kind: system.PoolComponent, Index: 1}
	abstraction := system.Abstraction{Tracked: p.Subjects[:2], Pools: []system.Pool{{Users: p.Users[:1]}, {Users: p.Users[1:]}, {Subjects: p.Subjects[2:]}}}
	for want, lemmas := range map[string][]lemma{
		"no lemma is needed: the permission's rules can never hold for this check": nil,

		`"in" in s.tags implies "two words" in "other".tags`: {{not(is(other, tags, 5)), is(me, tags, 3)}},
		`for every y in tag: y in o.p implies y in o.q`:      each(0, 6, func(i int) lemma { return lemma{is(object, sets[0], i), not(is(object, sets[1], i))} }),
		`o.level == 12`:                                    each(0, 11, func(i int) lemma { return lemma{is(object, level, i)} }),
		`o.level in {1, 2}`:                                each(2, 12, func(i int) lemma { return lemma{is(object, level, i)} }),
		`o.level not in {1, 2}`:                            each(0, 2, func(i int) lemma { return lemma{is(object, level, i)} }),
		`"tag" not in o.p`:                                 each(0, 5, func(int) lemma { return lemma{is(object, sets[0], 4)} }),
		`size(o.p & {a, b}) <= 1`:                          {{atLeast(2, is(object, sets[0], 0), is(object, sets[0], 1))}},
		`count(a in o.p, a in o.p) >= 1`:                   {{not(atLeast(1, is(object, sets[0], 0), is(object, sets[0], 0)))}},
		`for every attribute A in {p, q, r}: a not in o.A`: each(0, 3, func(i int) lemma { return lemma{is(object, sets[i], 0)} }),
		`for every (x, y) in {(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 7), … 11 cases in all}: x in o.big implies y in o.big`: each(0, 11, func(i int) lemma {
			return lemma{is(object, big, i), not(is(object, big, i+1))}
		}),
		`for every subject t of ann (other than s, "other"): a not in t.tags`: {{is(firstPool, nil, 0), is(firstPool, tags, 0)}},
		`for every subject t newly created by bob: a not in t.tags`:           {{is(secondPool, tags, 0)}},
		`for every subject t named "third": a not in t.tags`:                  {{is(system.Component{Kind: system.PoolComponent, Index: 2}, tags, 0)}},
		`a in o.p implies some subject newly created by bob has existed`:      {{is(object, sets[0], 0), not(is(secondPool, nil, 0))}},
	} {
		got := explain.Invariant(p, p.Checks[0].Query, &invariant.Invariant{Abstraction: abstraction, Lemmas: lemmas}, false)
		if diff := cmp.Diff([]string{want}, got); diff != "" {
			t.Error(diff)
		}
	}
}

func TestLemmasAreSimplified(t *testing.T) {
	type lemma = invariant.Lemma
	p := policytest.Load(t, []byte(office))
	at, level := p.SubjectAttrs[2], p.ObjectAttrs[3]
	a, b, c := is(object, p.ObjectAttrs[0], 0), is(object, p.ObjectAttrs[1], 1), is(object, p.ObjectAttrs[2], 0)
	levels := func(from, to int, rest ...invariant.Condition) []lemma {
		return each(from, to, func(i int) lemma { return append(lemma{is(object, level, i)}, rest...) })
	}
	some := func(bound int) invariant.Condition {
		return atLeast(bound, is(object, p.ObjectAttrs[4], 0), is(object, p.ObjectAttrs[4], 1), is(object, p.ObjectAttrs[4], 2))
	}
	exists := is(firstPool, nil, 0)
	for name, test := range map[string]struct {
		lemmas []lemma
		want   string
	}{
		"every value":        {levels(0, 12, not(a)), "a in o.p"},
		"twice over":         {slices.Concat(levels(0, 12, not(a), exists), levels(0, 12, not(a))), "a in o.p"},
		"all but one":        {levels(1, 12, not(a)), "for every y in n - {1}: o.level == y implies a in o.p"},
		"the rest excluded":  {slices.Concat(levels(0, 2, not(a)), levels(2, 12)), "a in o.p; o.level in {1, 2}"},
		"the only value":     {append(levels(3, 5, not(a)), lemma{not(is(object, level, 3))}), "a in o.p; o.level == 4"},
		"a value or not":     {append(levels(3, 4, a), lemma{not(is(object, level, 3)), a}), "a not in o.p"},
		"by shorter lemmas":  {slices.Concat(levels(0, 10, a, b), levels(10, 12, a)), "a in o.p implies b not in o.q; for every y in {11, 12}: a in o.p implies o.level != y"},
		"both ways":          {[]lemma{{a, b}, {a, not(b)}}, "a not in o.p"},
		"in turn":            {slices.Concat([]lemma{{not(c), b}, {not(b), a}}, levels(0, 12, not(a))), "a in o.r; b in o.q; a in o.p"},
		"subsumed":           {[]lemma{{a, b, c}, {c, a}, {a, c, a}}, "a in o.p implies a not in o.r"},
		"a weaker bound":     {[]lemma{{some(3)}, {some(2)}, {not(some(1)), some(2)}}, "size(o.big & {1, 2, 3}) <= 1"},
		"always true":        {[]lemma{{a, not(a)}, {is(object, level, 0), is(object, level, 1)}, {b}}, "b not in o.q"},
		"true by the others": {append(levels(1, 12), lemma{not(is(object, level, 0)), a}), "o.level == 1"},
		"of a pool":          {each(0, 6, func(i int) lemma { return lemma{is(firstPool, at, i), not(a)} }), "some subject of any user has existed implies a in o.p"},
	} {
		inv := &invariant.Invariant{Abstraction: system.Abstraction{Pools: []system.Pool{{Users: p.Users}}}, Lemmas: test.lemmas}
		if got := strings.Join(explain.Invariant(p, p.Checks[0].Query, inv, false), "; "); got != test.want {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}

// The work of simplifying is bounded by a multiple of the lemmas' size, so a family that collapses
// in full was simplified in linear time.
func TestLargeFamiliesAreSimplifiedInFull(t *testing.T) {
	type lemma = invariant.Lemma
	const n = 10_000
	p := policytest.Load(t, []byte(strings.NewReplacer("[1, 12]", "[1, 10000]", "level: n,", "level: n, rank: n,", "level: 1", "level: 1, rank: 1").Replace(office)))
	level, rank, big := p.ObjectAttrs[3], p.ObjectAttrs[4], p.ObjectAttrs[5]
	a, b := is(object, p.ObjectAttrs[0], 0), is(object, p.ObjectAttrs[1], 0)
	last := []lemma{{b, a}, {b, not(a)}}
	for want, lemmas := range map[string][]lemma{
		"o.level != 1":                                                    each(0, n, func(i int) lemma { return lemma{is(object, level, 0), is(object, rank, i)} }),
		"for every x in n: x in o.big":                                    append(each(1, n, func(i int) lemma { return lemma{is(object, big, i), not(is(object, big, i-1))} }), lemma{not(is(object, big, n-1))}),
		"o.level == 10000; o.rank == 1":                                   append(each(0, n-1, func(i int) lemma { return lemma{is(object, level, i), is(object, rank, 0)} }), lemma{not(is(object, rank, 0))}),
		"for every x in n: o.rank == x implies o.level == x":              each(0, n, func(i int) lemma { return lemma{not(is(object, level, i)), is(object, rank, i)} }),
		"for every x in n - {10000}: o.level == x implies 10000 in o.big": each(0, n-1, func(i int) lemma { return lemma{is(object, level, i), not(is(object, big, n-1))} }),
	} {
		got := explain.Invariant(p, p.Checks[0].Query, &invariant.Invariant{Lemmas: append(lemmas, last...)}, false)
		if got := strings.Join(got, "; "); got != want+"; a not in o.q" {
			t.Errorf("got %.300q, want %q", got, want)
		}
	}
}

// allows is what the lemmas mean: none holds whichever member of each pool is taken, or none if it has none.
func (s *scene) allows(inv *invariant.Invariant, members [][]subject, taken ...model.State) bool {
	if pool := len(taken); pool < len(members) {
		return !slices.ContainsFunc(members[pool], func(m subject) bool { return !s.allows(inv, members, append(taken, m.state)...) })
	}
	holds := func(f invariant.Fact) bool {
		state := s.object
		switch f.Component.Kind {
		case system.PoolComponent:
			state = taken[f.Component.Index]
		case system.TrackedComponent:
			state = s.subjects[slices.Index(s.policy.Subjects, inv.Abstraction.Tracked[f.Component.Index])].state
		default:
		}
		return f.Attr == nil || f.Attr.IsSet && state[f.Attr.Index].Set.Has(f.Value) || !f.Attr.IsSet && state[f.Attr.Index].Atom == f.Value
	}
	return !slices.ContainsFunc(inv.Lemmas, func(lemma invariant.Lemma) bool {
		return !slices.ContainsFunc(lemma, func(c invariant.Condition) bool {
			holding := slices.DeleteFunc(slices.Clone(c.Facts), func(f invariant.Fact) bool { return holds(f) == f.Negated })
			return len(holding) >= c.AtLeast == c.Negated
		})
	})
}

// randomLemmas makes lemmas that are alike but for their values or attributes, so that they fold.
func randomLemmas(random *rand.Rand, p *model.Policy, components []system.Component) []invariant.Lemma {
	seed, shifts := random.Uint64(), 1+random.IntN(3)
	return each(0, 1+random.IntN(6), func(row int) (lemma invariant.Lemma) {
		shape := rand.New(rand.NewPCG(seed, 0))
		for range 1 + shape.IntN(3) {
			component, facts := components[shape.IntN(len(components))], max(1, shape.IntN(6)-2)
			attr := p.SubjectAttrs[1+shape.IntN(2)]
			if component == object {
				attr = p.ObjectAttrs[(shape.IntN(5)+row*(shifts/3))%5]
			}
			c := invariant.Condition{AtLeast: 1 + shape.IntN(facts), Negated: shape.IntN(3) == 0}
			for range facts {
				value := (shape.IntN(12) + row*shape.IntN(3)*(shifts%3)) % attr.Scope.Len()
				fact := invariant.Fact{Component: component, Attr: attr, Value: value, Negated: shape.IntN(5) == 0}
				if component.Kind == system.PoolComponent && shape.IntN(8) == 0 {
					fact.Attr, fact.Value = nil, 0
				}
				c.Facts = append(c.Facts, fact)
			}
			lemma = append(lemma, c)
		}
		return lemma
	})
}

func TestStatementsMeanWhatTheLemmasDo(t *testing.T) {
	p := policytest.Load(t, []byte(office))
	abstraction := system.Abstraction{
		Tracked: p.Subjects[:1],
		Pools:   []system.Pool{{Users: p.Users[:1], Subjects: p.Subjects[1:2]}, {Users: p.Users[1:]}, {Subjects: p.Subjects[2:]}},
	}
	components := []system.Component{object, object, {Kind: system.TrackedComponent}, firstPool, {Kind: system.PoolComponent, Index: 1}, {Kind: system.PoolComponent, Index: 2}}
	outcomes := map[bool]int{}
	seeds := uint64(1500)
	if testing.Short() {
		seeds /= 8
	}
	for seed := range seeds {
		random := rand.New(rand.NewPCG(seed, 1))
		inv := &invariant.Invariant{Abstraction: abstraction, Lemmas: slices.Concat(randomLemmas(random, p, components), randomLemmas(random, p, components[:random.IntN(3)+1]))}
		statements := explain.Invariant(p, p.Checks[0].Query, inv, true)
		for range 10 {
			s := &scene{policy: p, query: p.Checks[0].Query, object: policytest.RandomState(random, p.ObjectAttrs)}
			for i, name := range []string{"me", "other", "third", "new-1", "new-2"} {
				state := policytest.RandomState(random, p.SubjectAttrs)
				state[model.IDIndex].Atom = []int{0, 0, 1, 0, 1}[i]
				s.subjects = append(s.subjects, subject{name, state, i >= len(p.Subjects)})
			}
			want := s.allows(inv, [][]subject{{s.subjects[1], s.subjects[3]}, s.subjects[4:], s.subjects[2:3]})
			outcomes[want]++
			if want == slices.ContainsFunc(statements, func(text string) bool { return !s.holds(text) }) {
				t.Fatalf("seed %d: the lemmas give %t in %v and %v, but not these:\n%s", seed, want, s.subjects, s.object, strings.Join(statements, "\n"))
			}
		}
	}
	if min(outcomes[true], outcomes[false]) < int(seeds)/2 {
		t.Errorf("too few of one outcome: %v", outcomes)
	}
}

// step tries one random operation, and tells whether the policy allowed it.
func (s *scene) step(random *rand.Rand) bool {
	p, actor := s.policy, &s.subjects[random.IntN(len(s.subjects))]
	switch creator := p.UserByID[actor.state[model.IDIndex].Atom]; {
	case random.IntN(2) == 0:
		next := policytest.NearbyState(random, p.ObjectAttrs, s.object)
		if cpl.FirstHolding(p.Rules[model.ModifyObject], &cpl.Frame{model.Subject: actor.state, model.Object: s.object, model.NextObject: next}) != nil {
			s.object = next
			return true
		}
	case random.IntN(4) == 0 && len(s.subjects) < len(p.Subjects)+4:
		user, next := p.Users[random.IntN(len(p.Users))], policytest.RandomState(random, p.SubjectAttrs)
		next[model.IDIndex].Atom = user.ID()
		if cpl.FirstHolding(p.Rules[model.CreateSubject], &cpl.Frame{model.User: user.State, model.Subject: next}) != nil {
			s.subjects = append(s.subjects, subject{fmt.Sprint("new-", len(s.subjects)), next, true})
			return true
		}
	case creator != nil:
		next := policytest.NearbyState(random, p.SubjectAttrs[1:], actor.state)
		if cpl.FirstHolding(p.Rules[model.ModifySubject], &cpl.Frame{model.User: creator.State, model.Subject: actor.state, model.NextSubject: next}) != nil {
			actor.state = next
			return true
		}
	}
	return false
}

func explained(t *testing.T, p *model.Policy, q model.Query, semantics model.Semantics, full bool) []string {
	t.Helper()
	answer, err := symbolic.Decide(t.Context(), p, q, symbolic.Options{Semantics: semantics, Jobs: 1})
	if err != nil {
		t.Fatal(err)
	}
	if answer.Proof == nil || len(answer.Proof.Lemmas) == 0 {
		return nil
	}
	return explain.Invariant(p, q, &answer.Proof.Invariant, full)
}

func family(t *testing.T, f workload.Family, n int) *model.Policy {
	t.Helper()
	text, err := f.Policy(n, true, 0)
	if err != nil {
		t.Fatal(err)
	}
	return policytest.Load(t, text)
}

// With three small attributes random lemmas overlap all the time, and every state can be tried.
func TestSimplifyingKeepsTheMeaning(t *testing.T) {
	p := policytest.Load(t, []byte(`
version: 1
scopes: {three: [a, b, c], two: [d, e]}
attributes: {subject: {at: three}, object: {at: three, side: two, tags: set of two}}
rules: {create_subject: "true"}
permissions: {read: "false"}
users: {ann: {}}
objects: {it: {at: a, side: d}}
checks: {main: {user: ann, object: it, permission: read}}`))
	inv, shortened := &invariant.Invariant{Abstraction: system.Abstraction{Pools: []system.Pool{{Users: p.Users}}}}, 0
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 2))
		fact := func() invariant.Condition {
			component, attr := object, p.ObjectAttrs[random.IntN(3)]
			if random.IntN(4) == 0 {
				component, attr = firstPool, p.SubjectAttrs[1]
			}
			c := is(component, attr, random.IntN(attr.Scope.Len()))
			if random.IntN(8) == 0 {
				c = atLeast(1+random.IntN(2), is(object, p.ObjectAttrs[2], 0), is(object, p.ObjectAttrs[2], 1))
			}
			c.Negated = random.IntN(3) == 0
			return c
		}
		inv.Lemmas = each(0, 2+random.IntN(10), func(int) invariant.Lemma { return invariant.Lemma{fact(), fact(), fact()}[random.IntN(5)/2:] })
		statements := explain.Invariant(p, p.Checks[0].Query, inv, true)
		if len(statements) < len(inv.Lemmas)/2 {
			shortened++
		}
		for state := range 3 * 2 * 4 * 3 {
			member := subject{"new-1", model.State{{}, {Atom: state / 24}}, true}
			s := &scene{p, p.Checks[0].Query, []subject{member}, model.State{{Atom: state % 3}, {Atom: state / 3 % 2}, {Set: model.Set{uint64(state / 6 % 4)}}}}
			if want := s.allows(inv, [][]subject{{member}}); want == slices.ContainsFunc(statements, func(text string) bool { return !s.holds(text) }) {
				t.Fatalf("seed %d: the lemmas give %t in %v and %v, but not these:\n%s", seed, want, member, s.object, strings.Join(statements, "\n"))
			}
		}
	}
	if shortened < 25 {
		t.Errorf("only %d invariants were halved", shortened)
	}
}

func TestStatementsAreTrueOnRealRuns(t *testing.T) {
	policies := map[string]*model.Policy{}
	for i, c := range policytest.Corpus(t) {
		if i%4 == 0 || !testing.Short() {
			policies[c.Name] = c.Policy
		}
	}
	for _, f := range workload.Families() {
		policies[f.Name] = family(t, f, 8)
	}
	read := 0
	for name, p := range policies {
		for i, check := range p.Checks {
			statements := explained(t, p, check.Query, []model.Semantics{model.Exact, model.Decoupled}[i%2], true)
			s, random := &scene{policy: p, query: check.Query, object: check.Object.State}, rand.New(rand.NewPCG(uint64(i), 0))
			for _, initial := range p.Subjects {
				s.subjects = append(s.subjects, subject{name: initial.Name, state: initial.State})
			}
			for try := 0; try < 60 && statements != nil; try++ {
				if try > 0 && !s.step(random) {
					continue
				}
				for _, statement := range statements {
					read++
					if !s.holds(statement) {
						t.Fatalf("%s, %s: %q is false of %v and %v", name, check.Name, statement, s.subjects, s.object)
					}
				}
			}
		}
	}
	if read < 500 {
		t.Errorf("only %d statements were read", read)
	}
}

func TestLargeScopesFoldIntoAFewLines(t *testing.T) {
	for _, f := range workload.Families() {
		if !f.Standard {
			continue
		}
		p := family(t, f, 200)
		statements := explained(t, p, p.Checks[0].Query, model.Exact, false)
		if text := strings.Join(statements, "\n"); text == "" || len(statements) > 6 || len(text) > 600 {
			t.Errorf("%s is explained by:\n%s", f.Name, text)
		}
	}
}
