package explicit_test

import (
	"context"
	"errors"
	"fmt"
	"go/build"
	"slices"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
	"github.com/abacsym/abacsym/internal/testkit/workload"
)

var bothSemantics = []model.Semantics{model.Exact, model.Decoupled}

// decide also replays the evidence.
func decide(t *testing.T, p *model.Policy, q model.Query, s model.Semantics) verdict.Answer {
	t.Helper()
	answer := explicit.Decide(t.Context(), p, q, s, 0)
	if answer.Verdict != verdict.Unsafe {
		return answer
	}
	err := trace.Replay(p, q, answer.Trace)
	if s == model.Decoupled {
		err = trace.ReplayDerivation(p, q, answer.Derivation)
	}
	if err != nil {
		t.Errorf("%s evidence does not replay: %v", s, err)
	}
	return answer
}

func TestCorpusVerdicts(t *testing.T) {
	checks := 0
	for _, c := range policytest.Corpus(t) {
		for _, check := range c.Policy.Checks {
			checks++
			for _, s := range bothSemantics {
				if got := decide(t, c.Policy, check.Query, s); got.Verdict != c.Want(check, s) {
					t.Errorf("%s %s %s: got %s %s, want %s", c.Name, check.Name, s, got.Verdict, got.Reason, c.Want(check, s))
				}
			}
		}
	}
	if checks != 1006 {
		t.Errorf("ran %d checks, want 1006", checks)
	}
}

func TestCorpusDescendants(t *testing.T) {
	for _, c := range policytest.Corpus(t) {
		subject, object := policytest.Named(t, c.Policy.Subjects, "s1"), policytest.Named(t, c.Policy.Objects, "doc")
		for _, test := range []struct {
			entity    *model.Entity
			semantics model.Semantics
			want      int
		}{
			{subject, model.Exact, c.Desc.Subject},
			{subject, model.Decoupled, c.Desc.Subject},
			{object, model.Exact, c.Desc.Object},
			{object, model.Decoupled, c.Desc.ObjectDecoupled},
		} {
			states, err := explicit.Descendants(t.Context(), c.Policy, test.entity, test.semantics, 0)
			if err != nil || len(states) != test.want || !states[0].Equal(test.entity.State) {
				t.Errorf("%s %s %s: got %d states, error %v; want %d, the initial one first",
					c.Name, test.entity.Name, test.semantics, len(states), err, test.want)
			}
		}
	}
}

// The random policies are only worth testing engines on if their answers vary.
func TestRandomPoliciesGiveAMixOfAnswers(t *testing.T) {
	counts := map[string]int{}
	for seed := range uint64(300) {
		p := policytest.Load(t, policytest.Random(seed))
		for _, check := range p.Checks {
			exact, decoupled := decide(t, p, check.Query, model.Exact), decide(t, p, check.Query, model.Decoupled)
			counts[string(exact.Verdict)]++
			if exact.Trace != nil && len(exact.Trace.Steps) > 1 {
				counts["several steps"]++
			}
			if exact.Verdict == verdict.Safe && decoupled.Verdict == verdict.Unsafe {
				counts["false alarm"]++
			}
		}
	}
	t.Log(counts)
	if counts["SAFE"] < 500 || counts["several steps"] < 250 || counts["false alarm"] < 10 || counts["UNKNOWN"] > 6 {
		t.Errorf("a poor mix: %v", counts)
	}
}

func TestSparseRulesDoNotListAllSubsets(t *testing.T) {
	values := make([]string, 150)
	for i := range values {
		values[i] = fmt.Sprint("r", i)
	}
	for rule, want := range map[string]int{
		"s'.roles == s.roles + {r149}":                                                    2,
		"s.roles <= s'.roles and s'.roles <= s.roles + {r3, r140}":                        4,
		"s'.roles - {r70} == s.roles - {r70}":                                             2,
		"forall(x in role, x in s'.roles iff (x in s.roles or x == r99))":                 2,
		"not exists(x in s'.roles, x != r0 and x != r64)":                                 4,
		"s.roles == {} and exists(x in role, s'.roles == s.roles + {x})":                  151,
		"s.roles == {} and size(s'.roles) <= 1":                                           151,
		"s.roles == {} and size(s'.roles) >= 149":                                         152,
		"s'.roles == {r1} or s'.roles == role or s'.roles & role == {r2}":                 4,
		"s.roles == {} and exists(x in s'.roles, forall(y in s'.roles, y == x)) and true": 151,
	} {
		p := policytest.Load(t, fmt.Appendf(nil, `
version: 1
scopes: {role: [%s]}
attributes: {subject: {roles: set of role}}
rules: {modify_subject: %q}
users: {ann: {}}
subjects: {me: {id: ann}}`, strings.Join(values, ", "), rule))
		if states, err := explicit.Descendants(t.Context(), p, p.Subjects[0], model.Exact, 0); err != nil || len(states) != want {
			t.Errorf("%s: got %d states, error %v; want %d", rule, len(states), err, want)
		}
	}
}

func safeWorkload(t testing.TB, family string, n int) *model.Policy {
	t.Helper()
	f, err := workload.Find(family)
	if err != nil {
		t.Fatal(err)
	}
	text, err := f.Policy(n, true, 0)
	if err != nil {
		t.Fatal(err)
	}
	return policytest.Load(t, text)
}

func TestStateLimit(t *testing.T) {
	// In keepers the decoupled sets are small, and it is the exact search that overflows.
	for _, family := range []string{"counter", "keepers"} {
		p := safeWorkload(t, family, 20)
		got := explicit.Decide(t.Context(), p, p.Checks[0].Query, model.Exact, 200)
		if got.Verdict != verdict.Unknown || !strings.Contains(got.Reason, "more than 200 states") {
			t.Errorf("%s: got %s %q", family, got.Verdict, got.Reason)
		}
	}
	p := safeWorkload(t, "counter", 20)
	if states, err := explicit.Descendants(t.Context(), p, p.Subjects[0], model.Exact, 200); err == nil {
		t.Errorf("Descendants gave %d states and no error", len(states))
	}
}

func TestCancelledContextGivesItsCause(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("out of patience"))
	p := safeWorkload(t, "duty", 4)
	for _, s := range bothSemantics {
		if got := explicit.Decide(ctx, p, p.Checks[0].Query, s, 0); got.Verdict != verdict.Unknown || got.Reason != "out of patience" {
			t.Errorf("%s: got %s %q", s, got.Verdict, got.Reason)
		}
	}
}

func TestSharesNoSearchCode(t *testing.T) {
	pkg, err := build.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	// The minimizer only shortens an attack that has been found, and the portfolio only gives turns.
	allowed := []string{"cpl", "internal/engine/minimize", "internal/engine/portfolio", "internal/policy/model", "internal/evidence/trace", "internal/evidence/verdict"}
	for _, path := range pkg.Imports {
		if own, ok := strings.CutPrefix(path, "github.com/abacsym/abacsym/"); ok && !slices.Contains(allowed, own) {
			t.Errorf("imports %s", path)
		}
	}
}

// BenchmarkGivingUp measures how long the default limit lasts.
func BenchmarkGivingUp(b *testing.B) {
	for _, family := range append(workload.Families(), workload.Counter()) {
		for _, n := range []int{64, 2000} {
			b.Run(fmt.Sprintf("%s/%d", family.Name, n), func(b *testing.B) {
				p := safeWorkload(b, family.Name, n)
				for b.Loop() {
					explicit.Decide(b.Context(), p, p.Checks[0].Query, model.Exact, 0)
				}
			})
		}
	}
}
