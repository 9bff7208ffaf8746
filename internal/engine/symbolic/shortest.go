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

// serialReach is the number of steps up to which a serial search is likely to find an attack. It starts
// there if the attack that it has is longer, so that its system is small.
const serialReach = 16

// Shortest looks for ever shorter attacks than a replayed one, under the exact semantics, until it has
// proved that no real run is shorter. It gives up, with the best so far, when ctx ends or the proof
// would take too much memory. Whatever it gives has been replayed. An error is a fault in abacsym.
//
// The proof is that a bounded search finds no run of fewer steps on a system which allows every real
// one; see [bounded.NewSerial]. It rests on the solver, and is not checked as that of SAFE is.
func Shortest(ctx context.Context, p *model.Policy, q model.Query, attack *trace.Trace) (shortest *trace.Trace, proved bool, err error) {
	s := shortener{problem: problem{p, q, pooling.Choose(p, nil).Numbers}, attack: attack}
	everybody := troupe{Pool: system.Pool{Users: p.Users, Subjects: p.Subjects}, values: bounded.AllValues}
	proved, err = s.serially(ctx, func(int) bool { return ctx.Err() == nil }, everybody, 0)
	return s.attack, proved, err
}

// shortener has the best attack so far.
type shortener struct {
	problem
	attack *trace.Trace // replayed
}

// adopt takes a run as the best attack, if real subjects can carry it out in at most so many steps.
func (s *shortener) adopt(ctx context.Context, uses []use, most int) (isReal bool, err error) {
	found, _ := concretize(uses)
	if found == nil || len(found.Steps) > most {
		return false, nil
	}
	s.attack, err = Confirm(ctx, s.policy, s.query, found)
	return true, err
}

// serially shortens the attack until it has proved that a troupe cannot save more than a few steps.
func (s *shortener) serially(ctx context.Context, pace portfolio.Pace, t troupe, few int) (proved bool, err error) {
	people := system.Abstraction{Pools: []system.Pool{t.Pool}}
	if s.query.Subject != nil {
		people = pooling.Refine(people, []*model.Entity{s.query.Subject})
	}
	var st *stage
	var search *bounded.Search
	atLeast := 0 // the troupe has no run of fewer steps
	for atLeast+few < len(s.attack.Steps) {
		if atLeast >= bounded.MaxFrames {
			return false, nil
		}
		most := min(max(serialReach, 2*atLeast), len(s.attack.Steps)-few-1)
		if count := bounded.PoolsFor(s.policy, s.query, most); st == nil || count > len(st.sys.Abstraction.Pools) {
			pools := slices.Repeat(people.Pools, count)
			pools[0].Users = nil
			st, err = s.stage(ctx, pace, people.Tracked, pools)
			if st == nil {
				return false, err
			}
			search = bounded.NewSerial(st.sys, st.graph, st.goal.Lit, t.values)
		}
		uses, outcome, err := st.find(ctx, pace, search, most)
		if outcome == bounded.None {
			// The relaxation needs just one pool of everybody, so its bound holds for longer runs too.
			atLeast = max(most+1, bounded.Fewest(st.sys, st.graph, st.goal.Lit))
			continue
		} else if uses == nil {
			return false, err
		}
		if isReal, err := s.adopt(ctx, uses, most); err != nil {
			return false, err
		} else if isReal {
			continue
		}
		// The run has had an initial subject in two places, which it cannot once that is tracked.
		pooled := pooledIn(uses)
		if len(pooled) == 0 {
			return false, fault.Errorf("a run without pooled subjects is not real")
		}
		people, st = pooling.Refine(people, pooled), nil
	}
	return true, nil
}

// pooledIn lists the initial subjects that pools have stood for.
func pooledIn(uses []use) (subjects []*model.Entity) {
	for _, u := range uses {
		if u.history.pool != nil && !slices.Contains(subjects, u.history.origin) {
			subjects = append(subjects, u.history.origin)
		}
	}
	return subjects
}
