package desc

import (
	"slices"

	"github.com/abacsym/abacsym/internal/analysis/desc/bdd"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// stepsOf lists a component's steps by some operation.
func (m *machine) stepsOf(component system.Component, op model.Op) []*step {
	return m.stepsWhere(func(a *system.Action) bool { return a.Component == component && a.Op == op })
}

// readBy finds the variables that the guards or the effects of some steps depend on.
func (m *machine) readBy(steps []*step) map[*system.Var]bool {
	read, seen := map[*system.Var]bool{}, map[circuit.Node]bool{}
	note := func(fact system.Fact) { read[fact.Var] = true }
	for _, s := range steps {
		visitFacts(m.sys, s.guard, seen, note)
		for _, ch := range s.changes {
			visitFacts(m.sys, ch.next, seen, note)
		}
	}
	return read
}

// scarceSubjects lists the initial subjects for which a pool may be too generous.
//
// A pool offers each of its states at any time. Real subjects can do the same for the states that
// newly created ones reach, and states that cannot change the object do not matter. Call a subject's
// other states useful. If each useful state leads to all the others, the subject can offer them at
// any time too. Otherwise it is scarce.
func (e *exploration) scarceSubjects(p *model.Policy) (scarce []*model.Entity) {
	inputs := e.Hide(e.varsWhere(func(v *system.Var) bool { return v.Input }))
	for i, pool := range e.sys.Abstraction.Pools {
		component := system.Component{Kind: system.PoolComponent, Index: i}
		fresh, acts := e.fresh[component]
		modifications := e.stepsOf(component, model.ModifySubject)
		if !acts || len(modifications) == 0 {
			continue
		}
		space, flag := newSpace(e.machine, component, p.SubjectAttrs), e.varsOf(e.sys.VarOf(component, nil))
		exists, hideFlag := e.Is(flag[0], true), e.Hide(flag)
		stateOf := func(subject *model.Entity) bdd.Node { return e.And(exists, space.single(subject.State)) }
		uncreatable := slices.DeleteFunc(slices.Clone(pool.Subjects), func(subject *model.Entity) bool {
			return e.And(stateOf(subject), fresh) != bdd.False
		})
		if len(uncreatable) == 0 {
			continue
		}
		moves := mapped(modifications, func(s *step) bdd.Move { return e.move(s, bdd.True, inputs) })
		forwards, backwards, able := e.NewSchedule(moves), e.NewSchedule(mapped(moves, e.Reversed)), e.ableToEdit(component)
		for _, subject := range uncreatable {
			useful := e.Without(e.And(e.Closure(stateOf(subject), forwards), able), fresh)
			if useful == bdd.False {
				continue
			}
			some := e.And(exists, space.first(e.Project(hideFlag, useful)))
			if useful != some && (e.Without(useful, e.Closure(some, forwards)) != bdd.False ||
				e.Without(useful, e.Closure(some, backwards)) != bdd.False) {
				scarce = append(scarce, subject)
			}
		}
	}
	return twinsLast(scarce)
}

// ableToEdit includes every state of a pool that can change the object in some state of it.
func (e *exploration) ableToEdit(component system.Component) bdd.Node {
	others := e.Hide(e.varsWhere(func(v *system.Var) bool { return v.Input || v.Component != component }))
	var ways []bdd.Node
	for _, s := range e.stepsOf(component, model.ModifyObject) {
		needs := conjunctsOf(e.sys.Circuit, s.guard, nil)
		ways = append(ways, e.All(mapped(needs, func(need circuit.Lit) bdd.Node { return e.Project(others, e.setOf(need)) })))
	}
	return e.Any(ways)
}
