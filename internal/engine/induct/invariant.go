package induct

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/cdcl"
	"github.com/abacsym/abacsym/internal/engine/clausify"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// Invariant gives, for goals that the lemmas at level Always exclude, only those that the proof takes:
// the ones that exclude the goals, the ones that the induction step of these uses, and so on. It asks a
// solver of its own that logs its proofs, and reads off the lemmas that they cite.
func (s *Solver) Invariant(ctx context.Context, goals ...circuit.Lit) ([]invariant.Lemma, error) {
	sat := cdcl.New()
	sat.LogProof(true)
	p := newSolver(s.System, s.relaxed, sat)
	p.changes = s.changes
	p.Start(ctx, func(int) bool { return true })
	var cubes []system.Cube // by tag
	var isNeeded []bool
	tag := func(cube system.Cube) int32 {
		cubes, isNeeded = append(cubes, cube), append(isNeeded, false)
		return int32(len(cubes) - 1)
	}
	p.cite = func(l circuit.Lit) int32 { return tag(system.Cube{l}) }
	// The values that an attribute never has bear on its other values, though no query mentions them.
	for _, fact := range s.System.Facts {
		if fact.Var.OneHot && !s.relaxed.Possible(fact.Lit) {
			p.sat.Undefined(fact.Lit)
		}
	}
	for _, lemma := range s.Lemmas() {
		if lemma.Level == Always {
			p.sat.Exclude(tag(lemma.Cube), lemma.Cube)
		}
	}
	var needed []system.Cube
	walk := clausify.Walk{Solver: sat}
	note := func(_ cdcl.Ref, step cdcl.Step) {
		for _, hint := range step.Hints {
			if hint < 0 {
				continue
			}
			if from := p.sat.Origins[hint]; !from.Defines && from.Index != clausify.Untagged && !isNeeded[from.Index] {
				isNeeded[from.Index], needed = true, append(needed, cubes[from.Index])
			}
		}
	}
	for i := 0; i < len(goals)+len(needed); i++ {
		var result solver.Result
		if i < len(goals) {
			result = p.CanHold(goals[i], Always)
		} else {
			result = p.CanBreak(&Lemma{needed[i-len(goals)], Always})
		}
		switch {
		case ctx.Err() != nil:
			return nil, context.Cause(ctx)
		case result != solver.Unsat:
			return nil, fault.Errorf("the lemmas found are not an invariant that excludes the permission")
		}
		if last, ok := sat.Conclusion(); ok {
			walk.Visit(last, note)
		}
	}
	slices.SortFunc(needed, slices.Compare)
	lemmas := make([]invariant.Lemma, len(needed))
	for i, cube := range needed {
		lemmas[i] = invariant.LemmaOf(s.System, cube)
	}
	return lemmas, nil
}
