package encode_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/internal/system/circuit/circuittest"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

// teams has no rule for objects, so the system leaves out the subjects that no query asks about.
const teams = `
version: 1
scopes: {UId: [ann, bob, gone, cy, di], role: [a, b]}
attributes: {subject: {roles: set of role}, object: {needs: role, owner: UId}}
rules: {create_subject: "true", modify_subject: "true"}
permissions: {read: o.needs in s.roles, write: o.owner == s.id or size(s.roles) == 2}
users: {ann: {}, bob: {}, cy: {}, di: {}}
subjects: {a1: {id: ann}, a2: {id: ann, roles: [a]}, b1: {id: bob, roles: [b]}, g1: {id: gone, roles: [a]}, d1: {id: di}}
objects: {it: {needs: a, owner: bob}}`

func drawAbstraction(random *rand.Rand, p *model.Policy) system.Abstraction {
	abstraction := system.Abstraction{Pools: make([]system.Pool, 1+random.IntN(3))}
	pool := func() *system.Pool { return &abstraction.Pools[random.IntN(len(abstraction.Pools))] }
	for _, user := range p.Users {
		in := pool()
		in.Users = append(in.Users, user)
	}
	for _, subject := range p.Subjects {
		in := &pool().Subjects
		if random.IntN(3) == 0 {
			in = &abstraction.Tracked
		}
		*in = append(*in, subject)
	}
	return abstraction
}

// drawQueries often asks about the same users twice in a row, which the encoder looks up once.
func drawQueries(random *rand.Rand, p *model.Policy) (queries []model.Query) {
	var q model.Query
	subject := p.Subjects[random.IntN(len(p.Subjects))]
	for range 1 + random.IntN(5) {
		switch random.IntN(5) {
		case 0:
		case 1:
			q = model.Query{Subject: subject}
		default:
			q = model.Query{Users: slices.Sorted(slices.Values(random.Perm(p.UId.Len())[:1+random.IntN(p.UId.Len())]))}
		}
		q.Object, q.Permission = p.Objects[0], p.Permissions[random.IntN(len(p.Permissions))]
		queries = append(queries, q)
	}
	return queries
}

func TestGoalsHoldWhenASubjectOfAnyOfTheUsersHasThePermission(t *testing.T) {
	p := policytest.Load(t, []byte(teams))
	outcomes := map[bool]int{}
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 8))
		abstraction, queries := drawAbstraction(random, p), drawQueries(random, p)
		sys, goals, err := encode.Build(t.Context(), p, abstraction, queries...)
		if err != nil {
			t.Fatal(err)
		}
		c := &comparison{t: t, policy: p, sys: sys}
		for range 10 {
			// Give every component a subject, whether the system has that component or not.
			object := policytest.RandomState(random, p.ObjectAttrs)
			pinned, _ := c.cube(objectComponent, object)
			subjects := map[system.Component]*model.Entity{}
			put := func(component system.Component, like *model.Entity) {
				state := policytest.RandomState(random, p.SubjectAttrs)
				state[model.IDIndex].Atom = like.ID()
				cube, _ := c.cube(component, state)
				pinned, subjects[component] = append(pinned, cube...), &model.Entity{Name: like.Name, State: state}
			}
			for i, subject := range abstraction.Tracked {
				put(system.Component{Kind: system.TrackedComponent, Index: i}, subject)
			}
			for i, pool := range abstraction.Pools {
				if members := slices.Concat(pool.Users, pool.Subjects); len(members) > 0 && random.IntN(4) > 0 {
					put(system.Component{Kind: system.PoolComponent, Index: i}, members[random.IntN(len(members))])
				}
			}
			if i := slices.IndexFunc(queries, func(q model.Query) bool { return q.Subject != nil && !slices.Contains(abstraction.Tracked, q.Subject) }); i >= 0 {
				put(system.Component{Kind: system.HolderComponent}, queries[i].Subject)
			}
			var inputs []circuit.Lit
			for _, l := range pinned {
				inputs = append(inputs, selecting(sys, l)...)
			}
			values := circuittest.Evaluate(sys.Circuit, inputs)
			for i, q := range queries {
				anyHolds := false
				for component, subject := range subjects {
					// A pool is never the named subject, and that subject's copy is nobody else.
					counts := q.Subject != nil && subject.Name == q.Subject.Name && component.Kind != system.PoolComponent ||
						slices.Contains(q.Users, subject.ID()) && component.Kind != system.HolderComponent
					want := counts && cpl.FirstHolding(q.Permission.Rules, &cpl.Frame{model.Subject: subject.State, model.Object: object}) != nil
					if slices.ContainsFunc(goals[i].Holders, func(h system.Holder) bool { return h.Component == component && values.Holds(h.Lit) }) != want {
						t.Fatalf("seed %d, query %d: that %+v is a holder is not %t", seed, i, component, want)
					}
					anyHolds = anyHolds || want
				}
				if values.Holds(goals[i].Lit) != anyHolds {
					t.Fatalf("seed %d: the goal of query %d is not %t", seed, i, anyHolds)
				}
				outcomes[anyHolds]++
			}
		}
	}
	if outcomes[true] < 1000 || outcomes[false] < 1000 {
		t.Errorf("the outcomes %v are too one-sided", outcomes)
	}
}

func TestQueriesThatCannotShareASystemAreRefused(t *testing.T) {
	p := policytest.Load(t, []byte(teams))
	for _, queries := range [][]model.Query{nil, {{Subject: p.Subjects[0]}, {Subject: p.Subjects[1]}}} {
		if _, _, err := encode.Build(t.Context(), p, system.Abstraction{}, queries...); err == nil {
			t.Errorf("%d queries are accepted", len(queries))
		}
	}
}

func TestAFormulaByItselfAgreesWithTheEvaluator(t *testing.T) {
	for seed := range uint64(20) {
		p, random := policytest.Load(t, policytest.RandomFormulaPolicy(seed)), rand.New(rand.NewPCG(seed, 9))
		for op := range model.OpCount {
			for _, rule := range slices.Repeat(p.Rules[op], 4) {
				c := circuit.New()
				var frame cpl.Frame
				var states [model.PartyCount][]map[int]circuit.Lit
				var holding []circuit.Lit
				for _, party := range op.Parties() {
					attrs := p.AttrsOf(party.Kind())
					frame[party] = policytest.RandomState(random, attrs)
					if party != party.Unprimed() {
						frame[party] = policytest.NearbyState(random, attrs, frame[party.Unprimed()])
					}
					if party == model.NextSubject {
						frame[party][model.IDIndex] = frame[model.Subject][model.IDIndex]
					}
					for i, value := range frame[party] {
						lits := map[int]circuit.Lit{}
						for v := range attrs[i].Scope.Len() {
							lits[v] = c.Input()
							holding = append(holding, lits[v].NotIf(!value.Set.Has(v) && (attrs[i].IsSet || value.Atom != v)))
						}
						states[party] = append(states[party], lits)
					}
				}
				lit, err := encode.Formula(t.Context(), c, p, nil, rule.Body, states)
				if want := cpl.Holds(rule.Body, &frame); err != nil || circuittest.Evaluate(c, holding).Holds(lit) != want {
					t.Fatalf("seed %d: %s is not %t for %v (%v)", seed, rule.Text, want, frame, err)
				}
			}
		}
	}
}
