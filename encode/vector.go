package encode

import (
	"cmp"
	"iter"
	"slices"

	"github.com/abacsym/abacsym/internal/system/circuit"
)

// vector has one literal for each value of a scope: a set's members, or an atom in one-hot form. For a
// number it has one for each bit.
type vector struct {
	base
	size   int
	except []entry // ascending by value, each different from the base
	edit   *edit   // if set, how a set came about
}

// base is a table, or if that is nil the literal fill for every value.
type base struct {
	table *table
	fill  circuit.Lit
}

type entry struct {
	value int
	lit   circuit.Lit
}

// table is an interned list of literals, with what has been worked out about it.
type table struct {
	lits   []circuit.Lit
	ranges map[[2]int]circuit.Lit // conjunctions of ranges
	count  *circuit.Count
}

func uniform(size int, fill circuit.Lit) vector { return vector{base: base{fill: fill}, size: size} }

func singleton(size, value int) vector {
	return vector{size: size, except: []entry{{value, circuit.True}}}
}

func (b base) at(value int) circuit.Lit {
	if b.table != nil {
		return b.table.lits[value]
	}
	return b.fill
}

func (v vector) at(value int) circuit.Lit {
	i, found := slices.BinarySearchFunc(v.except, value, func(e entry, value int) int { return cmp.Compare(e.value, value) })
	if found {
		return v.except[i].lit
	}
	return v.base.at(value)
}

// isSparse tells that every literal but the exceptions is false.
func (v vector) isSparse() bool { return v.base == base{} }

func (v vector) same(other vector) bool {
	return v.base == other.base && slices.Equal(v.except, other.except)
}

// constant gives the value of an atom that has a fixed one.
func (v vector) constant() (int, bool) {
	if v.isSparse() && len(v.except) == 1 && v.except[0].lit == circuit.True {
		return v.except[0].value, true
	}
	return 0, false
}

func (v vector) exceptions() iter.Seq2[int, circuit.Lit] {
	return func(yield func(int, circuit.Lit) bool) {
		for _, e := range v.except {
			if !yield(e.value, e.lit) {
				return
			}
		}
	}
}

// possible yields the values whose literal is not false.
func (v vector) possible() iter.Seq2[int, circuit.Lit] {
	if v.isSparse() {
		return v.exceptions()
	}
	return func(yield func(int, circuit.Lit) bool) {
		for value, lit := range v.lits() {
			if lit != circuit.False && !yield(value, lit) {
				return
			}
		}
	}
}

// lits spells the vector out. The caller must not change the result.
func (v vector) lits() []circuit.Lit {
	if v.table != nil && len(v.except) == 0 {
		return v.table.lits
	}
	lits := make([]circuit.Lit, v.size)
	for value := range lits {
		lits[value] = v.base.at(value)
	}
	for _, e := range v.except {
		lits[e.value] = e.lit
	}
	return lits
}

// dense makes a vector of a list. Equal lists get one table, so that a base can be recognised
// again after operations that cancel out.
func (e *encoder) dense(lits []circuit.Lit) vector {
	e.spend(len(lits))
	if len(lits) == 0 {
		return vector{}
	}
	if !slices.ContainsFunc(lits, func(l circuit.Lit) bool { return l != lits[0] }) {
		return uniform(len(lits), lits[0])
	}
	hash := circuit.Hash(lits)
	i := slices.IndexFunc(e.tables[hash], func(t *table) bool { return slices.Equal(t.lits, lits) })
	if i < 0 {
		i = len(e.tables[hash])
		e.tables[hash] = append(e.tables[hash], &table{lits: lits, ranges: map[[2]int]circuit.Lit{}})
	}
	return vector{base: base{table: e.tables[hash][i]}, size: len(lits)}
}

// listed makes a vector of its entries that are not false, in whichever form is cheaper to use.
func (e *encoder) listed(size int, entries []entry) vector {
	// Exceptions are paid for in every operation, and a table once. So a table is made only of more
	// than alwaysSparse entries that are also more than twice the square root of the size.
	const alwaysSparse = 16
	v := vector{size: size, except: entries}
	if n := len(entries); n <= alwaysSparse || n*n <= 4*size {
		return v
	}
	return e.dense(v.lits())
}

func (e *encoder) constantSet(size int, members iter.Seq[int]) vector {
	var entries []entry
	for value := range members {
		entries = append(entries, entry{value, circuit.True})
	}
	return e.listed(size, entries)
}
