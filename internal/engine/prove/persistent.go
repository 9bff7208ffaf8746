package prove

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/cdcl"
	"github.com/abacsym/abacsym/internal/engine/clausify"
	"github.com/abacsym/abacsym/internal/engine/cone"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// persistent refutes faults on one solver, which holds all premises and keeps what it learns.
type persistent struct {
	c      *circuit.Circuit
	derive cone.Derive
	sat    *cdcl.Solver
	loader *clausify.Loader
	walk   clausify.Walk
	ids    []int32 // by logged step: what derive returned for it
	ticks  int

	assumptions []solver.Lit
	clause      []circuit.Lit
	hints       []cone.Source
}

func newPersistent(c *circuit.Circuit, premises []system.Cube, derive cone.Derive, pace func(ticks int) bool) *persistent {
	sat := cdcl.New()
	sat.LogProof(true)
	p := &persistent{c: c, derive: derive, sat: sat, loader: clausify.New(c, sat), walk: clausify.Walk{Solver: sat}}
	sat.Pace = func(ticks int) bool {
		p.ticks += ticks
		return pace(ticks)
	}
	for i, cube := range premises {
		p.loader.Exclude(int32(i), cube)
	}
	return p
}

func (p *persistent) work() int { return len(p.loader.Origins) + p.ticks/cone.TicksPerClause }

// refute assumes the arguments of a fault, so that the solver does not fill up with a gate for each.
func (p *persistent) refute(ctx context.Context, fault circuit.Lit) (result solver.Result, id int32, isEmpty bool) {
	parts := []circuit.Lit{fault}
	isAnd := !fault.Negated() && p.c.Kind(fault.Node()) == circuit.Gate
	if isAnd {
		parts = p.c.Args(fault.Node())
	}
	p.assumptions = p.assumptions[:0]
	for _, l := range parts {
		p.assumptions = append(p.assumptions, p.loader.Lit(l))
	}
	result = p.loader.Solve(ctx, p.assumptions...)
	for result == solver.Sat && p.loader.Refine(p.loader.Shows) {
		result = p.loader.Solve(ctx, p.assumptions...)
	}
	if result != solver.Unsat {
		return result, 0, false
	}
	last, _ := p.sat.Conclusion()
	p.walk.Visit(last, p.record)
	failed := p.sat.Step(last).Lits
	if !isAnd || len(failed) == 0 {
		return result, p.ids[^last], len(failed) == 0
	}
	p.hints = p.hints[:0]
	for _, l := range failed {
		arg, _ := slices.BinarySearch(parts, p.loader.Circuit(l).Not())
		p.hints = append(p.hints, cone.Source{Kind: cone.Definition, Index: int32(arg), Node: fault.Node()})
	}
	return result, p.derive([]circuit.Lit{fault.Not()}, append(p.hints, p.source(last))), false
}

// record passes a step of the solver's log on to derive.
func (p *persistent) record(ref cdcl.Ref, step cdcl.Step) {
	p.clause, p.hints = p.clause[:0], p.hints[:0]
	for _, l := range step.Lits {
		p.clause = append(p.clause, p.loader.Circuit(l))
	}
	for _, hint := range step.Hints {
		p.hints = append(p.hints, p.source(hint))
	}
	p.ids = append(p.ids, make([]int32, max(0, int(^ref)+1-len(p.ids)))...)
	p.ids[^ref] = p.derive(p.clause, p.hints)
}

func (p *persistent) source(ref cdcl.Ref) cone.Source {
	if ref < 0 {
		return cone.Source{Kind: cone.Derived, Index: p.ids[^ref]}
	}
	origin := p.loader.Origins[ref]
	if origin.Defines {
		return cone.Source{Kind: cone.Definition, Index: origin.Index, Node: origin.Node}
	}
	return cone.Source{Kind: cone.Lemma, Index: origin.Index}
}
