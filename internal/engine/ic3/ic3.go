package ic3

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/induct"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// maxObligations bounds the queue. Past it, a blocked obligation is not tried again in later frames,
// which costs only speed.
const maxObligations = 200_000

// Outcome says how a search ended.
type Outcome uint8

// The outcomes.
const (
	Open    Outcome = iota // the search was stopped
	Proved                 // the goal is unreachable
	Refuted                // the goal is reachable
)

// obligation is a cube that must be shown unreachable, because each of its states leads to the goal:
// action takes it into the cube of next, and so on.
type obligation struct {
	cube   system.Cube
	action *system.Action
	next   *obligation // nil if the cube lies in the goal
}

// search is a run of IC3. Frame 0 is the initial state. Frame k is the lemmas of level k and above, so
// each lemma is stored once, at the last frame that it is known to hold in. Frame k contains every state
// within k steps of the initial one, and every successor of frame k-1.
type search struct {
	*induct.Solver
	top      induct.Level    // the frontier; earlier frames exclude the goal
	queue    [][]*obligation // a stack for each frame, of the obligations to block there
	queued   int             // the obligations in all stacks
	lemmas   []lemma         // oldest first
	counting counting
	activity map[circuit.Lit]int // how many lemmas each literal has been in
}

// Decide proves or refutes that a goal is unreachable, unless pace or ctx stops it. With Proved, the
// solver's lemmas at level Always exclude the goal, and they help with later goals. With Refuted it
// returns the steps to the goal.
func Decide(ctx context.Context, s *induct.Solver, goal circuit.Lit, pace portfolio.Pace) (Outcome, []system.Step) {
	s.Start(ctx, pace)
	s.Forget()
	f := search{Solver: s, counting: counting{totals: totalsOf(s.System), spare: wastePerEdge * s.System.Circuit.Size()}, activity: map[circuit.Lit]int{}}
	for ; !s.Stopped(); f.top++ {
		f.queue = append(f.queue, nil)
		for s.CanHold(goal, f.top) == solver.Sat {
			cube, _ := f.lift()
			if start := f.block(&obligation{cube: cube}); start != nil {
				return f.attack(start)
			}
		}
		if f.propagate() {
			return Proved, nil
		}
	}
	return Open, nil
}

// lift adds to the cube of a model what its predicates imply. A lemma of such a literal alone covers all
// values of the quantity in between, which the two that imply it would go through one by one. So it is
// among the last to be dropped.
func (f *search) lift() (system.Cube, *system.Action) {
	const impliedActivity = 1 << 20
	cube, action := f.Lift()
	for _, l := range f.Implied(cube) {
		cube, f.activity[l] = append(cube, l), max(f.activity[l], impliedActivity)
	}
	slices.Sort(cube)
	return cube, action
}

// attack gives the steps from an obligation that holds initially to the goal.
func (f *search) attack(o *obligation) (Outcome, []system.Step) {
	var links []induct.Link
	for ; o.next != nil; o = o.next {
		links = append(links, induct.Link{Action: o.action, Into: o.next.cube})
	}
	if steps, ok := f.Steps(links); ok {
		return Refuted, steps
	}
	return Open, nil
}

// block blocks a cube of goal states in the top frame, and its predecessors in the frames before, lowest
// frame first. If it meets an obligation that holds initially, it returns that. It returns nil once the
// goal is worth asking about again, or when the search is stopped.
func (f *search) block(bad *obligation) *obligation {
	clear(f.queue)
	f.queued = 0
	for fresh, level := bad, f.top; level <= f.top && f.Spend(1); {
		switch {
		case fresh == nil && len(f.queue[level]) == 0:
			level++
		case fresh == nil:
			fresh = f.work(level)
			if fresh != nil {
				level--
			}
		case f.System.HoldsInitially(fresh.cube):
			return fresh
		case f.learnByCount(fresh.cube):
			return nil // such a lemma is likely to settle many obligations
		default:
			if f.blockedUpTo(fresh.cube) >= level || !f.blockBeyond(fresh.cube) {
				f.enqueue(fresh, level)
			}
			fresh = nil
		}
	}
	return nil
}

// work blocks the last obligation of a level, or else gives a predecessor of it in the frame before.
func (f *search) work(level induct.Level) (predecessor *obligation) {
	stack := f.queue[level]
	o := stack[len(stack)-1]
	blockedUpTo := f.blockedUpTo(o.cube)
	if blockedUpTo < level {
		switch f.CanEnter(f.byActivity(o.cube), level-1) {
		case solver.Unknown:
			return nil
		case solver.Sat:
			cube, action := f.lift()
			return &obligation{cube, action, o}
		case solver.Unsat:
			blockedUpTo = f.learn(f.Core(), level, maxCTGs)
		}
	}
	f.queue[level] = stack[:len(stack)-1]
	f.queued--
	// The cube has to be blocked in later frames too. Trying that at once also finds attacks that are
	// longer than there are frames.
	if blockedUpTo < f.top && f.queued < maxObligations {
		f.enqueue(o, blockedUpTo+1)
	}
	return nil
}

func (f *search) enqueue(o *obligation, level induct.Level) {
	f.queue[level] = append(f.queue[level], o)
	f.queued++
}
