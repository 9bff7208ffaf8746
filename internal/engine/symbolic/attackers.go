package symbolic

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/bounded"
	"github.com/abacsym/abacsym/internal/engine/minimize"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// addAttackers enters the members that only look for attacks.
func (s *Search) addAttackers(race *portfolio.Portfolio[finding], v *view, query int) []*portfolio.Member[finding] {
	if s.OnlyIC3 {
		return nil
	}
	e, goal := v.encoding, v.goals[query]
	return []*portfolio.Member[finding]{
		race.Add(func(_ context.Context, pace portfolio.Pace) finding {
			return finding{view: v, run: e.thePlanner().Plan(goal, s.counted(pace))}
		}, portfolio.Terms{Name: "planner"}),
	}
}

// Confirm minimizes an attack and replays the result. An error is a fault in abacsym.
func Confirm(ctx context.Context, p *model.Policy, q model.Query, attack *trace.Trace) (*trace.Trace, error) {
	attack = minimize.Trace(ctx, p, q, attack)
	if err := trace.Replay(p, q, attack); err != nil {
		return nil, fault.Errorf("the attack does not replay: %w", err)
	}
	return attack, nil
}

// addBoundedSearch enters the member that looks for short attacks. It works on systems of its own, and
// so goes on while the views are refined. A search that may not encode has none.
func (s *Search) addBoundedSearch(race *portfolio.Portfolio[finding], query int) {
	v, c := s.views[0], s.casterFor(query)
	if c == nil || v.budget == 0 {
		return
	}
	race.Add(func(ctx context.Context, pace portfolio.Pace) finding {
		uses, err := c.search(ctx, s.counted(pace))
		switch {
		case uses == nil:
			return finding{view: v, err: err}
		case s.Semantics == model.Decoupled:
			return finding{view: v, attack: &Attack{Derivation: derivationOf(uses)}}
		}
		attack, _ := concretize(uses)
		return finding{view: v, attack: &Attack{Trace: attack}}
	}, portfolio.Terms{Name: "bounded search", Delay: 20_000 + 2*v.graph.Size()})
}

// shorten confirms an attack on the first query, and then looks for a shorter one.
func (s *Search) shorten(ctx context.Context, attack *trace.Trace) (*trace.Trace, error) {
	const nearEnough = 2
	attack, err := Confirm(ctx, s.policy, s.queries[0], attack)
	c := s.casterFor(0)
	if err != nil || c == nil || s.AnyAttack {
		return attack, err
	}
	fewest := max(1, bounded.Fewest(c.coarse.sys, c.coarse.graph, c.goal.Lit))
	if len(attack.Steps) <= fewest+nearEnough {
		return attack, nil
	}
	work, size := leastShortening+s.attackWork, c.coarse.graph.Size()
	if mixesPeople(c.coarse.sys.Abstraction) {
		work += mixedShortening * size
	}
	if work < leastPerGate*size {
		return attack, nil
	}
	return c.shorten(ctx, attack, work)
}

// The work that goes into shortening an attack, besides as much as went into finding it.
const (
	leastShortening = 2_000_000
	// Where one pool stands for unlike people, the planner picks them almost at random and has them log
	// in again and again. Its attacks are then worth this much more, for each gate.
	mixedShortening = 100
	// With less than this for each gate, the search would end before it has chosen a cast and encoded it.
	leastPerGate = 50
)

// mixesPeople tells whether some pool has users, or initial subjects, that differ in more than their id.
func mixesPeople(abstraction system.Abstraction) bool {
	differ := func(entities []*model.Entity) bool {
		return slices.ContainsFunc(entities, func(e *model.Entity) bool {
			return !e.State[model.IDIndex+1:].Equal(entities[0].State[model.IDIndex+1:])
		})
	}
	return slices.ContainsFunc(abstraction.Pools, func(pool system.Pool) bool { return differ(pool.Users) || differ(pool.Subjects) })
}

// counted adds the work of a member to that of all searches for attacks.
func (s *Search) counted(pace portfolio.Pace) portfolio.Pace {
	return func(work int) bool {
		s.attackWork += work
		return pace(work)
	}
}
