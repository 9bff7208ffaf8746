package circuit

import "slices"

// Count is a number that is close to that of a Tally: it adds a constant, and replaces a few literals.
// It costs gates only for those, so all the sets that differ in a few members share one counting circuit.
type Count struct {
	tally  *Tally
	offset int
	swaps  []Swap
}

// Swap moves a count up by one if only New holds, and down by one if only Old does.
type Swap struct{ Old, New Lit }

// Count prepares to count the literals that hold.
func (c *Circuit) Count(lits []Lit) Count {
	var count Count
	open := make([]Lit, 0, len(lits))
	for _, l := range lits {
		if l == True {
			count.offset++
		} else if l != False {
			open = append(open, l)
		}
	}
	slices.Sort(open)
	count.tally = c.tallyOf(open, nil)
	return count
}

// CountOf gives the count behind a threshold node, and the node's bound.
func (c *Circuit) CountOf(n Node) (Count, int) {
	at := c.thresholds[n]
	return Count{tally: at.tally}, at.bound
}

// SidesOf restates a threshold node as plus >= minus + gap. Unless the node compares two counts, minus
// has no literals.
func (c *Circuit) SidesOf(n Node) (plus, minus Count, gap int) {
	at := c.thresholds[n]
	plus, minus = at.tally.sides()
	return plus, minus, at.bound - len(minus.tally.lits)
}

// Tally is what the count is derived from.
func (n Count) Tally() *Tally { return n.tally }

// With gives the count after some more swaps.
func (n Count) With(swaps ...Swap) Count {
	n.swaps = slices.Concat(n.swaps, swaps)
	return n
}

// AtLeast holds when the count is at least bound. Without swaps, it is a constant or a threshold node.
func (n Count) AtLeast(bound int) Lit {
	if len(n.swaps) == 0 {
		return n.tally.atLeast(bound - n.offset)
	}
	c := n.tally.c
	known := map[[2]int]Lit{}
	// after says that the count is at least bound once the first done swaps are made.
	var after func(done, bound int) Lit
	after = func(done, bound int) Lit {
		if done == 0 {
			return n.tally.atLeast(bound - n.offset)
		}
		if l, ok := known[[2]int{done, bound}]; ok {
			return l
		}
		swap := n.swaps[done-1]
		result := after(done-1, bound)
		if falls := c.And(swap.Old, swap.New.Not()); falls != False {
			result = c.And(result, c.Or(falls.Not(), after(done-1, bound+1)))
		}
		if rises := c.And(swap.Old.Not(), swap.New); rises != False {
			result = c.Or(result, c.And(rises, after(done-1, bound-1)))
		}
		known[[2]int{done, bound}] = result
		return result
	}
	return after(len(n.swaps), bound)
}

// Exceeds holds when n >= other + gap. Without swaps, it is a constant, a threshold node or the
// negation of one: a difference of counts is a count too, of the one's literals and the other's negations.
func (n Count) Exceeds(other Count, gap int) Lit {
	tally, opposite := n.tally.less(other.tally)
	if opposite {
		return other.Exceeds(n, 1-gap).Not()
	}
	difference := Count{tally, n.offset - other.offset - len(tally.minus), slices.Clip(n.swaps)}
	for _, swap := range other.swaps {
		difference.swaps = append(difference.swaps, Swap{swap.New, swap.Old})
	}
	return difference.AtLeast(gap)
}
