package circuit

import (
	"maps"
	"math"
	"math/bits"
	"slices"
)

// unaryLimit is the highest bound that is counted in unary. Unary counting propagates better but
// costs gates in proportion to the bound, so higher bounds use an adder.
const unaryLimit = 24

// Tally counts how many of a list of literals hold. Equal lists share one Tally.
type Tally struct {
	c    *Circuit
	lits []Lit // ascending
	// A tally for a difference has the literals of plus and the negations of those of minus. It is
	// defined by the numbers of the two, and has none of its own. In any other, minus is empty.
	plus, minus []Lit

	thresholds map[int]Lit
	unary      map[span][]Lit // for a range of lits: at least 1, 2, … hold
	binary     Number

	// Finding a tally by its literals takes time in their number, so these are looked up only once.
	differences map[*Tally]*Tally // by what is taken away; nil where the opposite has the tally
	parts       [2]*Tally         // those of plus and minus
}

type span struct{ from, to int }

type threshold struct {
	tally *Tally
	bound int
}

// Link is two literals that always agree, because they put the same bound on one quantity, in unary and
// in binary. A solver would take very long to find that out.
type Link struct{ Unary, Binary Lit }

// Link records that two literals agree whatever the inputs are. Proofs take the caller's word for it.
func (c *Circuit) Link(unary, binary Lit) {
	if unary != binary {
		c.links = append(c.links, Link{unary, binary})
	}
}

// Links lists the links so far. The list only grows, and the caller must not change it.
func (c *Circuit) Links() []Link { return c.links }

// tallyOf finds or adds the tally of two sorted lists.
func (c *Circuit) tallyOf(plus, minus []Lit) *Tally {
	hash := Hash(plus) + 3*Hash(minus)
	for _, t := range c.tallies[hash] {
		if slices.Equal(t.plus, plus) && slices.Equal(t.minus, minus) {
			return t
		}
	}
	t := &Tally{c: c, lits: slices.Clip(plus), plus: plus, minus: minus, thresholds: map[int]Lit{}, unary: map[span][]Lit{}}
	if len(minus) > 0 {
		for _, l := range minus {
			t.lits = append(t.lits, l.Not())
		}
		slices.Sort(t.lits)
	}
	c.tallies[hash] = append(c.tallies[hash], t)
	return t
}

// Lits lists what is counted, ascending. The caller must not change the result.
func (t *Tally) Lits() []Lit { return t.lits }

// HighestUnary is the highest bound that has been counted in unary so far.
func (t *Tally) HighestUnary() int {
	bound := 0
	for len(t.minus) == 0 && bound < unaryLimit && t.thresholds[bound+1] != False {
		bound++
	}
	return bound
}

// HasNumber tells whether the tally has been counted in binary so far.
func (t *Tally) HasNumber() bool { return t.binary != nil }

func (t *Tally) sides() (plus, minus Count) {
	if len(t.minus) == 0 {
		return Count{tally: t}, t.c.Count(nil)
	}
	if t.parts[0] == nil {
		t.parts = [2]*Tally{t.c.tallyOf(t.plus, nil), t.c.tallyOf(t.minus, nil)}
	}
	return Count{tally: t.parts[0]}, Count{tally: t.parts[1]}
}

// less gives the tally of t less other. A difference and its opposite share one tally, and it may tell
// instead that this belongs to the opposite.
func (t *Tally) less(other *Tally) (difference *Tally, opposite bool) {
	difference, known := t.differences[other]
	if !known {
		if order := slices.Compare(t.lits, other.lits); order > 0 {
			difference = t.c.tallyOf(t.lits, other.lits)
		} else if order == 0 {
			difference = t.c.tallyOf(nil, nil)
		}
		if t.differences == nil {
			t.differences = map[*Tally]*Tally{}
		}
		t.differences[other] = difference
	}
	return difference, difference == nil
}

