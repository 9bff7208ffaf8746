package workload

import (
	"fmt"
	"slices"
)

// This file has what the rules of irregular policies do to a state.

// effect is a formula about an attribute after a step, and one value that it allows there. Its text
// is empty if the draw does not fit the state.
type effect struct {
	text   string
	result []int
}

func (w *walk) effect(a *attribute, readable []*attribute, seen valuation) effect {
	b := w.peer(a, readable)
	switch {
	case !a.isSet:
		return w.assignment(a, b, seen)
	case b != nil && !b.isSet && (a.scope == w.users || w.chance(0.1)):
		return pick(w,
			effect{fmt.Sprintf("%s == %s + {%s}", a.after(), a, b), with(seen[a], seen[b]...)},
			effect{fmt.Sprintf("%s == %s - {%s}", a.after(), a, b), without(seen[a], seen[b]...)})
	case b != nil && b.isSet && b.entity != "u" && len(seen[b]) > 0 && w.chance(0.08):
		return effect{fmt.Sprintf("exists(x in %s, %s == %s + {x})", b, a.after(), a), with(seen[a], pick(w, seen[b]...))}
	}
	return w.setChange(a, seen[a])
}

// assignment changes a single value. The attribute b, if any, has the same scope.
func (w *walk) assignment(a, b *attribute, seen valuation) effect {
	few, now := w.some(a.scope, 2), seen[a][0]
	v := a.scope.values[few[0]]
	switch {
	case b != nil && !b.isSet && w.chance(0.3):
		if a.scope.ordered && w.chance(0.5) {
			return effect{fmt.Sprintf("%s <= %s", a.after(), b), []int{w.IntN(seen[b][0] + 1)}}
		}
		return effect{fmt.Sprintf("%s == %s", a.after(), b), seen[b]}
	case a.scope.ordered && few[0] > now && w.chance(0.4):
		return effect{fmt.Sprintf("%[1]s > %[2]s and %[1]s <= %[3]s", a.after(), a, v), few[:1]}
	case a.scope.ordered && few[0] < now && w.chance(0.4):
		return effect{fmt.Sprintf("%[1]s < %[2]s and %[1]s >= %[3]s", a.after(), a, v), few[:1]}
	case w.chance(0.2):
		return effect{a.after() + " in " + a.scope.braces(few...), few[:1]}
	}
	return effect{a.after() + " == " + v, few[:1]}
}

// setChange is a grant, a revocation or a trade.
func (w *walk) setChange(a *attribute, held []int) effect {
	absent := without(w.some(a.scope, len(a.scope.values)), held...)
	if len(absent) < 2 {
		return effect{a.after() + " == {}", nil}
	}
	// The formats number their operands: 1 is the set after, 2 the set before, 3 its scope, 4 a value
	// to gain, 5 a set with that and another, 6 a value to lose, and 7 a set with that and others.
	gained, lost := absent[0], absent[1]
	if len(held) > 0 {
		lost = pick(w, held...)
	}
	losable := with(without(w.some(a.scope, 2), gained), lost)
	worded := func(result []int, formats ...string) effect {
		return effect{fmt.Sprintf(pick(w, formats...), a.after(), a, a.scope.name,
			a.scope.values[gained], a.scope.braces(absent[:2]...), a.scope.values[lost], a.scope.braces(losable...)), result}
	}
	switch draw := w.Float64(); {
	case draw < 0.3 || !slices.Contains(held, lost):
		return worded(with(held, gained),
			"%[1]s == %[2]s + {%[4]s}",
			"%[1]s == %[2]s + {%[4]s}",
			"%[2]s <= %[1]s and %[1]s <= %[2]s + {%[4]s}",
			"%[4]s in %[1]s and forall(x in %[3]s - {%[4]s}, x in %[1]s iff x in %[2]s)",
			"exists(x in %[5]s, %[1]s == %[2]s + {x})",
			"%[2]s <= %[1]s and %[1]s - %[2]s <= %[5]s and size(%[1]s - %[2]s) <= 1")
	case draw < 0.42:
		return worded(without(held, lost),
			"%[1]s == %[2]s - {%[6]s}",
			"exists(x in %[7]s, %[1]s == %[2]s - {x})",
			"%[1]s <= %[2]s and %[2]s - %[1]s <= %[7]s")
	case draw < 0.55:
		return worded(with(without(held, losable...), gained), "%[1]s == %[2]s - %[7]s + {%[4]s}")
	}
	return worded(with(without(held, lost), gained),
		"%[6]s in %[2]s and %[1]s == %[2]s - {%[6]s} + {%[4]s}",
		"%[2]s - %[1]s == {%[6]s} and %[1]s - %[2]s == {%[4]s}",
		"exists(x in %[2]s & %[7]s, %[1]s == %[2]s - {x} + {%[4]s})",
		"exists(x in %[2]s & %[7]s, exists(y in %[5]s, %[1]s == %[2]s - {x} + {y}))")
}
