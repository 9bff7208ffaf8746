package symbolic

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
	"github.com/abacsym/abacsym/internal/testkit/workload"
)

// castAlone runs the bounded search without the members that would mostly be quicker, for some work.
func castAlone(t *testing.T, p *model.Policy, q model.Query, work int) (*Search, []use) {
	t.Helper()
	s, err := NewSearch(t.Context(), p, []model.Query{q}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	c := s.casterFor(0)
	if c == nil {
		return s, nil
	}
	uses, err := c.search(t.Context(), within(work, func(int) bool { return true }))
	if err != nil {
		t.Fatal(err)
	}
	return s, uses
}

func TestBoundedSearchFindsTheAttacksOfTheCorpus(t *testing.T) {
	for _, c := range policytest.Corpus(t) {
		for _, check := range c.Policy.Checks {
			_, uses := castAlone(t, c.Policy, check.Query, 100_000)
			if want := c.Want(check, model.Exact); (uses != nil) != (want == verdict.Unsafe) {
				t.Fatalf("%s, %s is %s, and the search found %v", c.Name, check.Name, want, uses)
			} else if uses == nil {
				continue
			}
			attack, _ := concretize(uses)
			if err := cmp.Or(trace.Replay(c.Policy, check.Query, attack), trace.ReplayDerivation(c.Policy, check.Query, derivationOf(uses))); err != nil {
				t.Errorf("%s, %s: %v", c.Name, check.Name, err)
			}
		}
	}
}

// The size is above bounded.Wide, so that values are cast too.
func TestBoundedSearchFindsShortAttacksOnTeams(t *testing.T) {
	for _, f := range workload.Teams() {
		t.Run(f.Name, func(t *testing.T) {
			text, err := f.Policy(200, false, 1)
			if err != nil {
				t.Fatal(err)
			}
			p := policytest.Load(t, text)
			s, uses := castAlone(t, p, p.Checks[0].Query, 50_000_000)
			if uses == nil {
				t.Fatal("found no attack")
			}
			attack, _ := concretize(uses)
			attack, err = Confirm(t.Context(), p, s.queries[0], attack)
			if err != nil {
				t.Fatal(err)
			}
			if len(attack.Steps) > f.Attack+nearEnough {
				t.Errorf("got %d steps, where %d will do", len(attack.Steps), f.Attack)
			}
		})
	}
}

// Two of 40 unlike people can take turns. The planner has one pool, and logs somebody in for each turn.
func TestLongAttackIsShortened(t *testing.T) {
	const turns = 12
	var users, rules string
	for i := range 40 {
		users += fmt.Sprintf("u%d: {desk: %[1]d, side: %s}, ", i, []string{"left", "right"}[i%2])
	}
	for i := range turns {
		rules += fmt.Sprintf(`"s.side == %s and s.ready == yes and o.turn == %d and o'.turn == %d", `, []string{"left", "right"}[i%2], i, i+1)
	}
	p := policytest.Load(t, fmt.Appendf(nil, `
version: 1
scopes: {desk: {range: [0, 39]}, side: [left, right], flag: ["no", "yes"], turn: {range: [0, %d]}}
attributes: {user: {desk: desk, side: side}, subject: {side: side, ready: flag}, object: {turn: turn}}
rules: {create_subject: s.side == u.side and s.ready == no, modify_subject: only(s.ready), modify_object: [%s]}
permissions: {read: o.turn == %[1]d}
users: {%[3]s}
subjects: {me: {id: u0, side: left, ready: "no"}}
objects: {it: {turn: 0}}
checks: {main: {subject: me, object: it, permission: read}}`, turns, rules, users))
	steps := map[bool]int{}
	for _, anyAttack := range []bool{true, false} {
		answer, err := Decide(t.Context(), p, p.Checks[0].Query, Options{AnyAttack: anyAttack})
		if err != nil {
			t.Fatal(err)
		}
		steps[anyAttack] = len(answer.Trace.Steps)
	}
	if steps[true] <= serialReach || steps[false] != turns+3 {
		t.Errorf("%d steps were shortened to %d; want many, and then %d", steps[true], steps[false], turns+3)
	}
}
