package explain

import (
	"cmp"
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/system"
)

// A quantity is what a condition speaks of: an atomic attribute, one fact that holds or not, or a count,
// as which a difference of counts or of numbers is treated too. In every state it has exactly one value below its size.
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
type quantities struct {
	known map[quantityKey]*quantity
	// gaps has those of all comparisons, ascending. A comparison's value is its gap's rank, which keeps
	// their order and is small.
	gaps []uint64
}

// A quantityKey has one fact, or else what a count or comparison measures.
type quantityKey struct {
	fact     invariant.Fact
	measured string
}

func newQuantities(lemmas []invariant.Lemma) quantities {
	all := quantities{known: make(map[quantityKey]*quantity, len(lemmas))}
	for _, lemma := range lemmas {
		for _, c := range lemma {
			if c.Above != nil {
				all.gaps = append(all.gaps, c.Above.Gap)
			}
		}
	}
	slices.Sort(all.gaps)
	return all
}

func (all quantities) literalOf(c invariant.Condition) literal {
	l, negated := literal{value: c.AtLeast + len(c.Minus)}, c.Negated
	switch {
	case c.Above != nil:
		rank, _ := slices.BinarySearch(all.gaps, c.Above.Gap)
		l = literal{quantity: all.find(quantityKey{measured: measured(c)}, mentioned(c), len(all.gaps)+1), value: rank + 1}
	case !c.IsFact():
		l.quantity = all.find(quantityKey{measured: measured(c)}, mentioned(c), len(c.Facts)+len(c.Minus)+1)
	default:
		fact := c.Fact()
		size := 2
		negated, fact.Negated = fact.Negated, false
		if fact.Attr != nil && !fact.Attr.IsSet {
			size, l.value, fact.Value = fact.Attr.Scope.Len(), fact.Value, 0
		}
		l.quantity = all.find(quantityKey{fact: fact}, []invariant.Fact{fact}, size)
	}
	if negated {
		return l.not()
	}
	return l
}

func (all quantities) find(key quantityKey, facts []invariant.Fact, size int) *quantity {
	if all.known[key] == nil {
		q := &quantity{id: len(all.known), size: size, isCount: key.measured != "", facts: facts}
		all.known[key] = q
		for _, f := range facts {
			if f.Attr != nil && f.Component.Kind == system.PoolComponent {
				exists := invariant.Fact{Component: f.Component}
				q.pools = append(q.pools, literal{all.find(quantityKey{fact: exists}, []invariant.Fact{exists}, 2), 1, false})
			}
		}
		q.pools = slices.Compact(q.pools)
	}
	return all.known[key]
}
