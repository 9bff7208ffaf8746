package bounded

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/clausify"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// formula is a circuit with constraints, in a solver. A gate gets its clauses only once a constraint
// or an assumption depends on it.
type formula struct {
	c *circuit.Circuit
	// Its solver is always the built-in one, whose looks at the context measure its work.
	loader  *clausify.Loader
	cube    []circuit.Lit // scratch space
	work    int
	clauses int // those that work accounts for
}

// What things cost, in the portfolio's units.
const (
	clauseWork = 16     // to make a clause and add it
	pollWork   = 10_000 // the solver's work between two looks at its context
)

func newFormula() *formula {
	c := circuit.New()
	return &formula{c: c, loader: clausify.New(c, solver.New())}
}

// require adds a clause.
func (f *formula) require(lits ...circuit.Lit) {
	if slices.Contains(lits, circuit.True) {
		return
	}
	f.cube = f.cube[:0]
	for _, l := range lits {
		f.cube = append(f.cube, l.Not())
	}
	f.loader.Exclude(clausify.Untagged, f.cube)
}

// requireAtMostOne forbids both halves of a list to have a literal that holds, and so on within each.
// It gives the disjunction.
func (f *formula) requireAtMostOne(lits []circuit.Lit) (some circuit.Lit) {
	if len(lits) <= 1 {
		return f.c.Or(lits...)
	}
	left, right := f.requireAtMostOne(lits[:len(lits)/2]), f.requireAtMostOne(lits[len(lits)/2:])
	f.require(left.Not(), right.Not())
	return f.c.Or(left, right)
}

// atLeast holds when so many of some literals do. It counts whichever side is the smaller.
func (f *formula) atLeast(lits []circuit.Lit, need int) circuit.Lit {
	switch {
	case need <= 0 || need > len(lits):
		return circuit.Const(need <= 0)
	case need == len(lits):
		return f.c.And(lits...)
	case 2*need <= len(lits)+1:
		return f.c.Count(lits).AtLeast(need)
	}
	negated := make([]circuit.Lit, len(lits))
	for i, l := range lits {
		negated[i] = l.Not()
	}
	return f.c.Count(negated).AtLeast(len(lits) - need + 1).Not()
}

// load defines the gates that constraints and assumptions have come to depend on, counters included.
func (f *formula) load() {
	f.loader.Load()
	for f.loader.Refine(func(circuit.Lit) bool { return true }) {
		f.loader.Load()
	}
	f.work, f.clauses = f.work+clauseWork*(len(f.loader.Origins)-f.clauses), len(f.loader.Origins)
}

// solve spends some work on finding a model in which some literals hold. It gives up if proceed says so.
func (f *formula) solve(ctx context.Context, proceed func() bool, work int, assumed ...circuit.Lit) solver.Result {
	if slices.Contains(assumed, circuit.False) {
		return solver.Unsat
	}
	assumptions := make([]solver.Lit, len(assumed))
	for i, l := range assumed {
		assumptions[i] = f.loader.Lit(l)
	}
	f.load()
	return f.loader.Solve(Polled(ctx, func() bool {
		f.work, work = f.work+pollWork, work-pollWork
		return proceed() && work > 0
	}), assumptions...)
}

// holds tells the value of an input in the model. One that the model leaves open is false.
func (f *formula) holds(input circuit.Lit) bool {
	return f.loader.Shows(input)
}

// Polled is a context that calls proceed whenever it is asked for its error, and has one if that says
// no. The solver and the encoder ask after fixed amounts of work, so this lets them take turns.
func Polled(ctx context.Context, proceed func() bool) context.Context { return polled{ctx, proceed} }

type polled struct {
	context.Context
	proceed func() bool
}

func (p polled) Err() error {
	if err := p.Context.Err(); err != nil || p.proceed() {
		return err
	}
	return context.Canceled
}
