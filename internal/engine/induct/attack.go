package induct

import (
	"slices"

	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// Link is an action that can take every state of one cube into the next.
type Link struct {
	Action *system.Action
	Into   system.Cube
}

// Steps finds the inputs for some links, of which the first starts from a cube that holds initially. A
// cube does not say which inputs each of its states needs, so every step is a query from the very state
// that the steps before have reached. It returns false if a query is not Sat.
func (s *Solver) Steps(links []Link) ([]system.Step, bool) {
	state := s.initialState()
	steps := make([]system.Step, len(links))
	for i, link := range links {
		if s.canFollow(state, link) != solver.Sat {
			return nil, false
		}
		steps[i], state = s.fire(state, link.Action)
	}
	return steps, true
}

func (s *Solver) canFollow(state []bool, link Link) solver.Result {
	s.begin(question{cube: link.Into}, Always)
	s.assumptions = append(s.assumptions, s.fires(link.Action))
	for _, l := range link.Into {
		s.assumptions = append(s.assumptions, s.primed(l))
	}
	s.asked.from = s.inState(state)
	return s.solve()
}

// fire takes a step with the inputs of the model.
func (s *Solver) fire(state []bool, a *system.Action) (system.Step, []bool) {
	now := s.inState(state)
	var read []*system.Var
	given := now.given
	now.given = func(n circuit.Node) (value, known bool) {
		if id, isFact := s.System.FactAt(n); isFact && s.System.Facts[id].Var.Input && !slices.Contains(read, s.System.Facts[id].Var) {
			read = append(read, s.System.Facts[id].Var)
		}
		return given(n)
	}
	now.holds(a.Guard)
	next := slices.Clone(state)
	for _, u := range a.Updates {
		if u.Clear {
			clear(next[u.Var.First:][:u.Var.Len])
		}
		for _, e := range u.Effects {
			next[e.Fact] = now.holds(e.Next)
		}
	}
	step := system.Step{Action: a}
	for _, input := range read {
		for _, fact := range s.System.FactsOf(input) {
			if holds := now.holds(fact.Lit); holds || !input.OneHot {
				step.Inputs = append(step.Inputs, fact.Lit.NotIf(!holds))
			}
		}
	}
	return step, next
}
