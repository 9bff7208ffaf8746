package symbolic

import (
	"context"
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/bounded"
	"github.com/abacsym/abacsym/internal/engine/casting"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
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
	if !pace(0) || len(cast) > 2*largestCast {
		return nil, nil
	}
	people := c.peopleOf(cast)
	abstraction := system.Abstraction{Tracked: people.Subjects, Numbers: c.coarse.sys.Abstraction.Numbers}
	for i := range people.Users {
		abstraction.Pools = append(abstraction.Pools, system.Pool{Users: people.Users[i : i+1]})
	}
	return newStage(ctx, pace, c.policy, c.query, abstraction)
}

// peopleOf has each of some actors once, and the subject in question.
func (c *caster) peopleOf(cast []casting.Actor) (people system.Pool) {
	if c.query.Subject != nil {
		people.Subjects = append(people.Subjects, c.query.Subject)
	}
	for _, actor := range cast {
		list := &people.Subjects
		if actor.Kind == model.UserKind {
			list = &people.Users
		}
		if !slices.Contains(*list, actor.Entity) {
			*list = append(*list, actor.Entity)
		}
	}
	return people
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
		uses, _, err := st.find(ctx, within(budget, pace), bounded.New(st.sys, st.graph, st.goal.Lit), bounded.Any)
		if uses != nil || err != nil || isLast {
			return uses, err
		}
	}
}
