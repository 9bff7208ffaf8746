package system_test

import (
	"slices"
	"testing"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

func TestTheInitialStateIsWhatWasSet(t *testing.T) {
	for seed := range uint64(30) {
		m := newMachine(seed)
		initial := state{}
		for v, value := range map[*system.Var]model.Value{
			m.atom:  {Atom: int(seed % 3)},
			m.set:   {Set: model.Set{m.random.Uint64N(1 << setSize)}},
			m.flags: {Set: model.Set{seed % 4}},
		} {
			m.SetInitial(v, value)
			if got := m.InitialValue(v.Component, v.Attr); !got.Equal(value) {
				t.Fatalf("seed %d: set %v, got %v", seed, value, got)
			}
			for i := range v.Len {
				initial[m.lit(v, i)] = v == m.atom && value.Atom == i || value.Set.Has(i)
			}
		}
		all := m.conditions()
		for range 200 {
			if cube, conditions := m.drawCube(all); m.HoldsInitially(cube) != initial.meets(conditions...) {
				t.Fatalf("seed %d: wrong about %+v in %v", seed, conditions, initial)
			}
		}
	}
}

func TestFactsAreFoundByValueAndByNode(t *testing.T) {
	sys, attr := system.New(system.Abstraction{}), &model.Attribute{Scope: &model.Scope{}}
	first, second := system.Component{Kind: system.PoolComponent}, system.Component{Kind: system.PoolComponent, Index: 1}
	values := []int{0, 1, 3, 4, 9}
	sys.AddVar(&system.Var{Component: first}, []int{0})
	v := sys.AddVar(&system.Var{Component: first, Attr: attr, OneHot: true}, values)
	sys.SetConstant(second, attr, model.Value{Atom: 7})
	if sys.VarOf(first, attr) != v || sys.VarOf(second, attr) != nil || sys.InitialValue(second, attr).Atom != 7 {
		t.Error("the attributes of two components are mixed up")
	}
	for value := -1; value <= 10; value++ {
		id, found := sys.FactFor(v, value)
		if found != slices.Contains(values, value) {
			t.Fatalf("value %d: found is %t", value, found)
		}
		if !found {
			continue
		}
		fact := sys.Facts[id]
		if at, isFact := sys.FactAt(fact.Lit.Node()); fact.Var != v || fact.Value != value || !isFact || at != id {
			t.Errorf("value %d has the fact %+v", value, fact)
		}
	}
	if _, isFact := sys.FactAt(v.Bits[0].Node()); isFact {
		t.Error("a bit that selects a value counts as a fact")
	}
}

func TestOnlyStateMayStandInACube(t *testing.T) {
	m := newMachine(0)
	for _, c := range m.conditions() {
		if !m.IsState(c.lit) {
			t.Errorf("%+v is refused", c)
		}
	}
	member, input := m.lit(m.set, 0), m.lit(m.free, 0)
	for name, l := range map[string]circuit.Lit{
		"an input":            input,
		"a gate":              m.Circuit.And(member, m.lit(m.flags, 0)),
		"a count of an input": m.Circuit.Count([]circuit.Lit{member, input}).AtLeast(2),
	} {
		if m.IsState(l) {
			t.Errorf("%s is accepted", name)
		}
	}
}

func TestAForkGrowsAlone(t *testing.T) {
	m := newMachine(0)
	conditions := m.conditions()
	size, fork := m.Circuit.Size(), m.Fork()
	afters := func(sys *system.System) (lits []circuit.Lit) {
		for _, c := range conditions {
			lits = append(lits, sys.After(m.Actions[0], c.lit))
		}
		return lits
	}
	inFork := afters(fork)
	if m.Circuit.Size() != size || fork.Circuit.Size() == size {
		t.Errorf("from %d, the original grew to %d and the fork to %d", size, m.Circuit.Size(), fork.Circuit.Size())
	}
	// A proof is written on a fork and checked on a system that is built anew.
	if !slices.Equal(afters(m.System), inFork) {
		t.Error("the fork numbers its nodes differently")
	}
}
