package symbolic

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/bounded"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// nearEnough is by how many steps an attack may exceed the lower bound, and be left as it is.
const nearEnough = 2

// The work that goes into shortening an attack, besides as much as went into finding it.
const (
	usualShortening = 6_000_000 // about a tenth of a second
	// Where one pool stands for unlike people, the planner picks them almost at random and has them log
	// in again and again. Its attacks are then worth this much more, and some more for each gate.
	mixedShortening, mixedPerGate = 20_000_000, 100
	// With less than this for each gate, the search would end before it has unrolled a few frames.
	leastPerGate = 150
)

// shorten confirms an attack on the first query, and spends some work on finding a shorter one.
func (s *Search) shorten(ctx context.Context, attack *trace.Trace) (*trace.Trace, error) {
	attack, err := Confirm(ctx, s.policy, s.queries[0], attack)
	c := s.casterFor(0)
	if err != nil || c == nil || s.AnyAttack {
		return attack, err
	}
	// An attack that is minimized has a step only if it needs one.
	if len(attack.Steps) <= nearEnough+max(1, bounded.Fewest(c.coarse.sys, c.coarse.graph, c.goal.Lit)) {
		return attack, nil
	}
	work, size := usualShortening+s.attackWork, c.coarse.graph.Size()
	if mixesPeople(c.coarse.sys.Abstraction) {
		work += mixedShortening + mixedPerGate*size
	} else if work < leastPerGate*size {
		return attack, nil
	}
	pace := within(work, func(int) bool { return ctx.Err() == nil })
	attack, err = c.shortenInParallel(ctx, pace, attack, work)
	for size, proved := 2*smallestCast, true; err == nil && proved; size *= 4 {
		t := c.best(size, attack, pace)
		attack, proved, err = shortestAmong(ctx, pace, c.policy, c.query, t, c.coarse.sys.Abstraction.Numbers, attack)
		if t.isLast {
			break
		}
	}
	return attack, err
}

// mixesPeople tells whether some pool has users, or initial subjects, that differ in more than their id.
func mixesPeople(abstraction system.Abstraction) bool {
	differ := func(entities []*model.Entity) bool {
		return slices.ContainsFunc(entities, func(e *model.Entity) bool {
			return !e.State[model.IDIndex+1:].Equal(entities[0].State[model.IDIndex+1:])
		})
	}
	return slices.ContainsFunc(abstraction.Pools, func(pool system.Pool) bool { return differ(pool.Users) || differ(pool.Subjects) })
}

// shortenInParallel takes parallel steps, with which a search soon finds an attack that is much shorter.
// It seldom refutes one, so each try gets only a share of the work. While the attack stays long,
// the cast may have no attack at all, and is widened.
func (c *caster) shortenInParallel(ctx context.Context, pace portfolio.Pace, attack *trace.Trace, work int) (*trace.Trace, error) {
	const triesInWork = 10
	for size := 2 * smallestCast; ; size *= 2 {
		t := c.best(size, attack, pace)
		st, err := c.stage(ctx, pace, t)
		if st == nil {
			return attack, err
		}
		search := bounded.New(st.sys, st.graph, st.goal.Lit, t.values)
		for len(attack.Steps) > 0 {
			uses, _, err := st.find(ctx, within(work/triesInWork, pace), search, len(attack.Steps)-1)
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
		if t.isLast || len(attack.Steps) <= size {
			return attack, nil
		}
	}
}
