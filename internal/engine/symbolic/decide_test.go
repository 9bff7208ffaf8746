package symbolic_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/engine/symbolic"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
	"github.com/abacsym/abacsym/internal/testkit/workload"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the first seed of the random policies")
	seeds     = flag.Uint64("seeds", 400, "how many random policies to try")

	bothSemantics = []model.Semantics{model.Exact, model.Decoupled}
)

func decide(t *testing.T, p *model.Policy, q model.Query, o symbolic.Options) verdict.Answer {
	t.Helper()
	// Only so that a search that never ends fails with its name.
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	answer, err := symbolic.Decide(ctx, p, q, o)
	if err != nil {
		t.Fatal(err)
	}
	hasEvidence := map[verdict.Verdict]bool{
		verdict.Safe:   answer.Proof != nil,
		verdict.Unsafe: answer.Trace != nil && o.Semantics == model.Exact || answer.Derivation != nil && o.Semantics == model.Decoupled,
	}
	if !hasEvidence[answer.Verdict] {
		t.Fatalf("%s without evidence: %s", answer.Verdict, answer.Reason)
	}
	return answer
}

func TestCorpus(t *testing.T) {
	for i, c := range policytest.Corpus(t) {
		t.Run(c.Name, func(t *testing.T) {
			for _, check := range c.Policy.Checks {
				for _, semantics := range bothSemantics {
					got := decide(t, c.Policy, check.Query, symbolic.Options{Semantics: semantics, Jobs: 1 + i%2})
					if want := c.Want(check, semantics); got.Verdict != want {
						t.Errorf("%s, %s: got %s, want %s", check.Name, semantics, got.Verdict, want)
					}
				}
			}
		})
	}
}

func TestAgreesWithExplicit(t *testing.T) {
	const stateLimit = 20_000
	count, compared := *seeds, map[verdict.Verdict]int{}
	if testing.Short() {
		count /= 8
	}
	for seed := *firstSeed; seed < *firstSeed+count; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := policytest.Load(t, policytest.Random(seed))
			for _, check := range p.Checks {
				for _, semantics := range bothSemantics {
					got := decide(t, p, check.Query, symbolic.Options{Semantics: semantics, Jobs: 1})
					want := explicit.Decide(t.Context(), p, check.Query, semantics, stateLimit)
					compared[want.Verdict]++
					if want.Verdict != verdict.Unknown && got.Verdict != want.Verdict {
						t.Errorf("%s, %s: got %s, want %s", check.Name, semantics, got.Verdict, want.Verdict)
					}
				}
			}
		})
	}
	if compared[verdict.Safe] == 0 || compared[verdict.Unsafe] == 0 {
		t.Errorf("compared only %v", compared)
	}
}

func family(t *testing.T, f workload.Family, n int, safe bool, seed uint64) *model.Policy {
	t.Helper()
	text, err := f.Policy(n, safe, seed)
	if err != nil {
		t.Fatal(err)
	}
	return policytest.Load(t, text)
}

func TestWorkloads(t *testing.T) {
	sizes := []int{24, 600} // small ones are loaded whole, large ones by their cones
	if testing.Short() {
		sizes = sizes[:1]
	}
	for _, f := range workload.Families() {
		for seed, n := range sizes {
			for safe, want := range map[bool]verdict.Verdict{true: verdict.Safe, false: verdict.Unsafe} {
				t.Run(fmt.Sprint(f.Name, n, want), func(t *testing.T) {
					p := family(t, f, n, safe, uint64(seed))
					if got := decide(t, p, p.Checks[0].Query, symbolic.Options{Semantics: model.Exact, Jobs: 1}); got.Verdict != want {
						t.Errorf("got %s", got.Verdict)
					}
				})
			}
		}
	}
}

func TestAstronomicAttackEndsUnknown(t *testing.T) {
	p := family(t, workload.Counter(), 64, false, 0)
	for jobs := 1; jobs <= 2; jobs++ {
		ctx, cancel := context.WithTimeoutCause(t.Context(), 200*time.Millisecond, errors.New("out of time"))
		answer, err := symbolic.Decide(ctx, p, p.Checks[0].Query, symbolic.Options{Semantics: model.Exact, Jobs: jobs})
		cancel()
		if err != nil || answer.Verdict != verdict.Unknown || !strings.HasPrefix(answer.Reason, "out of time; the search was mostly about s.roles") {
			t.Errorf("with %d jobs: got %+v, %v", jobs, answer, err)
		}
	}
}

