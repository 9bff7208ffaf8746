package symbolic_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/engine/symbolic"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

// statesOf lists every state of an entity, or gives nil if they are many.
func statesOf(attrs []*model.Attribute) []model.State {
	const most = 600
	states := []model.State{{}}
	for _, attr := range attrs {
		if attr.Scope.Has(most) || attr.IsSet && attr.Scope.Has(8) {
			return nil
		}
		var values []model.Value
		for i := range attr.Scope.Len() {
			values = append(values, model.Value{Atom: i})
		}
		if attr.IsSet {
			values = nil
			for members := range uint64(1) << attr.Scope.Len() {
				values = append(values, model.Value{Set: model.Set{members}})
			}
		}
		var longer []model.State
		for _, state := range states {
			for _, value := range values {
				longer = append(longer, append(slices.Clip(state), value))
			}
		}
		states = longer
		if len(states) > most {
			return nil
		}
	}
	return states
}

// fewestSteps is a breadth-first search of real configurations, with every subject in them. It shares
// only the evaluator with the engine, and gives up if there are too many.
func fewestSteps(p *model.Policy, q model.Query) (steps int, known bool) {
	const mostConfigurations = 20_000
	subjects, objects := statesOf(p.SubjectAttrs), statesOf(p.ObjectAttrs)
	if subjects == nil || objects == nil {
		return 0, false
	}
	cache := map[[3]int][]int{}
	// results lists what a step can make of its target. The actor is an id or a subject's state.
	results := func(op model.Op, actor, target int) []int {
		key := [3]int{int(op), actor, target}
		if _, done := cache[key]; done {
			return cache[key]
		}
		t, states := trace.Transition{Op: op}, objects
		switch {
		case op == model.ModifyObject:
			t.Actor = subjects[actor]
		case p.UserByID[actor] == nil:
			return nil
		default:
			t.Actor, states = p.UserByID[actor].State, subjects
		}
		t.Before, cache[key] = states[target], nil
		for i, after := range states {
			t.After = after
			if (op == model.ModifyObject || after[model.IDIndex].Atom == actor) && cpl.FirstHolding(p.Rules[op], t.Frame()) != nil {
				cache[key] = append(cache[key], i)
			}
		}
		return cache[key]
	}

	// A configuration is the object's state, and then those of the subjects, the checked one first.
	start, apart := []int{slices.IndexFunc(objects, q.Object.State.Equal)}, 1
	for _, s := range p.Subjects {
		at := len(start)
		if s == q.Subject {
			at, apart = 1, 2
		}
		start = slices.Insert(start, at, slices.IndexFunc(subjects, s.State.Equal))
	}
	seen := map[string]bool{}
	for layer := [][]int{start}; len(layer) > 0; steps++ {
		var next [][]int
		for _, c := range layer {
			for i, s := range c[1:] {
				counts := q.Subject == nil && q.HasID(subjects[s][model.IDIndex].Atom) || q.Subject != nil && i == 0
				if counts && cpl.FirstHolding(q.Permission.Rules, &cpl.Frame{model.Subject: subjects[s], model.Object: objects[c[0]]}) != nil {
					return steps, true
				}
			}
		}
		for _, c := range layer {
			add := func(place int, states []int) {
				for _, state := range states {
					changed := slices.Replace(slices.Clone(c), place, min(place+1, len(c)), state)
					slices.Sort(changed[apart:])
					if key := fmt.Sprint(changed); !seen[key] {
						seen[key], next = true, append(next, changed)
					}
				}
			}
			for _, user := range p.Users {
				add(len(c), results(model.CreateSubject, user.ID(), 0))
			}
			for i, s := range c[1:] {
				add(1+i, results(model.ModifySubject, subjects[s][model.IDIndex].Atom, s))
				add(0, results(model.ModifyObject, s, c[0]))
			}
			if len(seen) > mostConfigurations {
				return 0, false
			}
		}
		layer = next
	}
	return 0, false
}