// atLeast holds when at least bound of the literals do. Unless that is a constant, it is a threshold
// node. Its first argument is the definition. A unary one has the next lower threshold as a second,
// which the first implies; with it a solver sees at once that thresholds are ordered.
func (t *Tally) atLeast(bound int) Lit {
	if bound <= 0 || bound > len(t.lits) {
		return Const(bound <= 0)
	}
	if known, ok := t.thresholds[bound]; ok {
		return known
	}
	var args []Lit
	isUnary := len(t.minus) == 0 && bound <= unaryLimit
	switch {
	case !isUnary:
		args = []Lit{t.binaryAtLeast(bound)}
	case bound == 1:
		args = []Lit{t.c.Or(t.lits...)}
	default:
		args = []Lit{t.counter(t.countUnary(span{0, len(t.lits)}, bound)), t.atLeast(bound - 1)}
	}
	lit := t.c.add(Threshold, args)
	t.c.nodes[lit.Node()].weight = t.c.weightOver(t.lits, len(t.lits))
	t.thresholds[bound] = lit
	t.c.thresholds[lit.Node()] = threshold{t, bound}
	t.c.counted += len(t.lits)
	if isUnary && t.HasNumber() {
		t.link(bound)
	}
	return lit
}

func (t *Tally) binaryAtLeast(bound int) Lit {
	plus, minus := t.sides()
	left, right := plus.tally.number(), minus.tally.number()
	if gap := bound - len(t.minus); gap < 0 {
		left = t.c.sum(left, ConstantNumber(uint64(-gap)))
	} else {
		right = t.c.sum(right, ConstantNumber(uint64(gap)))
	}
	return t.c.less(left, right).Not()
}

func (t *Tally) link(bound int) {
	t.c.Link(t.thresholds[bound], t.binaryAtLeast(bound))
}

func (t *Tally) counter(output Lit) Lit {
	lit := t.c.add(Counter, []Lit{output})
	t.c.nodes[lit.Node()].weight = uint16(min(len(t.lits), math.MaxUint16))
	return lit
}

// countUnary is a totalizer: a tree of unary sums, built only as far as asked.
func (t *Tally) countUnary(s span, bound int) Lit {
	size := s.to - s.from
	switch {
	case bound <= 0 || bound > size:
		return Const(bound <= 0)
	case size == 1:
		return t.lits[s.from]
	}
	outputs := t.unary[s]
	if len(outputs) >= bound {
		return outputs[bound-1]
	}
	middle := s.from + splitOf(t.lits[s.from:s.to])
	left, right := span{s.from, middle}, span{middle, s.to}
	for total := len(outputs) + 1; total <= bound; total++ {
		ways := make([]Lit, 0, total+1)
		for inLeft := max(0, total-(right.to-right.from)); inLeft <= min(total, middle-s.from); inLeft++ {
			ways = append(ways, t.c.And(t.countUnary(left, inLeft), t.countUnary(right, total-inLeft)))
		}
		outputs = append(slices.Clip(outputs), t.c.Or(ways...))
	}
	t.unary[s] = outputs
	return outputs[bound-1]
}

// splitOf gives the place at which to part two or more sorted literals: where the highest bit in which
// their numbers differ turns to 1. Tallies that overlap then share most of their trees, and a solver can
// see that a set has no more members than a union that it is part of.
func splitOf(lits []Lit) int {
	first, last := lits[0], lits[len(lits)-1]
	if first == last {
		return len(lits) / 2
	}
	place := bits.Len32(uint32(first^last)) - 1
	split, _ := slices.BinarySearch(lits, last>>place<<place)
	return split
}

// number is the count in binary.
func (t *Tally) number() Number {
	if t.HasNumber() || len(t.lits) == 0 {
		return t.binary
	}
	var total func(lits []Lit) Number
	total = func(lits []Lit) Number {
		if len(lits) == 1 {
			return lits
		}
		half := len(lits) / 2
		return t.c.sum(total(lits[:half]), total(lits[half:]))[:bits.Len(uint(len(lits)))]
	}
	for _, output := range total(t.lits) {
		t.binary = append(t.binary, t.counter(output))
	}
	for bound := range t.HighestUnary() {
		t.link(bound + 1)
	}
	return t.binary
}

func (t *Tally) cloneInto(c *Circuit) *Tally {
	clone := *t
	clone.c, clone.thresholds, clone.unary = c, maps.Clone(t.thresholds), maps.Clone(t.unary)
	clone.differences, clone.parts = nil, [2]*Tally{}
	for bound, lit := range t.thresholds {
		c.thresholds[lit.Node()] = threshold{&clone, bound}
	}
	return &clone
}
