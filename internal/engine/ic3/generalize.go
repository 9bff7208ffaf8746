package ic3

import (
	"cmp"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/induct"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

const (
	// maxCTGs is how many counterexamples to generalization are blocked for the sake of one literal.
	maxCTGs = 2
	// maxFailedDrops is how many literals may resist before generalization settles for what it has.
	maxFailedDrops = 24
	// maxExcluded is the most values that a cube rules out in place of naming one.
	maxExcluded = 32
)

// learn generalizes a cube that no step enters from the frame before a level, adds its negation to the
// last frame that it can be pushed to, and returns the level of that.
func (f *search) learn(cube system.Cube, level induct.Level, ctgs int) induct.Level {
	cube = f.generalize(cube, level, ctgs)
	for level < f.top && f.CanEnter(cube, level) == solver.Unsat {
		cube = f.Core()
		level++
	}
	for _, l := range cube {
		f.activity[l]++
	}
	f.add(cube, level)
	return level
}

// byActivity gives a copy of a cube in which the literals that have been in the most lemmas come first.
func (f *search) byActivity(cube system.Cube) system.Cube {
	cube = slices.Clone(cube)
	slices.SortStableFunc(cube, func(a, b circuit.Lit) int { return cmp.Compare(f.activity[b], f.activity[a]) })
	return cube
}

// generalize is inductive generalization. No step may enter the cube from the frame before level, and
// that stays so while literals are dropped, the least active first, and while single values are widened.
func (f *search) generalize(cube system.Cube, level induct.Level, ctgs int) system.Cube {
	cube = f.byActivity(cube)
	failures := 0
	for _, l := range slices.Backward(slices.Clone(cube)) {
		i := slices.Index(cube, l)
		if i < 0 || failures >= maxFailedDrops {
			continue
		}
		if core := f.inductiveCore(slices.Delete(slices.Clone(cube), i, i+1), level, ctgs); core != nil {
			cube = core
		} else {
			failures++
		}
	}
	for _, l := range slices.Clone(cube) {
		if f.AtomOf(l) != nil && !l.Negated() && slices.Contains(cube, l) {
			cube = f.widen(cube, l, level)
		}
	}
	return cube
}

// widen tries to replace x == a by "x is none of a few values", so that one lemma does for all the other
// values. It starts with none, and adds each value with which a step enters the cube.
func (f *search) widen(cube system.Cube, value circuit.Lit, level induct.Level) system.Cube {
	x := f.AtomOf(value)
	values := f.System.FactsOf(x)
	wider := slices.DeleteFunc(slices.Clone(cube), func(l circuit.Lit) bool { return l == value })
	if f.System.HoldsInitially(wider) {
		wider = append(wider, values[slices.IndexFunc(values, func(fact system.Fact) bool { return fact.Initial })].Lit.Not())
	}
	// With all values but one ruled out, nothing would be gained.
	for len(wider)-len(cube) < min(maxExcluded, len(values)-2) {
		switch f.CanEnter(wider, level-1) {
		case solver.Unsat:
			return f.Core()
		case solver.Unknown:
			return cube
		case solver.Sat:
			wider = append(wider, f.ValueAfter(x).Not())
		}
	}
	return cube
}

// inductiveCore gives a part of a cube that no step enters from the frame before a level, or nil. A
// predecessor that stands in the way is a counterexample to generalization (CTG). It may be unreachable
// itself, so up to ctgs of them are blocked, if that takes no further obligations.
func (f *search) inductiveCore(cube system.Cube, level induct.Level, ctgs int) system.Cube {
	if f.System.HoldsInitially(cube) {
		return nil
	}
	for ; ; ctgs-- {
		switch result := f.CanEnter(cube, level-1); {
		case result == solver.Unsat:
			return f.Core()
		case result == solver.Unknown || ctgs == 0 || level == 1:
			return nil
		}
		ctg, _ := f.Lift()
		if f.System.HoldsInitially(ctg) || f.CanEnter(f.byActivity(ctg), level-2) != solver.Unsat {
			return nil
		}
		f.learn(f.Core(), level-1, 0)
	}
}

// blockBeyond tries to block a cube beyond the top frame at once, by the largest part of it that no step
// enters. An early frame is so small that nearly any literal makes a lemma there, and most such lemmas are
// of no use later. It finds the part as Bradley's "down" does: a predecessor rules out every literal
// that is false in it.
func (f *search) blockBeyond(cube system.Cube) bool {
	cube = f.byActivity(cube)
	for joins := 0; joins < maxFailedDrops && !f.System.HoldsInitially(cube); joins++ {
		switch f.CanEnter(cube, f.top) {
		case solver.Unsat:
			f.learn(f.Core(), f.top+1, 0)
			return true
		case solver.Unknown:
			return false
		case solver.Sat:
			cube = f.Join()
		}
	}
	return false
}
