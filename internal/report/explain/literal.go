package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/system"
)

// A quantity is what a condition speaks of: an atomic attribute, one fact that holds or not, or the
// number of some facts that hold. In every state it has exactly one value below its size.
type quantity struct {
	id, size int
	isCount  bool
	facts    []invariant.Fact // none negated, unless they are counted; of an atom, one with any value
	// pools has, for each pool whose attributes it reads, the literal that the pool has had a subject.
	pools []literal

	// For the simplifier.
	uses     []*clause
	possible []int // of an atom, the values that are not ruled out on their own; nil until asked for
	open     []int // of an atom, the values that some family of lemmas was found to miss
	isDue    bool  // its uses are to be looked at in the next round
}

// A literal says that a quantity has a value or, of a count, that it is at least that value. It is
// negated only if it cannot be said otherwise: a fact that does not hold has the value 0.
type literal struct {
	*quantity
	value   int
	negated bool
}

func (q *quantity) isAtom() bool {
	return !q.isCount && q.facts[0].Attr != nil && !q.facts[0].Attr.IsSet
}

// isPoint tells whether the literal leaves its quantity one value.
func (l literal) isPoint() bool { return !l.negated && !l.isCount }

func (l literal) not() literal {
	if l.size == 2 && !l.isCount {
		return literal{l.quantity, 1 - l.value, false}
	}
	return literal{l.quantity, l.value, !l.negated}
}

func (l literal) implies(other literal) bool {
	switch {
	case l.quantity != other.quantity:
		return false
	case l == other:
		return true
	case l.isCount && l.negated:
		return other.negated && l.value < other.value
	case l.isCount:
		return !other.negated && l.value > other.value
	}
	return !l.negated && other.negated && l.value != other.value
}

// compareLiterals keeps the literals of a quantity together, the strongest of each sign first.
func compareLiterals(a, b literal) int {
	rank := func(l literal) int {
		if l.negated {
			return 1 + l.value
		}
		return -l.value
	}
	return cmp.Or(a.id-b.id, rank(a)-rank(b))
}

// quantities finds the one quantity for all conditions that speak of the same.
type quantities map[quantityKey]*quantity

// A quantityKey has one fact, or else the facts of a count as text.
type quantityKey struct {
	fact    invariant.Fact
	counted string
}

func (all quantities) literalOf(c invariant.Condition) literal {
	l, negated := literal{value: c.AtLeast}, c.Negated
	if fact := c.Fact(); len(c.Facts) > 1 || c.AtLeast != 1 {
		l.quantity = all.find(c.Facts, len(c.Facts)+1, true)
	} else {
		size := 2
		negated, fact.Negated = fact.Negated, false
		if fact.Attr != nil && !fact.Attr.IsSet {
			size, l.value, fact.Value = fact.Attr.Scope.Len(), fact.Value, 0
		}
		l.quantity = all.find([]invariant.Fact{fact}, size, false)
	}
	if negated {
		return l.not()
	}
	return l
}

func (all quantities) find(facts []invariant.Fact, size int, isCount bool) *quantity {
	key := quantityKey{fact: facts[0]}
	if isCount {
		names := make([]string, len(facts))
		for i, f := range facts {
			names[i] = fmt.Sprintf("%d %d %p %d %t", f.Component.Kind, f.Component.Index, f.Attr, f.Value, f.Negated)
		}
		slices.Sort(names)
		key = quantityKey{counted: strings.Join(names, ",")}
	}
	if all[key] == nil {
		q := &quantity{id: len(all), size: size, isCount: isCount, facts: facts}
		all[key] = q
		for _, f := range facts {
			if f.Attr != nil && f.Component.Kind == system.PoolComponent {
				q.pools = append(q.pools, literal{all.find([]invariant.Fact{{Component: f.Component}}, 2, false), 1, false})
			}
		}
		q.pools = slices.Compact(q.pools)
	}
	return all[key]
}
