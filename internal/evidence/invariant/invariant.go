// Package invariant states why a query is SAFE, in the policy's own terms and independently of
// any encoding.
package invariant

import (
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// Fact says that an atomic attribute has Value, or that a set attribute contains it. With a nil
// Attr it says that a pool has had a subject in it. With All it says instead that several facts hold,
// which is how the members of a term such as a - b are counted.
type Fact struct {
	Component system.Component
	Attr      *model.Attribute
	Value     int
	All       *[]Fact
	Negated   bool
}

// Condition holds when the number of Facts that hold, less that of Minus, is at least AtLeast. If Above
// is set, it holds when that does. Negated reverses either. Most conditions are a single fact.
type Condition struct {
	Facts, Minus []Fact
	AtLeast      int
	Above        *Comparison
	Negated      bool
}

// Comparison says that Left lies more than Gap values above Right, which is of the same scope. Without an
// attribute, Right is the lowest value, so that Gap is the index of a constant.
type Comparison struct {
	Left, Right Number
	Gap         uint64
}

// Number is an atomic attribute whose scope is kept in binary.
type Number struct {
	Component system.Component
	Attr      *model.Attribute
}

// IsFact tells whether a condition is a single plain fact.
func (c Condition) IsFact() bool {
	return len(c.Facts) == 1 && c.AtLeast == 1 && len(c.Minus) == 0 && c.Facts[0].All == nil
}

// Fact gives a condition that is a single fact, with its negation moved in.
func (c Condition) Fact() Fact {
	fact := c.Facts[0]
	fact.Negated = fact.Negated != c.Negated
	return fact
}

// Lemma says that its conditions never hold together.
type Lemma []Condition

// Invariant holds in a state when all of its lemmas do.
type Invariant struct {
	Abstraction system.Abstraction
	Lemmas      []Lemma
}

// Proof is an invariant with LRAT refutations, in the text format, of its three obligations.
type Proof struct {
	Invariant
	Initiation, Consecution, Safety []byte
}