func TestFrozenMeansThatNoRuleCanFire(t *testing.T) {
	for guard, want := range map[string]bool{"s.role == boss": true, "s.role == clerk": false} {
		p := policytest.Load(t, []byte(`
version: 1
scopes: {role: [clerk, boss], lock: [shut, ajar, open]}
attributes: {subject: {role: role}, object: {lock: lock}}
rules: {modify_object: `+guard+` and o'.lock == ajar}
permissions: {read: o.lock == open}
users: {ann: {}}
subjects: {me: {id: ann, role: clerk}}
objects: {it: {lock: shut}}
checks: {main: {subject: me, object: it, permission: read}}`))
		if got := decide(t, p, p.Checks[0].Query, symbolic.Options{Semantics: model.Exact}); got.Verdict != verdict.Safe || got.Frozen != want {
			t.Errorf("with %s: got %s, frozen %t", guard, got.Verdict, got.Frozen)
		}
	}
}

func TestOneJobIsReproducibleAndTwoAgree(t *testing.T) {
	names := []string{"relay", "delegation"}
	if testing.Short() {
		names = names[:1]
	}
	for _, name := range names {
		f, err := workload.Find(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, safe := range []bool{true, false} {
			// Large enough that two jobs stop taking turns.
			p := family(t, f, 1500, safe, 1)
			with := func(jobs int) verdict.Answer {
				answer := decide(t, p, p.Checks[0].Query, symbolic.Options{Semantics: model.Exact, Jobs: jobs, Enumerate: true})
				answer.Stats.Times = nil
				return answer
			}
			if first := with(1); !reflect.DeepEqual(first, with(1)) || with(2).Verdict != first.Verdict {
				t.Errorf("%s, safe %t: the runs differ", name, safe)
			}
		}
	}
}

// No lemma about single roles proves this, and the size bound takes a long query.
func TestSwappingRolesKeepsTheirNumber(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a second")
	}
	p := policytest.Load(t, []byte(`
version: 1
scopes: {role: {range: [1, 300]}}
attributes: {subject: {roles: set of role}}
rules:
  modify_subject:
    swap: exists(x in s.roles, exists(y in role, s'.roles == s.roles - {x} + {y}))
    take: size(s.roles) < 3 and exists(y in role, s'.roles == s.roles + {y})
permissions: {read: "{7, 8, 9, 10} <= s.roles"}
users: {ann: {}}
subjects: {me: {id: ann, roles: [1, 2]}}
objects: {it: {}}
checks: {main: {subject: me, object: it, permission: read}}`))
	if got := decide(t, p, p.Checks[0].Query, symbolic.Options{Semantics: model.Exact}); got.Verdict != verdict.Safe {
		t.Errorf("got %s", got.Verdict)
	}
}

// A query about several users is UNSAFE exactly if it is for one of them, under either engine.
func TestQueryAboutSeveralUsers(t *testing.T) {
	seen := map[verdict.Verdict]int{}
	for _, c := range policytest.Corpus(t)[:80] {
		p, group := c.Policy, c.Policy.Checks[0].Query
		group.Subject, group.Users = nil, nil
		want := verdict.Safe
		for id := range p.UId.Len() {
			one := model.Query{Users: []int{id}, Object: group.Object, Permission: group.Permission}
			if decide(t, p, one, symbolic.Options{Semantics: model.Exact, Jobs: 1}).Verdict == verdict.Unsafe {
				want = verdict.Unsafe
			}
			group.Users = append(group.Users, id)
			got, other := decide(t, p, group, symbolic.Options{Semantics: model.Exact, Jobs: 1}), explicit.Decide(t.Context(), p, group, model.Exact, 0)
			if got.Verdict != want || other.Verdict != want {
				t.Errorf("%s, users %v: symbolic %s, explicit %s, want %s", c.Name, group.Users, got.Verdict, other.Verdict, want)
			}
			seen[want] += min(id, 1)
		}
	}
	if seen[verdict.Safe] == 0 || seen[verdict.Unsafe] == 0 {
		t.Errorf("the groups were only %v", seen)
	}
}
