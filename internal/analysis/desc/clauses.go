package desc

import (
	"cmp"
	"slices"

	"github.com/abacsym/abacsym/internal/analysis/desc/bdd"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// clauses defines solver literals for the nodes of a circuit and of diagrams, each when it is first
// needed, by Tseitin's transformation.
type clauses struct {
	m     *machine
	sat   solver.Solver
	vars  solver.Var
	truth solver.Lit
	gates map[circuit.Node]solver.Lit
	sets  map[bdd.Node]solver.Lit
}

func newClauses(m *machine, sat solver.Solver) *clauses {
	c := &clauses{m: m, sat: sat}
	c.truth = c.fresh()
	sat.Add(c.truth)
	c.gates = map[circuit.Node]solver.Lit{circuit.False.Node(): c.truth.Not()}
	c.sets = map[bdd.Node]solver.Lit{bdd.False: c.truth.Not(), bdd.True: c.truth}
	return c
}

func (c *clauses) fresh() solver.Lit {
	c.vars++
	return (c.vars - 1).Lit()
}

func (c *clauses) and(lits ...solver.Lit) solver.Lit {
	lits = slices.DeleteFunc(lits, func(l solver.Lit) bool { return l == c.truth })
	switch {
	case len(lits) == 0:
		return c.truth
	case len(lits) == 1:
		return lits[0]
	case slices.Contains(lits, c.truth.Not()):
		return c.truth.Not()
	}
	all := c.fresh()
	unless := []solver.Lit{all}
	for _, l := range lits {
		c.sat.Add(all.Not(), l)
		unless = append(unless, l.Not())
	}
	c.sat.Add(unless...)
	return all
}

func (c *clauses) or(lits ...solver.Lit) solver.Lit {
	return c.and(mapped(lits, solver.Lit.Not)...).Not()
}

// choose is if-then-else. Its last two clauses are redundant, and let the solver conclude from equal
// branches.
func (c *clauses) choose(condition, then, otherwise solver.Lit) solver.Lit {
	switch {
	case condition == c.truth || then == otherwise:
		return then
	case condition == c.truth.Not():
		return otherwise
	}
	result := c.fresh()
	c.sat.Add(condition.Not(), then.Not(), result)
	c.sat.Add(condition.Not(), then, result.Not())
	c.sat.Add(condition, otherwise.Not(), result)
	c.sat.Add(condition, otherwise, result.Not())
	c.sat.Add(then.Not(), otherwise.Not(), result)
	c.sat.Add(then, otherwise, result.Not())
	return result
}

func (c *clauses) lit(l circuit.Lit) solver.Lit {
	n := l.Node()
	defined, known := c.gates[n]
	if !known {
		defined = c.define(n)
		c.gates[n] = defined
	}
	if l.Negated() {
		return defined.Not()
	}
	return defined
}

func (c *clauses) define(n circuit.Node) solver.Lit {
	switch counted, need := c.m.sys.Circuit.Operands(n); {
	case c.m.sys.Circuit.Kind(n) == circuit.Input:
		return c.fresh()
	case need < len(counted) && need*len(counted) < maxSolverVars/4 && !slices.ContainsFunc(counted, c.isGate):
		return c.atLeast(need, counted)
	}
	return c.and(mapped(c.m.sys.Circuit.Args(n), c.lit)...)
}

func (c *clauses) isGate(l circuit.Lit) bool { return c.m.sys.Circuit.Kind(l.Node()) != circuit.Input }

// atLeast is a sequential counter over bits in the order of the diagram. Its states then match the
// diagram's nodes, and the solver need not prove two differently ordered counters equal.
func (c *clauses) atLeast(need int, bits []circuit.Lit) solver.Lit {
	bits = slices.SortedFunc(slices.Values(bits), func(a, b circuit.Lit) int { return cmp.Compare(c.m.varOf(b), c.m.varOf(a)) })
	reached := slices.Repeat([]solver.Lit{c.truth.Not()}, need+1)
	reached[0] = c.truth
	for _, bit := range bits {
		for n := need; n > 0; n-- {
			reached[n] = c.choose(c.lit(bit), reached[n-1], reached[n])
		}
	}
	return reached[need]
}

// within holds when the state lies in a set.
func (c *clauses) within(set bdd.Node) solver.Lit {
	if _, known := c.sets[set]; !known {
		v := c.m.Top(set)
		low, high := c.m.Branches(set, v)
		c.sets[set] = c.choose(c.lit(c.m.bits[v]), c.within(high), c.within(low))
	}
	return c.sets[set]
}
