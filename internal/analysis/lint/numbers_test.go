package lint

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestFindingsDoNotDependOnTheWidthOfARange(t *testing.T) {
	const policy = `version: 1
scopes: {n: {range: [%d, %d]}}
define: {low: "%[1]d", high: "%[2]d"}
attributes: {subject: {limit: n}, object: {a: n, b: n}}
rules:
  create_subject: s.limit <= 5
  modify_object:
    within: o'.a <= s.limit and only(o.a)
    small: o'.a < s.limit and s.limit in {1, 2} and only(o.a)
    beyond: o'.a > high and only(o.a)
    squeezed: 3 < o'.a and o'.a < o'.b and o'.b < 5
    fits: 3 < o'.a and o'.a < o'.b and o'.b < 6
    rich: s.limit > 5 and o'.b == low and only(o.b)
    loose: o'.a == 0
permissions: {any: low <= o.a and o.a <= high, large: o.a > 5}
users: {ann: }
subjects: {me: {id: ann, limit: 0}}
objects: {it: {a: 0, b: 0}}`
	var want []string
	for _, ends := range [][2]int{{-2, 7}, {-3, 1000}, {0, 3_000_000}, {-1, 1_000_000_000}, {-1 << 63, 1<<63 - 1}} {
		got := labels(linted(t, loadText(t, "policy.yaml", fmt.Sprintf(policy, ends[0], ends[1]))))
		if want == nil {
			want = got
		}
		if diff := cmp.Diff(want, got); diff != "" || len(got) != 7 {
			t.Errorf("%v: got %v\n%s", ends, got, diff)
		}
	}
}
