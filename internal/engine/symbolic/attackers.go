package symbolic

import (
	"context"

	"github.com/abacsym/abacsym/internal/engine/minimize"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// addAttackers enters the members that only look for attacks.
func (s *Search) addAttackers(race *portfolio.Portfolio[finding], v *view, query int) []*portfolio.Member[finding] {
	if s.OnlyIC3 {
		return nil
	}
	e, goal := v.encoding, v.goals[query]
	return []*portfolio.Member[finding]{
		race.Add(func(_ context.Context, pace portfolio.Pace) finding {
			return finding{view: v, run: e.thePlanner().Plan(goal, pace)}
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
