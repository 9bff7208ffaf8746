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

// troupe is who may act in a bounded search, and what they may choose.
type troupe struct {
	system.Pool
	values bounded.Values
	isLast bool // a larger one is of no use
}

// best gives about so many of the most promising people, the subject in question, and those who take
// part in an attack unless they are more. If pace stops it, the result is of no use.
func (c *caster) best(size int, attack *trace.Trace, pace portfolio.Pace) (t troupe) {
	if c.ranking == nil {
		c.ranking = casting.Rank(c.policy, c.query, c.coarse.sys, c.coarse.graph, c.goal, pace)
	}
	var cast casting.Cast
	if c.ranking != nil {
		cast = c.ranking.Best(size, pace)
	}
	if c.query.Subject != nil {
		cast.Actors = append(cast.Actors, casting.Actor{Entity: c.query.Subject, Kind: model.SubjectKind})
	}
	if attack != nil {
		if own := casting.Of(c.policy, attack); len(own.Actors) <= size {
			cast.Actors = append(cast.Actors, own.Actors...)
			cast.Values = cast.Values.Changed(slices.Collect(own.Values.All()), nil)
		}
	}
	var ids []int
	isPlaced := map[casting.Actor]bool{}
	for _, actor := range cast.Actors {
		switch {
		case isPlaced[actor]:
		case actor.Kind == model.UserKind:
			t.Users = append(t.Users, actor.Entity)
		default:
			t.Subjects = append(t.Subjects, actor.Entity)
		}
		isPlaced[actor], ids = true, append(ids, actor.ID())
	}
	t.values, t.isLast = cast.Values.Changed(ids, nil).Has, cast.IsWhole || size >= largestCast
	if t.isLast {
		t.values = bounded.AllValues
	}
	return t
}

// stage encodes some people and nobody else: a pool for each user, and each subject tracked.
func (c *caster) stage(ctx context.Context, pace portfolio.Pace, t troupe) (*stage, error) {
	if !pace(0) || len(t.Users)+len(t.Subjects) > 2*largestCast {
		return nil, nil
	}
	abstraction := system.Abstraction{Tracked: t.Subjects, Numbers: c.coarse.sys.Abstraction.Numbers}
	for i := range t.Users {
		abstraction.Pools = append(abstraction.Pools, system.Pool{Users: t.Users[i : i+1]})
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
		t := c.best(size, nil, pace)
		if !t.isLast && len(t.Users)+len(t.Subjects) >= 2*size {
			continue
		}
		st, err := c.stage(ctx, pace, t)
		if st == nil {
			return nil, err
		}
		budget := size * (200_000 + 10*st.graph.Size())
		if t.isLast {
			budget = math.MaxInt
		}
		uses, _, err := st.find(ctx, within(budget, pace), bounded.New(st.sys, st.graph, st.goal.Lit, t.values), bounded.Any)
		if uses != nil || err != nil || t.isLast {
			return uses, err
		}
	}
}
