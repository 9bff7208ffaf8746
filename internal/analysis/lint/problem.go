package lint

import (
	"cmp"
	"context"
	"errors"
	"math/bits"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/engine/symbolic"
	"github.com/abacsym/abacsym/internal/host/limit"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// problem is a policy and at most one object, with the goals that are still open there. They share
// one search, and so what is learnt about the transition system.
type problem struct {
	policy *model.Policy
	object *model.Entity
	goals  []goal
	// firing gives the question that a run answers by using a rule of the policy.
	firing map[*model.Rule]*question
}

// goal answers its question with yes if its condition can come to hold of any subject.
type goal struct {
	*question
	condition model.Formula
}

func (r *reach) addProblem(p problem) {
	if len(p.goals) > 0 {
		r.problems = append(r.problems, &p)
	}
}

// round gives every open goal of every problem a turn.
func (r *reach) round(ctx context.Context, turn time.Duration) error {
	r.tryInitialStates(ctx)
	for _, p := range r.problems {
		p.close(nil)
		if len(p.goals) == 0 || ctx.Err() != nil {
			continue
		}
		// A search that overruns ctx is left behind, so it works on a copy and only returns what it finds.
		copied := *p
		found, stopped := limit.Await(ctx, func() (answers, error) { return copied.explore(ctx, turn) })
		if _, err := classify(ctx, stopped); err != nil {
			return err
		}
		for q := range found.reached {
			q.reached = true
		}
		p.close(found.unreachable)
		if errors.Is(stopped, system.ErrTooLarge) {
			p.giveUp(system.ErrTooLarge.Error())
		}
	}
	r.problems = slices.DeleteFunc(r.problems, func(p *problem) bool { return len(p.goals) == 0 })
	return nil
}

// answers are what a round has found out about one problem.
type answers struct{ reached, unreachable map[*question]bool }

// explore gives each goal a turn. What it has found stands even if it ends with an error.
func (p problem) explore(ctx context.Context, turn time.Duration) (answers, error) {
	found := answers{map[*question]bool{}, map[*question]bool{}}
	// In a random order few runs are needed, even if each rule waits for the one before it.
	goals := slices.Clone(p.goals)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(goals), func(i, j int) { goals[i], goals[j] = goals[j], goals[i] })
	everyone := firstNumbers(p.policy.UId.Len())
	queries := make([]model.Query, len(goals))
	for i, g := range goals {
		queries[i] = model.Query{Users: everyone, Object: p.object, Permission: &model.Permission{Rules: []*model.Rule{{Body: g.condition}}}}
	}
	search, err := symbolic.NewSearch(ctx, p.policy, queries, symbolic.Options{Jobs: 1})
	if err != nil {
		return found, err
	}
	defer search.Close()
	prove := func() error {
		proved, err := search.Prove(ctx)
		for _, i := range proved {
			found.unreachable[goals[i].question] = err == nil
		}
		return err
	}
	misses := 0
	for i, g := range goals {
		if found.reached[g.question] {
			continue
		}
		// Turns shrink as goals miss theirs, so that many hard goals do not use up the time.
		const smallestShare = 500
		attack, missed, err := giveTurn(ctx, search, i, turn/time.Duration(min(1+misses, smallestShare)))
		switch {
		case missed:
			misses++
			// Proving now and then keeps what has been found, should the time run out on a hard goal.
			if bits.OnesCount(uint(misses)) == 1 {
				err = prove()
			}
		case errors.Is(err, system.ErrTooLarge):
			return found, cmp.Or(prove(), err)
		case attack != nil:
			found.reached[g.question] = true
			for _, step := range attack.Trace.Steps {
				if q := p.firing[step.Rule]; q != nil {
					found.reached[q] = true
				}
			}
		}
		if err != nil {
			return found, err
		}
	}
	return found, prove()
}

// giveTurn decides a query, unless its turn runs out. Encoding an abstraction serves all the goals, so
// one whose turn went into that gets a second.
func giveTurn(ctx context.Context, search *symbolic.Search, query int, turn time.Duration) (_ *symbolic.Attack, missed bool, _ error) {
	for range 2 {
		encodings := search.Encodings
		limited, cancel := withinHalf(ctx, turn)
		attack, err := search.Decide(limited, query)
		missed, _ = classify(limited, err)
		cancel()
		if !missed || ctx.Err() != nil {
			return attack, false, err
		}
		if search.Encodings == encodings {
			break
		}
	}
	return nil, true, nil
}

// close drops the goals that need no more work here. Problems share the list, so it is copied.
func (p *problem) close(unreachable map[*question]bool) {
	p.goals = slices.DeleteFunc(slices.Clone(p.goals), func(g goal) bool { return g.settled() || unreachable[g.question] })
}

func (p *problem) giveUp(reason string) {
	for _, g := range p.goals {
		g.doubt = reason
	}
	p.goals = nil
}

// tryInitialStates settles the goals that hold from the start. That spares an inventory of many objects
// one encoding for each.
func (r *reach) tryInitialStates(ctx context.Context) {
	const mostEvaluations = 2_000_000
	evaluations := 0
	for _, p := range r.problems {
		for _, g := range p.goals {
			if evaluations > mostEvaluations || ctx.Err() != nil {
				return
			}
			if p.object != nil && !g.settled() {
				evaluations += len(p.policy.Subjects)
				g.reached = slices.ContainsFunc(p.policy.Subjects, func(s *model.Entity) bool {
					return cpl.Holds(g.condition, &cpl.Frame{model.Subject: s.State, model.Object: p.object.State})
				})
			}
		}
	}
}
