package casting

import (
	"iter"
	"math"
	"math/bits"
	"slices"
	"sort"
)

// crowd is a set of actors, by their numbers. It is a bit set in which a word stands for all up to
// the next one that is listed, so one actor, all but one, and a range each take a few words.
// Before the first word there is nobody. A crowd is never changed, and equal ones are equal slices.
type crowd []word

type word struct {
	index int
	bits  uint64
}

const wordBits = 64

var everybody = crowd{{0, math.MaxUint64}}

func (c crowd) isEverybody() bool { return len(c) == 1 && c[0] == everybody[0] }

// extended makes the words from an index on, which is at least the last one's, have some bits.
func (c crowd) extended(index int, bits uint64) crowd {
	if len(c) > 0 && c[len(c)-1].index == index {
		c = c[:len(c)-1]
	}
	if len(c) == 0 && bits == 0 || len(c) > 0 && c[len(c)-1].bits == bits {
		return c
	}
	return append(c, word{index, bits})
}

// crowdOf makes a crowd of some actors, in any order.
func crowdOf(actors ...int) (c crowd) {
	slices.Sort(actors)
	for i := 0; i < len(actors); {
		w := word{index: actors[i] / wordBits}
		for ; i < len(actors) && actors[i]/wordBits == w.index; i++ {
			w.bits |= 1 << (actors[i] % wordBits)
		}
		c = c.extended(w.index, w.bits).extended(w.index+1, 0)
	}
	return c
}

// merge combines two crowds word by word, by a commutative op. Where the shorter one settles the result, it skips the other.
func merge(short, long crowd, op func(x, y uint64) uint64) crowd {
	if len(short) > len(long) {
		short, long = long, short
	}
	var scratch [8]word
	c := crowd(scratch[:0])
	if len(short) > len(scratch) {
		c = make(crowd, 0, len(long))
	}
	var x, y uint64
	for len(short) > 0 || len(long) > 0 {
		index := math.MaxInt
		if len(short) > 0 {
			index = short[0].index
		}
		if len(long) > 1 && long[1].index <= index && op(x, 0) == op(x, math.MaxUint64) {
			long = long[long.wordsUpTo(index)-1:]
		}
		if len(long) > 0 && long[0].index <= index {
			index, y, long = long[0].index, long[0].bits, long[1:]
		}
		if len(short) > 0 && short[0].index == index {
			x, short = short[0].bits, short[1:]
		}
		c = c.extended(index, op(x, y))
	}
	return append(crowd(nil), c...)
}

// wordsUpTo counts the words that are listed with at most some index.
func (c crowd) wordsUpTo(index int) int {
	return sort.Search(len(c), func(i int) bool { return c[i].index > index })
}

func (c crowd) and(other crowd) crowd {
	switch {
	case len(c) == 0 || other.isEverybody():
		return c
	case len(other) == 0 || c.isEverybody():
		return other
	}
	return merge(c, other, func(x, y uint64) uint64 { return x & y })
}

func (c crowd) or(other crowd) crowd {
	switch {
	case len(c) == 0 || other.isEverybody():
		return other
	case len(other) == 0 || c.isEverybody():
		return c
	}
	return merge(c, other, func(x, y uint64) uint64 { return x | y })
}

// complement has everybody else.
func (c crowd) complement() crowd {
	return merge(c, everybody, func(x, y uint64) uint64 { return x ^ y })
}

func (c crowd) without(other crowd) crowd { return c.and(other.complement()) }

func (c crowd) has(actor int) bool {
	i := c.wordsUpTo(actor / wordBits)
	return i > 0 && c[i-1].bits>>(actor%wordBits)&1 != 0
}

// first is the lowest member. There must be one.
func (c crowd) first() int { return c[0].index*wordBits + bits.TrailingZeros64(c[0].bits) }

// below yields the members that are below a number, ascending.
func (c crowd) below(end int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, w := range c {
			for index := w.index; w.bits != 0 && (i+1 == len(c) || index < c[i+1].index); index++ {
				for rest := w.bits; rest != 0; rest &= rest - 1 {
					if actor := index*wordBits + bits.TrailingZeros64(rest); actor >= end || !yield(actor) {
						return
					}
				}
			}
		}
	}
}

// fold combines some crowds pairwise, so that no word is merged over and over.
func fold(crowds []crowd, op func(a, b crowd) crowd) crowd {
	if len(crowds) == 1 {
		return crowds[0]
	}
	return op(fold(crowds[:len(crowds)/2], op), fold(crowds[len(crowds)/2:], op))
}

// mostCounted is how far inAtLeast counts. It takes time in proportion to that.
const mostCounted = 16

// inAtLeast gives the actors that are in at least need of some crowds. If that takes counting beyond
// mostCounted, it may give more.
func inAtLeast(need int, crowds []crowd) crowd {
	spare := len(crowds) - need
	switch {
	case need <= 0:
		return everybody
	case spare < 0:
		return nil
	case need == 1:
		return fold(crowds, crowd.or)
	case spare == 0:
		// A small crowd makes every intersection with it small, so it goes first.
		smallest := slices.MinFunc(crowds, func(a, b crowd) int { return len(a) - len(b) })
		if len(crowds) > len(smallest) {
			return fold(crowds, crowd.and)
		}
		for _, c := range crowds {
			smallest = smallest.and(c)
		}
		return smallest
	case spare < min(need-1, mostCounted):
		outside := make([]crowd, len(crowds))
		for i, c := range crowds {
			outside[i] = c.complement()
		}
		return inAtLeast(spare+1, outside).complement()
	}
	inMore := make([]crowd, min(need, mostCounted)) // than 0, 1, 2, … of the crowds so far
	for _, c := range crowds {
		for i := len(inMore) - 1; i > 0; i-- {
			inMore[i] = inMore[i].or(inMore[i-1].and(c))
		}
		inMore[0] = inMore[0].or(c)
	}
	return inMore[len(inMore)-1]
}
