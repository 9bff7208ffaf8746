package desc

import (
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
	"github.com/abacsym/abacsym/internal/testkit/workload"
)

func power(base, exponent int64) *big.Int {
	return new(big.Int).Exp(big.NewInt(base), big.NewInt(exponent), nil)
}

func TestLargeCounts(t *testing.T) {
	atMostFour := new(big.Int)
	for k := range int64(5) {
		atMostFour.Add(atMostFour, new(big.Int).Binomial(200, k))
	}
	for _, c := range []struct {
		family string
		n      int
		safe   bool
		want   *big.Int
		says   string
	}{
		{"dac", 1000, false, power(2, 2000), ""},
		{"duty", 200, true, power(3, 100), ""},
		{"duty-exists", 200, true, power(3, 100), ""},
		{"quota", 200, true, atMostFour, "size(s.roles) <= 4"},
		{"sharing", 200, true, power(3, 150), "o.readers <= o.vetted"},
		{"sharing", 64, true, power(3, 48), "o.readers <= o.vetted"},
		{"wall", 200, true, power(5, 50), ""},
		{"chain", 200, false, power(2, 200), ""},
		{"approval", 200, true, big.NewInt(201), ""},
		{"keepers", 200, true, big.NewInt(200), ""},
		{"counter", 64, false, power(2, 64), ""},
	} {
		for seed := range uint64(2) {
			t.Run(fmt.Sprint(c.family, "/", seed), func(t *testing.T) {
				t.Parallel()
				_, p, entity := generate(t, c.family, c.n, c.safe, seed)
				r := find(t, p, entity, Options{})
				d := r.Description
				if r.Count.Cmp(c.want) != 0 {
					t.Errorf("%v states, want %v", r.Count, c.want)
				}
				if !d.Exact() || len(d.Families) > 1 || len(d.Families) == 1 && len(d.Families[0].Statements) > 1 {
					t.Errorf("the description is not exact, or not folded: %.300q", d.Conditions())
				}
				if c.says != "" && !slices.Contains(d.Conditions(), c.says) {
					t.Errorf("the description lacks %s", c.says)
				}
			})
		}
	}
}

func TestSubjectsThatCannotGoBack(t *testing.T) {
	for _, c := range []struct {
		kinds, copies int
		base          int64 // what one seat can do: vote neither way, either way, and with twins both
	}{{1, 1, 3}, {5, 1, 3}, {40, 1, 3}, {3, 200, 4}} {
		p := policytest.Load(t, voters(c.kinds, c.copies))
		for semantics, base := range map[model.Semantics]int64{model.Exact: c.base, model.Decoupled: 4} {
			if r := find(t, p, p.Objects[0], Options{Semantics: semantics}); r.Count.Cmp(power(base, int64(c.kinds))) != 0 {
				t.Errorf("%d kinds, %d copies, %s: %v states", c.kinds, c.copies, semantics, r.Count)
			}
		}
	}
}

func BenchmarkWorkloads(b *testing.B) {
	for _, f := range workload.Families() {
		for _, n := range []int{200, 1000} {
			for _, safe := range []bool{true, false} {
				for seed := range uint64(2) {
					b.Run(fmt.Sprintf("%s/n=%d/safe=%v/seed=%d", f.Name, n, safe, seed), func(b *testing.B) {
						_, p, entity := generate(b, f.Name, n, safe, seed)
						var r *Result
						for b.Loop() {
							r = find(b, p, entity, Options{Engine: verify.Symbolic})
						}
						b.ReportMetric(map[bool]float64{true: 1}[r.Confirmed], "confirmed")
						b.ReportMetric(map[bool]float64{true: 1}[r.Description.Exact()], "described")
					})
				}
			}
		}
	}
}

// editable is a policy in which anybody may change an object by some rules.
func editable(scopes, attributes, initial string, rules ...string) []byte {
	list, _ := json.Marshal(rules)
	return fmt.Appendf(nil, `{"version": 1, "scopes": {%s}, "attributes": {"object": {%s}}, "users": {"ann": {}},
"rules": {"create_subject": "true", "modify_object": %s}, "objects": {"it": {%s}}}`, scopes, attributes, list, initial)
}

func TestRelationsBetweenAttributes(t *testing.T) {
	const levels = `"level": {"range": [1, 9]}`
	for _, c := range []struct{ attributes, initial, rule, says string }{
		{`"a": "level", "b": "level"`, `"a": 1, "b": 1`, "o'.a == o'.b", "o.a == o.b"},
		{`"a": "level", "b": "level"`, `"a": 1, "b": 2`, "o'.a != o'.b", "o.a != o.b"},
		{`"a": "level", "b": "level"`, `"a": 1, "b": 2`, "o'.a < o'.b", "o.a < o.b"},
		{`"a": "level", "b": "level"`, `"a": 1, "b": 2`, "o'.a <= o'.b", "o.a <= o.b"},
		{`"a": "level", "b": "level"`, `"a": 2, "b": 1`, "o'.b < o'.a", "o.a > o.b"},
		{`"a": "level", "b": "level"`, `"a": 2, "b": 1`, "o'.b <= o'.a", "o.a >= o.b"},
		{`"a": "set of level", "b": "set of level"`, ``, "size(o'.a) <= 2 and o'.b <= o'.a and o'.a <= {1, 2, 3, 4}", "o.b <= o.a"},
		{`"a": "set of level"`, `"a": [1, 2, 3]`, "size(o'.a) == 3 and 1 in o'.a", "size(o.a) == 3"},
	} {
		text := editable(levels, c.attributes, c.initial, c.rule)
		p := policytest.Load(t, text)
		r := compare(t, text, p, p.Objects[0], model.Exact)
		if r == nil {
			t.Fatalf("%s was not compared", c.rule)
		}
		if d := r.Description; !d.Exact() || !slices.Contains(d.Conditions(), c.says) {
			t.Errorf("%s: %q", c.rule, d.Conditions())
		}
	}
}

// The diagram of a hierarchy is small only if each branch is finished before the next is begun.
func TestHierarchyOfRoles(t *testing.T) {
	const n = 500
	random := rand.New(rand.NewPCG(1, 2))
	var names, rules []string
	ways := slices.Repeat([]*big.Int{big.NewInt(1)}, n) // to choose below a role that is held
	for role := n - 1; role > 0; role-- {
		parent := random.IntN(role)
		rules = append(rules, fmt.Sprintf("r%d in o.roles and o'.roles == o.roles + {r%d}", parent, role))
		ways[parent] = new(big.Int).Mul(ways[parent], new(big.Int).Add(ways[role], big.NewInt(1)))
	}
	for _, role := range random.Perm(n) {
		names = append(names, fmt.Sprintf(`"r%d"`, role))
	}
	p := policytest.Load(t, editable(`"role": [`+strings.Join(names, ",")+`]`, `"roles": "set of role"`, `"roles": ["r0"]`, rules...))
	if r := find(t, p, p.Objects[0], Options{}); r.Count.Cmp(ways[0]) != 0 || !r.Description.Exact() {
		t.Errorf("%v states, want %v; described exactly: %v", r.Count, ways[0], r.Description.Exact())
	}
}
