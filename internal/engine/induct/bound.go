package induct

import (
	"math/big"
	"slices"

	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Quantity is a number of the state or the inputs, or the size of a set. The zero value is 0.
type Quantity struct {
	Number *system.Var
	Size   *circuit.Tally
}

// Bound is a difference constraint, Left - Right >= Gap. Every predicate is one. A gap can take 65 bits.
type Bound struct {
	Left, Right Quantity
	Gap         *big.Int
}

// negated is the bound that holds exactly when b does not.
func (b Bound) negated() Bound {
	return Bound{b.Right, b.Left, new(big.Int).Sub(big.NewInt(1), b.Gap)}
}

func (b Bound) negatedIf(negate bool) Bound {
	if negate {
		return b.negated()
	}
	return b
}

func sizeOf(count circuit.Count) Quantity {
	if len(count.Tally().Lits()) == 0 {
		return Quantity{}
	}
	return Quantity{Size: count.Tally()}
}

// aboveGap is the Gap of the bound that says the same as an inequality.
func aboveGap(inequality circuit.Inequality) *big.Int {
	gap := new(big.Int).SetUint64(inequality.Gap)
	return gap.Add(gap, big.NewInt(1))
}

// BoundOf restates a cube's literal, if it is a predicate. For any other threshold, the sizes are not
// those of the state.
func (s *Solver) BoundOf(l circuit.Lit) (_ Bound, isPredicate bool) {
	switch s.c.Kind(l.Node()) {
	case circuit.Threshold:
		plus, minus, gap := s.c.SidesOf(l.Node())
		return Bound{sizeOf(plus), sizeOf(minus), big.NewInt(int64(gap))}.negatedIf(l.Negated()), true
	case circuit.Comparison:
		inequality := s.c.InequalityOf(l.Node())
		left, right := s.System.NumberVar(inequality.Left), s.System.NumberVar(inequality.Right)
		return Bound{Quantity{Number: left}, Quantity{Number: right}, aboveGap(inequality)}.negatedIf(l.Negated()), true
	default:
		return Bound{}, false
	}
}

// LiteralOf gives the predicate or the constant that says the same as a bound.
func (s *Solver) LiteralOf(b Bound) circuit.Lit {
	if b.Left.Size != nil || b.Right.Size != nil {
		return s.countOf(b.Left).Exceeds(s.countOf(b.Right), int(b.Gap.Int64()))
	}
	if b.Gap.Sign() <= 0 {
		return s.LiteralOf(b.negated()).Not()
	}
	gap := new(big.Int).Sub(b.Gap, big.NewInt(1))
	if !gap.IsUint64() {
		return circuit.False
	}
	return s.c.Above(s.numberOf(b.Left), s.numberOf(b.Right), gap.Uint64())
}

func (s *Solver) countOf(q Quantity) circuit.Count {
	if q.Size == nil {
		return s.c.Count(nil)
	}
	return s.c.Count(q.Size.Lits())
}

func (s *Solver) numberOf(q Quantity) circuit.Number {
	if q.Number == nil {
		return nil
	}
	return s.System.NumberOf(q.Number)
}

// Highest is a value that a quantity never exceeds.
func (q Quantity) Highest() *big.Int {
	switch {
	case q.Size != nil:
		return big.NewInt(int64(len(q.Size.Lits())))
	case q.Number != nil:
		return new(big.Int).SetUint64(^uint64(0) >> (64 - q.Number.Len))
	}
	return new(big.Int)
}

// bounds is a conjunction that keeps only the tightest bound on each difference.
type bounds []Bound

func (all *bounds) add(b Bound) {
	if b.Left == b.Right {
		return
	}
	for i, known := range *all {
		if known.Left == b.Left && known.Right == b.Right {
			if b.Gap.Cmp(known.Gap) > 0 {
				(*all)[i] = b
			}
			return
		}
	}
	*all = append(*all, b)
}

// without gives the condition under which the bounds hold for some value of a quantity. This is
// Fourier-Motzkin elimination, which is exact for difference constraints over the integers.
func (all bounds) without(q Quantity) (rest bounds) {
	all.add(Bound{Left: q, Gap: new(big.Int)})
	all.add(Bound{Right: q, Gap: new(big.Int).Neg(q.Highest())})
	for _, lower := range all {
		if lower.Left != q && lower.Right != q {
			rest.add(lower)
		}
		for _, upper := range all {
			if lower.Left == q && upper.Right == q {
				rest.add(Bound{upper.Left, lower.Right, new(big.Int).Add(lower.Gap, upper.Gap)})
			}
		}
	}
	return rest
}

// Implied lists the predicates that follow from two in a cube by transitivity, and say more than it does
// of their own quantities: a >= 5 and b > a imply b >= 6.
func (s *Solver) Implied(cube system.Cube) (implied []circuit.Lit) {
	var given bounds
	for _, l := range cube {
		if b, isPredicate := s.BoundOf(l); isPredicate {
			given.add(b)
		}
	}
	all := slices.Clone(given)
	for _, high := range given {
		for _, low := range given {
			if high.Right == low.Left && low.Left != (Quantity{}) {
				all.add(Bound{high.Left, low.Right, new(big.Int).Add(high.Gap, low.Gap)})
			}
		}
	}
	for _, b := range all {
		if l := s.LiteralOf(b); !l.IsConst() && !slices.Contains(cube, l) {
			implied = append(implied, l)
		}
	}
	return implied
}
