package oracle

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// rows is a set of a table's rows, one bit each.
type rows []uint64

func rowsWhere(n int, holds func(row int) bool) rows {
	set := make(rows, (n+63)/64)
	for row := range n {
		if holds(row) {
			set[row/64] |= 1 << (row % 64)
		}
	}
	return set
}

func (r rows) has(row int) bool { return row >= 0 && r[row/64]>>(row%64)&1 != 0 }

func (r rows) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range r {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// within removes the rows that another set lacks, in place.
func (r rows) within(other rows) rows {
	for i := range r {
		r[i] &= other[i]
	}
	return r
}

func (r rows) isEmpty() bool {
	return !slices.ContainsFunc(r, func(word uint64) bool { return word != 0 })
}

// table lists the states that one component can be in. A nil state is that of a pool which has had no subject.
type table struct {
	states  []model.State
	index   map[string]int // by a state's key
	every   rows
	columns map[circuit.Lit]rows // the rows in which a literal holds

	// The component can be in one of the free rows whatever the others do. It can also take an entry of a
	// configuration: entries has their rows, or -1 for one that it cannot be in, by configuration.
	free    rows
	entries [][]int
	// isScarce says that it shares its entries with other subjects, no two of which may take the same one.
	isScarce bool
}

// newTable keeps those of some states that fit a component. The others belong to other subjects.
func (o *Oracle) newTable(component system.Component, attrs []*model.Attribute, states []model.State) *table {
	t := &table{index: map[string]int{}, columns: map[circuit.Lit]rows{}}
	tests := make([]func(model.Value) bool, len(attrs))
	for i, attr := range attrs {
		tests[i] = o.fits(component, attr)
	}
	for _, state := range states {
		if !slices.ContainsFunc(attrs, func(attr *model.Attribute) bool { return !tests[attr.Index](state[attr.Index]) }) {
			t.index[state.Key()], t.states = len(t.states), append(t.states, state)
		}
	}
	if component.Kind == system.PoolComponent {
		t.states = append(t.states, nil)
	}
	t.every = rowsWhere(len(t.states), func(int) bool { return true })
	t.free = t.every
	return t
}

// fits gives the test that the system has the facts for a value, and that the relaxation allows them. The
// prover leaves out of its cubes what the relaxation settles, so the tables must keep to that.
func (o *Oracle) fits(component system.Component, attr *model.Attribute) func(model.Value) bool {
	v := o.sys.VarOf(component, attr)
	switch {
	case v == nil:
		return o.sys.InitialValue(component, attr).Equal
	case v.IsNumber:
		return func(model.Value) bool { return true }
	}
	var may, must []int
	for _, fact := range o.sys.FactsOf(v) {
		if o.relaxed.Possible(fact.Lit) {
			may = append(may, fact.Value)
		}
		if !o.relaxed.Possible(fact.Lit.Not()) {
			must = append(must, fact.Value)
		}
	}
	allowed, required := model.SetOf(may...), model.SetOf(must...)
	return func(value model.Value) bool {
		if v.OneHot {
			return allowed.Has(value.Atom)
		}
		return isSubset(value.Set, allowed) && isSubset(required, value.Set)
	}
}

func isSubset(a, b model.Set) bool {
	for range a.Without(b) {
		return false
	}
	return true
}

// addTable says what a component can be in, as explicit.Reachable describes it.
func (o *Oracle) addTable(p *model.Policy, q model.Query, r *explicit.Reachable, component system.Component) {
	states, entriesOf := r.Subjects, func(c explicit.Configuration) []model.State { return c.Scarce }
	var subject *model.Entity
	if component.Kind == system.TrackedComponent {
		subject = o.sys.Abstraction.Tracked[component.Index]
	}
	isFixed := false // by the configuration alone
	switch {
	case component.Kind == system.ObjectComponent:
		states, isFixed = r.Objects, true
		entriesOf = func(c explicit.Configuration) []model.State { return []model.State{c.Object} }
	case component.Kind == system.HolderComponent || subject != nil && subject == q.Subject:
		states, isFixed = r.Asked, true
		entriesOf = func(c explicit.Configuration) []model.State { return []model.State{c.Checked} }
	case q.Subject == nil && o.isAskedAbout(q, component, subject):
		states = r.Asked
	}
	if states == nil {
		o.tables[component] = nil
		return
	}
	t := o.newTable(component, p.AttrsOf(component.Kind.Entity()), states)
	o.tables[component] = t
	if r.Configurations == nil {
		return
	}
	fresh := map[int]bool{}
	for _, state := range r.Fresh {
		fresh[t.rowOf(state)] = true
	}
	t.free = rowsWhere(len(t.states), func(row int) bool { return !isFixed && (fresh[row] || t.states[row] == nil) })
	t.isScarce = slices.Contains(r.Scarce, subject)
	if isFixed || t.isScarce {
		for _, c := range r.Configurations {
			var entries []int
			for _, state := range entriesOf(c) {
				entries = append(entries, t.rowOf(state))
			}
			t.entries = append(t.entries, entries)
		}
	}
}

// isAskedAbout tells that all the subjects which a component stands for have one of the query's ids.
func (o *Oracle) isAskedAbout(q model.Query, component system.Component, subject *model.Entity) bool {
	members := []*model.Entity{subject}
	if subject == nil {
		pool := o.sys.Abstraction.Pools[component.Index]
		members = slices.Concat(pool.Users, pool.Subjects)
	}
	return !slices.ContainsFunc(members, func(member *model.Entity) bool { return !q.HasID(member.ID()) })
}

// rowOf finds a state, or gives -1.
func (t *table) rowOf(state model.State) int {
	if row, listed := t.index[state.Key()]; listed {
		return row
	}
	return -1
}
