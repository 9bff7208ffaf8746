package infer

import (
	"slices"

	"github.com/abacsym/abacsym/internal/engine/cone"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// searchBackward is backward reachability. It assumes that the goal is unreachable, then that each
// predecessor of an assumed cube is, and so on. If no predecessor is left, the assumptions are an
// inductive invariant. It has no frames, so a long chain costs only its length. But it hardly
// generalizes, so it gives up unless the number of cubes stays linear in the system, and each
// takes only a few small queries.
func (p *Prover) searchBackward(cases []circuit.Lit) Outcome {
	first := p.lemmas.End()
	const workPerCube = 2000
	maxCubes, allowed := 200+p.relaxed.Size()/2, p.querier.Work+2*p.hardQuery()
	var obligations []*proofObligation
	widened := map[*proofObligation]bool{} // it, or one between it and the goal, has lost literals
	outcome := Open
	// assume returns false to end the search.
	assume := func(o *proofObligation) bool {
		widened[o] = widened[o.next]
		if p.intersectsInitial(o.cube) {
			if !widened[o] {
				p.recordAttack(o)
				outcome = Refuted
			}
			return false
		}
		// A predecessor may be told by the bits of a number, of which no lemma can speak.
		if slices.ContainsFunc(o.cube, func(l circuit.Lit) bool { return !p.sys.IsState(l) }) {
			return false
		}
		// A search over long cubes seldom ends, so a long one is widened to the literals in which it
		// differs from the initial state. Not every state of the wider cube need lead to the goal: it is
		// a candidate invariant, and a path from the initial state into it is no attack.
		if len(o.cube) > maxCandidateLen {
			o.cube = slices.DeleteFunc(o.cube, func(l circuit.Lit) bool { return p.intersectsInitial(system.Cube{l}) })
			widened[o] = true
		}
		obligations = append(obligations, o)
		p.lemmas.Add(o.cube, cone.Assumed)
		allowed += workPerCube
		return len(obligations) < maxCubes && p.querier.Work < allowed
	}
	for len(cases) > 0 {
		result := p.ask(cone.Query{Goals: cases[:1], Level: cone.Assumed, Effort: cone.Lenient})
		if result == solver.Unsat {
			cases = cases[1:]
			continue
		}
		next := len(obligations)
		if result == solver.Unknown || !assume(p.lift(nil, nil)) {
			return outcome
		}
		for ; next < len(obligations); next++ {
			o := obligations[next]
			core := p.inductiveCore(o.cube, func(a *system.Action) bool { return assume(p.lift(a, o)) })
			if core == nil {
				return outcome
			}
			if len(core) < len(o.cube) {
				p.lemmas.DropSubsumed(p.lemmas.Add(core, cone.Assumed))
			}
		}
	}
	p.promote(first)
	return Proved
}
