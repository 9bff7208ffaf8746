package infer

import (
	"slices"

	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// relevantTo lists the fact literals that may help to reach a goal: those in it, those in the
// guards and conditions of the actions that make these true, and so on. It is the goal's cone of
// influence, with polarities.
func (p *Prover) relevantTo(goal circuit.Lit) (relevant []circuit.Lit) {
	visited := make([]bool, 2*p.c.Len())
	guarded := make([]bool, len(p.sys.Updates))
	for stack := []circuit.Lit{goal}; len(stack) > 0; {
		l := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if visited[l] || !p.relaxed.Possible(l) {
			continue
		}
		visited[l] = true
		operands, _ := p.c.Operands(l.Node())
		for _, operand := range operands {
			stack = append(stack, operand.NotIf(l.Negated()))
		}
		if !p.isFact(l) {
			continue
		}
		relevant = append(relevant, l)
		for _, cause := range p.sys.Causes(l) {
			stack = append(stack, cause.When)
			if !guarded[cause.Update.Index] {
				guarded[cause.Update.Index] = true
				for _, a := range cause.Update.Actions {
					stack = append(stack, a.Guard)
				}
			}
		}
	}
	return relevant
}

// ruleCandidates are read off the rules that bear on the goal. They say, for each precondition of a fact,
// that the fact never holds without it: whoever has a role still has the role that it required.
func (p *Prover) ruleCandidates(goal circuit.Lit) (candidates []system.Cube) {
	for _, effect := range p.relevantTo(goal) {
		if !p.tick() {
			return nil
		}
		for _, condition := range p.preconditions(effect) {
			if p.isFact(condition) && condition.Node() != effect.Node() {
				candidates = append(candidates, system.Cube{effect, condition.Not()})
			}
		}
	}
	return candidates
}

// isFact tells a literal of the state that is no predicate.
func (p *Prover) isFact(l circuit.Lit) bool {
	_, isFact := p.sys.FactAt(l.Node())
	return isFact && p.sys.IsState(l)
}

// preconditions lists the conjuncts that all ways to make a fact literal true have in common.
func (p *Prover) preconditions(effect circuit.Lit) (shared []circuit.Lit) {
	for _, cause := range p.sys.Causes(effect) {
		when := cause.When
		// An effect is often "it held already, or X". Only X can turn it from false to true.
		if args := p.c.Args(when.Node()); when.Negated() && len(args) == 2 && args[0] == effect.Not() {
			when = args[1].Not()
		}
		for _, a := range cause.Update.Actions {
			if !p.relaxed.Possible(a.Guard) || !p.relaxed.Possible(cause.When) {
				continue
			}
			p.querier.Work++
			conditions := slices.Concat(p.conjuncts(a.Guard), p.conjuncts(when))
			if shared == nil {
				shared = conditions
				continue
			}
			shared = slices.DeleteFunc(shared, func(l circuit.Lit) bool { return !slices.Contains(conditions, l) })
			if len(shared) == 0 {
				return nil
			}
		}
	}
	return shared
}
