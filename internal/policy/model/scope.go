package model

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/abacsym/abacsym/internal/policy/diag"
)

// Order is the kind of order that a scope has.
type Order uint8

// The kinds of order. A Total scope lists its values lowest first.
const (
	Unordered Order = iota
	Total
	Partial
)

// MaxListed is the most values of a scope that sets can be made of, or that code may go through.
const MaxListed = 4_000_000

// Scope is a finite set of values. Everything else refers to a value by its index, from 0 to Last.
// A range can have up to 2^64 values, so an index is to be read as unsigned.
type Scope struct {
	Name   string
	Values []string // nil for a Range
	Range  *Range
	Order  Order
	Above  [][]int // Partial only: for each value, those declared directly above it; no cycles
	Pos    diag.Pos

	indexOnce sync.Once
	index     map[string]int
	upSets    sync.Map // value → Set of the values at or above it
}

// Range is the integers from Low to High, whose texts are not stored.
type Range struct{ Low, High int64 }

// Last is the index of the last value. The scope must not be empty.
func (s *Scope) Last() uint64 {
	if s.Range != nil {
		return uint64(s.Range.High - s.Range.Low)
	}
	return uint64(len(s.Values) - 1)
}

// CompareValues orders two values of a scope by their index.
func CompareValues(a, b int) int { return cmp.Compare(uint64(a), uint64(b)) }

// IsWide tells that the scope has too many values to go through. It is then a Range, and no set is
// made of it.
func (s *Scope) IsWide() bool { return s.Range != nil && s.Last() >= MaxListed }

// Len is the number of values. It panics for a wide scope, since any answer would mislead a caller
// that has not thought of those.
func (s *Scope) Len() int {
	if s.IsWide() {
		panic("model: the values of " + s.Name + " are too many to list")
	}
	return int(s.Last() + 1)
}

// Has tells whether an index is that of a value.
func (s *Scope) Has(value int) bool {
	return (s.Range != nil || len(s.Values) > 0) && uint64(value) <= s.Last()
}

// Text is a value as a policy writes it.
func (s *Scope) Text(value int) string {
	if s.Range != nil {
		return strconv.FormatInt(s.Range.Low+int64(value), 10)
	}
	return s.Values[value]
}

// Texts lists the text of every value. The scope must not be wide, and the caller must not change the result.
func (s *Scope) Texts() []string {
	if s.Range == nil {
		return s.Values
	}
	texts := make([]string, s.Len())
	for value := range texts {
		texts[value] = s.Text(value)
	}
	return texts
}

// Choices is a hint for a text that is no value of the scope. It is empty if there are too many to name.
func (s *Scope) Choices(wrong string) string {
	if s.Range == nil {
		return diag.OneOf(s.Values)
	}
	hint := fmt.Sprintf("use a whole number from %d to %d", s.Range.Low, s.Range.High)
	if strings.ContainsAny(wrong, "0123456789") && !plainInteger.MatchString(wrong) {
		hint += ", in plain digits without leading zeros"
	}
	return hint
}

var plainInteger = regexp.MustCompile(`^(0|-?[1-9][0-9]*)$`)

// Index finds a value by its text.
func (s *Scope) Index(value string) (int, bool) {
	if r := s.Range; r != nil {
		number, err := strconv.ParseInt(value, 10, 64)
		if err != nil || number < r.Low || number > r.High || strconv.FormatInt(number, 10) != value {
			return 0, false
		}
		return int(number - r.Low), true
	}
	s.indexOnce.Do(func() {
		s.index = make(map[string]int, len(s.Values))
		for i, v := range s.Values {
			s.index[v] = i
		}
	})
	i, ok := s.index[value]
	return i, ok
}

// Holds applies a relation to two values of the scope.
func (s *Scope) Holds(relation Relation, left, right int) bool {
	switch {
	case left == right:
		return relation != Less
	case relation == Equal || s.Order == Unordered:
		return false
	case s.Order == Total:
		return uint64(left) < uint64(right)
	}
	return s.upSet(left).Has(right)
}

// upSet gives the values at or above one, in a Partial scope.
func (s *Scope) upSet(value int) Set {
	known, _ := s.upSets.Load(value)
	if set, ok := known.(Set); ok {
		return set
	}
	seen := make(Set, wordsFor(len(s.Values)))
	for stack := []int{value}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !seen.Has(v) {
			seen[v/wordBits] |= 1 << (v % wordBits)
			stack = append(stack, s.Above[v]...)
		}
	}
	s.upSets.Store(value, seen)
	return seen
}
