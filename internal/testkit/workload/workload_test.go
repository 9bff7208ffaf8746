package workload_test

import (
	"bytes"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
	"github.com/abacsym/abacsym/internal/testkit/workload"
)

var forms = map[string]bool{"safe": true, "unsafe": false}

func allFamilies() []workload.Family {
	return append(slices.Concat(workload.Families(), workload.Teams()), workload.Counter())
}

func generate(t *testing.T, f workload.Family, n int, safe bool, seed uint64) []byte {
	t.Helper()
	text, err := f.Policy(n, safe, seed)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestStandardFamiliesMatchTheScript(t *testing.T) {
	script := policytest.SharedFile(t, "tools/workloads.py")
	python, err := exec.LookPath("python3")
	if err != nil {
		t.Skip("needs python3")
	}
	for _, f := range workload.Families()[:6] {
		for form, safe := range forms {
			n := map[bool]int{true: 37, false: 10}[safe]
			want, err := exec.CommandContext(t.Context(), python, script, f.Name, strconv.Itoa(n), form).Output()
			if err != nil {
				t.Fatal(err)
			}
			if got := generate(t, f, n, safe, 0); !f.Standard || !bytes.Equal(got, want) {
				t.Errorf("%s %d %s: got\n%s\nwant\n%s", f.Name, n, form, got, want)
			}
		}
	}
}

func TestExpectationsHold(t *testing.T) {
	for _, f := range append(workload.Families(), workload.Counter()) {
		sizes := []int{f.MinN, f.MinN + 1, f.MinN + 3}
		if f.Name == "lattice" { // it has the most states by far
			sizes = sizes[:1]
		}
		for form, safe := range forms {
			for seed, n := range sizes {
				p := policytest.Load(t, generate(t, f, n, safe, uint64(seed)))
				if len(p.Checks) != 1 || p.Checks[0].Name != "main" || p.Checks[0].ExpectUnsafe == safe {
					t.Fatalf("%s %s: wrong checks", f.Name, form)
				}
				for semantics, wantSafe := range map[model.Semantics]bool{model.Exact: safe, model.Decoupled: safe && !f.NeedsExact} {
					got := explicit.Decide(t.Context(), p, p.Checks[0].Query, semantics, 0)
					if got.Verdict == verdict.Unknown || (got.Verdict == verdict.Safe) != wantSafe {
						t.Errorf("%s %d %s, %s: got %s %s", f.Name, n, form, semantics, got.Verdict, got.Reason)
					}
				}
			}
		}
	}
}

func TestAttackLengths(t *testing.T) {
	for name, want := range map[string]int{"chain": 5, "relay": 9, "relay-quota": 8, "keepers": 10, "counter": 32} {
		f, err := workload.Find(name)
		if err != nil {
			t.Fatal(err)
		}
		p := policytest.Load(t, generate(t, f, 6, false, 0))
		if got := explicit.Decide(t.Context(), p, p.Checks[0].Query, model.Exact, 0); got.Trace == nil || len(got.Trace.Steps) != want {
			t.Errorf("%s: got %v, want %d steps", name, got.Trace, want)
		}
	}
}

func TestTeamsHaveTheirVerdictsAndAttacks(t *testing.T) {
	// The explicit engine may create a subject anew where one could act twice.
	repeated := map[string]int{"firm": 4, "expenses": 2, "review": 1}
	for _, f := range workload.Teams() {
		for form, safe := range forms {
			for seed, n := range []int{f.MinN, f.MinN + 1} {
				p := policytest.Load(t, generate(t, f, n, safe, uint64(seed)))
				got := explicit.Decide(t.Context(), p, p.Checks[0].Query, model.Exact, 0)
				if got.Verdict == verdict.Unknown || (got.Verdict == verdict.Safe) != safe {
					t.Errorf("%s %d %s: got %s %s", f.Name, n, form, got.Verdict, got.Reason)
				} else if !safe && n == f.MinN && len(got.Trace.Steps) != f.Attack+repeated[f.Name] {
					t.Errorf("%s %d: got %d steps, want %d", f.Name, n, len(got.Trace.Steps), f.Attack+repeated[f.Name])
				}
			}
		}
	}
}

func TestTextIsLinear(t *testing.T) {
	for _, f := range allFamilies() {
		if small, large := len(generate(t, f, 100, true, 0)), len(generate(t, f, 1000, true, 0)); large > 12*small {
			t.Errorf("%s grows from %d to %d bytes", f.Name, small, large)
		}
	}
}

func TestSeedsShuffleReproducibly(t *testing.T) {
	for _, f := range allFamilies() {
		if first := generate(t, f, 20, true, 1); !bytes.Equal(first, generate(t, f, 20, true, 1)) || bytes.Equal(first, generate(t, f, 20, true, 2)) {
			t.Errorf("%s: the text is not a function of the seed, or ignores it", f.Name)
		}
	}
}

func TestBadRequests(t *testing.T) {
	if _, err := workload.Find("dacs"); err == nil || !strings.Contains(err.Error(), "dac, duty") {
		t.Errorf("unknown family: got %v", err)
	}
	for _, f := range allFamilies() {
		if _, err := f.Policy(f.MinN-1, true, 0); err == nil {
			t.Errorf("%s accepts too few values", f.Name)
		}
	}
}

func TestIrregularPolicies(t *testing.T) {
	texts := map[string]bool{}
	for seed := range uint64(30) {
		text := workload.Irregular(seed + 1)
		if texts[string(text)] || !bytes.Equal(text, workload.Irregular(seed+1)) {
			t.Errorf("seed %d: the text is not a function of the seed, or ignores it", seed+1)
		}
		texts[string(text)] = true
		p := policytest.Load(t, text)
		if got := explicit.Decide(t.Context(), p, p.Checks[0].Query, model.Exact, 50); got.Trace != nil && len(got.Trace.Steps) < 2 {
			t.Errorf("seed %d: the goal is only %d steps away", seed+1, len(got.Trace.Steps))
		}
	}
}
