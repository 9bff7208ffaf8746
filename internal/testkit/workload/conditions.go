package workload

import (
	"fmt"
	"slices"
)

// This file has what the rules of irregular policies ask of a state.

// condition is a formula with its meaning.
type condition struct {
	text, negated string
	holds         func(valuation) bool
}

// relation writes a condition whose negation differs by its operator.
func relation(left any, operator, opposite string, right any, holds func(valuation) bool) condition {
	return condition{fmt.Sprint(left, " ", operator, " ", right), fmt.Sprint(left, " ", opposite, " ", right), holds}
}

func formula(text string, holds func(valuation) bool) condition {
	return condition{text, "not (" + text + ")", holds}
}

func common(a, b []int) []int {
	return slices.DeleteFunc(slices.Clone(a), func(v int) bool { return !slices.Contains(b, v) })
}

func without(a []int, b ...int) []int {
	return slices.DeleteFunc(slices.Clone(a), func(v int) bool { return slices.Contains(b, v) })
}

func with(a []int, b ...int) []int { return append(without(a, b...), b...) }

func sameMembers(a, b []int) bool { return len(a) == len(b) && len(without(a, b...)) == 0 }

// has says that an attribute has or contains a value.
func (a *attribute) has(v int) condition {
	holds := func(in valuation) bool { return slices.Contains(in[a], v) }
	if a.isSet {
		return relation(a.scope.values[v], "in", "not in", a, holds)
	}
	return relation(a, "==", "!=", a.scope.values[v], holds)
}

func (a *attribute) atMost(v int) condition {
	return relation(a, "<=", ">", a.scope.values[v], func(in valuation) bool { return in[a][0] <= v })
}

// reached says that an attribute has come to a value, or in an order at least as far from its start.
func (w *walk) reached(a *attribute, v int, atStart valuation) condition {
	switch {
	case a.isSet || !a.scope.ordered || w.chance(0.4):
		return a.has(v)
	case v < atStart[a][0]:
		return a.atMost(v)
	}
	return relation(a, ">=", "<", a.scope.values[v], func(in valuation) bool { return in[a][0] >= v })
}

// guard writes a random formula that holds in a state.
func (w *walk) guard(readable []*attribute, seen valuation) string {
	c := w.condition(readable, seen)
	if !c.holds(seen) {
		c.text, c.negated = c.negated, c.text
	}
	if w.chance(0.1) {
		other := w.condition(readable, seen)
		return "(" + pick(w, c.text+" or "+other.text, other.text+" implies "+c.text) + ")"
	}
	return c.text
}

// peer draws another attribute of the same scope, if there is one.
func (w *walk) peer(a *attribute, among []*attribute) *attribute {
	peers := slices.DeleteFunc(slices.Clone(among), func(b *attribute) bool { return b == a || b.scope != a.scope })
	if len(peers) == 0 {
		return nil
	}
	return pick(w, peers...)
}

// condition draws one, true or false. Bounds on sizes lie near the sizes seen, so that they matter.
func (w *walk) condition(readable []*attribute, seen valuation) condition {
	a := pick(w, readable...)
	if !a.isSet || a.entity == "u" { // sets that change get a second chance
		a = pick(w, readable...)
	}
	few := w.some(a.scope, w.between(2, min(5, len(a.scope.values))))
	v, listed := few[0], a.scope.braces(few...)
	if b := w.peer(a, readable); b != nil && w.chance(0.3) {
		return w.comparison(a, b, v, seen)
	}
	inFew := func(in valuation) int { return len(common(in[a], few)) }
	switch {
	case !a.isSet && a.scope.ordered && w.chance(0.8):
		return a.atMost(v)
	case !a.isSet && len(few) < len(a.scope.values) && w.chance(0.5):
		return relation(a, "in", "not in", listed, func(in valuation) bool { return inFew(in) > 0 })
	case !a.isSet || a.entity == "u" || w.chance(0.4):
		return a.has(v)
	case a.scope.ordered && w.chance(0.3):
		return formula(fmt.Sprintf("exists(x in %s, x > %s)", a, a.scope.values[v]), func(in valuation) bool {
			return slices.ContainsFunc(in[a], func(x int) bool { return x > v })
		})
	}
	bound := max(1, len(seen[a])+w.between(-1, 2))
	return pick(w,
		relation(a.String()+" & "+listed, "==", "!=", "{}", func(in valuation) bool { return inFew(in) == 0 }),
		formula(fmt.Sprintf("forall(x in %s, x not in %s)", listed, a), func(in valuation) bool { return inFew(in) == 0 }),
		formula(a.scope.braces(few[:2]...)+" <= "+a.String(), func(in valuation) bool { return len(common(in[a], few[:2])) == 2 }),
		relation(fmt.Sprintf("size(%s & %s)", a, listed), "<=", ">", 1, func(in valuation) bool { return inFew(in) <= 1 }),
		relation(fmt.Sprintf("size(%s)", a), "<", ">=", bound, func(in valuation) bool { return len(in[a]) < bound }),
		relation(fmt.Sprintf("size(%s)", a), "<=", ">", bound, func(in valuation) bool { return len(in[a]) <= bound }),
	)
}

// comparison relates two attributes of one scope, of which v is a value.
func (w *walk) comparison(a, b *attribute, v int, seen valuation) condition {
	if a.isSet && !b.isSet {
		a, b = b, a
	}
	beyond := func(in valuation) []int { return without(in[a], in[b]...) }
	included := func(in valuation) bool { return len(beyond(in)) == 0 }
	switch {
	case !b.isSet && a.scope.ordered:
		return relation(a, "<=", ">", b, func(in valuation) bool { return in[a][0] <= in[b][0] })
	case !b.isSet:
		return relation(a, "==", "!=", b, included)
	case !a.isSet:
		return relation(a, "in", "not in", b, included)
	}
	bound := len(beyond(seen)) + w.IntN(2)
	return pick(w,
		formula(fmt.Sprintf("forall(x in %s, x in %s or x == %s)", a, b, a.scope.values[v]), func(in valuation) bool {
			return len(without(beyond(in), v)) == 0
		}),
		formula(fmt.Sprintf("exists(x in %s, x in %s)", a, b), func(in valuation) bool { return len(common(in[a], in[b])) > 0 }),
		relation(fmt.Sprintf("size(%s)", a), "<=", ">", fmt.Sprintf("size(%s)", b), func(in valuation) bool { return len(in[a]) <= len(in[b]) }),
		relation(fmt.Sprintf("size(%s - %s)", a, b), "<=", ">", bound, func(in valuation) bool { return len(beyond(in)) <= bound }),
	)
}
