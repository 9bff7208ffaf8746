package induct

import (
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/cdcl"
	"github.com/abacsym/abacsym/internal/engine/clausify"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// Relaxation over-approximates what can ever hold. The planner's graph is one.
type Relaxation interface {
	// Possible is false only if a literal holds in no reachable state, and the fact literals for
	// which it is false must form an inductive invariant that shows this.
	Possible(l circuit.Lit) bool
}

// Solver holds lemmas about a system, and answers queries under them. It is not safe for concurrent use.
type Solver struct {
	// System is a fork, to which callers may add predicates.
	System    *system.System
	c         *circuit.Circuit
	relaxed   Relaxation
	changes   map[circuit.Lit][]change    // the cache of changesOf
	reads     []reads                     // by node
	kinds     map[*circuit.Tally]sizeKind // the cache of kindOf
	initially *valuation
	lemmas    []*Lemma // some may be dropped

	sat         *clausify.Loader
	maxClauses  int
	reportsWork bool // the SAT solver does so itself; a query of any other counts for all its clauses
	// cite is set in a Solver that reads off an invariant, and so must account for all that it assumes. It
	// is told of each fact literal that the relaxation rules out, and gives that clause its tag.
	cite func(impossible circuit.Lit) int32

	loaded
	meter
	lifter
	asked               question
	assumptions, clause []solver.Lit // scratch space
}

// question is the last query: whether goal can hold or, if cube is set, an action can enter that.
type question struct {
	goal  circuit.Lit
	cube  system.Cube
	level Level
	from  *valuation // if set, the one state that the query is about
}

// New returns a Solver without lemmas. It takes over an empty SAT solver, which the caller must close.
func New(sys *system.System, relaxed Relaxation, sat solver.Solver) *Solver {
	sys = sys.Fork()
	s := newSolver(sys, relaxed, sat)
	s.maxClauses = spareClauses + 2*s.c.Size()
	s.sat.Impossible = func(l circuit.Lit) bool { return !relaxed.Possible(l) }
	return s
}

func newSolver(sys *system.System, relaxed Relaxation, sat solver.Solver) *Solver {
	s := &Solver{
		System: sys, c: sys.Circuit, relaxed: relaxed, sat: clausify.New(sys.Circuit, sat), maxClauses: math.MaxInt,
		changes: map[circuit.Lit][]change{}, kinds: map[*circuit.Tally]sizeKind{},
	}
	s.initially = s.inState(s.initialState())
	if builtin, ok := sat.(*cdcl.Solver); ok {
		builtin.Pace, s.reportsWork = s.Spend, true
	}
	s.reload()
	return s
}

// CanHold asks for a state within the lemmas of a level and above in which a goal holds.
func (s *Solver) CanHold(goal circuit.Lit, level Level) solver.Result {
	s.begin(question{goal: goal}, level)
	s.assumptions = append(s.assumptions, s.sat.Lit(goal))
	return s.solve()
}

// CanEnter asks for a step into a cube, from a state outside it and within the lemmas of a level and
// above. Unsat says that the cube's negation is inductive relative to those. The earlier a literal
// stands in the cube, the more likely it is to be in the core.
func (s *Solver) CanEnter(cube system.Cube, level Level) solver.Result {
	s.begin(question{cube: cube}, level)
	outside := s.sat.NewLit()
	s.clause = s.clause[:0]
	for _, l := range cube {
		s.clause = append(s.clause, s.sat.Lit(l.Not()))
	}
	s.sat.Require(outside, s.clause...)
	s.retire = append(s.retire, outside.Not())
	s.stale++
	for _, l := range cube {
		s.assumptions = append(s.assumptions, s.primed(l))
	}
	s.assumptions = append(s.assumptions, outside)
	return s.solve()
}

// TryEnter is CanEnter at level Always, for long shots. It answers Unknown after work in proportion to the
// search so far and to the system, and Sat without defining large counting circuits. Unless it is Unsat,
// it leaves no gates and no model behind.
func (s *Solver) TryEnter(cube system.Cube) solver.Result {
	const workPerEdge = 1000 // enough to refute each action by a few conflicts
	s.limit = 2*s.work + workPerEdge*s.c.Size()
	result := s.CanEnter(cube, Always)
	s.limit = math.MaxInt
	if result != solver.Unsat {
		s.reload()
	}
	return result
}

// CanBreak is CanEnter for the cube of a lemma, at the lemma's own level.
func (s *Solver) CanBreak(lemma *Lemma) solver.Result {
	s.begin(question{cube: lemma.Cube}, lemma.Level)
	for _, l := range lemma.Cube {
		s.assumptions = append(s.assumptions, s.primed(l))
	}
	return s.solve()
}

// Core gives, after CanEnter or CanBreak was Unsat, a part of the cube that no step enters either. The
// cube must not hold initially, and then the core does not.
func (s *Solver) Core() system.Cube {
	cube := s.asked.cube
	core := slices.DeleteFunc(slices.Clone(cube), func(l circuit.Lit) bool { return !s.sat.Failed(s.primes[l]) })
	if s.System.HoldsInitially(core) {
		core = append(core, cube[slices.IndexFunc(cube, func(l circuit.Lit) bool { return !s.System.HoldsInitially(system.Cube{l}) })])
	}
	return core
}

// Join gives, after CanEnter was Sat, the cube without the literals that the step turned true. A part of
// the cube that has one of those can be entered too.
func (s *Solver) Join() system.Cube {
	return slices.DeleteFunc(slices.Clone(s.asked.cube), func(l circuit.Lit) bool { return s.sat.Shows(l.Not()) })
}

// begin starts a query. Stale clauses slow every query down, so once they are many the solver is emptied
// and gets the lemmas anew. That also rids it of the gates that the search has left behind.
func (s *Solver) begin(q question, level Level) {
	if clauses := len(s.sat.Origins); clauses > s.maxClauses/2 {
		clear(s.changes)
		s.reload()
	} else if s.stale > minStale+clauses/staleShare {
		s.reload()
	}
	for _, off := range s.retire {
		s.sat.Add(clausify.Untagged, off)
	}
	q.level = level
	s.asked, s.retire, s.assumptions = q, s.retire[:0], s.assumptions[:0]
	if level != Always {
		s.assumptions = append(s.assumptions, s.switchOf(level))
	}
	if below := min(int(level), len(s.switches)) - 1; below >= 0 {
		s.assumptions = append(s.assumptions, s.switches[below].Not())
	}
}

// solve asks the SAT solver, again and again while its models need more counting circuits.
func (s *Solver) solve() solver.Result {
	for pinned := 0; ; {
		s.loadAll()
		for ; s.asked.from != nil && pinned < len(s.sat.Nodes); pinned++ {
			if n := s.sat.Nodes[pinned]; s.isStateLeaf(n) {
				s.assumptions = append(s.assumptions, s.sat.Lit(n.Lit().NotIf(!s.asked.from.holds(n.Lit()))))
			}
		}
		added := len(s.sat.Origins) - s.counted
		s.counted += added
		if !s.reportsWork {
			added = s.counted
		}
		if !s.Spend(queryWork + clauseWork*added) {
			return solver.Unknown
		}
		result := s.sat.Solve(s.ctx, s.assumptions...)
		s.stopped = s.stopped || result == solver.Unknown && s.work < s.limit
		if result != solver.Sat || s.limit < math.MaxInt || !s.refine() {
			return result
		}
	}
}
