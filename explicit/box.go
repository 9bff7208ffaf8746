package explicit

import (
	"slices"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// span is an interval of sets: those that have all of must and nothing outside may.
type span struct{ must, may model.Set }

// extent is one side of a box: a span for a set attribute, and candidates for an atomic one.
type extent struct {
	span
	candidates candidates
}

// box is a set of candidates for the unknown, the state that a step produces: an extent for each
// attribute. Narrowing a box removes only states that fail the constraint at hand.
type box struct {
	*budget
	frame    *cpl.Frame // the other parties of the step
	unknown  model.Party
	extents  []extent // by attribute
	narrowed bool     // since explore last cleared it
}

// atom gives the value of a term. If that is an attribute of the unknown and not down to one value,
// it gives its place in the box instead, as open.
func (b *box) atom(a model.Atom, bound *cpl.Binding) (value int, open *candidates) {
	ref, isRef := a.(*model.AtomRef)
	if !isRef || ref.Party != b.unknown {
		return cpl.AtomValue(a, b.frame, bound), nil
	}
	possible := &b.extents[ref.Attr.Index].candidates
	if !possible.isSingle() {
		return 0, possible
	}
	return int(possible.lowest()), nil
}

// restrict narrows the values of an open atom to the allowed ones, and tells whether any is left.
func (b *box) restrict(open *candidates, allowed candidates) bool {
	b.spend(goalCost + 2*(len(*open)+len(allowed)))
	if left := open.intersect(allowed); !slices.Equal(left, *open) {
		*open, b.narrowed = left, true
	}
	return len(*open) > 0
}

// span bounds the value of a set term over all states of the box, by interval arithmetic.
func (b *box) span(term model.SetTerm, bound *cpl.Binding) span {
	var result span
	if !b.spend(goalCost) {
		return result
	}
	switch term := term.(type) {
	case *model.WholeScope:
		whole := cpl.SetValue(term, term.Scope, b.frame, bound)
		result = span{whole, whole}
	case *model.SetRef:
		if term.Party == b.unknown {
			result = b.extents[term.Attr.Index].span
		} else {
			set := b.frame[term.Party][term.Attr.Index].Set
			result = span{set, set}
		}
	case *model.SetLiteral:
		b.spend(len(term.Constants))
		result.must = model.SetOf(term.Constants...)
		for _, other := range term.Others {
			if value, open := b.atom(other, bound); open == nil {
				result.must = result.must.Changed([]int{value}, nil)
			} else {
				result.may = union(result.may, open.asSet())
			}
		}
		result.may = union(result.may, result.must)
	case *model.Combine:
		switch left, right := b.span(term.Left, bound), b.span(term.Right, bound); term.Operator {
		case model.Union:
			result = span{union(left.must, right.must), union(left.may, right.may)}
		case model.Difference:
			result = span{minus(left.must, right.may), minus(left.may, right.must)}
		case model.Intersection:
			result = span{intersect(left.must, right.must), intersect(left.may, right.may)}
		}
	}
	b.spend(2 * len(result.may))
	return result
}

// The values of narrow's isInside.
const inside, outside = true, false

// narrow narrows the box by what follows from all the values being inside a term, or all outside
// it. It returns false if it finds that they cannot be. It need not find everything that follows.
func (b *box) narrow(term model.SetTerm, values model.Set, isInside bool, bound *cpl.Binding) bool {
	if len(values) == 0 || !b.spend(goalCost+len(values)) {
		return true
	}
	switch term := term.(type) {
	case *model.SetRef:
		if term.Party == b.unknown {
			return b.narrowSpan(&b.extents[term.Attr.Index].span, values, isInside)
		}
	case *model.Combine:
		// L - R is the intersection of L with the complement of R.
		rightIsInside := isInside != (term.Operator == model.Difference)
		// Being outside a union, or inside an intersection, takes both operands.
		if isInside != (term.Operator == model.Union) {
			return b.narrow(term.Left, values, isInside, bound) && b.narrow(term.Right, values, rightIsInside, bound)
		}
		// Otherwise either will do, so one is forced only for the values where the other cannot.
		return b.narrow(term.Left, b.span(term.Right, bound).ruledOut(rightIsInside, values), isInside, bound) &&
			b.narrow(term.Right, b.span(term.Left, bound).ruledOut(isInside, values), rightIsInside, bound)
	}
	return true
}

// narrowSpan is narrow for an attribute of the unknown.
func (b *box) narrowSpan(s *span, values model.Set, isInside bool) bool {
	if !isInside {
		if rest := minus(s.may, values); !isSubset(s.may, rest) {
			s.may, b.narrowed = rest, true
		}
	} else if !isSubset(values, s.must) {
		s.must, b.narrowed = union(s.must, values), true
	}
	return isSubset(s.must, s.may)
}

// ruledOut picks the values that cannot be inside any set of the span or, without isInside, outside
// any.
func (s span) ruledOut(isInside bool, values model.Set) model.Set {
	if isInside {
		return minus(values, s.may)
	}
	return intersect(values, s.must)
}
