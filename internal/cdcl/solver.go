package cdcl

import "slices"

// The truth values of a literal.
const (
	unassigned int8 = 0
	isTrue     int8 = 1
	isFalse    int8 = -1
)

// All assumptions share one decision level, so neither a restart nor a
// backjump repeats them, and they do not inflate the glue of learnt clauses.
const (
	rootLevel       = 0
	assumptionLevel = 1
)

// variable is what the solver knows about a Var. The zero value is a variable that has not been
// mentioned.
type variable struct {
	// Level and reason are meaningful only while the variable is assigned.
	level  int32
	reason clauseRef
	unit   Ref // the unit clause in the proof, once the variable is fixed at the root
	mark   mark
	phase  bool // the value that it last had, which a decision gives it again
	model  bool // its value in the last model
	known  bool // it is in Solver.known
}

// Solver decides a growing set of clauses. It is not safe for concurrent use.
type Solver struct {
	// Pace, if set, is told of the work done every so often, in ticks. If it returns false, the search
	// answers Unknown.
	Pace func(ticks int) bool

	vars    []variable
	values  []int8 // by literal
	flagged []bool // by literal; all false between calls
	failed  []bool // by literal
	known   []Var  // the variables mentioned since Reset
	core    []Lit  // the literals set in failed

	arena   arena
	learnts []clauseRef
	watches watchTable

	trail    []Lit   // the true literals, in the order of their assignment
	trailLim []int32 // trailLim[i] is where level i+1 begins in trail

	queue    queue
	heap     heap
	analysis analysis
	proof    proof
	required requirements
	buffer   []Lit // scratch space of Add
	spare    []Lit // and of Require

	progress
}

// progress is the part of the state that Reset simply zeroes.
type progress struct {
	added        Ref  // the calls of Add so far
	inconsistent bool // the empty clause has been derived
	// outOfOrder says that, after a chronological backtrack, the trail may hold literals of earlier
	// levels among later ones.
	outOfOrder bool

	// Prefixes of the trail.
	qhead      int // has been propagated
	modelled   int // is fixed at the root, and has been copied to the model
	simplified int // satisfies no clause that is still in the arena

	// After collectGarbage, the clauses from unwatched up to compactedEnd have no watches yet.
	unwatched, compactedEnd clauseRef

	conflicts      int64
	ticks          int64 // work: mostly one for each literal propagated and each watch visited
	nextPoll       int64 // in ticks
	justifyUntil   int64 // in conflicts
	lastCollection int64 // in ticks
	reductions     int64 // the calls of reduceDB
	lastReduce     int64 // in conflicts
	restarts       restarts
}

// New returns a solver without clauses.
func New() *Solver {
	s := &Solver{}
	s.Reset()
	return s
}

// Close frees the solver's memory.
func (s *Solver) Close() { *s = *New() }

// Reset forgets all clauses and variables but keeps their memory. It takes
// time in proportion to the variables mentioned since the last Reset.
func (s *Solver) Reset() {
	s.clearCore()
	for _, v := range s.known {
		s.vars[v] = variable{}
		l := v.Lit()
		s.values[l], s.values[l.Not()] = unassigned, unassigned
	}
	s.watches.clear(s.known)
	s.heap.reset(s.known)
	s.required.reset(s.known)
	s.known = s.known[:0]
	s.arena = append(s.arena[:0], 0) // the word at noClause
	s.learnts = s.learnts[:0]
	s.trail = s.trail[:0]
	s.trailLim = s.trailLim[:0]
	s.queue.reset()
	s.proof.reset()
	s.progress = progress{}
}

// Add adds the disjunction of lits, which may be empty, repeat a literal or
// hold both literals of a variable. It does not keep the slice.
func (s *Solver) Add(lits ...Lit) {
	id := s.added
	s.added++
	if s.inconsistent {
		return
	}
	s.cancelUntil(rootLevel)
	open, satisfied := s.normalize(lits)
	if satisfied {
		return
	}
	lits, repeats := s.buffer, len(s.buffer) < len(lits)
	if repeats && s.proof.active {
		// Some checkers do not see that a clause with a repeated literal is unit.
		id = s.proof.restate(lits, id)
	}
	c := s.arena.add(lits, id)
	switch open {
	case 0:
		s.refute(c)
	case 1:
		s.imply(lits[0], c)
	default:
		s.watches.attach(c, lits)
	}
}

// normalize copies the distinct literals to s.buffer, the open (unassigned) ones first, so that
// those get the watches. A tautology counts as satisfied.
//
// Pre: the solver is at the root level.
func (s *Solver) normalize(lits []Lit) (open int, satisfied bool) {
	distinct := s.buffer[:0]
	for _, l := range lits {
		s.mention(l.Var())
		if s.flagged[l] {
			continue
		}
		s.flagged[l] = true
		satisfied = satisfied || s.flagged[l.Not()] || s.values[l] == isTrue
		distinct = append(distinct, l)
		if s.values[l] == unassigned {
			distinct[len(distinct)-1], distinct[open] = distinct[open], l
			open++
		}
	}
	for _, l := range distinct {
		s.flagged[l] = false
	}
	s.buffer = distinct
	return open, satisfied
}

// Value reports whether l holds in the model found by the last Solve, which
// must have answered Sat. A variable that it had not met is false.
func (s *Solver) Value(l Lit) bool {
	v := l.Var()
	return (int(v) < len(s.vars) && s.vars[v].model) != l.Negated()
}

// Failed reports whether l is one of the assumptions that the last Solve
// needed to answer Unsat.
func (s *Solver) Failed(l Lit) bool {
	return int(l) < len(s.failed) && s.failed[l]
}

// mention introduces a variable unless it is known. It is apart from introduce so that it is
// inlined.
func (s *Solver) mention(v Var) {
	if int(v) >= len(s.vars) || !s.vars[v].known {
		s.introduce(v)
	}
}

func (s *Solver) introduce(v Var) {
	if int(v) >= len(s.vars) {
		n := max(int(v)+1, 2*len(s.vars), 64)
		s.vars = extended(s.vars, n)
		s.queue.links = extended(s.queue.links, n+1)
		s.values = extended(s.values, 2*n)
		s.flagged = extended(s.flagged, 2*n)
		s.failed = extended(s.failed, 2*n)
		s.watches.lists = extended(s.watches.lists, 2*n)
	}
	s.vars[v].known = true
	s.known = append(s.known, v)
	s.queue.pushBack(v)
}

// extended pads items with zeros to a length of at least n.
func extended[T any](items []T, n int) []T {
	if n <= len(items) {
		return items
	}
	return append(items, make([]T, n-len(items))...)
}

// reserved makes room for n more items. It doubles, because append grows large
// slices by a quarter and so copies them many times.
func reserved[T any](items []T, n int) []T {
	if len(items)+n <= cap(items) {
		return items
	}
	return slices.Grow(items, max(n, len(items)))
}
