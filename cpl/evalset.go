package cpl

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
)

const wordBits = 64

func wordCount(scope *model.Scope) int { return (scope.Len() + wordBits - 1) / wordBits }

func lowestMember(wordIndex int, w uint64) int { return wordIndex*wordBits + bits.TrailingZeros64(w) }

// SetValue evaluates a term that is a subset of scope.
func SetValue(s model.SetTerm, scope *model.Scope, frame *Frame, bound *Binding) model.Set {
	if ref, ok := s.(*model.SetRef); ok {
		return frame[ref.Party][ref.Attr.Index].Set
	}
	set := make(model.Set, wordCount(scope))
	for i := range set {
		set[i] = word(s, i, frame, bound)
	}
	return set
}

// word gives the members of s from 64i to 64i+63, so that no set has to be built.
func word(s model.SetTerm, i int, frame *Frame, bound *Binding) uint64 {
	switch s := s.(type) {
	case *model.SetRef:
		return frame[s.Party][s.Attr.Index].Set.Word(i)
	case *model.WholeScope:
		if rest := s.Scope.Len() - i*wordBits; rest < wordBits {
			return 1<<rest - 1
		}
		return ^uint64(0)
	case *model.SetLiteral:
		var w uint64
		at, _ := slices.BinarySearch(s.Constants, i*wordBits)
		for ; at < len(s.Constants) && s.Constants[at]/wordBits == i; at++ {
			w |= 1 << (s.Constants[at] % wordBits)
		}
		for _, other := range s.Others {
			if value := AtomValue(other, frame, bound); value/wordBits == i {
				w |= 1 << (value % wordBits)
			}
		}
		return w
	case *model.Combine:
		left, right := word(s.Left, i, frame, bound), word(s.Right, i, frame, bound)
		switch s.Operator {
		case model.Union:
			return left | right
		case model.Difference:
			return left &^ right
		case model.Intersection:
			return left & right
		}
	}
	panic(fmt.Sprintf("cpl: unknown set term %T", s))
}

func has(s model.SetTerm, value int, frame *Frame, bound *Binding) bool {
	return word(s, value/wordBits, frame, bound)>>(value%wordBits)&1 != 0
}

func size(s model.Size, frame *Frame, bound *Binding) int {
	if s.Set == nil {
		return s.Number
	}
	n := 0
	for i := range wordCount(s.Scope) {
		n += bits.OnesCount64(word(s.Set, i, frame, bound))
	}
	return n
}
