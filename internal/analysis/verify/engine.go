package verify

import (
	"cmp"
	"context"
	"fmt"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/engine/symbolic"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/solver"
)

// Engine is a way to decide checks.
type Engine string

// The engines.
const (
	Auto     Engine = "auto"
	Symbolic Engine = "symbolic"
	Explicit Engine = "explicit"
	// IC3 is the symbolic engine's general search by itself.
	IC3 Engine = "ic3"
)

// Solver is a back end of the symbolic engine.
type Solver string

// The solvers.
const (
	Builtin Solver = "builtin"
	Z3      Solver = "z3"
)

type engine struct {
	name   Engine
	decide func(ctx context.Context, p *model.Policy, q model.Query, jobs int) (verdict.Answer, error)
}

// engines returns the engine that decides and the one that cross-checks.
func engines(o Options) (first, second engine, err error) {
	newSolver, err := o.Solver.Factory()
	if err != nil {
		return first, second, err
	}
	first = engine{Symbolic, func(ctx context.Context, p *model.Policy, q model.Query, jobs int) (verdict.Answer, error) {
		return symbolic.Decide(ctx, p, q, symbolic.Options{
			Semantics: o.Semantics, Jobs: jobs, NewSolver: newSolver, OnlyIC3: o.Engine == IC3, AnyAttack: o.AnyAttack,
			// A second opinion must not have had a hand in the first.
			Enumerate: cmp.Or(o.Engine, Auto) == Auto && !o.CrossCheck,
		})
	}}
	second = engine{Explicit, func(ctx context.Context, p *model.Policy, q model.Query, _ int) (verdict.Answer, error) {
		return explicit.Decide(ctx, p, q, o.Semantics, 0), nil
	}}
	if o.Engine == Explicit {
		return second, first, nil
	}
	return first, second, nil
}

// Factory returns a function that makes solvers of this kind, or nil for the built-in one.
// It fails if this build lacks the solver.
func (s Solver) Factory() (func() solver.Solver, error) {
	if s != Z3 {
		return nil, nil
	}
	trial, err := solver.NewZ3()
	if err != nil {
		return nil, fmt.Errorf("--solver z3: %w", err)
	}
	trial.Close()
	return func() solver.Solver {
		z3, err := solver.NewZ3()
		if err != nil {
			panic(err) // it worked above, so this is a fault
		}
		return z3
	}, nil
}
