package clausify

import (
	"context"

	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// Origin says where a clause of the solver comes from.
type Origin struct {
	// If Defines is set, the clause is "Node implies its argument Index" or, one past them, "its arguments
	// imply Node". Otherwise Index is the tag that the caller gave the clause.
	Defines bool
	Node    circuit.Node
	Index   int32
}

// Untagged is the tag of a clause that the caller will not ask about.
const Untagged = -1

// Loader gives the nodes of a circuit their variables and clauses. The circuit may grow meanwhile.
type Loader struct {
	c   *circuit.Circuit
	sat justifier

	// Impossible, if set, tells literals that no query wants to hold. They get a unit clause in place of
	// their definition.
	Impossible func(circuit.Lit) bool
	// Nodes lists by variable the node that it stands for, or 0 for one from NewLit.
	Nodes []circuit.Node
	// Origins has an entry for each clause.
	Origins []Origin

	variables []solver.Var // by node: one more than its variable, or 0
	needed    []bool       // by literal: it implies its definition, or is waiting for that
	waiting   []circuit.Lit
	postponed []circuit.Lit // counters that are needed, and have no definition
	insisted  []circuit.Lit // those that Refine has let through
	clause    []solver.Lit
}

// New returns a Loader for an empty solver, which nobody else may add clauses to.
func New(c *circuit.Circuit, sat solver.Solver) *Loader {
	partial, ok := sat.(justifier)
	if !ok {
		partial = complete{sat}
	}
	return &Loader{c: c, sat: partial, variables: make([]solver.Var, c.Len()), needed: make([]bool, 2*c.Len())}
}

// Reset empties the solver.
func (d *Loader) Reset() {
	for _, n := range d.Nodes {
		d.variables[n], d.needed[n.Lit()], d.needed[n.Lit().Not()] = 0, false, false
	}
	d.Nodes, d.Origins, d.waiting = d.Nodes[:0], d.Origins[:0], d.waiting[:0]
	d.postponed, d.insisted = d.postponed[:0], d.insisted[:0]
	d.sat.Reset()
}

// NewLit gives the positive literal of a variable that stands for no node.
func (d *Loader) NewLit() solver.Lit {
	d.Nodes = append(d.Nodes, 0)
	return solver.Var(len(d.Nodes) - 1).Lit()
}

// Undefined translates a literal for the solver, and says nothing of what it means.
func (d *Loader) Undefined(l circuit.Lit) solver.Lit {
	n := l.Node()
	if more := d.c.Len() - len(d.variables); int(n) >= len(d.variables) {
		d.variables = append(d.variables, make([]solver.Var, more)...)
		d.needed = append(d.needed, make([]bool, 2*more)...)
	}
	if d.variables[n] == 0 {
		d.Nodes = append(d.Nodes, n)
		d.variables[n] = solver.Var(len(d.Nodes))
	}
	return (d.variables[n] - 1).Lit() | solver.Lit(l&1)
}

// Lit translates a literal for the solver, in which it will imply its definition.
func (d *Loader) Lit(l circuit.Lit) solver.Lit {
	translated := d.Undefined(l)
	if !d.needed[l] {
		d.needed[l] = true
		d.waiting = append(d.waiting, l)
	}
	return translated
}

// Circuit translates a literal of the solver back.
func (d *Loader) Circuit(l solver.Lit) circuit.Lit { return d.Nodes[l.Var()].Lit().NotIf(l.Negated()) }

// Add adds a clause that the solver need not decide anything to satisfy. It must be one that propagation
// either satisfies or leaves true under the meaning of its unassigned literals.
func (d *Loader) Add(tag int32, lits ...solver.Lit) {
	d.Origins = append(d.Origins, Origin{Index: tag})
	d.sat.Add(lits...)
}

// Require adds the clause that head implies one of lits.
func (d *Loader) Require(head solver.Lit, lits ...solver.Lit) {
	d.Origins = append(d.Origins, Origin{Index: Untagged})
	d.sat.Require(head, lits...)
}

// Exclude adds the clause that the literals of a cube do not all hold, unless one of some others does.
func (d *Loader) Exclude(tag int32, cube []circuit.Lit, unless ...solver.Lit) {
	d.clause = append(d.clause[:0], unless...)
	for _, l := range cube {
		d.clause = append(d.clause, d.Lit(l.Not()))
	}
	d.Origins = append(d.Origins, Origin{Index: tag})
	d.sat.Insist(d.clause...)
}

// Load adds the definitions that are waiting, and those that they rest on.
func (d *Loader) Load() {
	for _, l := range d.insisted {
		d.define(l)
	}
	for i := 0; i < len(d.waiting); i++ {
		if l := d.waiting[i]; d.c.Kind(l.Node()) == circuit.Counter && d.c.Weight(l.Node()) > smallCount {
			d.postponed = append(d.postponed, l)
		} else {
			d.define(l)
		}
	}
	d.waiting, d.insisted = d.waiting[:0], d.insisted[:0]
}

func (d *Loader) define(l circuit.Lit) {
	n, self := l.Node(), d.Undefined(l)
	args := d.c.Args(n)
	switch kind := d.c.Kind(n); {
	case kind == circuit.Constant:
		d.Origins = append(d.Origins, Origin{Defines: true})
		d.sat.Add(d.Undefined(circuit.True))
	case d.Impossible != nil && d.Impossible(l):
		d.Add(Untagged, self.Not())
	case kind == circuit.Input:
	case l.Negated():
		d.clause = d.clause[:0]
		for _, arg := range args {
			d.clause = append(d.clause, d.Lit(arg.Not()))
		}
		d.Origins = append(d.Origins, Origin{true, n, int32(len(args))})
		d.sat.Require(self, d.clause...)
	default:
		for i, arg := range args {
			d.Origins = append(d.Origins, Origin{true, n, int32(i)})
			d.clause = append(d.clause[:0], self.Not(), d.Lit(arg))
			d.sat.Add(d.clause...)
		}
	}
}

// Solve decides whether the clauses and the assumptions can all hold.
func (d *Loader) Solve(ctx context.Context, assumptions ...solver.Lit) solver.Result {
	d.Load()
	return d.sat.Justify(ctx, assumptions...)
}

// Holds tells, after Sat and until the next clause, that a literal of the solver is assigned and true.
func (d *Loader) Holds(l solver.Lit) bool { return d.sat.Holds(l) }

// Failed tells, after Unsat, whether an assumption is in the unsat core.
func (d *Loader) Failed(l solver.Lit) bool { return d.sat.Failed(l) }

// Shows tells, after Sat and until the next clause, that a literal is true and justified.
func (d *Loader) Shows(l circuit.Lit) bool {
	n := l.Node()
	return int(n) < len(d.variables) && d.variables[n] != 0 && (d.needed[l] || d.c.Kind(n) == circuit.Input) &&
		d.sat.Holds((d.variables[n]-1).Lit()|solver.Lit(l&1))
}
