package infer

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// relevantTo lists the state literals that may help to reach a goal: those in it, those in the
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
		if !p.sys.IsState(l) {
			continue
		}
		relevant = append(relevant, l)
		if operands != nil {
			continue
		}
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

// ruleCandidates are read off the rules that bear on the goal. They say that the precondition of a
// fact keeps holding as long as the fact does, that the size of a set stays on one side of a bound
// that a rule or the permission mentions (give or take one), and that tokens are conserved.
func (p *Prover) ruleCandidates(relevant []circuit.Lit) (candidates []system.Cube) {
	for _, l := range relevant {
		if !p.tick() {
			return nil
		}
		if p.c.Kind(l.Node()) == circuit.Comparison {
			candidates = append(candidates, system.Cube{l})
			continue
		}
		if p.c.Kind(l.Node()) != circuit.Threshold {
			candidates = append(candidates, p.preconditionCandidates(l)...)
			continue
		}
		count, bound := p.c.CountOf(l.Node())
		for _, near := range []circuit.Lit{count.AtLeast(bound), count.AtLeast(bound + 1), count.AtLeast(bound - 1).Not(), l} {
			if !near.IsConst() {
				candidates = append(candidates, system.Cube{near})
			}
		}
	}
	return append(candidates, p.tokenCandidates(relevant)...)
}

// pairCandidates are the pairs of relevant literals about one value of one scope. Taken over all
// values they say that one set is within another, that two are disjoint, or that an atomic
// attribute is a member of a set.
func (p *Prover) pairCandidates(relevant []circuit.Lit) (candidates []system.Cube) {
	const mostAboutOneValue = 16 // literals; the number of pairs is quadratic in it
	type scoped struct {
		scope *model.Scope
		value int
	}
	about := map[scoped][]circuit.Lit{}
	for _, l := range relevant {
		id, isFact := p.sys.FactAt(l.Node())
		if !isFact || p.sys.Facts[id].Var.Attr == nil || !p.relaxed.Possible(l.Not()) {
			continue
		}
		key := scoped{p.sys.Facts[id].Var.Attr.Scope, p.sys.Facts[id].Value}
		if len(about[key]) < mostAboutOneValue {
			for _, other := range about[key] {
				candidates = append(candidates, system.Cube{l, other})
			}
			about[key] = append(about[key], l)
		}
	}
	return candidates
}

// preconditionCandidates says, for each precondition of a fact literal, that the literal never
// holds without it: whoever has a role still has the role that it required.
func (p *Prover) preconditionCandidates(effect circuit.Lit) (candidates []system.Cube) {
	for _, condition := range p.preconditions(effect) {
		if p.sys.IsState(condition) && condition.Node() != effect.Node() && p.c.Kind(condition.Node()) != circuit.Threshold {
			candidates = append(candidates, system.Cube{effect, condition.Not()})
		} else if twoHold := p.exclusiveGroup(condition, effect); twoHold != circuit.False {
			candidates = append(candidates, system.Cube{twoHold})
		}
	}
	return candidates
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

// exclusiveGroup recognizes mutual exclusion. If the precondition of a fact is "none of these facts
// holds", and the fact is one of them, then probably no two of them ever hold. It returns the
// literal that two do, or False if the condition has another form.
func (p *Prover) exclusiveGroup(condition, effect circuit.Lit) circuit.Lit {
	if known, ok := p.groups[condition]; ok || !p.isAnd(condition) {
		return known // the zero literal is False
	}
	args := p.c.Args(condition.Node())
	if _, found := slices.BinarySearch(args, effect.Not()); !found {
		return circuit.False
	}
	p.groups[condition] = circuit.False
	members := make([]circuit.Lit, len(args))
	for i, arg := range args {
		if _, isFact := p.sys.FactAt(arg.Node()); !isFact || !p.sys.IsState(arg) {
			return circuit.False
		}
		members[i] = arg.Not()
	}
	p.groups[condition] = p.c.Count(members).AtLeast(2)
	return p.groups[condition]
}
