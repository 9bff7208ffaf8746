package induct

import (
	"context"
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/cdcl"
	"github.com/abacsym/abacsym/internal/engine/clausify"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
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

// A solver may hold minStale clauses that serve no query any more, and one more for every staleShare
// that it has.
const minStale, staleShare = 1000, 8

// Work is counted in the ticks of the built-in solver. These are the prices of what else takes time.
const (
	clauseWork = 8
	queryWork  = 50
	// reportEvery is the work between two reports, which may switch coroutines.
	reportEvery = 4000
)

// Solver holds lemmas about a system, and answers queries under them. It is not safe for concurrent use.
type Solver struct {
	// System is a fork, to which callers may add predicates.
	System    *system.System
	c         *circuit.Circuit
	relaxed   Relaxation
	changes   map[circuit.Lit][]change // the cache of changesOf
	reads     []reads                  // by node
	kinds     map[*circuit.Tally]sizeKind
	initially *valuation
	lemmas    []*Lemma // some may be dropped

	loaded
	meter
	lifter
	asked question
}

// loaded is what the SAT solver has been given since it was last emptied.
type loaded struct {
	sat      *clausify.Loader
	switches []solver.Lit // by level: the lemmas of that level and above hold
	primes   map[circuit.Lit]solver.Lit
	branches map[int]solver.Lit
	firings  []firing
	guarded  []bool // by action: it is among them
	ladders  []*ladder
	ladderOf map[[2]Quantity]*ladder
	axioms   int          // how many of the system's axioms are there
	links    int          // and how many links the circuit had then, or -1
	seen     int          // how many of the solver's variables have been looked at for state
	stale    int          // clauses of earlier queries, and of lemmas that have moved or gone
	retire   []solver.Lit // the switches of the last query's own clauses
	// unit, if set, is told of each literal that the relaxation rules out, and gives its clause a tag.
	unit func(impossible circuit.Lit) int32

	assumptions, clause []solver.Lit
}

// meter reports work, and decides when to stop.
type meter struct {
	ctx      context.Context
	pace     portfolio.Pace
	work     int // since Start
	reported int
	limit    int // the work at which TryEnter gives up
	counted  int // the clauses that have been counted as work
	stopped  bool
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
	s := &Solver{System: sys, c: sys.Circuit, relaxed: relaxed, changes: map[circuit.Lit][]change{}}
	s.kinds, s.initially = map[*circuit.Tally]sizeKind{}, s.inState(s.initialState())
	s.use(sat)
	s.sat.Impossible = func(l circuit.Lit) bool { return !relaxed.Possible(l) }
	return s
}

func (s *Solver) use(sat solver.Solver) {
	s.loaded = loaded{sat: clausify.New(s.c, sat), primes: map[circuit.Lit]solver.Lit{}, links: -1, guarded: make([]bool, len(s.System.Actions)), ladderOf: map[[2]Quantity]*ladder{}, branches: map[int]solver.Lit{}}
	s.counted = 0
	if builtin, ok := sat.(*cdcl.Solver); ok {
		builtin.Pace = s.Spend
	}
}

// Start begins a search. Once ctx ends or pace gives false, every query answers Unknown.
func (s *Solver) Start(ctx context.Context, pace portfolio.Pace) {
	s.meter = meter{ctx: ctx, pace: pace, counted: s.counted, limit: math.MaxInt}
}

// Spend counts work, and tells whether the search may go on.
func (s *Solver) Spend(work int) bool {
	s.work += work
	if s.work-s.reported >= reportEvery && !s.stopped {
		s.stopped = !s.pace(s.work-s.reported) || s.ctx.Err() != nil
		s.reported = s.work
	}
	return !s.stopped && s.work < s.limit
}

// Work is the work done since Start.
func (s *Solver) Work() int { return s.work }

// Stopped tells that a query has answered Unknown, or that the next one will.
func (s *Solver) Stopped() bool { return s.stopped }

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
	const workPerEdge = 1000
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
	if s.stale > minStale+len(s.sat.Origins)/staleShare {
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

func (s *Solver) reload() {
	s.sat.Reset()
	clear(s.primes)
	clear(s.branches)
	clear(s.guarded)
	s.switches, s.firings, s.retire = s.switches[:0], s.firings[:0], s.retire[:0]
	clear(s.ladderOf)
	s.ladders, s.axioms, s.links, s.seen, s.stale, s.counted = s.ladders[:0], 0, -1, 0, 0, 0
	for _, lemma := range s.Lemmas() {
		s.load(lemma)
	}
}

// switchOf gives the literal that switches on the lemmas of a level, and of those above it.
func (s *Solver) switchOf(level Level) solver.Lit {
	for len(s.switches) <= int(level) {
		s.switches = append(s.switches, s.sat.NewLit())
		if n := len(s.switches); n > 1 {
			s.sat.Add(clausify.Untagged, s.switches[n-2].Not(), s.switches[n-1])
		}
	}
	return s.switches[level]
}

// loadAll loads what the query needs, and what is known of the nodes that this brings in.
func (s *Solver) loadAll() {
	if s.links != len(s.c.Links()) {
		axioms := s.System.Axioms()
		for _, cube := range axioms[s.axioms:] {
			s.clause = s.clause[:0]
			for _, l := range cube {
				s.clause = append(s.clause, s.sat.Lit(l.Not()))
			}
			s.sat.Add(clausify.Untagged, s.clause...)
		}
		s.axioms, s.links = len(axioms), len(s.c.Links())
	}
	for s.sat.Load(); s.seen < len(s.sat.Nodes); s.sat.Load() {
		n := s.sat.Nodes[s.seen]
		s.seen++
		if kind := s.c.Kind(n); kind == circuit.Threshold || kind == circuit.Comparison {
			s.addRung(n)
		} else if s.isStateLeaf(n) {
			s.loadInitial(n)
		}
	}
}

// loadInitial says that a node has its initial value in the initial state or, if the relaxation shows
// that, in all states.
func (s *Solver) loadInitial(n circuit.Node) {
	initial := n.Lit().NotIf(!s.initially.holds(n.Lit()))
	switch {
	case s.c.Kind(n) != circuit.Counter && !s.relaxed.Possible(initial.Not()):
		tag := int32(clausify.Untagged)
		if s.unit != nil {
			tag = s.unit(initial.Not())
		}
		s.sat.Add(tag, s.sat.Lit(initial))
	case s.unit == nil:
		s.sat.Add(clausify.Untagged, s.switchOf(Initially).Not(), s.sat.Lit(initial))
	}
}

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
