package induct

import (
	"github.com/abacsym/abacsym/internal/engine/clausify"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

const (
	// A solver may hold minStale clauses that serve no query any more, and one more for every staleShare
	// that it has.
	minStale, staleShare = 1000, 8
	// spareClauses is how many clauses a search may have beyond those of the circuit. A long cube that
	// thousands of actions can change takes their product, and ends the search.
	spareClauses = 4_000_000
)

// loaded is what the SAT solver has been given since it was last emptied.
type loaded struct {
	switches []solver.Lit // by level: the lemmas of that level and above hold
	retire   []solver.Lit // the units that switch off the last query's own clauses
	stale    int          // clauses of earlier queries, and of lemmas that have moved or gone
	counted  int          // the clauses that have been counted as work
	seen     int          // the variables that loadAll has looked at

	primes   map[circuit.Lit]solver.Lit // the results of primed
	branches map[int]solver.Lit         // and of branch
	firings  []firing
	guarded  []bool // by action: it is among firings

	ladders  []*ladder
	ladderOf map[[2]Quantity]*ladder
	axioms   int // how many of the system's axioms are there
	links    int // and how many links the circuit had then, or -1
}

// reload empties the solver, and gives it the lemmas.
func (s *Solver) reload() {
	s.sat.Reset()
	s.loaded = loaded{
		primes: map[circuit.Lit]solver.Lit{}, branches: map[int]solver.Lit{}, guarded: make([]bool, len(s.System.Actions)),
		ladderOf: map[[2]Quantity]*ladder{}, links: -1,
	}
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
		if s.cite != nil {
			tag = s.cite(initial.Not())
		}
		s.sat.Add(tag, s.sat.Lit(initial))
	case s.cite == nil:
		s.sat.Add(clausify.Untagged, s.switchOf(Initially).Not(), s.sat.Lit(initial))
	}
}
