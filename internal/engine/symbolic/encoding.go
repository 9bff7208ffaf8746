package symbolic

import (
	"slices"

	"github.com/abacsym/abacsym/internal/cdcl"
	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/solver"
)

// encoding is the system of one abstraction, with the engines that work on it. They keep what they
// learn from one query to the next.
type encoding struct {
	sys       *system.System
	goals     []system.Goal // by query
	graph     *plan.Graph
	newSolver func() solver.Solver
	closed    *[]invariant.Lemma // an invariant that came from none of the provers

	// Each is made when first needed.
	planner *plan.Planner
	provers
}

func newEncoding(sys *system.System, goals []system.Goal, o Options) *encoding {
	e := &encoding{sys: sys, goals: goals, graph: plan.NewGraph(sys, goals), newSolver: o.NewSolver}
	if e.newSolver == nil {
		e.newSolver = func() solver.Solver { return cdcl.New() } // with the methods that solver.New hides
	}
	return e
}

func (e *encoding) thePlanner() *plan.Planner {
	if e.planner == nil {
		e.planner = e.graph.NewPlanner()
	}
	return e.planner
}

// rulesOut tells that not even a relaxed run, in which facts that come to hold are never lost, reaches a goal.
func (e *encoding) rulesOut(query int) bool { return !e.graph.Possible(e.goals[query].Lit) }

// isFrozen tells that no rule can ever change the object, or create or change a holder of the goal.
func (e *encoding) isFrozen(query int) bool {
	holders := map[system.Component]bool{}
	for _, holder := range e.goals[query].Holders {
		holders[holder.Component] = true
	}
	return !slices.ContainsFunc(e.sys.Actions, func(a *system.Action) bool {
		return (a.Op.Target() == model.ObjectKind || a.Restart == nil && holders[a.Component]) && e.graph.Possible(a.Guard)
	})
}
