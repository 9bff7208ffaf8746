package symbolic

import (
	"context"
	"errors"

	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/engine/bounded"
	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// stage is a system that is encoded for a bounded search. Its abstraction may leave people out, so it
// must never be used for SAFE.
type stage struct {
	policy *model.Policy
	query  model.Query
	sys    *system.System
	goal   system.Goal
	graph  *plan.Graph
}

// newStage gives nil if the abstraction is too large to encode, or if pace or ctx stops it.
func newStage(ctx context.Context, pace portfolio.Pace, p *model.Policy, q model.Query, abstraction system.Abstraction) (*stage, error) {
	// pollWork is the encoder's work between two looks at its context, in the portfolio's units.
	const pollWork = 200_000
	polled := bounded.Polled(ctx, func() bool { return pace(pollWork) })
	sys, goals, err := encode.Build(polled, p, abstraction, q)
	switch {
	case errors.Is(err, system.ErrTooLarge), ctx.Err() != nil, !pace(0):
		return nil, nil
	case err != nil:
		return nil, fault.Errorf("%w", err)
	}
	graph := plan.NewGraph(sys, goals)
	pace(4 * graph.Size())
	return &stage{policy: p, query: q, sys: sys, goal: goals[0], graph: graph}, nil
}

// find looks for a run of at most so many steps, and gives its uses if it has found one.
func (s *stage) find(ctx context.Context, pace portfolio.Pace, search *bounded.Search, most int) ([]use, bounded.Outcome, error) {
	steps, outcome := search.Find(ctx, pace, most)
	if outcome != bounded.Found {
		return nil, outcome, nil
	}
	run, err := s.graph.Follow(steps, s.goal)
	if err != nil {
		return nil, outcome, fault.Errorf("%w", err)
	}
	return usesOf(s.policy, s.query, s.sys, run), outcome, nil
}
