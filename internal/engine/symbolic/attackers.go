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
	// The delay is in passes over the system. Within it the planner finds most attacks among people who
	// are alike, and Houdini most invariants.
	const leastDelay, usualDelay, mixedDelay = 20_000, 20, 2
	delay := usualDelay
	if mixesPeople(v.sys.Abstraction) {
		delay = mixedDelay
	}
	// Nearly all that it finds, it finds within this work: half a second, and what the first cast takes.
	patience := 15_000_000 + 100*v.graph.Size()
	race.Add(func(ctx context.Context, pace portfolio.Pace) finding {
		uses, err := c.search(ctx, s.counted(waning(patience, pace)))
		switch {
		case uses == nil:
			return finding{view: v, err: err}
		case s.Semantics == model.Decoupled:
			return finding{view: v, attack: &Attack{Derivation: derivationOf(uses)}}
		}
		attack, _ := concretize(uses)
		return finding{view: v, attack: &Attack{Trace: attack}}
	}, portfolio.Terms{Name: "bounded search", Delay: leastDelay + delay*v.graph.Size()})
}

// counted adds the work of a member to that of all searches for attacks. It ends them once the explicit
// engine has found that there is none, which leaves their core to the proof.
func (s *Search) counted(pace portfolio.Pace) portfolio.Pace {
	return func(work int) bool {
		s.attackWork += work
		return pace(work) && !s.listed.Load()
	}
}

// waning leaves the other members more of the time whenever so much work has brought nothing.
func waning(patience int, pace portfolio.Pace) portfolio.Pace {
	const highestPrice = 4
	spent := 0
	return func(work int) bool {
		spent += work
		return pace(work * min(1+spent/patience, highestPrice))
	}
}

// firstCastWork is about what the bounded search takes for its first cast among many unlike people, and
// zero for others. A finer abstraction of those takes far longer to encode, and takes no turns meanwhile.
func (s *Search) firstCastWork() int {
	const perGate = 60
	if e := s.views[0].encoding; e != nil && !s.OnlyIC3 && mixesPeople(e.sys.Abstraction) {
		return perGate * e.graph.Size()
	}
	return 0
}
