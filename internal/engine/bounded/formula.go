package bounded

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// formula is a circuit with constraints, in a solver. A gate gets its clauses only once a constraint
// or an assumption depends on it.
type formula struct {
	c *circuit.Circuit
	// It is always the built-in solver, whose looks at the context measure its work.
	sat     solver.Solver
	vars    []solver.Var // by node; 0 until it is mentioned
	lastVar solver.Var
	pending []circuit.Node // mentioned, but not yet defined
	clause  []solver.Lit
	work    int
}

// clauseWork is what a clause costs to make and to add, in the portfolio's units.
const clauseWork = 12

func newFormula() *formula { return &formula{c: circuit.New(), sat: solver.New()} }

func (f *formula) mention(l circuit.Lit) solver.Lit {
	n := l.Node()
	if int(n) >= len(f.vars) {
		f.vars = append(f.vars, make([]solver.Var, f.c.Len()-len(f.vars))...)
	}
	if f.vars[n] == 0 {
		f.lastVar++
		f.vars[n], f.pending = f.lastVar, append(f.pending, n)
	}
	if l.Negated() {
		return f.vars[n].Lit().Not()
	}
	return f.vars[n].Lit()
}

// require adds a clause.
func (f *formula) require(lits ...circuit.Lit) {
	if slices.Contains(lits, circuit.True) {
		return
	}
	f.clause = f.clause[:0]
	for _, l := range lits {
		f.clause = append(f.clause, f.mention(l))
	}
	f.sat.Add(f.clause...)
	f.work += clauseWork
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

// define adds the clauses of the gates that have been mentioned. It gives up if proceed says so.
func (f *formula) define(proceed func() bool) bool {
	var long []circuit.Lit
	for len(f.pending) > 0 && proceed() {
		n := f.pending[len(f.pending)-1]
		f.pending = f.pending[:len(f.pending)-1]
		switch f.c.Kind(n) {
		case circuit.Input:
		case circuit.Constant:
			f.sat.Add(f.mention(circuit.True))
		default:
			long = append(long[:0], n.Lit())
			for _, arg := range f.c.Args(n) {
				f.require(n.Lit().Not(), arg)
				long = append(long, arg.Not())
			}
			f.require(long...)
		}
	}
	return len(f.pending) == 0
}

// solve spends some work on finding a model in which some literals hold. It gives up if proceed says so.
func (f *formula) solve(ctx context.Context, proceed func() bool, work int, assumed ...circuit.Lit) solver.Result {
	if slices.Contains(assumed, circuit.False) {
		return solver.Unsat
	}
	assumptions := make([]solver.Lit, len(assumed))
	for i, l := range assumed {
		assumptions[i] = f.mention(l)
	}
	if !f.define(proceed) {
		return solver.Unknown
	}
	// pollWork is the solver's work between two looks at its context, in the portfolio's units.
	const pollWork = 10_000
	return f.sat.Solve(Polled(ctx, func() bool {
		f.work, work = f.work+pollWork, work-pollWork
		return proceed() && work > 0
	}), assumptions...)
}

// holds tells the value of an input in the model. One that nothing depends on is false.
func (f *formula) holds(input circuit.Lit) bool {
	n := input.Node()
	return int(n) < len(f.vars) && f.vars[n] != 0 && f.sat.Value(f.vars[n].Lit())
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
