package explicit

import (
	"github.com/abacsym/abacsym/internal/policy/model"
)

const wordBits = 64

func scopeWords(scope *model.Scope) int { return scope.Len()/wordBits + 1 }

// The results of these operations may share memory with their arguments, as no Set is ever changed.

func union(a, b model.Set) model.Set {
	if len(a) < len(b) {
		a, b = b, a
	}
	if len(b) == 0 {
		return a
	}
	out := make(model.Set, len(a))
	for i, w := range a {
		out[i] = w | b.Word(i)
	}
	return out
}

func minus(a, b model.Set) model.Set {
	if isSubset(a, b) {
		return nil
	}
	out := make(model.Set, len(a))
	for i := range out {
		out[i] = a[i] &^ b.Word(i)
	}
	return out
}

func intersect(a, b model.Set) model.Set {
	out := make(model.Set, min(len(a), len(b)))
	for i := range out {
		out[i] = a[i] & b[i]
	}
	return out
}

func isSubset(a, b model.Set) bool {
	for i, w := range a {
		if w&^b.Word(i) != 0 {
			return false
		}
	}
	return true
}

// firstWithout returns the lowest member of a that b lacks, or -1.
func firstWithout(a, b model.Set) int {
	for v := range a.Without(b) {
		return v
	}
	return -1
}
