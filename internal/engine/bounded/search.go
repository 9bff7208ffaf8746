package bounded

import (
	"context"
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

const (
	// MaxFrames is the depth at which the search ends. Longer attacks are for the planner.
	MaxFrames = 200
	// maxSize bounds the nodes and edges of an unrolling, and so its memory.
	maxSize = 4_000_000
	// Any is the limit on steps that allows every run.
	Any = math.MaxInt - 1
)

// Outcome says how a call of Find has ended.
type Outcome uint8

// The outcomes.
const (
	Found    Outcome = iota
	None             // there is no run of so few steps
	Stopped          // by pace or the context
	TooLarge         // there is none in as many frames as the search can have
)

// Search looks for runs to one goal. It is not safe for concurrent use.
type Search struct {
	*unrolling
	most   int     // the limit on steps in the latest call of Find
	lowest int     // under that limit, no run has fewer frames
	round  float64 // the work for that depth, as a multiple of the least

	pace     portfolio.Pace
	reported int  // how much work pace has been told of
	stopped  bool // by pace
}

// New prepares a search. The graph must be that of the system, with the goal among its goals.
func New(sys *system.System, graph *plan.Graph, goal circuit.Lit, values Values) *Search {
	return &Search{unrolling: newUnrolling(sys, graph, goal, values), most: -1}
}

// Find looks for a run of at most so many steps. What it learns serves the later calls.
//
// It is hardest to refute a depth that is only just too low, so the search does not wait for that. It
// goes over the depths in rounds, each with twice the work of the last, and gives every depth that
// it leaves open a fixed share of the work of the one before.
func (s *Search) Find(ctx context.Context, pace portfolio.Pace, most int) ([]system.Step, Outcome) {
	// The least work that is worth a call of the solver is this, plus a pass over the formula.
	const leastWork = 200_000
	// Each depth that it tries is a sixth above the last, and gets this share of the work.
	const growth, deeperShare = 6, 0.7
	if !s.graph.Possible(s.goal) || Fewest(s.sys, s.graph, s.goal) > most {
		return nil, None
	}
	if most > s.most {
		s.lowest = s.graph.Earliest(s.goal)
	}
	if most != s.most {
		s.round = 1
	}
	s.most, s.pace, s.stopped = most, pace, false
	enough := most + 1 // frames: one for each step, and one for the first restart
	if s.normal != nil && !s.normal.restartsFirst {
		enough = most
	}
	highest := min(enough, MaxFrames)
	for ; s.lowest <= highest; s.round *= 2 {
		for depth, share := s.lowest, s.round; share >= 1; depth = min(highest, depth+1+depth/growth) {
			for len(s.frames) < depth && s.c.Size() < maxSize && s.proceed() {
				s.addFrame(s.proceed)
			}
			if s.stopped {
				return nil, Stopped
			} else if len(s.frames) < depth {
				depth, highest = len(s.frames), len(s.frames)
			}
			result := s.solveAt(ctx, depth, int(share*float64(leastWork+4*s.c.Size())))
			switch {
			case result == solver.Sat:
				return s.steps(depth), Found
			case result == solver.Unsat:
				s.lowest = max(s.lowest, depth+1)
			case s.stopped || ctx.Err() != nil:
				return nil, Stopped
			default:
				share *= deeperShare
			}
			if depth == highest {
				break
			}
		}
	}
	if s.lowest > enough {
		return nil, None
	}
	return nil, TooLarge
}

// solveAt spends some work on finding a run of so many frames. Some of them may be idle.
func (s *Search) solveAt(ctx context.Context, depth, work int) solver.Result {
	assumed := []circuit.Lit{s.goals[depth]}
	if s.most != Any && s.normal == nil {
		assumed = append(assumed, s.atLeast(s.costs(depth), s.most+1).Not())
	}
	return s.solve(ctx, s.proceed, work, assumed...)
}

// costs has a literal for each choice in the first frames, which holds if a real step is chosen.
func (s *Search) costs(frames int) (costs []circuit.Lit) {
	for _, frame := range s.frames[:frames] {
		for _, chosen := range frame {
			if chosen.costs != circuit.False {
				costs = append(costs, chosen.costs)
			}
		}
	}
	return costs
}

// proceed reports to pace when that is due, and tells whether the search may go on.
func (s *Search) proceed() bool {
	const reportEvery = 4000 // a report may switch coroutines, which costs many units
	if !s.stopped && s.work-s.reported >= reportEvery {
		s.stopped, s.reported = !s.pace(s.work-s.reported), s.work
	}
	return !s.stopped
}

func hasRestarts(sys *system.System) bool {
	return slices.ContainsFunc(sys.Actions, func(a *system.Action) bool { return a.Restart != nil })
}
