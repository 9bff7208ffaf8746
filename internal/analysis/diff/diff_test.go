package diff_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/analysis/diff"
	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

func compare(ctx context.Context, t *testing.T, before, after *model.Policy) *diff.Comparison {
	t.Helper()
	c, err := diff.Compare(ctx, before, after, diff.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// obtainable asks the explicit engine about every id, object and permission.
func obtainable(t *testing.T, p *model.Policy) map[string]bool {
	t.Helper()
	all := map[string]bool{}
	for id, user := range p.UId.Texts() {
		for _, permission := range p.Permissions {
			q := model.Query{Users: []int{id}, Object: p.Objects[0], Permission: permission}
			answer := explicit.Decide(t.Context(), p, q, model.Exact, 20_000)
			if answer.Verdict == verdict.Unknown {
				t.Skip(answer.Reason)
			}
			all[user+" "+q.Object.Name+" "+permission.Name] = answer.Verdict == verdict.Unsafe
		}
	}
	return all
}

// Random policies reuse names, so any two of them are versions of one policy.
func TestAgreesWithTheExplicitEngine(t *testing.T) {
	var total [diff.Undecided + 1]int
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			before, after := policytest.Load(t, policytest.Random(seed)), policytest.Load(t, policytest.Random(seed+1))
			was, is, c := obtainable(t, before), obtainable(t, after), compare(t.Context(), t, before, after)
			got, want := map[string]diff.Kind{}, map[string]diff.Kind{}
			for kind, sides := range [][2]map[string]bool{diff.Gained: {is, was}, diff.Lost: {was, is}, diff.Undecided: {}} {
				for triple, has := range sides[0] {
					if has && !sides[1][triple] {
						want[triple] = diff.Kind(kind)
					}
				}
				for change := range c.Changes(t.Context(), diff.Kind(kind), math.MaxInt) {
					got[change.User+" "+change.Object+" "+change.Permission] = diff.Kind(kind)
					total[kind]++
				}
			}
			if difference := cmp.Diff(want, got); difference != "" {
				t.Error(difference)
			}
			for change := range c.Changes(t.Context(), diff.Gained, math.MaxInt) {
				attack, err := c.New.Trace(t.Context(), change.New.Triple)
				if err != nil || trace.Replay(after, c.New.Query(change.New.Triple), attack) != nil {
					t.Errorf("%v has no trace that replays: %v", change, err)
				}
			}
		})
	}
	if total[diff.Gained] == 0 || total[diff.Lost] == 0 {
		t.Errorf("some kind of change never came up: %v", total)
	}
}

func TestUndecidedIsNeitherGainedNorPassed(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := policytest.Load(t, policytest.Random(1))
	c := compare(ctx, t, p, p)
	if c.Outcome() != verify.Undecided || c.Counts[diff.Undecided] != c.New.Size() {
		t.Errorf("outcome %v with %v", c.Outcome(), c.Counts)
	}
}
