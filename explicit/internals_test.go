package explicit

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

func (e *engine) exactAttack(q model.Query) *trace.Trace {
	return e.newExactSystem(q.Object, q.Subject).attack(q)
}

// Decide seldom needs the search of the real system, so it is tested on its own.
func TestExactSearchAlone(t *testing.T) {
	for _, c := range policytest.Corpus(t) {
		for _, check := range c.Policy.Checks {
			e, want := newEngine(t.Context(), c.Policy, 0, nil), c.Exact[check.Name]
			attack := e.exactAttack(check.Query)
			if e.err != nil || (attack != nil) != (want == verdict.Unsafe) {
				t.Fatalf("%s %s: got attack %v, error %v; want %s", c.Name, check.Name, attack, e.err, want)
			}
			if err := trace.Replay(c.Policy, check.Query, attack); attack != nil && err != nil {
				t.Fatalf("%s %s: %v", c.Name, check.Name, err)
			}
		}
	}
}

// everyState lists the states of some attributes, or nothing if there are too many.
func everyState(attrs []*model.Attribute) []model.State {
	states := []model.State{nil}
	for _, attr := range attrs {
		var values []model.Value
		size := attr.Scope.Len()
		if size > 8 {
			return nil
		}
		for v := range 1 << size {
			if attr.IsSet {
				values = append(values, model.Value{Set: model.Set{uint64(v)}})
			} else if v < size {
				values = append(values, model.Value{Atom: v})
			}
		}
		var longer []model.State
		for _, state := range states {
			for _, value := range values {
				longer = append(longer, append(slices.Clone(state), value))
			}
		}
		states = longer
		if len(states) > 4096 {
			return nil
		}
	}
	return states
}

func TestMovesAgainstBruteForce(t *testing.T) {
	moves := 0
	for seed := range uint64(600) {
		text := policytest.Random(seed)
		if seed%3 != 0 {
			text = policytest.RandomFormulaPolicy(seed)
		} else if seed%2 == 0 {
			text = policytest.RandomNumbers(seed)
		}
		p, random := policytest.Load(t, text), rand.New(rand.NewPCG(seed, 1))
		e := newEngine(t.Context(), p, 0, nil)
		for _, o := range []*operation{e.createSubject, e.modifySubject, e.modifyObject} {
			actorAttrs, candidates := p.UserAttrs, everyState(o.attrs)
			if o == e.modifyObject {
				actorAttrs = p.SubjectAttrs
			}
			for _, group := range o.groups {
				for i := 0; i < 3 && candidates != nil; i++ {
					actor, before := policytest.RandomState(random, actorAttrs), policytest.RandomState(random, o.attrs)
					if o != e.modifyObject {
						before[model.IDIndex] = actor[model.IDIndex]
					}
					moves += compareMoves(t, seed, o, group, actor, before, candidates)
				}
			}
		}
	}
	if moves < 10_000 {
		t.Errorf("compared only %d moves", moves)
	}
}

func compareMoves(t *testing.T, seed uint64, o *operation, group *ruleGroup, actor, before model.State, candidates []model.State) int {
	got := map[move]bool{}
	o.generate(group, actor, before, func(m move) bool { got[m] = true; return true })
	var frame cpl.Frame
	frame[o.op.Actor()], frame[o.op.Before()] = actor, before
	for _, after := range candidates {
		frame[o.op.After()] = after
		keepsID := o.op == model.ModifyObject || after[model.IDIndex].Equal(actor[model.IDIndex])
		id, known := o.ids[after.Key()]
		for _, rule := range group.rules {
			if want := keepsID && cpl.Holds(rule.Body, &frame); want != (known && got[move{rule.Rule, id}]) {
				t.Fatalf("seed %d, %s: %s\nactor %v, from %v to %v: allowed is %t (%v)", seed, o.op, rule.Text, actor, before, after, want, o.err)
			}
		}
	}
	return len(got)
}

// Wherever a search is cut short, it must not pass for complete.
func TestRunningOutIsNeverSafe(t *testing.T) {
	cutShort := 0
	for _, c := range policytest.Corpus(t)[:60] {
		for _, check := range c.Policy.Checks {
			for amount := int64(1); c.Exact[check.Name] == verdict.Unsafe && amount < 100_000; amount = amount*2 + 1 {
				for _, search := range []func(*engine) bool{
					func(e *engine) bool { e.work = amount; return e.decoupledAttack(check.Query, &decoupledSets{}) != nil },
					func(e *engine) bool { e.work = amount; return e.exactAttack(check.Query) != nil },
					func(e *engine) bool { e.bytes = amount; return e.exactAttack(check.Query) != nil },
				} {
					if e := newEngine(t.Context(), c.Policy, 0, nil); !search(e) {
						cutShort++
						if e.err == nil {
							t.Fatalf("%s %s: no attack and no reason with a budget of %d", c.Name, check.Name, amount)
						}
					}
				}
			}
		}
	}
	if cutShort == 0 {
		t.Error("no search ran out")
	}
}
