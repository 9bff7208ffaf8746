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

// influence is the cone of influence of a goal: the facts that it depends on, the updates that can
// change those, the facts that these depend on, and so forth. What the relaxation shows to be constant
// depends on nothing.
type influence struct {
	nodes, updates []bool           // whether each is in the cone
	effects        [][]system.Cause // by fact
}

// influenceBy finds the cone, where only some actions may fire.
func (u *unrolling) influenceBy(actions []*system.Action) influence {
	sys := u.sys
	in := influence{make([]bool, sys.Circuit.Len()), make([]bool, len(sys.Updates)), make([][]system.Cause, len(sys.Facts))}
	guards := make([][]circuit.Lit, len(sys.Updates))
	for _, a := range actions {
		for _, update := range a.Updates {
			if guards[update.Index] == nil {
				for _, e := range update.Effects {
					in.effects[e.Fact] = append(in.effects[e.Fact], system.Cause{Update: update, When: e.Next})
				}
			}
			guards[update.Index] = append(guards[update.Index], a.Guard)
		}
	}
	stack, hasVar := []circuit.Lit{u.goal}, make([]bool, len(sys.Vars))
	include := func(update *system.Update) {
		if !in.updates[update.Index] {
			in.updates[update.Index], stack = true, append(stack, guards[update.Index]...)
		}
	}
	for len(stack) > 0 {
		l := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if in.nodes[l.Node()] || !u.graph.Possible(l) || !u.graph.Possible(l.Not()) {
			continue
		}
		in.nodes[l.Node()] = true
		operands, _ := sys.Circuit.Operands(l.Node())
		stack = append(stack, operands...)
		id, isFact := sys.FactAt(l.Node())
		if !isFact {
			continue
		}
		if kept, ok := u.keptBy(id); ok {
			stack = append(stack, sys.Facts[kept].Lit)
		}
		for _, e := range in.effects[id] {
			include(e.Update)
			stack = append(stack, e.When)
		}
		if v := sys.Facts[id].Var; !hasVar[v.Index] {
			hasVar[v.Index] = true
			for _, update := range sys.Clearing(v) {
				include(update)
			}
		}
	}
	return in
}

// findLanes divides the cone of influence among the components. The object's lane is the first.
func (u *unrolling) findLanes() []*lane {
	actions := slices.DeleteFunc(u.values.offered(u.sys), func(a *system.Action) bool { return !u.graph.Possible(a.Guard) })
	in := u.influenceBy(actions)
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
		if slices.ContainsFunc(a.Updates, func(update *system.Update) bool { return in.updates[update.Index] }) {
			l := lanes[0]
			if a.Op.Target() != model.ObjectKind {
				l = laneOf(a.Component)
			}
			l.actions = append(l.actions, a)
		}
	}
	for id, fact := range u.sys.Facts {
		if in.nodes[fact.Lit.Node()] && !fact.Var.Input {
			l := laneOf(fact.Var.Component)
			l.facts = append(l.facts, changing{system.FactID(id), in.effects[id]})
		}
	}
	return lanes
}
