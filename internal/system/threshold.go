package system

import (
	"slices"

	"github.com/abacsym/abacsym/internal/system/circuit"
)

// thresholdAfter is the value of a threshold's literal after an action.
func (s *System) thresholdAfter(a *Action, l circuit.Lit) circuit.Lit {
	plus, minus, gap := s.Circuit.SidesOf(l.Node())
	plus, plusFollows := s.countAfter(a, plus)
	minus, minusFollows := s.countAfter(a, minus)
	after := plus.Exceeds(minus, gap).NotIf(l.Negated())
	if plusFollows && minusFollows {
		return after
	}
	// The new count alone is the right answer, and the rest follows from it. It is spelt out because a
	// solver takes very long to relate two counting circuits by itself.
	return s.Circuit.And(append(s.countingFacts(a, l), after)...)
}

// countAfter gives a count after an action, and whether it follows from the count before.
func (s *System) countAfter(a *Action, count circuit.Count) (after circuit.Count, follows bool) {
	if swaps, few := s.swapsOf(a, count.Tally()); few {
		return count.With(swaps...), true
	}
	return s.Circuit.Count(s.eachAfter(a, count.Tally().Lits())), false
}

// countingFacts lists what must be so if a threshold's literal holds after an action. Call an operand a
// gain if it changes in the literal's favour, and a loss if against. With at most g gains and at least k
// losses, the literal must have held before with a margin of k - g.
func (s *System) countingFacts(a *Action, l circuit.Lit) (facts []circuit.Lit) {
	c := s.Circuit
	count, bound := c.CountOf(l.Node())
	heldBy := func(margin int) circuit.Lit {
		if l.Negated() {
			return count.AtLeast(bound - margin).Not()
		}
		return count.AtLeast(bound + margin)
	}
	var before, after, gained, lost []circuit.Lit
	for _, operand := range count.Tally().Lits() {
		now := operand.NotIf(l.Negated())
		next := s.After(a, now)
		before, after = append(before, now), append(after, next)
		gained, lost = append(gained, c.And(now.Not(), next)), append(lost, c.And(now, next.Not()))
	}
	gains, losses := c.Count(gained), c.Count(lost)
	// A rule that limits its changes, as by size(s'.a - s.a) <= 2, has counted these very operands. So
	// the facts go as far as such counts do.
	most := min(max(1, gains.Tally().HighestUnary()-1), FewSwaps)
	if gains.Tally().HasNumber() && losses.Tally().HasNumber() {
		facts = append(facts, c.Or(gains.Exceeds(losses, 1), heldBy(0)))
	}
	for g := range most + 1 {
		moreGains := c.Or(gained...)
		if g > 0 && s.riseOneAtATime(before, after) {
			moreGains = circuit.False
		} else if g > 0 {
			moreGains = gains.AtLeast(g + 1)
		}
		facts = append(facts, c.Or(moreGains, heldBy(-g)), c.Or(moreGains, c.Or(lost...).Not(), heldBy(1-g)))
		for k := 2; k <= g; k++ {
			facts = append(facts, c.Or(moreGains, losses.AtLeast(k).Not(), heldBy(k-g)))
		}
	}
	return facts
}

// riseOneAtATime is true only if no two literals can turn true in one step. It looks for one one-hot
// variable, the chooser, such that each literal that can rise at all needs an option of its own to do
// so. Only one option holds at a time. False means that it found no such proof.
func (s *System) riseOneAtATime(before, after []circuit.Lit) bool {
	var chooser *Var
	taken := map[circuit.Lit]bool{}
	for i, now := range before {
		if s.Circuit.Refutes([]circuit.Lit{now.Not()}, after[i]) {
			continue
		}
		options := s.Circuit.OptionsUnder(after[i])
		at := slices.IndexFunc(options, func(option circuit.Lit) bool {
			id, isFact := s.FactAt(option.Node())
			return isFact && !taken[option] && (chooser == nil || chooser == s.Facts[id].Var) &&
				s.Circuit.Refutes([]circuit.Lit{now.Not(), option.Not()}, after[i])
		})
		if at < 0 {
			return false
		}
		chooser, taken[options[at]] = s.varAt(options[at]), true
	}
	return true
}
