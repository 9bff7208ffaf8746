package system_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/internal/system/circuit/circuittest"
)

// setSize is enough for a step to change more members than are counted one by one.
const setSize = system.FewSwaps + 4

// machine is a random system, built without the encoder.
type machine struct {
	*system.System
	random           *rand.Rand
	atom, set, flags *system.Var    // the state
	choosers         [2]*system.Var // one-hot inputs
	free             *system.Var    // inputs without a constraint
}

func newMachine(seed uint64) *machine {
	m := &machine{System: system.New(system.Abstraction{}), random: rand.New(rand.NewPCG(seed, 3))}
	add := func(v system.Var, size int) *system.Var {
		v.Attr = &model.Attribute{IsSet: !v.OneHot, Scope: &model.Scope{}}
		return m.AddVar(&v, slices.Sorted(slices.Values(m.random.Perm(size))))
	}
	m.atom, m.set, m.flags = add(system.Var{OneHot: true}, 3), add(system.Var{}, setSize), add(system.Var{}, 2)
	m.choosers = [2]*system.Var{add(system.Var{Input: true, OneHot: true}, setSize), add(system.Var{Input: true, OneHot: true}, setSize)}
	m.free = add(system.Var{Input: true}, 3)
	shared := m.sparseUpdate(m.flags)
	for i := range 4 {
		a := &system.Action{Guard: m.Circuit.Or(m.anyLit(), m.anyLit()), Updates: []*system.Update{m.setUpdate()}}
		if i%2 == 0 {
			a.Updates = append(a.Updates, shared)
		}
		if m.random.IntN(2) == 0 {
			effect := system.Effect{Fact: m.atom.First + system.FactID(m.random.IntN(m.atom.Len)), Next: circuit.True}
			a.Updates = append(a.Updates, &system.Update{Var: m.atom, Clear: true, Effects: []system.Effect{effect}})
		}
		m.AddAction(a)
	}
	m.Seal()
	return m
}

func (m *machine) lit(v *system.Var, i int) circuit.Lit { return m.FactsOf(v)[i].Lit }

func (m *machine) litOf(vars ...*system.Var) circuit.Lit {
	v := vars[m.random.IntN(len(vars))]
	return m.lit(v, m.random.IntN(v.Len)).NotIf(m.random.IntN(2) == 0)
}

func (m *machine) anyLit() circuit.Lit { return m.litOf(m.atom, m.set, m.flags, m.free) }

func (m *machine) sparseUpdate(v *system.Var) *system.Update {
	u := &system.Update{Var: v, Clear: m.random.IntN(3) == 0}
	for i, fact := range m.FactsOf(v) {
		if m.random.IntN(v.Len) < 3 {
			nexts := []circuit.Lit{circuit.True, circuit.False, m.anyLit(), m.Circuit.And(fact.Lit, m.anyLit()), m.Circuit.Or(fact.Lit, m.anyLit())}
			u.Effects = append(u.Effects, system.Effect{Fact: v.First + system.FactID(i), Next: nexts[m.random.IntN(len(nexts))]})
		}
	}
	return u
}

// setUpdate mostly adds one chosen member, which is the shape that the counting facts look for. Often
// it has one exception, by which a second member can be added in the same step.
func (m *machine) setUpdate() *system.Update {
	if m.random.IntN(3) == 0 {
		return m.sparseUpdate(m.set)
	}
	c, u := m.Circuit, &system.Update{Var: m.set, Clear: m.random.IntN(4) == 0}
	removes, exception := m.random.IntN(2) == 0, m.random.IntN(2*setSize)
	for i, fact := range m.FactsOf(m.set) {
		kept, added := fact.Lit, m.lit(m.choosers[0], i)
		if removes {
			kept = c.And(kept, m.lit(m.choosers[1], i).Not())
		}
		if i == exception {
			added = []circuit.Lit{
				circuit.False, m.lit(m.free, 0), m.lit(m.choosers[1], i), m.lit(m.choosers[0], (i+1)%setSize), added.Not(), c.Or(added, m.lit(m.free, 0)),
			}[m.random.IntN(6)]
		}
		u.Effects = append(u.Effects, system.Effect{Fact: m.set.First + system.FactID(i), Next: c.Or(kept, added)})
	}
	return u
}

// condition is a literal of a cube, with its meaning: at least so many of some fact literals hold.
type condition struct {
	lit     circuit.Lit
	counted []circuit.Lit
	atLeast int
	negated bool
}

// state has the value of each fact, by its positive literal.
type state map[circuit.Lit]bool

func (s state) meets(conditions ...condition) bool {
	return !slices.ContainsFunc(conditions, func(c condition) bool {
		count := 0
		for _, l := range c.counted {
			if s[l.Node().Lit()] != l.Negated() {
				count++
			}
		}
		return (count >= c.atLeast) == c.negated
	})
}

