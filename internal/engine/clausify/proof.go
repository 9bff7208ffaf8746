package clausify

import "github.com/abacsym/abacsym/internal/cdcl"

// Walk goes through the proof log of a solver that answers many queries, each step at most once.
type Walk struct {
	Solver  *cdcl.Solver
	visited []bool // by step
}

// Visit calls visit for a step and for the steps that it rests on, these first, unless an earlier call
// has. A reference to a clause that was added needs no visit.
func (w *Walk) Visit(last cdcl.Ref, visit func(cdcl.Ref, cdcl.Step)) {
	if last >= 0 {
		return
	}
	w.visited = append(w.visited, make([]bool, max(0, int(^last)+1-len(w.visited)))...)
	if w.visited[^last] {
		return
	}
	w.visited[^last] = true
	step := w.Solver.Step(last)
	for _, hint := range step.Hints {
		w.Visit(hint, visit)
	}
	visit(last, step)
}
