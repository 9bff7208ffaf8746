package obligation_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/engine/prove"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/evidence/lrat"
	"github.com/abacsym/abacsym/internal/evidence/obligation"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

// smallPolicy has 96 states: the roles of one subject, and the level and the tags of one object. The
// subject's id and badges never change, so the system has no facts for them.
const smallPolicy = `
version: 1
scopes: {role: [a, b, c], level: {chain: [low, mid, high]}, tag: [x, y]}
attributes: {subject: {roles: set of role, badges: set of role}, object: {level: level, tags: set of tag}}
rules: {modify_subject: "only(s.roles) and (%s)", modify_object: %q}
permissions: {read: %q}
users: {ann: {}}
subjects: {me: {id: ann, roles: [a], badges: [b]}}
objects: {it: {level: low, tags: [x]}}
checks: {main: {subject: me, object: it, permission: read}}`

var (
	subjectRules = []string{
		"s'.roles <= s.roles + s.badges", "size(s'.roles) == size(s.roles)", "a in s.roles and s'.roles == s.roles - {a} + {c}", "false",
	}
	objectRules = []string{
		"b in s.roles and o'.level > o.level and only(o.level)", "o'.tags <= o.tags and o'.level <= o.level",
		"c in s.roles and o'.tags == {y} and only(o.tags)", "size(s.roles) > 1",
	}
	permissions = []string{"c in s.roles", "o.level == high", "size(s.roles) >= 2", "a in s.roles and y in o.tags"}

	object  = system.Component{Kind: system.ObjectComponent}
	tracked = system.Component{Kind: system.TrackedComponent}
)

// oracle decides the obligations of smallPolicy state by state, with the concrete evaluator.
type oracle struct {
	states  []*cpl.Frame
	initial int
	next    [][]int
	granted []bool
}

func newOracle(p *model.Policy) *oracle {
	o, me := &oracle{}, p.Subjects[0].State
	for code := range uint64(96) {
		subject, it := model.State{me[0], {Set: model.Set{code & 7}}, me[2]}, model.State{{Atom: int(code >> 5)}, {Set: model.Set{code >> 3 & 3}}}
		if subject.Equal(me) && it.Equal(p.Objects[0].State) {
			o.initial = len(o.states)
		}
		o.states = append(o.states, &cpl.Frame{model.User: p.Users[0].State, model.Subject: subject, model.Object: it})
	}
	for _, from := range o.states {
		var next []int
		for i, to := range o.states {
			step := *from
			step[model.NextSubject], step[model.NextObject] = to[model.Subject], to[model.Object]
			if from[model.Object].Equal(to[model.Object]) && cpl.FirstHolding(p.Rules[model.ModifySubject], &step) != nil ||
				from[model.Subject].Equal(to[model.Subject]) && cpl.FirstHolding(p.Rules[model.ModifyObject], &step) != nil {
				next = append(next, i)
			}
		}
		o.next, o.granted = append(o.next, next), append(o.granted, cpl.FirstHolding(p.Permissions[0].Rules, from) != nil)
	}
	return o
}

func breaks(state *cpl.Frame, lemma invariant.Lemma) bool {
	return !slices.ContainsFunc(lemma, func(c invariant.Condition) bool {
		count := 0
		for _, fact := range c.Facts {
			value := map[system.Component]model.State{object: state[model.Object], tracked: state[model.Subject]}[fact.Component][fact.Attr.Index]
			if (value.Set.Has(fact.Value) || !fact.Attr.IsSet && value.Atom == fact.Value) != fact.Negated {
				count++
			}
		}
		return (count >= c.AtLeast) == c.Negated
	})
}

// met tells which of initiation, consecution and safety some lemmas meet.
func (o *oracle) met(lemmas []invariant.Lemma) [3]bool {
	keeps := make([]bool, len(o.states))
	for i, state := range o.states {
		keeps[i] = !slices.ContainsFunc(lemmas, func(lemma invariant.Lemma) bool { return breaks(state, lemma) })
	}
	met := [3]bool{keeps[o.initial], true, true}
	for i := range o.states {
		met[1] = met[1] && !(keeps[i] && slices.ContainsFunc(o.next[i], func(next int) bool { return !keeps[next] }))
		met[2] = met[2] && (!keeps[i] || !o.granted[i])
	}
	return met
}

