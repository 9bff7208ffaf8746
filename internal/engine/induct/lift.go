package induct

import (
	"math"
	"math/big"
	"slices"

	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// lifter is the state of Lift.
type lifter struct {
	round     uint32
	justified []uint32 // by node: the round in which it was last reached
	model     *valuation
	// The literals that are yet to be justified. Choices wait until nothing else does, as they may then
	// come free.
	ands, ors []circuit.Lit
	facts     system.Cube
	bounds    bounds
}

// Lift turns the model of a query that was Sat into a sorted cube, each state of which would have done:
// it has the goal hold, or with some inputs it lets the action enter the cube that was asked about.
//
// It justifies those conditions from the top down. A true AND takes all of its arguments and a false one
// a single false argument. This ends at facts and at bounds on quantities. The inputs keep the values of
// the model, except for numbers, which are eliminated from the bounds.
func (s *Solver) Lift() (cube system.Cube, action *system.Action) {
	s.justified = append(s.justified, make([]uint32, s.c.Len()-len(s.justified))...)
	s.lifter = lifter{round: s.round + 1, justified: s.justified, model: s.inModel(), ands: s.ands[:0], ors: s.ors[:0]}
	if s.asked.cube == nil {
		s.ands = append(s.ands, s.asked.goal)
	} else {
		action = s.fired()
		s.ands = append(s.ands, action.Guard)
		for _, l := range s.asked.cube {
			s.ands = append(s.ands, s.after(action, l))
		}
	}
	for chosen := 0; len(s.ands) > 0 || chosen < len(s.ors); {
		if len(s.ands) == 0 {
			s.ands = append(s.ands, s.cheapest(s.ors[chosen]))
			chosen++
		}
		l := s.ands[len(s.ands)-1]
		s.ands = s.ands[:len(s.ands)-1]
		if !s.isFree(l) {
			s.justify(l)
		}
	}
	cube = append(s.withoutImplied(s.facts), s.predicates()...)
	slices.Sort(cube)
	return slices.Compact(cube), action
}

// isFree tells that a literal of the model adds nothing to the cube.
func (s *Solver) isFree(l circuit.Lit) bool {
	return s.readsOf(l.Node())&(readsState|readsNumber) == 0 || s.justified[l.Node()] == s.round || !s.relaxed.Possible(l.Not())
}

func (s *Solver) justify(l circuit.Lit) {
	n := l.Node()
	s.justified[n] = s.round
	s.work += 2
	id, isFact := s.System.FactAt(n)
	switch kind := s.c.Kind(n); {
	case isFact && s.System.Facts[id].Var.IsNumber:
		// No cube has a bit, so the whole number keeps its value.
		q := Quantity{Number: s.System.Facts[id].Var}
		value := new(big.Int).SetUint64(s.numberOf(q).Value(s.model.holds))
		s.bounds.add(Bound{Left: q, Gap: value})
		s.bounds.add(Bound{Right: q, Gap: new(big.Int).Neg(value)})
	case isFact:
		s.facts = append(s.facts, l)
	case kind == circuit.Comparison:
		s.justifyComparison(l)
	case kind == circuit.Threshold:
		s.justifyThreshold(l)
	case l.Negated():
		s.ors = append(s.ors, l)
	default:
		s.ands = append(s.ands, s.c.Args(n)...)
	}
}

// justifyComparison notes a bound. A side that is no variable, such as the limit of whichever user an
// input picks, is taken as the constant that it is in the model. The high side stays that high if its
// true bits are justified, and the low side stays that low if its false bits are.
func (s *Solver) justifyComparison(l circuit.Lit) {
	b, _ := s.BoundOf(l)
	inequality := s.c.InequalityOf(l.Node())
	high, low := inequality.Left, inequality.Right
	if l.Negated() {
		high, low = low, high
	}
	if b.Left.Number == nil {
		s.keep(high, true)
		b.Gap.Sub(b.Gap, new(big.Int).SetUint64(high.Value(s.model.holds)))
	}
	if b.Right.Number == nil {
		s.keep(low, false)
		b.Gap.Add(b.Gap, new(big.Int).SetUint64(low.Value(s.model.holds)))
	}
	s.bounds.add(b)
}

// justifyThreshold is justifyComparison for sizes.
func (s *Solver) justifyThreshold(l circuit.Lit) {
	b, _ := s.BoundOf(l)
	gap, before := int(b.Gap.Int64()), len(s.ands)
	if s.kindOf(b.Right) != ofState {
		gap += len(b.Right.Size.Lits()) - s.keep(b.Right.Size.Lits(), false)
		b.Right = Quantity{}
	}
	if s.kindOf(b.Left) != ofState {
		gap -= s.keep(b.Left.Size.Lits(), true)
		b.Left = Quantity{}
	}
	if b.Left == b.Right {
		// Against a constant, the operands to spare need no justification. The free ones come first.
		kept := s.ands[before:]
		slices.SortStableFunc(kept, func(x, y circuit.Lit) int { return s.cost(x) - s.cost(y) })
		s.ands = s.ands[:len(s.ands)-min(len(kept), max(0, -gap))]
	}
	s.bounds.add(Bound{b.Left, b.Right, big.NewInt(int64(gap))})
}

// keep has those of some literals justified that have a value in the model, and counts them.
func (s *Solver) keep(lits []circuit.Lit, value bool) (kept int) {
	for _, l := range lits {
		if s.model.holds(l) == value {
			s.ands = append(s.ands, l.NotIf(!value))
			kept++
		}
	}
	return kept
}

func (s *Solver) cost(l circuit.Lit) int {
	if s.isFree(l) {
		return 0
	}
	return s.c.Weight(l.Node())
}

// cheapest picks the literal that explains a false AND and adds the least to the cube.
func (s *Solver) cheapest(or circuit.Lit) (best circuit.Lit) {
	args, least := s.c.Args(or.Node()), math.MaxInt
	for i := 0; i < len(args) && least > 0; i++ {
		if l := args[i].Not(); s.sat.Shows(l) && s.cost(l) < least {
			best, least = l, s.cost(l)
		}
	}
	if least == math.MaxInt { // the solver had no need of this gate
		best = args[slices.IndexFunc(args, func(arg circuit.Lit) bool { return !s.model.holds(arg) })].Not()
	}
	return best
}

// predicates eliminates the inputs from the bounds, and gives the literals of what is left.
func (s *Solver) predicates() (cube system.Cube) {
	for i := 0; i < len(s.bounds); i++ {
		for _, q := range [2]Quantity{s.bounds[i].Left, s.bounds[i].Right} {
			if q.Number != nil && q.Number.Input {
				s.bounds, i = s.bounds.without(q), -1
			}
		}
	}
	for _, b := range s.bounds {
		if l := s.LiteralOf(b); l != circuit.True {
			cube = append(cube, l)
		}
	}
	return cube
}

// withoutImplied leaves x != b out of a cube that says x == a.
func (s *Solver) withoutImplied(cube system.Cube) system.Cube {
	var selected []*system.Var
	for _, l := range cube {
		if v := s.AtomOf(l); v != nil && !l.Negated() {
			selected = append(selected, v)
		}
	}
	return slices.DeleteFunc(cube, func(l circuit.Lit) bool { return l.Negated() && slices.Contains(selected, s.AtomOf(l)) })
}

// AtomOf gives the one-hot variable of which a literal is a fact, or nil.
func (s *Solver) AtomOf(l circuit.Lit) *system.Var {
	if id, isFact := s.System.FactAt(l.Node()); isFact && s.System.Facts[id].Var.OneHot {
		return s.System.Facts[id].Var
	}
	return nil
}
