package system

import (
	"slices"

	"github.com/abacsym/abacsym/internal/system/circuit"
)

// smallOperand is the most weight of a gate that a predicate counts. It allows for the members of a
// term over a few sets, such as a - b.
const smallOperand = 12

// IsState tells whether a literal may stand in a Cube: it is a state fact other than a number's bit, or a
// predicate. That is a threshold over such facts and small gates of them, or a comparison of a number of
// the state with another or with a constant.
func (s *System) IsState(l circuit.Lit) bool {
	c, n := s.Circuit, l.Node()
	switch c.Kind(n) {
	case circuit.Threshold:
		counted, _ := c.Operands(n)
		return !slices.ContainsFunc(counted, func(l circuit.Lit) bool { return c.Weight(l.Node()) > smallOperand || !s.isOverFacts(l) })
	case circuit.Comparison:
		inequality := c.InequalityOf(n)
		left, right := s.NumberVar(inequality.Left), s.NumberVar(inequality.Right)
		return left != nil && !left.Input && (inequality.Right == nil || right != nil && !right.Input && right.Attr.Scope == left.Attr.Scope)
	case circuit.Input, circuit.Option:
		return s.isOverFacts(l)
	case circuit.Constant, circuit.Gate, circuit.Counter:
	}
	return false
}

func (s *System) isOverFacts(l circuit.Lit) bool {
	if id, isFact := s.FactAt(l.Node()); isFact {
		return !s.Facts[id].Var.Input && !s.Facts[id].Var.IsNumber
	}
	return s.Circuit.Kind(l.Node()) == circuit.Gate &&
		!slices.ContainsFunc(s.Circuit.Args(l.Node()), func(arg circuit.Lit) bool { return !s.isOverFacts(arg) })
}

// NumberVar finds the variable, of state or input, whose bits are exactly those of a number, or gives nil.
func (s *System) NumberVar(number circuit.Number) *Var {
	if len(number) == 0 {
		return nil
	}
	id, isFact := s.FactAt(number[0].Node())
	if !isFact || !s.Facts[id].Var.IsNumber || !slices.Equal(number, s.NumberOf(s.Facts[id].Var)) {
		return nil
	}
	return s.Facts[id].Var
}

// Support visits the fact literals under a cube's literal. That one can turn true only if one of these does.
func (s *System) Support(l circuit.Lit, visit func(circuit.Lit)) {
	if s.Circuit.Kind(l.Node()) == circuit.Comparison {
		// A number rises only if some bit does, and falls only if some bit does.
		inequality := s.Circuit.InequalityOf(l.Node())
		for _, bit := range inequality.Left {
			visit(bit.NotIf(l.Negated()))
		}
		for _, bit := range inequality.Right {
			visit(bit.NotIf(!l.Negated()))
		}
		return
	}
	operands, _ := s.Circuit.Operands(l.Node())
	for _, operand := range operands {
		s.Support(operand.NotIf(l.Negated()), visit)
	}
	if operands == nil {
		visit(l)
	}
}

// Holds evaluates a cube's literal in a state, which is given by whether each fact holds.
func (s *System) Holds(l circuit.Lit, isTrue func(FactID) bool) bool {
	if id, isFact := s.FactAt(l.Node()); isFact {
		return isTrue(id) != l.Negated()
	}
	if s.Circuit.Kind(l.Node()) == circuit.Comparison {
		holds := func(bit circuit.Lit) bool { return s.Holds(bit, isTrue) }
		inequality := s.Circuit.InequalityOf(l.Node())
		left, right := inequality.Left.Value(holds), inequality.Right.Value(holds)
		return (left > right && left-right > inequality.Gap) != l.Negated()
	}
	operands, need := s.Circuit.Operands(l.Node())
	for _, operand := range operands {
		if s.Holds(operand, isTrue) {
			need--
		}
	}
	return (need <= 0) != l.Negated()
}

// HoldsInitially tells whether the initial state lies in a cube.
func (s *System) HoldsInitially(cube Cube) bool {
	initially := func(id FactID) bool { return s.Facts[id].Initial }
	return !slices.ContainsFunc(cube, func(l circuit.Lit) bool { return !s.Holds(l, initially) })
}

// Axioms lists cubes that no reachable state lies in, which a proof may assume: no number is beyond its
// scope, and the sides of each circuit.Link agree. The literals of the latter need not be IsState. The list only
// grows, as the circuit does.
func (s *System) Axioms() (cubes []Cube) {
	for _, v := range s.Vars {
		if v.IsNumber && !v.Input {
			if beyond := s.Circuit.Above(s.NumberOf(v), nil, v.Attr.Scope.Last()); beyond != circuit.False {
				cubes = append(cubes, Cube{beyond})
			}
		}
	}
	for _, link := range s.Circuit.Links() {
		for _, cube := range []Cube{{link.Unary, link.Binary.Not()}, {link.Unary.Not(), link.Binary}} {
			if !slices.Contains(cube, circuit.False) {
				slices.Sort(cube)
				cubes = append(cubes, slices.DeleteFunc(cube, circuit.Lit.IsConst))
			}
		}
	}
	return cubes
}