func drawLemma(random *rand.Rand, p *model.Policy) (lemma invariant.Lemma) {
	for range 1 + random.IntN(5)/3 {
		component, attr := tracked, p.SubjectAttrs[[]int{0, 1, 1, 1, 1, 2}[random.IntN(6)]]
		if random.IntN(2) == 0 {
			component, attr = object, p.ObjectAttrs[random.IntN(2)]
		}
		c := invariant.Condition{Negated: random.IntN(4) == 0}
		for range []int{1, 1, 3}[random.IntN(3)] {
			c.Facts = append(c.Facts, invariant.Fact{Component: component, Attr: attr, Value: random.IntN(attr.Scope.Len()), Negated: random.IntN(5) == 0})
		}
		c.AtLeast = 1 + random.IntN(len(c.Facts))
		lemma = append(lemma, c)
	}
	return lemma
}

// satisfiable is plain backtracking with unit propagation, so that no solver of the project has a say.
func satisfiable(cnf *lrat.CNF, holding []bool) bool {
	for {
		var undecided int32
		propagated := false
		for i := range cnf.Len() {
			open, last, satisfied := 0, int32(0), false
			for _, l := range cnf.Clause(i) {
				satisfied = satisfied || holding[cnf.Vars+int(l)]
				if !holding[cnf.Vars-int(l)] {
					open, last = open+1, l
				}
			}
			switch {
			case satisfied:
			case open == 0:
				return false
			case open == 1:
				holding[cnf.Vars+int(last)], propagated = true, true
			default:
				undecided = last
			}
		}
		if !propagated {
			return undecided == 0 || slices.ContainsFunc([]int32{undecided, -undecided}, func(l int32) bool {
				branch := slices.Clone(holding)
				branch[cnf.Vars+int(l)] = true
				return satisfiable(cnf, branch)
			})
		}
	}
}

func build(t *testing.T, p *model.Policy, abstraction system.Abstraction) (*system.System, circuit.Lit) {
	t.Helper()
	sys, goals, err := encode.Build(t.Context(), p, abstraction, p.Checks[0].Query)
	if err != nil {
		t.Fatal(err)
	}
	return sys, goals[0].Lit
}

func TestFormulasAreUnsatisfiableExactlyWhenTheirObligationIsMet(t *testing.T) {
	outcomes := map[[3]bool]int{}
	for code := range 16 {
		p := policytest.Load(t, fmt.Appendf(nil, smallPolicy, subjectRules[code%4], objectRules[code/4], permissions[(code+code/4)%4]))
		o, random := newOracle(p), rand.New(rand.NewPCG(uint64(code), 4))
		original, goal := build(t, p, system.Abstraction{Tracked: p.Subjects})
		for range 80 {
			var lemmas []invariant.Lemma
			for range random.IntN(4) {
				lemmas = append(lemmas, drawLemma(random, p))
			}
			sys, want := original.Fork(), o.met(lemmas)
			set, err := obligation.Build(t.Context(), sys, lemmas, goal)
			if err != nil {
				if want[0] || !errors.Is(err, obligation.ErrNotMet) {
					t.Fatalf("policy %d: %v, for %+v", code, err, lemmas)
				}
				continue
			}
			outcomes[want]++
			for i := range set {
				if cnf := set[i].Formula(sys.Circuit).CNF; satisfiable(cnf, make([]bool, 2*cnf.Vars+1)) == want[i] {
					t.Fatalf("policy %d: %s is not %t for %+v", code, set[i].Name, want[i], lemmas)
				}
			}
			if want == [3]bool{true, true, true} {
				checkProof(t, original, lemmas, goal, func(proof *invariant.Proof) error { return set.Check(t.Context(), sys.Circuit, proof) })
			}
		}
	}
	if len(outcomes) != 8 {
		t.Errorf("not every combination of obligations was met: %v", outcomes)
	}
}

// checkProof has a proof written, which must pass whole and fail without any one of its refutations.
func checkProof(t *testing.T, sys *system.System, lemmas []invariant.Lemma, goal circuit.Lit, check func(*invariant.Proof) error) {
	t.Helper()
	proof, err := prove.Invariant(t.Context(), sys, lemmas, goal)
	if err != nil {
		t.Fatal(err)
	}
	if err := check(proof); err != nil {
		t.Fatal(err)
	}
	for i, name := range []string{"initiation", "consecution", "safety"} {
		partial := *proof
		*obligation.Proofs(&partial)[i] = nil
		if err := check(&partial); err == nil || !strings.HasPrefix(err.Error(), name) {
			t.Fatalf("without the proof of %s: %v", name, err)
		}
	}
}

