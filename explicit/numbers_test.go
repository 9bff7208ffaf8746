package explicit_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

func TestWideRangesAgreeWithShortOnes(t *testing.T) {
	verdicts := map[verdict.Verdict]int{}
	for seed := range uint64(120) {
		short, wide := policytest.Load(t, policytest.RandomNumbers(seed)), policytest.Load(t, policytest.RandomWideNumbers(seed))
		for i, check := range short.Checks {
			want, got := decide(t, short, check.Query, model.Exact), decide(t, wide, wide.Checks[i].Query, model.Exact)
			verdicts[got.Verdict]++
			if got.Verdict != want.Verdict {
				t.Errorf("seed %d, %s: got %s %s, want %s", seed, check.Name, got.Verdict, got.Reason, want.Verdict)
			}
		}
		want, _ := explicit.Descendants(t.Context(), short, short.Objects[0], model.Exact, 0)
		if got, err := explicit.Descendants(t.Context(), wide, wide.Objects[0], model.Exact, 0); len(got) != len(want) {
			t.Errorf("seed %d: got %d states and the error %v, want %d", seed, len(got), err, len(want))
		}
	}
	if verdicts[verdict.Safe] < 100 || verdicts[verdict.Unsafe] < 100 {
		t.Errorf("the verdicts are one-sided: %v", verdicts)
	}
}

func TestAWideAttributeNeedsFewNextValues(t *testing.T) {
	const policy = `version: 1
scopes: {any: {range: [-9223372036854775808, 9223372036854775807]}}
attributes: {object: {a: any, b: any}}
rules: {modify_object: {move: "%s"}}
users: {ann: }
subjects: {me: {id: ann}}
objects: {it: {a: 100, b: 200}}`
	const tooFree = 0
	for rule, want := range map[string]int{
		"o'.a == o.b and o'.b == o.a":                            2,
		"o'.a == o'.b and o'.b in {-1, 0}":                       3,
		"-2 <= o'.a and o'.a < o'.b and o'.b <= 1":               7,
		"o'.a > 9223372036854775804 and only(o.a)":               4,
		"not (o'.a >= -9223372036854775806) and only(o.a)":       3,
		"o'.a > 9223372036854775807":                             1,
		"(o'.a == 1 or o'.a > 5 and o'.a < 9) and o'.b == o'.a":  5,
		"o'.a != 0 and o'.a >= -1 and 1 >= o'.a and o'.b == o.b": 3,
		"only(o.a)":                   tooFree,
		"o'.a < o.a and only(o.a)":    tooFree,
		"o'.a < o'.b and o'.b < o'.a": tooFree,
	} {
		p := policytest.Load(t, fmt.Appendf(nil, policy, rule))
		states, err := explicit.Descendants(t.Context(), p, p.Objects[0], model.Exact, 0)
		if len(states) != want || err != nil && !strings.Contains(err.Error(), "modify_object move lets o'.a take more than") {
			t.Errorf("%s: got %d states and the error %v, want %d", rule, len(states), err, want)
		}
	}
}
