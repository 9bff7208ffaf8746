package explicit

import (
	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// outcome tells which states in a box meet a constraint.
type outcome uint8

const (
	undecided outcome = iota // perhaps some do
	noneMeet
	allMeet
)

// outcomeOf is the outcome of asking for want from a formula that is surely true, surely false or
// neither.
func outcomeOf(want, surelyTrue, surelyFalse bool) outcome {
	switch {
	case !surelyTrue && !surelyFalse:
		return undecided
	case surelyTrue == want:
		return allMeet
	}
	return noneMeet
}

// outcomeIf is result, unless narrowing has found that no state is possible.
func outcomeIf(possible bool, result outcome) outcome {
	if possible {
		return result
	}
	return noneMeet
}

// compare evaluates a comparison over the box. If required is set, it also narrows the box by it,
// and the outcome is for the states that remain.
func (b *box) compare(c *constraint, bound *cpl.Binding, required bool) outcome {
	switch f := c.formula.(type) {
	case *model.CompareAtoms:
		return b.compareAtoms(f, c.want, bound, required)
	case *model.Member:
		return b.member(f, c.want, bound, required)
	case *model.CompareSets:
		return b.subset(f, c.want, bound, required)
	case *model.CompareSizes:
		if c.want {
			return b.atMost(f.Left, 0, f.Right, bound, required)
		}
		return b.atMost(f.Right, 1, f.Left, bound, required)
	}
	return undecided
}

// compareAtoms keeps just the values of an open side that give want with the known side.
func (b *box) compareAtoms(f *model.CompareAtoms, want bool, bound *cpl.Binding, required bool) outcome {
	left, leftOpen := b.atom(f.Left, bound)
	right, rightOpen := b.atom(f.Right, bound)
	switch {
	case leftOpen == nil && rightOpen == nil:
		holds := f.Scope.Holds(f.Relation, left, right)
		return outcomeOf(want, holds, !holds)
	case !required:
		return undecided
	case leftOpen != nil && rightOpen != nil:
		return outcomeIf(b.narrowBoth(f, want, leftOpen, rightOpen), undecided)
	}
	open, known, tried := leftOpen, right, &left
	if leftOpen == nil {
		open, known, tried = rightOpen, left, &right
	}
	var holding candidates // the values for which f holds
	switch {
	case f.Relation == model.Equal:
		holding = single(known)
	case f.Scope.Order != model.Total:
		holding = candidatesOf(func(yield func(int) bool) {
			for *tried = range open.all() {
				if b.spend(goalCost) && f.Scope.Holds(f.Relation, left, right) && !yield(*tried) {
					return
				}
			}
		})
	case open == leftOpen && f.Relation == model.LessEq:
		holding = atMost(uint64(known))
	case open == leftOpen:
		holding = atLeast(uint64(known)).complement()
	case f.Relation == model.LessEq:
		holding = atLeast(uint64(known))
	default:
		holding = atMost(uint64(known)).complement()
	}
	if !want {
		holding = holding.complement()
	}
	return outcomeIf(b.restrict(open, holding), allMeet)
}

// narrowBoth passes bounds between two open sides, and tells whether both have a value left. It takes
// < for <=, since a < b and b < a would otherwise nibble at a wide range one value at a time.
func (b *box) narrowBoth(f *model.CompareAtoms, want bool, left, right *candidates) bool {
	if f.Relation == model.Equal {
		return !want || b.restrict(left, *right) && b.restrict(right, *left)
	}
	if !want {
		left, right = right, left
	}
	return f.Scope.Order != model.Total || b.restrict(left, atMost(right.highest())) && b.restrict(right, atLeast(left.lowest()))
}

// member narrows the element if that is open, and otherwise the set.
func (b *box) member(f *model.Member, want bool, bound *cpl.Binding, required bool) outcome {
	set := b.span(f.Set, bound)
	value, open := b.atom(f.Elem, bound)
	switch {
	case open == nil:
		if result := outcomeOf(want, set.must.Has(value), !set.may.Has(value)); result != undecided || !required {
			return result
		}
		return outcomeIf(b.narrow(f.Set, model.SetOf(value), want, bound), undecided)
	case !required:
		return undecided
	case want:
		return outcomeIf(b.restrict(open, b.members(set.may)), undecided)
	}
	return outcomeIf(b.restrict(open, b.members(set.must).complement()), undecided)
}

func (b *box) members(set model.Set) candidates {
	b.spend(set.Len())
	return candidatesOf(set.All())
}

// subset is for Left <= Right. Its negation says nothing of any particular value, and so narrows
// nothing.
func (b *box) subset(f *model.CompareSets, want bool, bound *cpl.Binding, required bool) outcome {
	left, right := b.span(f.Left, bound), b.span(f.Right, bound)
	result := outcomeOf(want, isSubset(left.may, right.must), !isSubset(left.must, right.may))
	if result != undecided || !required || !want {
		return result
	}
	return outcomeIf(b.narrow(f.Left, minus(left.may, right.may), outside, bound) &&
		b.narrow(f.Right, minus(left.must, right.must), inside, bound), undecided)
}

// atMost is for low + gap <= high. It narrows only when there is no slack, so that low must be as
// small as it can be and high as large.
func (b *box) atMost(low model.Size, gap int, high model.Size, bound *cpl.Binding, required bool) outcome {
	lowSet, lowMin, lowMax := b.sizeRange(low, bound)
	highSet, highMin, highMax := b.sizeRange(high, bound)
	result := outcomeOf(true, lowMax <= highMin-gap, lowMin > highMax-gap)
	if result != undecided || !required || lowMin < highMax-gap {
		return result
	}
	return outcomeIf(b.narrow(low.Set, minus(lowSet.may, lowSet.must), outside, bound) &&
		b.narrow(high.Set, highSet.may, inside, bound), undecided)
}

func (b *box) sizeRange(size model.Size, bound *cpl.Binding) (set span, least, most int) {
	if size.Set == nil {
		return set, size.Number, size.Number
	}
	set = b.span(size.Set, bound)
	return set, set.must.Len(), set.may.Len()
}