// conditions has every fact and every bound on two counts, each also negated. The second count is
// irregular: it spans variables, and may have a fact twice or in both polarities.
func (m *machine) conditions() (all []condition) {
	var members, mixed []circuit.Lit
	negated := m.random.IntN(4) == 0
	for _, fact := range m.Facts {
		if !fact.Var.Input {
			all = append(all, condition{lit: fact.Lit, counted: []circuit.Lit{fact.Lit}, atLeast: 1})
			mixed = append(mixed, m.litOf(m.atom, m.set, m.set, m.set, m.flags))
		}
		if fact.Var == m.set {
			members = append(members, fact.Lit.NotIf(negated))
		}
	}
	for _, counted := range [][]circuit.Lit{members, mixed} {
		for i := range counted {
			all = append(all, condition{lit: m.Circuit.Count(counted).AtLeast(i + 1), counted: counted, atLeast: i + 1})
		}
	}
	for _, c := range all {
		all = append(all, condition{c.lit.Not(), c.counted, c.atLeast, true})
	}
	return all
}

// draw evaluates the circuit on a random state and random inputs.
func (m *machine) draw() (circuittest.Values, state) {
	var inputs []circuit.Lit
	density := m.random.Float64()
	for _, v := range m.Vars {
		for _, bit := range v.Bits {
			inputs = append(inputs, bit.NotIf(m.random.IntN(2) == 0))
		}
		for _, fact := range m.FactsOf(v) {
			if !v.OneHot && m.random.Float64() < density {
				inputs = append(inputs, fact.Lit)
			}
		}
	}
	values, now := circuittest.Evaluate(m.Circuit, inputs), state{}
	for _, fact := range m.Facts {
		now[fact.Lit] = values.Holds(fact.Lit)
	}
	return values, now
}

// successor carries out an action as the comment on system.Update defines it.
func (m *machine) successor(a *system.Action, values circuittest.Values) state {
	next := state{}
	for _, fact := range m.Facts {
		cleared := slices.ContainsFunc(a.Updates, func(u *system.Update) bool { return u.Var == fact.Var && u.Clear })
		next[fact.Lit] = values.Holds(fact.Lit) && !cleared
	}
	for _, u := range a.Updates {
		for _, effect := range u.Effects {
			next[m.Facts[effect.Fact].Lit] = values.Holds(effect.Next)
		}
	}
	return next
}

func TestAfterIsTheValueInTheNextState(t *testing.T) {
	for seed := range uint64(80) {
		m := newMachine(seed)
		conditions := m.conditions()
		afters := map[*system.Action][]circuit.Lit{}
		for _, a := range m.Actions {
			for _, c := range conditions {
				afters[a] = append(afters[a], m.After(a, c.lit))
			}
		}
		for range 40 {
			values, now := m.draw()
			for _, a := range m.Actions {
				next := m.successor(a, values)
				for i, c := range conditions {
					if values.Holds(afters[a][i]) != next.meets(c) {
						t.Fatalf("seed %d: action %d from %v to %v gets %+v wrong", seed, a.Index, now, next, c)
					}
				}
			}
		}
	}
}

func (m *machine) drawCube(from []condition) (cube system.Cube, conditions []condition) {
	for range 1 + m.random.IntN(3) {
		c := from[m.random.IntN(len(from))]
		cube, conditions = append(cube, c.lit), append(conditions, c)
	}
	return cube, conditions
}

func TestEnteringMissesNoStepIntoACube(t *testing.T) {
	entered, leftOut := 0, 0
	for seed := range uint64(40) {
		m := newMachine(seed)
		all := m.conditions()
		var checks []func(a *system.Action, values circuittest.Values, now, next state)
		for range 40 {
			cube, conditions := m.drawCube(all)
			entering, enters := m.Entering(cube), map[*system.Action]circuit.Lit{}
			leftOut += len(m.Actions) - len(entering)
			for _, a := range m.Actions {
				if lits, possible := m.Enters(a, cube, nil); possible {
					enters[a] = m.Circuit.And(lits...)
				}
			}
			checks = append(checks, func(a *system.Action, values circuittest.Values, now, next state) {
				ends := values.Holds(a.Guard) && next.meets(conditions...)
				if values.Holds(enters[a]) != ends {
					t.Fatalf("seed %d: Enters is not %t for action %d and %v", seed, ends, a.Index, cube)
				}
				if ends && !now.meets(conditions...) {
					entered++
					if !slices.Contains(entering, a) {
						t.Fatalf("seed %d: action %d enters %v and is not listed", seed, a.Index, cube)
					}
				}
			})
		}
		for range 40 {
			values, now := m.draw()
			for _, a := range m.Actions {
				next := m.successor(a, values)
				for _, check := range checks {
					check(a, values, now, next)
				}
			}
		}
	}
	if entered < 1000 || leftOut < 100 {
		t.Errorf("%d steps entered a cube, and the frame rule left out %d actions", entered, leftOut)
	}
}
