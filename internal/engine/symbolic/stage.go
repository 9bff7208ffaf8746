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

// problem is what all bounded searches for one query have in common.
type problem struct {
	policy  *model.Policy
	query   model.Query
	numbers []*model.Scope // kept in binary
}

// troupe is who may act in a bounded search, and what they may choose.
type troupe struct {
	system.Pool
	values bounded.Values
	isLast bool // a larger one is of no use
}

// stage is a system that is encoded for a bounded search. Its abstraction may leave people out, so it
// must never be used for SAFE.
type stage struct {
	problem
	sys   *system.System
	goal  system.Goal
	graph *plan.Graph
}

// stage gives nil if the system is too large, or if pace or ctx stops its encoding.
func (p problem) stage(ctx context.Context, pace portfolio.Pace, tracked []*model.Entity, pools []system.Pool) (*stage, error) {
	// pollWork is the encoder's work between two looks at its context, in the portfolio's units.
	const pollWork = 100_000
	if !pace(0) {
		return nil, nil
	}
	// It also looks when it begins and ends, which says nothing of its work.
	polls := -2
	polled := bounded.Polled(ctx, func() bool {
		polls++
		return polls <= 0 || pace(pollWork)
	})
	sys, goals, err := encode.Build(polled, p.policy, system.Abstraction{Tracked: tracked, Pools: pools, Numbers: p.numbers}, p.query)
	switch {
	case errors.Is(err, system.ErrTooLarge), ctx.Err() != nil, !pace(0):
		return nil, nil
	case err != nil:
		return nil, fault.Errorf("%w", err)
	}
	graph := plan.NewGraph(sys, goals)
	pace(4 * graph.Size())
	return &stage{p, sys, goals[0], graph}, nil
}

// stageApart gives each of a troupe a component, a pool for a user, so every run of it is real.
func (p problem) stageApart(ctx context.Context, pace portfolio.Pace, t troupe) (*stage, error) {
	pools := make([]system.Pool, len(t.Users))
	for i := range pools {
		pools[i].Users = t.Users[i : i+1]
	}
	return p.stage(ctx, pace, t.Subjects, pools)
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

// within stops a search after so much work, if pace does not before.
func within(work int, pace portfolio.Pace) portfolio.Pace {
	return func(done int) bool {
		work -= done
		return pace(done) && work > 0
	}
}
