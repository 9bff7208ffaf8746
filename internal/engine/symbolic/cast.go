package symbolic

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/bounded"
	"github.com/abacsym/abacsym/internal/engine/casting"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// The sizes of casts.
const smallestCast, largestCast = 8, 256

// caster runs bounded searches for one query among a few people at a time, the cast.
type caster struct {
	problem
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
		s.caster = &caster{problem: problem{s.policy, s.queries[query], v.sys.Abstraction.Numbers}, coarse: v.encoding, goal: v.goals[query]}
	}
	return s.caster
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

// attempt is a bounded search among one troupe.
type attempt struct {
	troupe
	*stage
	search *bounded.Search
}

// search looks for a run among ever more people, with ever more work. It may give up.
func (c *caster) search(ctx context.Context, pace portfolio.Pace) ([]use, error) {
	// The work for each place in a cast: this, and so much for each gate of its system.
	const placeWork, gateWork = 300_000, 10
	// A larger cast may only be harder to search, so the first goes on, with a share of the work.
	const firstShare = 2
	var first, latest attempt
	for size := smallestCast; pace(0); size = min(2*size, largestCast) {
		if !latest.isLast {
			t := c.best(size, nil, pace)
			// The best relaxed plan is cast whole, however many people it takes.
			if people := len(t.Users) + len(t.Subjects); people > 2*largestCast {
				return nil, nil
			} else if people > 2*size && !t.isLast {
				continue
			}
			st := latest.stage
			if st == nil || !slices.Equal(t.Users, latest.Users) || !slices.Equal(t.Subjects, latest.Subjects) {
				var err error
				st, err = c.stageApart(ctx, pace, t)
				if st == nil {
					return nil, err
				}
			}
			latest = attempt{t, st, bounded.New(st.sys, st.graph, st.goal.Lit, t.values)}
		}
		work := size * (placeWork + gateWork*latest.graph.Size())
		uses, outcome, err := latest.find(ctx, within(work, pace), latest.search, bounded.Any)
		switch {
		case uses != nil || err != nil || latest.isLast && outcome != bounded.Stopped:
			return uses, err
		case first.stage == nil:
			first = latest
		case first.search != latest.search:
			uses, outcome, err = first.find(ctx, within(work/firstShare, pace), first.search, bounded.Any)
			if uses != nil || err != nil {
				return uses, err
			} else if outcome != bounded.Stopped {
				first = latest
			}
		}
	}
	return nil, nil
}
