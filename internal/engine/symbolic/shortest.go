package symbolic

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/bounded"
	"github.com/abacsym/abacsym/internal/engine/pooling"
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
// one; see [poolsFor]. It rests on the solver, and is not checked as that of SAFE is.
func Shortest(ctx context.Context, p *model.Policy, q model.Query, attack *trace.Trace, _ Options) (shortest *trace.Trace, proved bool, err error) {
	// firstBound keeps the system small at first, in case that a long attack is far from the shortest.
	const firstBound = 16
	pace := func(int) bool { return ctx.Err() == nil }
	var tracked []*model.Entity
	if q.Subject != nil {
		tracked = append(tracked, q.Subject)
	}
	var st *stage
	atLeast := 0 // no real run has fewer steps
	for bound := 0; atLeast < len(attack.Steps); {
		most := min(bound, len(attack.Steps)-1)
		if pools := poolsFor(p, q, most); st == nil || pools != len(st.sys.Abstraction.Pools) {
			st, err = newStage(ctx, pace, p, q, everybodyIn(p, tracked, pools))
			if st == nil {
				return attack, false, err
			}
		}
		uses, outcome, err := st.find(ctx, pace, most)
		switch {
		case err != nil:
			return nil, false, err
		case outcome == bounded.None:
			atLeast = max(most+1, bounded.Fewest(st.sys, st.graph, st.goal.Lit))
			bound = max(firstBound, 2*atLeast)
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
		before := len(tracked)
		for _, u := range uses {
			if u.history.pool != nil && !slices.Contains(tracked, u.history.origin) {
				tracked = append(tracked, u.history.origin)
			}
		}
		if len(tracked) == before {
			return nil, false, fault.Errorf("a run without pooled subjects is not real")
		}
		st = nil
	}
	return attack, true, nil
}

// poolsFor says how many pools with everybody in them allow every real run of at most so many steps,
// in no more steps if restarts are not counted, and in at most one frame more than it has steps.
//
// A subject is used when it modifies the object, or holds the permission at the end. Its own steps, its
// creation and its modifications, depend on nothing else. So each can be put off until just before the
// subject's next use, or dropped if there is none. One spare pool then serves for every use of an
// initial subject before its first own step, and for every subject that is used just once after that
// step: the pool starts over, takes the subject's steps and is used. Each other subject gets a pool to
// itself. It accounts for an own step and two uses, so for three steps of the run, or two if it is the
// holder. A restart shares a frame with the object's step before it, so only the first needs its own.
func poolsFor(p *model.Policy, q model.Query, steps int) int {
	if !p.HasRules(model.ModifyObject) || !p.HasRules(model.CreateSubject) && !p.HasRules(model.ModifySubject) {
		return 1 // no subject has both an own step and two uses
	}
	if q.Subject == nil {
		steps++ // the holder may be in a pool
	}
	return 1 + steps/3
}

// everybodyIn tracks some subjects, and has so many pools that each stand for all the rest.
func everybodyIn(p *model.Policy, tracked []*model.Entity, pools int) system.Abstraction {
	all := system.Abstraction{Pools: []system.Pool{{Users: p.Users, Subjects: p.Subjects}}, Numbers: pooling.Choose(p, nil).Numbers}
	abstraction := pooling.Refine(all, tracked)
	abstraction.Pools = slices.Repeat(abstraction.Pools, pools)
	return abstraction
}
