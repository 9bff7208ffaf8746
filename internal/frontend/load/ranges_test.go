package load_test

import (
	"math"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/policy/model"
)

const ranges = `version: 1
scopes:
  any: {range: [-9223372036854775808, 9223372036854775807]}
  amount: {range: [0, 1000000000]}
  big: {range: [1, 3000000]}
  bigger: {range: [1, 3500000]}
  digit: {range: [0, 9]}
define: {ends: "{-9223372036854775808, 9223372036854775807}", cap: 5000000000}
attributes:
  object: {low: any, high: any, amount: amount, big: big, bigger: bigger}
objects:
  it: {low: -9223372036854775808, high: 9223372036854775807, amount: 500, big: 2, bigger: 3}
`

func TestFormulasCompareNumbersOfAnyWidth(t *testing.T) {
	for formula, want := range map[string]bool{
		"o.low < o.high":  true,
		"o.high <= o.low": false,
		"o.low < -1 and -1 < o.high and 0 < o.high":        true,
		"o.high > 9223372036854775806":                     true,
		"o.low == -9223372036854775808":                    true,
		"o.high in ends and o.low in ends":                 true,
		"o.high in {1, -1, o.low}":                         false,
		"o.high not in {1} + {o.high}":                     false,
		"o.amount in {}":                                   false,
		"500 in {o.amount}":                                true,
		"o.big in {1, 2} and o.bigger not in {1, 2}":       true,
		"cap in {1, 5000000000} and cap not in {2}":        true,
		"cap > 10 and -2 < -1 and 2000000000 < 2000000001": true,
		"-3 < -5":                    false,
		"exists(x in {0, 3}, x > 2)": true,
		"size({0, 1}) == 2":          true,
	} {
		p := mustLoad(t, "p.yaml", ranges+permission("'"+formula+"'"))
		body := p.Permissions[0].Rules[0].Body
		if got := cpl.Holds(body, &cpl.Frame{model.Object: p.Objects[0].State}); got != want {
			t.Errorf("%s is %t", formula, got)
		}
		model.Walk(func(n model.Node, scope *model.Scope) bool {
			if _, isSet := n.(model.SetTerm); isSet && scope.IsWide() {
				t.Errorf("%s has a set of %s", formula, scope.Name)
			}
			return true
		}, body)
	}
}

func TestMistakesWithRanges(t *testing.T) {
	const tooWide = "the scope amount is too wide for a set"
	attribute := func(kind string) string {
		return strings.Replace(ranges, "attributes:", "attributes:\n  user: "+kind, 1)
	}
	for _, c := range []struct{ text, want string }{
		{attribute("{a: set of amount}"), tooWide},
		{attribute("{a: set of big, b: set of big, c: set of bigger}"), "with sets of bigger, the scopes hold more than the limit"},
		{attribute("{a: set of big}") + permission("o.bigger in bigger"), "with sets of bigger"},
		{ranges + permission("o.amount in amount"), tooWide},
		{ranges + permission("o.amount in {1, 2} - {2}"), tooWide},
		{ranges + permission("exists(x in amount, x < o.amount)"), tooWide},
		{ranges + permission("forall(x in {1, 2}, x < o.amount)"), tooWide},
		{ranges + permission("size({o.amount, 1}) == 2"), tooWide},
		{ranges + permission("'{o.amount} == {1}'"), tooWide},
		{ranges + permission("o.amount <= 1000000001"), "from 0 to 1000000000"},
		{ranges + permission("o.amount in {1, -1}"), "from 0 to 1000000000"},
		{ranges + permission("o.amount <= 1_000"), "plain digits"},
		{ranges + permission("o.high <= 9223372036854775808"), "to 9223372036854775807"},
		{ranges + permission("o.amount <= 1,000"), "without separators"},
		{strings.Replace(ranges, "amount: 500", "amount: 1,500", 1), "without separators"},
		{ranges + permission("o.amount + 1 <= 5"), "no arithmetic"},
		{ranges + permission("o.high - o.low <= cap"), "no arithmetic"},
		{ranges + permission("o.amount * 2 <= 5"), "no arithmetic"},
		{ranges + permission("o.high <= capp"), `did you mean "cap"?`},
		{strings.Replace(ranges, "amount: 500", "amount: -1", 1), "from 0 to 1000000000"},
		{strings.Replace(ranges, "amount: 500", "amount: 0500", 1), "plain digits"},
		{"version: 1\nscopes: {UId: {range: [0, 4000000]}}", "all the ids of UId"},
		{"version: 1\nscopes: {a: {range: [0, 9223372036854775808]}}", "64 bits"},
		{"version: 1\nscopes: {a: {range: [-2, 2]}, b: {chain: [-1, -2]}}\n" + permission("-1 < -2"), "could be ordered by"},
	} {
		_, err := load.Bytes("p.yaml", []byte(c.text), load.Options{})
		if found := mistakesOf(t, err); len(found) != 1 || !strings.Contains(found[0].Message+found[0].Hint, c.want) {
			t.Errorf("%s\ngot %v, want one error with %q", c.text, err, c.want)
		}
	}
}

func TestNumbersArePrintedWithoutGoingThroughTheirRange(t *testing.T) {
	p := mustLoad(t, "p.yaml", ranges)
	got := cpl.NewPrinter(p).HasNone(p.ObjectAttrs[0], "o.low", []int{math.MaxInt64, -1})
	if want := "o.low not in {-1, 9223372036854775807}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