// expectShortest starts from a stand-in that is some steps too long. With one, the system that Shortest
// encodes has no more room than its argument asks for.
func expectShortest(t *testing.T, p *model.Policy, q model.Query, want, excess int) {
	t.Helper()
	got, proved, err := symbolic.Shortest(t.Context(), p, q, &trace.Trace{Steps: make([]trace.Step, want+excess)})
	if err != nil {
		t.Fatal(err)
	}
	if len(got.Steps) != want || !proved {
		t.Fatalf("got %d steps, proved %t; want %d", len(got.Steps), proved, want)
	}
	if err := trace.Replay(p, q, got); err != nil {
		t.Error(err)
	}
}

func TestShortestAgreesWithBreadthFirstSearch(t *testing.T) {
	longest := 0
	for seed := *firstSeed; seed < *firstSeed+*seeds/2; seed++ {
		p := policytest.Load(t, policytest.Random(seed))
		for _, check := range p.Checks {
			attack := decide(t, p, check.Query, symbolic.Options{Semantics: model.Exact, Jobs: 1}).Trace
			if attack == nil || len(attack.Steps) == 0 {
				continue
			}
			if want, known := fewestSteps(p, check.Query); known {
				longest = max(longest, want)
				t.Run(fmt.Sprint(seed, check.Name), func(t *testing.T) {
					expectShortest(t, p, check.Query, want, 1)
					expectShortest(t, p, check.Query, want, 5)
					if len(attack.Steps) > want+2 {
						t.Errorf("Decide gave %d steps, where %d will do", len(attack.Steps), want)
					}
				})
			}
		}
	}
	if longest < 4 {
		t.Errorf("the longest attack had only %d steps", longest)
	}
}

// A lock opens to keys in a fixed order. A subject has one key, which it can never change back.
func TestShortestKeepsSubjectsThatAreUsedAgain(t *testing.T) {
	const create, recut = "create_subject: 's.key != d', ", "modify_subject: \"s'.key > s.key\", "
	for _, c := range []struct {
		name, order, holds, rules, subjects string
		want                                int
	}{
		{"two take turns", "abab", "b", create, "", 6},
		{"three take turns", "abcabc", "c", create, "", 9},
		{"the holder waits while another acts", "ab", "a", create, "", 4},
		{"a spare pool serves those used once", "abca", "a", create, "", 7},
		{"initial subjects cost nothing", "abab", "a", create, "one: {id: ann, key: a}, two: {id: ann, key: b}", 4},
		{"a scarce subject cannot go back", "ada", "d", create + recut, "one: {id: ann, key: a}", 5},
		{"twins stand in for each other", "abab", "a", recut, "one: {id: ann, key: a}, two: {id: ann, key: a}", 5},
	} {
		t.Run(c.name, func(t *testing.T) {
			var turns string
			for i, key := range c.order {
				turns += fmt.Sprintf("turn%d: \"s.key == %c and o.turned == %[1]d and o'.turned == %[3]d\", ", i, key, i+1)
			}
			p := policytest.Load(t, fmt.Appendf(nil, `
version: 1
scopes: {key: {chain: [a, b, c, d]}, count: {range: [0, 6]}}
attributes: {subject: {key: key}, object: {turned: count}}
rules: {%smodify_object: {%s}}
permissions: {open: o.turned == %d and s.key == %s}
users: {ann: {}}
subjects: {%s}
objects: {lock: {turned: 0}}
checks: {main: {user: ann, object: lock, permission: open}}`, c.rules, turns, len(c.order), c.holds, c.subjects))
			if got, _ := fewestSteps(p, p.Checks[0].Query); got != c.want {
				t.Fatalf("the breadth-first search took %d steps", got)
			}
			expectShortest(t, p, p.Checks[0].Query, c.want, 1)
			expectShortest(t, p, p.Checks[0].Query, c.want, 30)
		})
	}
}

func TestShortestWithoutTimeGivesWhatItHas(t *testing.T) {
	p := crowd(t, `"o'.turned == o.turned + {s.key}"`)
	q := p.Checks[0].Query
	attack := decide(t, p, q, symbolic.Options{Semantics: model.Exact}).Trace
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got, proved, err := symbolic.Shortest(ctx, p, q, attack); got != attack || proved || err != nil {
		t.Errorf("got %v, proved %t, error %v", got, proved, err)
	}
}
