package induct

import (
	"slices"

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
	if s.cite != nil {
		return s.sat.Refine(s.sat.Shows)
	}
	wanted := map[circuit.Node]bool{}
	var claims []claim
	for _, on := range s.ladders {
		if on.left.Size == nil {
			continue
		}
		left, right := s.kindOf(on.left), s.kindOf(on.right)
		for _, l := range s.tightest(on) {
			switch {
			case left == ofLargeTerms || right == ofLargeTerms:
				s.markCounters(l.Node(), 0, wanted)
			case left == ofInputs || right == ofInputs:
				s.markCounters(l.Node(), readsInput, wanted)
			default:
				claims = append(claims, s.claimOf(l))
			}
		}
	}
	for _, c := range claims {
		for _, l := range c.conflict(claims) {
			s.markCounters(l.Node(), 0, wanted)
		}
	}
	return s.sat.Refine(func(counter circuit.Lit) bool { return wanted[counter.Node()] })
}

// claim is a threshold's literal that holds in the model, with what its operands make of that.
type claim struct {
	lit      circuit.Lit
	operands []circuit.Lit
	missing  int // how many more of them must be assigned in its favour
	spare    int // how many more of them may be assigned against it
}

func (s *Solver) claimOf(l circuit.Lit) claim {
	operands, need := s.c.Operands(l.Node())
	if l.Negated() {
		need = len(operands) - need + 1
	}
	c := claim{l, operands, need, len(operands) - need}
	for _, operand := range operands {
		if s.sat.Shows(operand.NotIf(l.Negated())) {
			c.missing--
		} else if s.sat.Shows(operand.NotIf(!l.Negated())) {
			c.spare--
		}
	}
	s.work += len(operands) / 2
	return c
}

// conflict lists the claim and the opposite ones about parts of its operands, if they seem to leave it
// too few. A wrong guess only costs some definitions.
func (c claim) conflict(claims []claim) []circuit.Lit {
	isOperand := func(l circuit.Lit) bool {
		_, found := slices.BinarySearch(c.operands, l)
		return found
	}
	lits := []circuit.Lit{c.lit}
	for _, part := range claims {
		if part.missing > 0 && part.lit.Negated() != c.lit.Negated() && len(part.operands) < len(c.operands) &&
			isOperand(part.operands[0]) && isOperand(part.operands[len(part.operands)-1]) {
			c.spare, lits = c.spare-part.missing, append(lits, part.lit)
		}
	}
	if c.spare >= 0 {
		return nil
	}
	return lits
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
