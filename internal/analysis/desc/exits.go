package desc

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/abacsym/abacsym/internal/analysis/desc/bdd"
	"github.com/abacsym/abacsym/solver"
)

// maxSolverVars keeps the solver's memory well below the diagram's.
const maxSolverVars = 400_000

// exits asks one incremental solver for steps that leave a set. It reads the steps from the
// circuit and the set from its nodes, and uses none of the operations of the diagram.
//
// A step changes the variables of some window. A state and its successor take the same path down
// to the window and meet the same nodes below it, so only the nodes within need a second copy.
type exits struct {
	*clauses
	effort *time.Duration // what is left of the solver's time

	set     bdd.Node
	nodes   []bdd.Node // of the set, from the top down
	arrival map[bdd.Node][]edge
}

// edge leads to a node, and is taken if a state's path goes that way.
type edge struct {
	from  bdd.Var
	taken solver.Lit
}

func newExits(m *machine, sat solver.Solver, effort *time.Duration) *exits {
	return &exits{clauses: newClauses(m, sat), effort: effort}
}

// find tells whether a step of an operation leads out of a set, or is Unknown past its effort.
func (e *exits) find(ctx context.Context, set bdd.Node, op *operation) solver.Result {
	start := time.Now()
	defer func() { *e.effort -= time.Since(start) }()
	ctx, cancel := context.WithTimeout(ctx, *e.effort)
	defer cancel()
	if ctx.Err() != nil || !e.load(set) || !e.fits(e.m.Nodes(op.actors)) {
		return solver.Unknown
	}
	// What the solver learns about the lower nodes serves the steps further up.
	steps := slices.Clone(op.steps)
	slices.SortStableFunc(steps, func(a, b *step) int { return cmp.Compare(e.m.varOf(b.changes[0].bit), e.m.varOf(a.changes[0].bit)) })
	for _, s := range steps {
		if ctx.Err() != nil || !e.fits(nil) {
			return solver.Unknown
		}
		result := e.sat.Solve(ctx, e.within(op.actors), e.within(set), e.lit(s.guard), e.leaves(s))
		if result != solver.Unsat {
			return result
		}
	}
	return solver.Unsat
}

// fits tells whether the solver has room for the variables of some more nodes.
func (e *exits) fits(nodes []bdd.Node) bool {
	const varsPerNode = 5
	return int(e.vars)+varsPerNode*len(nodes) <= maxSolverVars
}

// load defines, for each edge of a set's diagram, a literal that holds if the state's path takes it.
// It returns false if the set is too large for the solver.
func (e *exits) load(set bdd.Node) bool {
	if set == e.set {
		return true
	}
	nodes := e.m.Nodes(set)
	if !e.fits(nodes) {
		return false
	}
	e.set, e.nodes = set, nodes
	e.arrival = map[bdd.Node][]edge{set: {{from: -1, taken: e.within(set)}}}
	for _, n := range nodes {
		ways := mapped(e.arrival[n], func(in edge) solver.Lit { return in.taken })
		v, here := e.m.Top(n), e.or(ways...)
		e.sat.Add(here.Not(), e.within(n))
		bit := e.lit(e.m.bits[v])
		low, high := e.m.Branches(n, v)
		for i, child := range [2]bdd.Node{low, high} {
			if child > bdd.True {
				e.arrival[child] = append(e.arrival[child], edge{v, e.and(here, [2]solver.Lit{bit.Not(), bit}[i])})
			}
		}
	}
	return true
}

// leaves holds when the state is in the set and its successor by a step is not.
func (e *exits) leaves(s *step) solver.Lit {
	next := map[bdd.Var]solver.Lit{}
	first, last := bdd.Bottom, bdd.Var(0)
	for _, ch := range s.changes {
		v := e.m.varOf(ch.bit)
		next[v], first, last = e.lit(ch.next), min(first, v), max(last, v)
	}
	copies := map[bdd.Node]solver.Lit{}
	var after func(n bdd.Node) solver.Lit
	after = func(n bdd.Node) solver.Lit {
		v := e.m.Top(n)
		if v > last {
			return e.within(n)
		}
		if _, known := copies[n]; !known {
			bit, changes := next[v]
			if !changes {
				bit = e.lit(e.m.bits[v])
			}
			low, high := e.m.Branches(n, v)
			copies[n] = e.choose(bit, after(high), after(low))
		}
		return copies[n]
	}
	var ways []solver.Lit
	i, _ := slices.BinarySearchFunc(e.nodes, first, func(n bdd.Node, v bdd.Var) int { return cmp.Compare(e.m.Top(n), v) })
	for ; i < len(e.nodes) && e.m.Top(e.nodes[i]) <= last; i++ {
		for _, in := range e.arrival[e.nodes[i]] {
			if in.from < first {
				ways = append(ways, e.and(in.taken, after(e.nodes[i]).Not()))
			}
		}
	}
	return e.or(ways...)
}
