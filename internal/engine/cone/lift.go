package cone

import (
	"slices"

	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Witness lifts the model of a query that was Sat. It gives a sorted cube of states and some input
// literals that together make all the goals hold, whatever the other facts are.
func (q *Querier) Witness() (states system.Cube, inputs []circuit.Lit) {
	if q.witness == nil {
		q.witness = q.lift()
	}
	return q.witness.states, q.witness.inputs
}

type witness struct {
	states system.Cube
	inputs []circuit.Lit
}

// liftsPartialModel tries to get a witness from a truncated round. It keeps it and returns true if
// the loaded clauses justify the goals, and neither one lemma nor the query's Outside excludes it.
func (q *Querier) liftsPartialModel() bool {
	w := q.lift()
	if w == nil || q.lemmas.Excludes(w.states, q.query.Level) ||
		q.query.Outside != nil && isSubset(q.query.Outside, w.states) {
		return false
	}
	q.witness = w
	return true
}

// lift justifies the goals in the solver's model, from the top down: a true AND takes all of its
// arguments, and a false one a single false argument. The facts that this reaches are the witness.
//
// The model of a truncated round may not be one of the whole circuit. The result is nil if that
// shows: a gate on the way is not defined or contradicts a constant, or an atomic attribute would
// have two values or none.
func (q *Querier) lift() *witness {
	var states system.Cube
	var inputs []circuit.Lit
	// By one-hot variable: whether the witness gives it a value, and how many values it rules out.
	selected, excluded := map[*system.Var]bool{}, map[*system.Var]int{}
	for stack := slices.Clone(q.query.Goals); len(stack) > 0; {
		l := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		m := &q.marks[l.Node()]
		if q.isFalse(l) {
			return nil
		}
		if m.justified || q.isFixed(l.Node()) {
			continue
		}
		m.justified = true
		id, isFact := q.sys.FactAt(l.Node())
		if isFact && q.sys.Facts[id].Var.OneHot {
			v := q.sys.Facts[id].Var
			if l.Negated() {
				excluded[v]++
			}
			if excluded[v] == v.Len || selected[v] && !l.Negated() {
				return nil
			}
			selected[v] = selected[v] || !l.Negated()
		}
		switch args := q.c.Args(l.Node()); {
		case isFact && q.sys.Facts[id].Var.Input:
			inputs = append(inputs, l)
		case isFact:
			states = append(states, l)
		case !m.defined[l&1]:
			return nil
		case !l.Negated():
			stack = append(stack, args...)
		case len(args) > 0:
			stack = append(stack, q.cheapestFalse(args).Not())
		}
	}
	// Where the cube says x == a, it need not also say x != b.
	states = slices.DeleteFunc(states, func(l circuit.Lit) bool {
		id, _ := q.sys.FactAt(l.Node())
		return l.Negated() && selected[q.sys.Facts[id].Var]
	})
	slices.Sort(states)
	return &witness{states, inputs}
}

// cheapestFalse picks an argument that is false in the model and adds little to the cube. Inputs,
// constants and what is justified already add nothing.
func (q *Querier) cheapestFalse(args []circuit.Lit) circuit.Lit {
	best, least := args[0], noBudget
	for _, arg := range args {
		if q.sat.Value(q.satLit(arg)) {
			continue
		}
		cost := q.c.Weight(arg.Node())
		if id, ok := q.sys.FactAt(arg.Node()); q.marks[arg.Node()].justified || q.isFixed(arg.Node()) || ok && q.sys.Facts[id].Var.Input {
			cost = 0
		}
		if cost < least {
			best, least = arg, cost
		}
	}
	return best
}