func TestLemmasThatCannotBeStatedAreRefused(t *testing.T) {
	p := policytest.Load(t, fmt.Appendf(nil, smallPolicy, "true", "true", "true"))
	sys, goal := build(t, p, system.Abstraction{Tracked: p.Subjects})
	low := []invariant.Fact{{Component: object, Attr: p.ObjectAttrs[0]}}
	for want, lemma := range map[string]invariant.Lemma{
		"0 of 1 facts":      {{Facts: low}},
		"2 of 1 facts":      {{Facts: low, AtLeast: 2}},
		"counts more facts": {{Facts: slices.Repeat(low, 1000), AtLeast: 2}},
		"in every state":    {},
	} {
		if _, err := obligation.Build(t.Context(), sys, []invariant.Lemma{lemma}, goal); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	cause := errors.New("out of time")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(cause)
	if _, err := obligation.Build(ctx, sys, []invariant.Lemma{{{Facts: low, AtLeast: 1}}}, goal); !errors.Is(err, cause) {
		t.Errorf("cancelled: got %v", err)
	}
}

// No rule modifies objects, so the system leaves out bob's pool and his tracked subject.
func TestLemmasAboutPoolsAndAboutWhatIsLeftOut(t *testing.T) {
	p := policytest.Load(t, []byte(`
version: 1
scopes: {role: [a, b]}
attributes: {subject: {roles: set of role}}
rules: {create_subject: "s.roles == {a}"}
permissions: {read: b in s.roles}
users: {ann: {}, bob: {}}
subjects: {idle: {id: bob, roles: [b]}}
objects: {it: {}}
checks: {main: {user: ann, object: it, permission: read}}`))
	anns, bobs := system.Component{Kind: system.PoolComponent}, system.Component{Kind: system.PoolComponent, Index: 1}
	roles := p.SubjectAttrs[1]
	for name, c := range map[string]struct {
		never invariant.Fact
		want  [2]bool // initiation and consecution
	}{
		"a pool starts empty and is filled":      {invariant.Fact{Component: anns}, [2]bool{true, false}},
		"its constant set comes with a subject":  {invariant.Fact{Component: anns, Attr: roles}, [2]bool{true, false}},
		"a value that no subject has":            {invariant.Fact{Component: anns, Attr: roles, Value: 1}, [2]bool{true, true}},
		"a pool that is left out stays empty":    {invariant.Fact{Component: bobs}, [2]bool{true, true}},
		"a lemma about its attributes is unused": {invariant.Fact{Component: bobs, Attr: roles, Negated: true}, [2]bool{true, true}},
		"a subject that is left out stays put":   {invariant.Fact{Component: tracked, Attr: roles, Value: 1, Negated: true}, [2]bool{true, true}},
	} {
		sys, goal := build(t, p, system.Abstraction{Tracked: p.Subjects, Pools: []system.Pool{{Users: p.Users[:1]}, {Users: p.Users[1:]}}})
		set, err := obligation.Build(t.Context(), sys, []invariant.Lemma{{{Facts: []invariant.Fact{c.never}, AtLeast: 1}}}, goal)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for i, want := range c.want {
			if cnf := set[i].Formula(sys.Circuit).CNF; satisfiable(cnf, make([]bool, 2*cnf.Vars+1)) == want {
				t.Errorf("%s: %s is not %t", name, set[i].Name, want)
			}
		}
	}
}

func TestAnAbstractionMustPlaceEveryoneOnce(t *testing.T) {
	p := policytest.Load(t, []byte(`
version: 1
permissions: {read: "true"}
users: {ann: {}, bob: {}}
subjects: {ann: {id: ann}, other: {id: ann}}`))
	// Each bit of the code puts one user or subject in one place.
	for code := range 1 << 10 {
		abstraction := system.Abstraction{Pools: make([]system.Pool, 2)}
		first, second := &abstraction.Pools[0], &abstraction.Pools[1]
		bits, eachOnce := code, true
		place := func(entity *model.Entity, places ...*[]*model.Entity) {
			count := 0
			for _, list := range places {
				if bits&1 != 0 {
					*list, count = append(*list, entity), count+1
				}
				bits >>= 1
			}
			eachOnce = eachOnce && count == 1
		}
		for i := range 2 {
			place(p.Users[i], &first.Users, &second.Users)
			place(p.Subjects[i], &first.Subjects, &second.Subjects, &abstraction.Tracked)
		}
		for semantics, want := range map[model.Semantics]bool{model.Exact: eachOnce, model.Decoupled: eachOnce && abstraction.Tracked == nil} {
			if err := obligation.CheckAbstraction(p, abstraction, semantics); (err == nil) != want {
				t.Fatalf("placement %010b, %s: %v", code, semantics, err)
			}
		}
	}
	crowded := system.Abstraction{Pools: append(make([]system.Pool, 4), system.Pool{Users: p.Users, Subjects: p.Subjects})}
	if obligation.CheckAbstraction(p, crowded, model.Exact) == nil {
		t.Error("five pools are accepted for four users and subjects")
	}
}
