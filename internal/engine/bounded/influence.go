package bounded

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// lane is the part of a system that changes one component. In a frame each lane fires at most one
// action, with inputs of its own.
type lane struct {
	actions []*system.Action
	facts   []changing
}

// changing is a state fact, with the effects that updates have on it.
type changing struct {
	id      system.FactID
	effects []system.Cause
}

// findLanes finds the cone of influence of a goal: the facts that it depends on, the actions that can
// change those, the facts that these depend on, and so forth. What the relaxation shows to be
// constant depends on nothing. The object's lane is the first.
func (r *unrolling) findLanes() []*lane {
	sys, graph, goal, actions, proposedFor := r.sys, r.graph, r.goal, r.values.offered(r.sys), r.proposedFor
	effects := make([][]system.Cause, len(sys.Facts))
	guards := make([][]circuit.Lit, len(sys.Updates))
	actions = slices.DeleteFunc(actions, func(a *system.Action) bool { return !graph.Possible(a.Guard) })
	for _, a := range actions {
		for _, u := range a.Updates {
			guards[u.Index] = append(guards[u.Index], a.Guard)
		}
	}
	for _, u := range sys.Updates {
		if guards[u.Index] != nil {
			for _, e := range u.Effects {
				effects[e.Fact] = append(effects[e.Fact], system.Cause{Update: u, When: e.Next})
			}
		}
	}
	seen := make([]bool, sys.Circuit.Len())
	varMatters, updateMatters := make([]bool, len(sys.Vars)), make([]bool, len(sys.Updates))
	stack := []circuit.Lit{goal}
	include := func(u *system.Update) {
		if !updateMatters[u.Index] {
			updateMatters[u.Index], stack = true, append(stack, guards[u.Index]...)
		}
	}
	for len(stack) > 0 {
		l := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[l.Node()] || !graph.Possible(l) || !graph.Possible(l.Not()) {
			continue
		}
		seen[l.Node()] = true
		operands, _ := sys.Circuit.Operands(l.Node())
		stack = append(stack, operands...)
		id, isFact := sys.FactAt(l.Node())
		if !isFact {
			continue
		}
		if v := sys.Facts[id].Var; proposedFor[v] != nil && !v.OneHot && v.Len > Wide {
			stack = append(stack, sys.Facts[proposedFor[v].First+id-v.First].Lit)
		}
		for _, e := range effects[id] {
			include(e.Update)
			stack = append(stack, e.When)
		}
		if v := sys.Facts[id].Var; !varMatters[v.Index] {
			varMatters[v.Index] = true
			for _, u := range sys.Clearing(v) {
				include(u)
			}
		}
	}

	lanes := []*lane{{}}
	byComponent := map[system.Component]*lane{{Kind: system.ObjectComponent}: lanes[0]}
	laneOf := func(component system.Component) *lane {
		if byComponent[component] == nil {
			byComponent[component] = &lane{}
			lanes = append(lanes, byComponent[component])
		}
		return byComponent[component]
	}
	for _, a := range actions {
		if slices.ContainsFunc(a.Updates, func(u *system.Update) bool { return updateMatters[u.Index] }) {
			l := lanes[0]
			if a.Op.Target() != model.ObjectKind {
				l = laneOf(a.Component)
			}
			l.actions = append(l.actions, a)
		}
	}
	for id, fact := range sys.Facts {
		if seen[fact.Lit.Node()] && !fact.Var.Input {
			l := laneOf(fact.Var.Component)
			l.facts = append(l.facts, changing{system.FactID(id), effects[id]})
		}
	}
	return lanes
}
