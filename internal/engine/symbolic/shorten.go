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

// nearEnough is by how many steps an attack may exceed the shortest before much work goes into that.
const nearEnough = 2

// The work that goes into shortening an attack, besides half as much as went into finding it.
const (
	usualShortening = 5_000_000 // about a tenth of a second
	// Where one pool stands for unlike people, the planner picks them almost at random and has them log
	// in again and again. Its attacks are then worth this much more, and some more for each gate.
	mixedShortening, mixedPerGate = 15_000_000, 40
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
	work, size := usualShortening+s.attackWork/2, c.coarse.graph.Size()
	if mixesPeople(c.coarse.sys.Abstraction) {
		work += mixedShortening + mixedPerGate*size
	} else if work < leastPerGate*size {
		return attack, nil
	}
	short := shortener{c.problem, attack}
	err = short.amongCasts(ctx, c, work)
	return short.attack, err
}

// amongCasts spends some work on ever larger casts. It has the smallest save every step that it can.
// The others, which cost far more, only look for an attack that is not near enough to this one.
func (s *shortener) amongCasts(ctx context.Context, c *caster, work int) error {
	left := work
	pace := func(done int) bool {
		left -= done
		return left > 0 && ctx.Err() == nil
	}
	// Parallel steps soon find an attack that is much shorter, but seldom refute one.
	const triesInWork = 6
	for size := 2 * smallestCast; len(s.attack.Steps) > max(serialReach, size/2) && pace(0); size *= 2 {
		t := c.best(size, s.attack, pace)
		if err := s.inParallel(ctx, pace, t, work/triesInWork); err != nil {
			return err
		} else if t.isLast {
			break
		}
	}
	for size, few := 2*smallestCast, 0; ; size, few = 4*size, nearEnough {
		before := left
		t := c.best(size, s.attack, pace)
		// The next cast would take at least twice the work of this one.
		if proved, err := s.serially(ctx, pace, t, few); !proved || t.isLast || left < 2*(before-left) {
			return err
		}
	}
}

// inParallel shortens the attack until a try fails within some work, or a serial search can take over.
func (s *shortener) inParallel(ctx context.Context, pace portfolio.Pace, t troupe, work int) error {
	st, err := s.stageApart(ctx, pace, t)
	if st == nil {
		return err
	}
	search := bounded.New(st.sys, st.graph, st.goal.Lit, t.values)
	for len(s.attack.Steps) > serialReach {
		most := len(s.attack.Steps) - 1
		uses, _, err := st.find(ctx, within(work, pace), search, most)
		if uses == nil {
			return err
		}
		if isReal, err := s.adopt(ctx, uses, most); !isReal || err != nil {
			return err
		}
	}
	return nil
}

// mixesPeople tells whether some pool has many users, or initial subjects, that differ in more than their id.
func mixesPeople(abstraction system.Abstraction) bool {
	differ := func(entities []*model.Entity) bool {
		return len(entities) > 2*smallestCast && slices.ContainsFunc(entities, func(e *model.Entity) bool {
			return !e.State[model.IDIndex+1:].Equal(entities[0].State[model.IDIndex+1:])
		})
	}
	return slices.ContainsFunc(abstraction.Pools, func(pool system.Pool) bool { return differ(pool.Users) || differ(pool.Subjects) })
}
