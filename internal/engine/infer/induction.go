package infer

import (
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/cone"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// This file has the relative induction queries. The negation of a cube is inductive relative to the
// lemmas, assumed ones included, if no step leads into the cube from a state that they allow and that is
// outside the cube.

// isRelativelyInductive tells whether that is so. It may answer false for lack of effort or budget. It
// leaves the lemmas that it used in p.support.
func (p *Prover) isRelativelyInductive(cube system.Cube, effort cone.Effort) bool {
	p.support = p.support[:0]
	for _, a := range p.entering(cube) {
		goals, possible := p.entryConditions(a, cube)
		if !possible {
			continue
		}
		if p.ask(cone.Query{Goals: goals, Level: cone.Assumed, Outside: cube, Effort: effort}) != solver.Unsat {
			return false
		}
		p.support = append(p.support, p.querier.Used()...)
	}
	return true
}

// entering lists the actions that can enter a cube and may ever fire.
func (p *Prover) entering(cube system.Cube) []*system.Action {
	actions := p.sys.Entering(cube)
	p.querier.Work += len(actions)
	return slices.DeleteFunc(actions, func(a *system.Action) bool { return !p.relaxed.Possible(a.Guard) })
}

// entryConditions gives the literals that all hold if an action fires and ends in a cube, its guard
// last. They are valid until the next query is prepared. It returns false if they clash so plainly
// that it takes neither the solver nor a lemma to see.
func (p *Prover) entryConditions(a *system.Action, cube system.Cube) (goals []circuit.Lit, possible bool) {
	p.goals, possible = p.sys.Enters(a, cube, p.goals[:0])
	return p.goals, possible && (len(cube) > maxCandidateLen || !p.c.Refutes(p.goals[:len(p.goals)-1], a.Guard))
}

// inductiveCore looks for a subcube whose negation holds initially and is relatively inductive.
// The cube must be sorted and must not intersect the initial state.
//
// The usual way is to ask about the whole cube and shrink it to an unsat core. Here the core grows
// from one literal instead, and only the actions that can enter the core are asked about, so a long
// cube costs little. Each is refuted with the help of some more literals, which join the core and
// may bring in more actions, until none is left.
//
// If an action does enter the cube, retry is called while the counterexample to induction can still
// be lifted. It returns true if it has added a lemma, and the action is then asked about
// again. Otherwise, or if the budget runs out, the result is nil.
func (p *Prover) inductiveCore(cube system.Cube, retry func(*system.Action) bool) system.Cube {
	inCore := make([]bool, len(cube))
	inCore[p.seed(cube)] = true
	var core system.Cube
	asked := map[*system.Action]bool{}
	for {
		size := len(core)
		core = core[:0]
		for i, l := range cube {
			if inCore[i] {
				core = append(core, l)
			}
		}
		if len(core) == size {
			return core
		}
		for _, a := range p.entering(core) {
			if asked[a] {
				continue
			}
			asked[a] = true
			result := p.extendCore(a, cube, inCore)
			for result == solver.Sat && retry(a) {
				result = p.extendCore(a, cube, inCore)
			}
			if result != solver.Unsat {
				return nil
			}
		}
	}
}

// seed gives the index of a core's first literal. It is false initially, which keeps the initial
// state out of the core, and of those it is the one that the fewest updates can make true.
func (p *Prover) seed(cube system.Cube) int {
	best, fewest := 0, math.MaxInt
	for i, l := range cube {
		causes := len(p.sys.Actions)
		if _, isFact := p.sys.FactAt(l.Node()); isFact {
			causes = len(p.sys.Causes(l))
		}
		if causes < fewest && !p.intersectsInitial(cube[i:i+1]) {
			best, fewest = i, causes
		}
	}
	return best
}

// extendCore tries to show that an action cannot enter a cube. If that is Unsat,
// it marks in inCore the literals that this takes. Two syntactic tests spare most calls
// the solver.
func (p *Prover) extendCore(a *system.Action, cube system.Cube, inCore []bool) solver.Result {
	p.querier.Work += len(cube) / 2
	after := make([]circuit.Lit, len(cube))
	falsified := -1 // a literal that the action always makes false, in the core if there is such a one
	for i, l := range cube {
		after[i] = p.sys.After(a, l)
		if after[i] == circuit.False && (falsified < 0 || inCore[i]) {
			falsified = i
		}
	}
	if falsified >= 0 {
		inCore[falsified] = true
		return solver.Unsat
	}
	for i := range after {
		if inCore[i] && len(cube) <= maxCandidateLen && p.c.Refutes(after[i:i+1], a.Guard) {
			return solver.Unsat
		}
	}
	// The solver tends to blame its first assumptions, so the literals of the core go first.
	p.goals = append(p.goals[:0], a.Guard)
	for _, wanted := range [2]bool{true, false} {
		for i, l := range after {
			if inCore[i] == wanted && l != circuit.True {
				p.goals = append(p.goals, l)
			}
		}
	}
	if result := p.ask(cone.Query{Goals: p.goals, Level: cone.Assumed, Outside: cube, Effort: cone.Lenient}); result != solver.Unsat {
		return result
	}
	for i, l := range after {
		inCore[i] = inCore[i] || l != a.Guard && p.querier.Failed(l)
	}
	return solver.Unsat
}
