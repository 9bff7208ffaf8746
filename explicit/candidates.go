package explicit

import (
	"iter"
	"math"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// candidates are the values that an atomic attribute may still take. They are kept as ascending
// intervals with gaps between them, so that their size does not depend on the width of a range.
// Like sets, they are never changed.
type candidates []interval

// interval is the values from first to last, by their index.
type interval struct{ first, last uint64 }

func between(first, last uint64) candidates { return candidates{{first, last}} }
func single(value int) candidates           { return between(uint64(value), uint64(value)) }
func atMost(last uint64) candidates         { return between(0, last) }
func atLeast(first uint64) candidates       { return between(first, math.MaxUint64) }

// candidatesOf gathers ascending values.
func candidatesOf(values iter.Seq[int]) (c candidates) {
	for value := range values {
		if v, end := uint64(value), len(c)-1; end >= 0 && c[end].last+1 == v {
			c[end].last = v
		} else {
			c = append(c, interval{v, v})
		}
	}
	return c
}

// The next three need at least one candidate.

func (c candidates) lowest() uint64  { return c[0].first }
func (c candidates) highest() uint64 { return c[len(c)-1].last }

// spare counts the values beyond one, which unlike their number always fits 64 bits.
func (c candidates) spare() uint64 {
	n := uint64(len(c) - 1)
	for _, i := range c {
		n += i.last - i.first
	}
	return n
}

func (c candidates) isSingle() bool { return len(c) == 1 && c[0].first == c[0].last }

func (c candidates) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, i := range c {
			for v := i.first; ; v++ {
				if !yield(int(v)) {
					return
				}
				if v == i.last {
					break
				}
			}
		}
	}
}

// asSet is for a scope that is not wide.
func (c candidates) asSet() model.Set {
	if len(c) == 0 {
		return nil
	}
	set := make(model.Set, c.highest()/wordBits+1)
	for _, i := range c {
		for w := i.first / wordBits; w <= i.last/wordBits; w++ {
			first, last := max(i.first, w*wordBits)%wordBits, min(i.last, w*wordBits+wordBits-1)%wordBits
			set[w] |= math.MaxUint64 << first & (math.MaxUint64 >> (wordBits - 1 - last))
		}
	}
	return set
}

func (c candidates) intersect(other candidates) (both candidates) {
	for len(c) > 0 && len(other) > 0 {
		if first, last := max(c[0].first, other[0].first), min(c[0].last, other[0].last); first <= last {
			both = append(both, interval{first, last})
		}
		if c[0].last < other[0].last {
			c = c[1:]
		} else {
			other = other[1:]
		}
	}
	return both
}

// complement gives all other 64-bit indexes, whether or not the scope has them.
func (c candidates) complement() (others candidates) {
	next := uint64(0)
	for _, i := range c {
		if i.first > next {
			others = append(others, interval{next, i.first - 1})
		}
		if i.last == math.MaxUint64 {
			return others
		}
		next = i.last + 1
	}
	return append(others, interval{next, math.MaxUint64})
}
