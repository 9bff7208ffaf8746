package cdcl

import "slices"

// trimmed is the memory behind the result of Refutation.
type trimmed struct {
	steps []Step
	hints []Ref
	order []int32 // the logged steps in use
	// renamed maps a logged step to its Ref in the result. It is all zero
	// between calls, so that a short refutation is cheap in a long log.
	renamed []Ref
}

// Refutation justifies the Unsat just returned by Solve. The last step is the
// clause of the negated failed assumptions, and every other step is needed for
// it. The result is valid until the next call of a method that is not Value or
// Failed.
//
// There are no steps if two assumptions were complementary, if the answer was
// not Unsat, or if LogProof was off.
func (s *Solver) Refutation() []Step {
	p, t := &s.proof, &s.proof.trimmed
	if !p.concluded {
		return nil
	}
	hintCount := p.findNeeded()
	t.steps = slices.Grow(t.steps[:0], len(t.order))
	t.hints = slices.Grow(t.hints[:0], hintCount)
	for _, logged := range t.order {
		step, start := p.step(int(logged)), len(t.hints)
		for _, r := range step.Hints {
			if r < 0 {
				r = t.renamed[^r]
			}
			t.hints = append(t.hints, r)
		}
		t.renamed[logged] = ^Ref(len(t.steps))
		t.steps = append(t.steps, Step{step.Lits, slices.Clip(t.hints[start:])})
	}
	for _, logged := range t.order {
		t.renamed[logged] = 0
	}
	return t.steps
}

// findNeeded sets trimmed.order to the steps that the conclusion rests on, ascending, and counts
// their hints.
func (p *proof) findNeeded() (hintCount int) {
	const pending Ref = 1 // in renamed: found, but not yet renumbered
	t := &p.trimmed
	t.renamed = extended(t.renamed, len(p.ends))
	t.order = append(t.order[:0], int32(^p.conclusion))
	for i := 0; i < len(t.order); i++ {
		hints := p.step(int(t.order[i])).Hints
		hintCount += len(hints)
		for _, r := range hints {
			if r < 0 && t.renamed[^r] != pending {
				t.renamed[^r] = pending
				t.order = append(t.order, int32(^r))
			}
		}
	}
	slices.Sort(t.order)
	return hintCount
}

// Conclusion names the step that justifies the Unsat just returned, unless Refutation would have no
// steps. With Step, it lets a caller that asks many queries go through each step only once.
func (s *Solver) Conclusion() (step Ref, ok bool) { return s.proof.conclusion, s.proof.concluded }

// Step gives a step of the log, which r must name. It is valid until Reset.
func (s *Solver) Step(r Ref) Step { return s.proof.step(int(^r)) }
