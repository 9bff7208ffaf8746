package infer

import (
	"testing"

	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/engine/pooling"
	"github.com/abacsym/abacsym/internal/engine/prove"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
	"github.com/abacsym/abacsym/solver"
)

// blind is the relaxation that knows nothing, so that a method has to do all the work.
type blind struct{}

func (blind) Possible(l circuit.Lit) bool { return l != circuit.False }
func (blind) Size() int                   { return 1000 }

// decideBy runs the backward closure alone on the exact system, and checks its evidence.
func decideBy(t *testing.T, p *model.Policy, q model.Query) verdict.Verdict {
	t.Helper()
	sys, goals, err := encode.Build(t.Context(), p, pooling.Choose(p, p.Subjects), q)
	if err != nil {
		t.Fatal(err)
	}
	prover := NewProver(sys, blind{}, solver.New())
	outcome, steps := prover.CloseBackward(t.Context(), goals[0].Lit, func(int) bool { return true })
	switch outcome {
	case Proved:
		lemmas, err := prover.Invariant(t.Context(), goals[0].Lit)
		if err == nil {
			_, err = prove.Invariant(t.Context(), sys, lemmas, goals[0].Lit)
		}
		if err != nil {
			t.Fatal(err)
		}
		return verdict.Safe
	case Refuted:
		if _, err := plan.NewGraph(sys, goals).Follow(steps, goals[0]); err != nil {
			t.Fatal(err)
		}
		return verdict.Unsafe
	case Open:
	}
	return verdict.Unknown
}

func TestBackwardClosureAloneOnTheCorpus(t *testing.T) {
	open, total := 0, 0
	for _, c := range policytest.Corpus(t) {
		for _, check := range c.Policy.Checks {
			total++
			switch got, want := decideBy(t, c.Policy, check.Query), c.Want(check, model.Exact); {
			case got == verdict.Unknown:
				open++
			case got != want:
				t.Errorf("%s, %s: got %s, want %s", c.Name, check.Name, got, want)
			}
		}
	}
	if 10*open > total {
		t.Errorf("%d of %d checks are left open", open, total)
	}
}
