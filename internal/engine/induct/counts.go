package induct

import (
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// refine goes through the thresholds of a model, and has the counting circuits defined that the model
// cannot do without. It tells whether there were any.
//
// A predicate needs none to be lifted, and only gets it when the facts of the model contradict it. Any
// other threshold is lifted by its operands, which must then agree with it.
func (s *Solver) refine() bool {
	if !s.sat.HasPostponed() {
		return false
	}
	if s.unit != nil {
		return s.sat.Refine(s.sat.Shows)
	}
	wanted := map[circuit.Node]bool{}
	for _, n := range s.thresholds {
		l := n.Lit().NotIf(!s.sat.Shows(n.Lit()))
		if !s.sat.Shows(l) {
			continue
		}
		b, _ := s.BoundOf(l)
		left, right := s.kindOf(b.Left), s.kindOf(b.Right)
		switch {
		case left == ofLargeTerms || right == ofLargeTerms || left == ofState && right == ofState && s.isContradicted(l):
			s.markCounters(n, 0, wanted)
		case left == ofInputs || right == ofInputs:
			s.markCounters(n, readsInput, wanted)
		}
	}
	return s.sat.Refine(func(counter circuit.Lit) bool { return wanted[counter.Node()] })
}

// isContradicted tells that too many operands of a threshold's literal are assigned against it.
func (s *Solver) isContradicted(l circuit.Lit) bool {
	operands, need := s.c.Operands(l.Node())
	spare := len(operands) - need
	if l.Negated() {
		spare = need - 1
	}
	for _, operand := range operands {
		if s.sat.Shows(operand.NotIf(!l.Negated())) {
			spare--
		}
	}
	s.work += len(operands) / 2
	return spare < 0
}

// markCounters marks the nodes from a threshold down to its counters, as far as they read what is asked.
func (s *Solver) markCounters(n circuit.Node, reading reads, marked map[circuit.Node]bool) {
	if marked[n] || s.readsOf(n)&reading != reading {
		return
	}
	marked[n] = true
	s.work++
	if s.c.Kind(n) != circuit.Counter {
		for _, arg := range s.c.Args(n) {
			s.markCounters(arg.Node(), reading, marked)
		}
	}
}

// sizeKind tells what a size counts.
type sizeKind uint8

const (
	ofState      sizeKind = iota // so that a predicate can speak of it
	ofInputs                     // and maybe of the state too
	ofLargeTerms                 // of the state alone, but too intricate for a predicate
)

func (s *Solver) kindOf(q Quantity) sizeKind {
	kind, known := s.kinds[q.Size]
	if known || q.Size == nil {
		return kind
	}
	switch some := s.countOf(q).AtLeast(1); {
	case s.readsOf(some.Node())&readsInput != 0:
		kind = ofInputs
	case !s.System.IsState(some):
		kind = ofLargeTerms
	}
	s.kinds[q.Size] = kind
	return kind
}
