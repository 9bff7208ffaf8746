package infer

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/cone"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// Invariant gives, for goals that are Proved, only the lemmas that their proof takes: those that
// exclude the goals, those that the induction step of these uses, and so on. Most lemmas that
// Houdini proves are beside the point, and would bloat the certificate and the explanation.
func (p *Prover) Invariant(ctx context.Context, goals ...circuit.Lit) ([]invariant.Lemma, error) {
	// The refutations are thrown away. Logging them is what makes Used list no more than they need.
	querier := cone.NewProving(p.sys, p.lemmas, func([]circuit.Lit, []cone.Source) int32 { return 0 })
	var needed []cone.LemmaID
	isNeeded := make([]bool, p.lemmas.End())
	refute := func(lits []circuit.Lit) error {
		if querier.Ask(ctx, cone.Query{Goals: lits, Level: cone.Always}) != solver.Unsat {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			return fault.Errorf("the lemmas found are not an invariant that excludes the permission")
		}
		for _, id := range querier.Used() {
			if !isNeeded[id] {
				isNeeded[id], needed = true, append(needed, id)
			}
		}
		return nil
	}
	for i := range goals {
		if err := refute(goals[i : i+1]); err != nil {
			return nil, err
		}
	}
	known := 0
	for id := range p.lemmas.End() {
		if p.lemmas.Level(id) == cone.Always {
			known++
		}
	}
	// Once every lemma is needed, there is nothing more to find out.
	for i := 0; i < len(needed) && len(needed) < known; i++ {
		cube := p.lemmas.Cube(needed[i])
		for _, a := range p.sys.Entering(cube) {
			if conditions, possible := p.entryConditions(a, cube); possible {
				if err := refute(conditions); err != nil {
					return nil, err
				}
			}
		}
	}
	slices.SortFunc(needed, func(a, b cone.LemmaID) int { return slices.Compare(p.lemmas.Cube(a), p.lemmas.Cube(b)) })
	lemmas := make([]invariant.Lemma, len(needed))
	for i, id := range needed {
		lemmas[i] = invariant.LemmaOf(p.sys, p.lemmas.Cube(id))
	}
	return lemmas, nil
}
