package cdcl_test

import (
	"testing"

	"github.com/abacsym/abacsym/internal/cdcl"
	"github.com/abacsym/abacsym/internal/cdcl/sattest"
)

// The heads of all requirements are positive, so making every unassigned variable false completes a model.
func TestJustifyAgreesWithSolve(t *testing.T) {
	answers := map[cdcl.Result]int{}
	for seed := range 35 {
		r := sattest.Rand(seed)
		vars := 40 + 2*seed
		partial, complete := cdcl.New(), cdcl.New()
		var formula sattest.Formula
		for range 5 * vars {
			lits := sattest.RandomLits(r, vars, 3)
			head := lits[0].Var().Lit()
			switch r.IntN(20) {
			case 0: // long enough to be gone through case by case
				lits = append(lits, sattest.RandomLits(r, vars, 35)...)
				fallthrough
			case 1, 2, 3, 4, 5:
				lits[0] = head.Not()
				partial.Require(head, lits[1:]...)
			default:
				partial.Insist(lits...)
			}
			complete.Add(lits...)
			formula = append(formula, lits)
			if len(formula)%vars != 0 {
				continue
			}
			for range 4 {
				assumptions := sattest.RandomLits(r, vars, r.IntN(6))
				got, want := partial.Justify(t.Context(), assumptions...), complete.Solve(t.Context(), assumptions...)
				holds := func(l cdcl.Lit) bool { return partial.Holds(l.Var().Lit()) != l.Negated() }
				if got != want || got == cdcl.Sat && !formula.With(assumptions).Holds(holds) {
					t.Fatalf("seed %d: got %s, want %s with a model", seed, got, want)
				}
				answers[got]++
			}
		}
	}
	if answers[cdcl.Sat] == 0 || answers[cdcl.Unsat] == 0 {
		t.Errorf("got only %v", answers)
	}
}

func TestJustifyLeavesAloneWhatNothingRequires(t *testing.T) {
	a, b, c, d := cdcl.Var(0).Lit(), cdcl.Var(1).Lit(), cdcl.Var(2).Lit(), cdcl.Var(3).Lit()
	s := cdcl.New()
	s.Require(a, b)
	s.Require(c, b.Not(), d)
	if got := s.Justify(t.Context(), a); got != cdcl.Sat || !s.Holds(b) || s.Holds(d) || s.Holds(d.Not()) {
		t.Errorf("got %s, with b %t, d %t and not d %t", got, s.Holds(b), s.Holds(d), s.Holds(d.Not()))
	}
}

func TestPaceStopsASearch(t *testing.T) {
	s, ticks := cdcl.New(), 0
	sattest.Pigeonhole(12).AddTo(s.Add)
	s.Pace = func(done int) bool {
		ticks += done
		return ticks < 100_000
	}
	if got := s.Solve(t.Context()); got != cdcl.Unknown || ticks < 100_000 || ticks > 200_000 {
		t.Errorf("got %s after %d ticks", got, ticks)
	}
}
