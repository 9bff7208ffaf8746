package symbolic

import (
	"context"
	"errors"
	"slices"

	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/engine/oracle"
	"github.com/abacsym/abacsym/internal/engine/pooling"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

const enumerationName = "explicit engine"

// addEnumeration enters the explicit engine. An attack that it finds is as good as any. Its SAFE only
// starts the search for an invariant that package oracle describes.
func (s *Search) addEnumeration(race *portfolio.Portfolio[finding], query int) {
	e, q := s.views[0].encoding, s.queries[query]
	if !s.Enumerate || e == nil {
		return
	}
	// It does well where states are few, which a large system makes unlikely. So it waits until the
	// others have had the time to go over the system some dozens of times.
	const delayPerSize = 100
	race.Add(func(ctx context.Context, pace portfolio.Pace) finding {
		answer, reachable := explicit.DecideInTurns(ctx, s.policy, q, s.Semantics, 0, pace)
		switch answer.Verdict {
		case verdict.Unsafe:
			return finding{view: &view{encoding: e}, attack: &Attack{Trace: answer.Trace, Derivation: answer.Derivation}}
		case verdict.Safe:
			s.listed.Store(true)
			return s.closeOver(ctx, pace, e, query, reachable)
		case verdict.Unknown:
		}
		return finding{}
	}, portfolio.Terms{Name: enumerationName, Delay: delayPerSize * e.graph.Size(), Parallel: true})
}

// closeOver finds an invariant among the reachable states, on an abstraction that tracks what they do.
func (s *Search) closeOver(ctx context.Context, pace portfolio.Pace, e *encoding, query int, reachable *explicit.Reachable) finding {
	untracked := slices.DeleteFunc(slices.Clone(reachable.Scarce), func(subject *model.Entity) bool {
		return slices.Contains(e.sys.Abstraction.Tracked, subject)
	})
	// The encoding is its own, so that the invariant is not mixed up with the lemmas of other provers.
	own := &encoding{sys: e.sys, goals: e.goals, graph: e.graph, newSolver: e.newSolver}
	if len(untracked) > 0 {
		sys, goals, err := encode.Build(ctx, s.policy, pooling.Refine(e.sys.Abstraction, untracked), s.queries...)
		if errors.Is(err, system.ErrTooLarge) {
			return finding{}
		} else if err != nil {
			return finding{err: err}
		}
		own = newEncoding(sys, goals, s.Options)
	}
	defer own.closeProvers()
	lemmas, goal := own.theGeneral(), own.goals[query].Lit
	lemmas.Start(ctx, pace)
	closed, ok := oracle.New(lemmas, own.graph, s.policy, s.queries[query], reachable).Close(goal)
	if !ok {
		return finding{}
	}
	return finding{view: &view{encoding: &encoding{sys: own.sys, goals: own.goals, graph: own.graph, closed: &closed}}, proved: true}
}
