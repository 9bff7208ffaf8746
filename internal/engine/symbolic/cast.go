package symbolic

import (
	"context"
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/bounded"
	"github.com/abacsym/abacsym/internal/engine/casting"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// The sizes of casts. Each is twice as large as the one before.
const smallestCast, largestCast = 8, 256

// caster runs bounded searches for one query among a few people at a time, the cast. Each of them is
// a component, so every run that it finds is real.
type caster struct {
	policy  *model.Policy
	query   model.Query
	coarse  *encoding // has everybody
	goal    system.Goal
	ranking *casting.Ranking // made when first needed
}

// casterFor gives nil where a bounded search has no chance.
func (s *Search) casterFor(query int) *caster {
	v := s.views[0]
	if s.OnlyIC3 || v.encoding == nil || v.graph.Earliest(v.goals[query].Lit) > bounded.MaxFrames {
		return nil
	}
	if s.caster == nil || !s.caster.query.Equal(s.queries[query]) {
		s.caster = &caster{policy: s.policy, query: s.queries[query], coarse: v.encoding, goal: v.goals[query]}
	}
	return s.caster
}

// best gives about so many of the most promising actors, and tells whether a larger cast is of no use.
func (c *caster) best(size int, pace portfolio.Pace) (cast []casting.Actor, isLast bool) {
	if c.ranking == nil {
		c.ranking = casting.Rank(c.policy, c.query, c.coarse.sys, c.coarse.graph, c.goal, pace)
	}
	if c.ranking != nil {
		cast = c.ranking.Best(size, pace)
	}
	return cast, len(cast) < size || size >= largestCast
}

// stage encodes some actors and nobody else: a pool for each user, and each subject tracked.
func (c *caster) stage(ctx context.Context, pace portfolio.Pace, cast []casting.Actor) (*stage, error) {
	abstraction := system.Abstraction{Numbers: c.coarse.sys.Abstraction.Numbers}
	if c.query.Subject != nil {
		cast = append(slices.Clip(cast), casting.Actor{Entity: c.query.Subject, Kind: model.SubjectKind})
	}
	isPlaced := map[casting.Actor]bool{}
	for _, actor := range cast {
		switch {
		case isPlaced[actor]:
		case actor.Kind == model.UserKind:
			abstraction.Pools = append(abstraction.Pools, system.Pool{Users: []*model.Entity{actor.Entity}})
		default:
			abstraction.Tracked = append(abstraction.Tracked, actor.Entity)
		}
		isPlaced[actor] = true
	}
	if !pace(0) || len(isPlaced) > 2*largestCast {
		return nil, nil
	}
	return newStage(ctx, pace, c.policy, c.query, abstraction)
}

// within stops a search after so much work, if pace does not before.
func within(work int, pace portfolio.Pace) portfolio.Pace {
	return func(done int) bool {
		work -= done
		return pace(done) && work > 0
	}
}

// search looks for a run among ever more people, with ever more work. It may give up.
func (c *caster) search(ctx context.Context, pace portfolio.Pace) ([]use, error) {
	for size := smallestCast; ; size *= 2 {
		cast, isLast := c.best(size, pace)
		if !isLast && len(cast) >= 2*size {
			continue
		}
		st, err := c.stage(ctx, pace, cast)
		if st == nil {
			return nil, err
		}
		budget := size * (200_000 + 10*st.graph.Size())
		if isLast {
			budget = math.MaxInt
		}
		uses, _, err := st.find(ctx, within(budget, pace), bounded.Any)
		if uses != nil || err != nil || isLast {
			return uses, err
		}
	}
}

// shorten spends some work on attacks that are shorter than a confirmed one, and gives the best.
func (c *caster) shorten(ctx context.Context, attack *trace.Trace, work int) (*trace.Trace, error) {
	pace := within(work, func(int) bool { return ctx.Err() == nil })
	for size := 2 * smallestCast; ; size *= 2 {
		cast, isLast := c.best(size, pace)
		if actors := actorsIn(c.policy, attack); len(actors) <= size {
			cast = append(cast, actors...)
		}
		st, err := c.stage(ctx, pace, cast)
		if st == nil {
			return attack, err
		}
		share := pace
		if !isLast {
			share = within(work/4, pace)
		}
		for len(attack.Steps) > 0 {
			uses, _, err := st.find(ctx, share, len(attack.Steps)-1)
			if err != nil {
				return nil, err
			} else if uses == nil {
				break
			}
			shorter, _ := concretize(uses)
			attack, err = Confirm(ctx, c.policy, c.query, shorter)
			if err != nil {
				return nil, err
			}
		}
		if isLast {
			return attack, nil
		}
	}
}

// actorsIn lists the users who create subjects in an attack, and the initial subjects that take part.
func actorsIn(p *model.Policy, attack *trace.Trace) (actors []casting.Actor) {
	named := map[trace.Entity]bool{trace.Subject(attack.Holder): true}
	for i := range attack.Steps {
		if step := &attack.Steps[i]; step.Op != model.ModifySubject {
			named[trace.ActorOf(step)] = true
		}
	}
	for kind, entities := range [][]*model.Entity{model.UserKind: p.Users, model.SubjectKind: p.Subjects} {
		for _, e := range entities {
			if named[trace.Entity{Kind: model.Kind(kind), Name: e.Name}] {
				actors = append(actors, casting.Actor{Entity: e, Kind: model.Kind(kind)})
			}
		}
	}
	return actors
}
