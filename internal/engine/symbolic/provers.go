package symbolic

import (
	"cmp"
	"context"
	"errors"

	"github.com/abacsym/abacsym/internal/engine/infer"
	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// provers are the engines of an encoding that can prove a goal unreachable.
type provers struct {
	prover *infer.Prover
	sat    solver.Solver
}

func (p *provers) closeProvers() {
	if p.sat != nil {
		p.sat.Close()
	}
}

// addProvers enters the members that look for an invariant, and may find an attack on the way.
func (s *Search) addProvers(race *portfolio.Portfolio[finding], v *view, query int) []*portfolio.Member[finding] {
	// proverPrice units of the planner's work take about as long as one of the prover's.
	const proverPrice = 4
	e, goal := v.encoding, v.goals[query]
	// Most attacks are found within this head start, and then the prover is never made.
	headStart := 2000 + e.graph.Size()/4
	return []*portfolio.Member[finding]{
		race.Add(func(ctx context.Context, pace portfolio.Pace) finding {
			run, proved, err := e.runProver(ctx, goal, pace)
			return finding{view: v, run: run, proved: proved, err: err}
		}, portfolio.Terms{Name: "prover", Delay: headStart, Price: proverPrice, Parallel: true}),
	}
}

// lemmasFor gives an invariant that excludes some goals, which have been found unreachable.
func (e *encoding) lemmasFor(ctx context.Context, goals ...circuit.Lit) ([]invariant.Lemma, error) {
	return e.theProver().Invariant(ctx, goals...)
}

func (e *encoding) theProver() *infer.Prover {
	if e.prover == nil {
		e.sat = e.newSolver()
		e.prover = infer.NewProver(e.sys, e.graph, e.sat)
	}
	return e.prover
}

// excludes tells whether a goal is unreachable by what is known already: the relaxation, or the lemmas
// of earlier queries.
func (e *encoding) excludes(ctx context.Context, query int) bool {
	return e.rulesOut(query) || e.prover != nil && e.prover.Excludes(ctx, e.goals[query].Lit)
}

// runProver proves a goal unreachable or finds a run to it. It fails if it is stopped.
func (e *encoding) runProver(ctx context.Context, goal system.Goal, pace portfolio.Pace) (run *plan.Run, proved bool, err error) {
	outcome, steps := e.theProver().Decide(ctx, goal.Lit, pace)
	switch outcome {
	case infer.Proved:
		return nil, true, nil
	case infer.Refuted:
		run, err = e.graph.Follow(steps, goal)
		if err != nil {
			err = fault.Errorf("%w", err)
		}
		return run, false, err
	default:
		return nil, false, cmp.Or(context.Cause(ctx), errors.New("the solver gave up"))
	}
}
