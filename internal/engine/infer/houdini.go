package infer

import (
	"github.com/abacsym/abacsym/internal/engine/cone"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// houdini assumes the negations of all the candidates, and drops each that is not inductive
// relative to those that remain, until none is left to drop. The rest are invariant, and are kept
// whether or not they exclude the goal. When a candidate goes, only those whose proofs used it are
// checked again.
func (p *Prover) houdini(cases []circuit.Lit, candidates []system.Cube) Outcome {
	// A few hard candidates must not hold up the many easy ones. So queries become Quick once they have
	// spent as much as one hard query may, plus a reward for each candidate that held.
	const reward = 200
	first := p.lemmas.End()
	var pending []cone.LemmaID
	seen := map[uint64]bool{}
	for _, candidate := range candidates {
		cube, worthChecking := p.simplify(candidate)
		if hash := circuit.Hash(cube); worthChecking && !seen[hash] && !p.proved[hash] {
			seen[hash] = true
			pending = append(pending, p.lemmas.Add(cube, cone.Assumed))
		}
	}
	// Both are by id-first.
	checked := make([]bool, len(seen))              // not waiting in pending
	dependents := make([][]cone.LemmaID, len(seen)) // the candidates whose proofs used this one
	thoroughUntil := p.querier.Work + p.hardQuery()
	for ; len(pending) > 0; pending = pending[1:] {
		id := pending[0]
		checked[id-first] = true
		effort := cone.Lenient
		if p.querier.Work > thoroughUntil {
			effort = cone.Quick
		}
		inductive := p.isRelativelyInductive(p.lemmas.Cube(id), effort)
		if !p.tick() {
			return Open
		}
		if inductive {
			for _, used := range p.support {
				if used >= first && used != id {
					dependents[used-first] = append(dependents[used-first], id)
				}
			}
			thoroughUntil += reward
			continue
		}
		p.lemmas.SetLevel(id, cone.Dropped)
		for _, other := range dependents[id-first] {
			if checked[other-first] && p.lemmas.Level(other) != cone.Dropped {
				checked[other-first] = false
				pending = append(pending, other)
			}
		}
	}
	p.promote(first)
	for id := first; id < p.lemmas.End(); id++ {
		p.proved[circuit.Hash(p.lemmas.Cube(id))] = p.lemmas.Level(id) == cone.Always
	}
	if p.excludes(cases, cone.Exact) {
		return Proved
	}
	return Open
}
