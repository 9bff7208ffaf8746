package symbolic

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/bounded"
	"github.com/abacsym/abacsym/internal/engine/pooling"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// Shortest looks for ever shorter attacks than a replayed one, under the exact semantics, until it has
// proved that no real run is shorter. It gives up, with the best so far, when ctx ends or the proof
// would take too much memory. Whatever it gives has been replayed. An error is a fault in abacsym.
//
// The proof is that a bounded search finds no run of fewer steps on a system which allows every real
// one; see [bounded.NewSerial]. It rests on the solver, and is not checked as that of SAFE is.
func Shortest(ctx context.Context, p *model.Policy, q model.Query, attack *trace.Trace, _ Options) (shortest *trace.Trace, proved bool, err error) {
	everybody := troupe{Pool: system.Pool{Users: p.Users, Subjects: p.Subjects}, values: bounded.AllValues}
	return shortestAmong(ctx, func(int) bool { return ctx.Err() == nil }, p, q, everybody, pooling.Choose(p, nil).Numbers, attack)
}

// shortestAmong is Shortest for the runs of some people.
func shortestAmong(ctx context.Context, pace portfolio.Pace, p *model.Policy, q model.Query, t troupe, numbers []*model.Scope, attack *trace.Trace) (_ *trace.Trace, proved bool, err error) {
	// firstBound keeps the system small at first, in case that a long attack is far from the shortest.
	const firstBound = 16
	abstraction := system.Abstraction{Pools: []system.Pool{t.Pool}, Numbers: numbers}
	if q.Subject != nil {
		abstraction = pooling.Refine(abstraction, []*model.Entity{q.Subject})
	}
	var st *stage
	var search *bounded.Search
	atLeast := 0 // no real run has fewer steps
	for bound := firstBound; atLeast < len(attack.Steps); {
		most := min(bound, len(attack.Steps)-1)
		if pools := bounded.PoolsFor(p, q, most); st == nil || pools > len(st.sys.Abstraction.Pools) {
			repeated := abstraction
			repeated.Pools = slices.Repeat(abstraction.Pools, pools)
			repeated.Pools[0].Users = nil
			st, err = newStage(ctx, pace, p, q, repeated)
			if st == nil {
				return attack, false, err
			}
			search = bounded.NewSerial(st.sys, st.graph, st.goal.Lit, t.values)
		}
		uses, outcome, err := st.find(ctx, pace, search, most)
		switch {
		case err != nil:
			return nil, false, err
		case outcome == bounded.None:
			// The relaxation needs no more than one pool of everybody, so its bound holds for longer runs too.
			atLeast = max(most+1, bounded.Fewest(st.sys, st.graph, st.goal.Lit))
			bound = 2 * atLeast
			if atLeast >= bounded.MaxFrames {
				return attack, atLeast >= len(attack.Steps), nil
			}
			continue
		case outcome != bounded.Found:
			return attack, false, nil
		}
		if found, _ := concretize(uses); found != nil && len(found.Steps) <= most {
			attack, err = Confirm(ctx, p, q, found)
			if err != nil {
				return nil, false, err
			}
			continue
		}
		// The run has had some initial subject in two places, which it cannot once they are tracked.
		var pooled []*model.Entity
		for _, u := range uses {
			if u.history.pool != nil && !slices.Contains(pooled, u.history.origin) {
				pooled = append(pooled, u.history.origin)
			}
		}
		if len(pooled) == 0 {
			return nil, false, fault.Errorf("a run without pooled subjects is not real")
		}
		abstraction, st = pooling.Refine(abstraction, pooled), nil
	}
	return attack, true, nil
}
