package desc

import (
	"cmp"
	"context"
	"slices"

	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/analysis/desc/bdd"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// machine is a transition system together with the diagrams of the nodes of its circuit.
type machine struct {
	*bdd.Manager
	*layout
	sys   *system.System
	steps []*step
	built map[circuit.Lit]bdd.Node
}

func newMachine(ctx context.Context, p *model.Policy, abstraction system.Abstraction, q model.Query, nodeLimit int) (*machine, error) {
	const workPerNode = 16 // of the encoder, so that a search with little room is short
	sys, _, err := encode.BuildWithin(ctx, workPerNode*max(nodeLimit, fewNodes), p, abstraction, q)
	if err != nil {
		return nil, err
	}
	steps, err := stepsOf(ctx, sys)
	if err != nil {
		return nil, err
	}
	m := &machine{bdd.New(ctx, nodeLimit), newLayout(p, sys, steps), sys, steps, map[circuit.Lit]bdd.Node{}}
	m.freeze()
	return m, nil
}

// freeze treats each bit that no step changes as a constant. A move that reads it then does not span
// its variable, and saturation can fire the move lower in the diagram.
func (m *machine) freeze() {
	changes, varies := make([]bool, len(m.bits)), make([]bool, len(m.sys.Vars))
	for _, s := range m.steps {
		for _, ch := range s.changes {
			changes[m.varOf(ch.bit)], varies[ch.of.Index] = true, true
		}
	}
	for _, fact := range m.sys.Facts {
		if v := fact.Var; !v.Input && (!varies[v.Index] || !v.OneHot && !changes[m.varOf(fact.Lit)]) {
			holds := fact.Lit.NotIf(!fact.Initial)
			m.built[holds], m.built[holds.Not()] = bdd.True, bdd.False
		}
	}
}

func isTracked(component system.Component) bool { return component.Kind == system.TrackedComponent }

// varsWhere lists the diagram's variables for some of the system's, in ascending order.
func (m *machine) varsWhere(keep func(*system.Var) bool) (vars []bdd.Var) {
	for _, v := range m.sys.Vars {
		if keep(v) {
			vars = append(vars, m.varsOf(v)...)
		}
	}
	slices.Sort(vars)
	return vars
}

func (m *machine) varsOf(v *system.Var) (vars []bdd.Var) {
	vars = mapped(v.Bits, m.varOf)
	if !v.OneHot {
		for _, fact := range m.sys.FactsOf(v) {
			vars = append(vars, m.varOf(fact.Lit))
		}
	}
	return vars
}

func (m *machine) stepsWhere(keep func(*system.Action) bool) []*step {
	return slices.DeleteFunc(slices.Clone(m.steps), func(s *step) bool { return !keep(s.action) })
}

// initial is the initial state of some components.
func (m *machine) initial(of func(system.Component) bool) bdd.Node {
	var bits []bdd.Node
	for _, v := range m.sys.Vars {
		if v.Input || !of(v.Component) {
			continue
		}
		for i, fact := range m.sys.FactsOf(v) {
			if !v.OneHot {
				bits = append(bits, m.Is(m.varOf(fact.Lit), fact.Initial))
			} else if fact.Initial {
				bits = append(bits, prefixed(m.Manager, m.varsOf(v), circuit.Selection(v.Len, i), bdd.True))
			}
		}
	}
	return m.All(bits)
}

// move is the relation of a step taken by any actor in a set, with the actor's state and the inputs
// quantified away.
func (m *machine) move(s *step, actors bdd.Node, hidden bdd.Hidden) bdd.Move {
	isPlain := func(set bdd.Node) bool { return m.Project(hidden, set) == set }
	// The guard's conjuncts are plain if they read nothing hidden, and otherwise light or heavy by
	// the size of their circuits.
	var plain, light, heavy, effects []bdd.Node
	for _, conjunct := range conjunctsOf(m.sys.Circuit, s.guard, nil) {
		switch set := m.setOf(conjunct); {
		case isPlain(set):
			plain = append(plain, set)
		case m.sys.Circuit.Weight(conjunct.Node()) <= smallAtom:
			light = append(light, set)
		default:
			heavy = append(heavy, set)
		}
	}
	// The light conjuncts leave fewer actors, which keeps the product with the heavy ones small.
	guard := m.And(actors, m.All(light))
	if guard == bdd.False {
		return bdd.Move{}
	}
	changed := make([]bdd.Var, len(s.changes))
	for i, ch := range s.changes {
		v := m.varOf(ch.bit)
		changed[i] = v
		effects = append(effects, m.Or(m.And(m.Becomes(v, true), m.setOf(ch.next)), m.And(m.Becomes(v, false), m.setOf(ch.next.Not()))))
	}
	guard = m.And(guard, m.All(heavy))
	// If the effects read nothing hidden, the guard is projected alone. Many steps ask the same of
	// their actor, and then find that projection in the cache.
	effect := m.All(effects)
	if !slices.ContainsFunc(effects, func(set bdd.Node) bool { return !isPlain(set) }) {
		guard = m.Project(hidden, guard)
	}
	return m.NewMove(m.And(m.Exists(hidden, guard, effect), m.All(plain)), changed)
}

// setOf is the set in which a literal of the circuit holds.
func (m *machine) setOf(l circuit.Lit) bdd.Node {
	c, n := m.sys.Circuit, l.Node()
	set, known := m.built[l]
	switch {
	case known:
		return set
	case l == circuit.True:
		return bdd.True
	case l == circuit.False:
		return bdd.False
	case c.Kind(n) == circuit.Input:
		return m.Is(m.varOf(l), !l.Negated())
	}
	operands, need := c.Operands(n)
	if c.Kind(n) == circuit.Option {
		operands, need = c.Args(n), len(c.Args(n))
	}
	sets := mapped(operands, func(operand circuit.Lit) bdd.Node { return m.setOf(operand.NotIf(l.Negated())) })
	if l.Negated() {
		need = len(sets) + 1 - need
	}
	set = atLeast(m.Manager, need, sets)
	m.built[l] = set
	return set
}

// atLeast holds where so many of the sets do. It reorders them.
func atLeast(m *bdd.Manager, need int, sets []bdd.Node) bdd.Node {
	switch need {
	case len(sets) + 1:
		return bdd.False
	case len(sets):
		return m.All(sets)
	case 1:
		return m.Any(sets)
	}
	slices.SortStableFunc(sets, func(f, g bdd.Node) int { return cmp.Compare(m.Top(g), m.Top(f)) })
	reached := make([]bdd.Node, need+1) // by how many of the sets so far hold
	reached[0] = bdd.True
	for i, set := range sets {
		fewest := max(1, need-(len(sets)-1-i))
		for n := min(need, i+1); n >= fewest && m.Err() == nil; n-- {
			reached[n] = m.Or(m.And(set, reached[n-1]), m.Without(reached[n], set))
		}
	}
	return reached[need]
}
