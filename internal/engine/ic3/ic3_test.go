package ic3_test

import (
	"context"
	"flag"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/engine/symbolic"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
	"github.com/abacsym/abacsym/internal/testkit/workload"
	"github.com/abacsym/abacsym/solver"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the first seed of the random policies")
	seeds     = flag.Uint64("seeds", 30, "how many random policies of each kind to try")
)

// decide runs IC3 alone. The evidence of its answer has been checked. With complete, the solver is one
// that gives complete models, as every other back end does.
func decide(t *testing.T, p *model.Policy, q model.Query, complete bool) verdict.Answer {
	t.Helper()
	// Only so that a search that never ends fails with its name.
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	options := symbolic.Options{Semantics: model.Exact, Jobs: 1, OnlyIC3: true}
	if complete {
		options.NewSolver = solver.New
	}
	answer, err := symbolic.Decide(ctx, p, q, options)
	if err != nil || answer.Verdict == verdict.Unknown {
		t.Fatalf("%s: %v %s", answer.Verdict, err, answer.Reason)
	}
	return answer
}

func TestCorpus(t *testing.T) {
	for i, c := range policytest.Corpus(t) {
		for _, check := range c.Policy.Checks {
			if got, want := decide(t, c.Policy, check.Query, i%2 == 0).Verdict, c.Want(check, model.Exact); got != want {
				t.Errorf("%s, %s: got %s, want %s", c.Name, check.Name, got, want)
			}
		}
	}
}

func TestAgreesWithExplicit(t *testing.T) {
	const stateLimit = 2000
	generators := map[string]func(uint64) []byte{"sets": policytest.Random, "numbers": policytest.RandomNumbers, "wide": policytest.RandomWideNumbers}
	for kind, generate := range generators {
		compared := map[verdict.Verdict]int{}
		for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
			t.Run(fmt.Sprint(kind, seed), func(t *testing.T) {
				p := policytest.Load(t, generate(seed))
				for _, check := range p.Checks {
					got := decide(t, p, check.Query, seed%4 == 0).Verdict
					want := explicit.Decide(t.Context(), p, check.Query, model.Exact, stateLimit).Verdict
					compared[want]++
					if want != verdict.Unknown && got != want {
						t.Errorf("%s: got %s, want %s", check.Name, got, want)
					}
				}
			})
		}
		if compared[verdict.Safe] == 0 || compared[verdict.Unsafe] == 0 {
			t.Errorf("%s: compared only %v", kind, compared)
		}
	}
}

func TestWorkloads(t *testing.T) {
	try := func(f workload.Family, n int) {
		for safe, want := range map[bool]verdict.Verdict{true: verdict.Safe, false: verdict.Unsafe} {
			t.Run(fmt.Sprint(f.Name, want), func(t *testing.T) {
				text, err := f.Policy(n, safe, 5)
				if err != nil {
					t.Fatal(err)
				}
				p := policytest.Load(t, text)
				if got := decide(t, p, p.Checks[0].Query, false).Verdict; got != want {
					t.Errorf("got %s", got)
				}
			})
		}
	}
	for _, f := range append(workload.Families(), workload.Counter()) {
		try(f, 6)
	}
	for _, f := range workload.Teams() {
		try(f, 20) // large enough for numbers, and for counting circuits to be postponed
	}
}

func TestValuesThatNoQueryMentions(t *testing.T) {
	p := policytest.Load(t, policytest.RandomNumbers(243))
	if got := decide(t, p, p.Checks[0].Query, false).Verdict; got != verdict.Safe {
		t.Errorf("got %s", got)
	}
}

// Each of these takes exponentially many lemmas about single members or values.
func TestFewLemmasAboutQuantities(t *testing.T) {
	const swap = "exists(x in o.a, exists(y in item - o.a, o'.a == o.a - {x} + {y})) and only(o.a)"
	add := func(set string) string {
		return strings.ReplaceAll("exists(x in item, o'.S == o.S + {x}) and only(o.S)", "S", set)
	}
	move := func(from, to string) string {
		return strings.NewReplacer("F", from, "T", to).Replace("exists(x in o.F, o'.F == o.F - {x} and o'.T == o.T + {x}) and only(o.F, o.T)")
	}
	for name, c := range map[string]struct {
		goal  string
		rules []string
	}{
		"no fewer after swaps": {"o.a <= {1, 2, 3, 4}", []string{swap}},
		"no more after swaps":  {"{1, 2, 3, 4, 5, 6} <= o.a", []string{swap}},
		"swapped among some": {"{11, 16, 17, 18, 19, 20} <= o.a", []string{
			"exists(x in o.a - {1}, exists(y in item - {1}, o'.a == o.a - {x} + {y})) and only(o.a)", "o'.a == o.a + {1} and only(o.a)",
		}},
		"moved in a circle":    {"size(o.c) > 5", []string{swap, move("a", "b"), move("b", "c"), move("c", "a")}},
		"never larger":         {"size(o.a) > 5", []string{"size(o'.a) <= size(o.a) and only(o.a)"}},
		"under a limited size": {"size(o.b) > 7", []string{"size(o'.b) <= size(o.c) and only(o.b)", "size(o'.c) <= 7 and only(o.c)"}},
		"nested sizes":         {"size(o.b) > 12", []string{"size(o.b) < size(o.c) and " + add("b"), "size(o.c) < 12 and " + add("c")}},
		"sizes in a row":       {"size(o.c) > size(o.a)", []string{"size(o.c) < size(o.b) and " + add("c"), "size(o.b) < size(o.a) and " + add("b"), add("a")}},
		"numbers in a row": {"o.low >= o.high", []string{
			"o'.low < o.middle and only(o.low)", "o.low < o'.middle and o'.middle < o.high and only(o.middle)", "o'.high > o.middle and only(o.high)",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			var rules strings.Builder
			for i, rule := range c.rules {
				fmt.Fprintf(&rules, "\n    rule%d: %q", i, rule)
			}
			p := policytest.Load(t, fmt.Appendf(nil, `
version: 1
scopes: {item: {range: [1, 30]}, money: {range: [0, 1000000000]}}
attributes: {object: {a: set of item, b: set of item, c: set of item, low: money, middle: money, high: money}}
rules:
  modify_object: %s
permissions: {read: %q}
users: {ann: {}}
subjects: {me: {id: ann}}
objects: {it: {a: [11, 12, 13, 14, 15], low: 0, middle: 50, high: 900}}
checks: {main: {subject: me, object: it, permission: read}}`, &rules, c.goal))
			answer := decide(t, p, p.Checks[0].Query, false)
			if answer.Verdict != verdict.Safe {
				t.Fatalf("got %s", answer.Verdict)
			}
			if lemmas := len(answer.Proof.Lemmas); lemmas > 8 {
				t.Errorf("got %d lemmas", lemmas)
			}
		})
	}
}
