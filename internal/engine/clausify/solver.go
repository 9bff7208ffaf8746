package clausify

import (
	"context"

	"github.com/abacsym/abacsym/solver"
)

// justifier is a solver that can stop at a partial assignment. Package cdcl documents the methods.
type justifier interface {
	solver.Solver
	Require(head solver.Lit, lits ...solver.Lit)
	Insist(lits ...solver.Lit)
	Justify(ctx context.Context, assumptions ...solver.Lit) solver.Result
	Holds(l solver.Lit) bool
}

// complete makes a justifier of any solver, as a complete model satisfies every clause.
type complete struct{ solver.Solver }

func (s complete) Require(head solver.Lit, lits ...solver.Lit) {
	s.Add(append([]solver.Lit{head.Not()}, lits...)...)
}

func (s complete) Insist(lits ...solver.Lit) { s.Add(lits...) }

func (s complete) Justify(ctx context.Context, assumptions ...solver.Lit) solver.Result {
	return s.Solve(ctx, assumptions...)
}

func (s complete) Holds(l solver.Lit) bool { return s.Value(l) }
