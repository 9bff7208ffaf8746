package oracle

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// lookup is a search for listed states of some components that lie in a cube together.
type lookup struct {
	*Oracle
	parts []part
	// spanning has the predicates that read several components, and can only be tested on all of them.
	spanning system.Cube
	chosen   map[system.Component]model.State
	taken    []int // the entries that scarce subjects have taken
}

// part is a component that the cube speaks of.
type part struct {
	*table
	component system.Component
	matching  rows // those that meet the literals about it alone
	spare     rows // those of them that are free
	isSpanned bool
}

// mayBeListed is false only if no listed state lies in a cube. It is true once the solver is stopped.
func (o *Oracle) mayBeListed(cube system.Cube) bool {
	k := lookup{Oracle: o, chosen: map[system.Component]model.State{}}
	for _, l := range cube {
		components := o.readersOf(l)
		if slices.ContainsFunc(components, func(c system.Component) bool { return o.tables[c] == nil }) {
			continue
		}
		for _, component := range components {
			p := k.partFor(component)
			if len(components) > 1 {
				p.isSpanned = true
			} else {
				p.matching = p.matching.within(o.column(p.table, l))
				o.solver.Spend(len(p.matching) / wordsPerWork)
			}
		}
		if len(components) > 1 {
			k.spanning = append(k.spanning, l)
		}
	}
	for i := range k.parts {
		p := &k.parts[i]
		if p.matching.isEmpty() {
			return false
		}
		p.spare = slices.Clone(p.matching).within(p.free)
	}
	// A component that is free to match, and that nothing ties to the others, needs no choice.
	k.parts = slices.DeleteFunc(k.parts, func(p part) bool { return !p.isSpanned && !p.spare.isEmpty() })
	for configuration := range max(o.configurations, 1) {
		if k.choose(0, configuration) {
			return true
		}
	}
	return false
}

// wordsPerWork is how many words of a column take as long as a unit of the solver's work.
const wordsPerWork = 16

func (k *lookup) partFor(component system.Component) *part {
	i := slices.IndexFunc(k.parts, func(p part) bool { return p.component == component })
	if i < 0 {
		t := k.tables[component]
		i, k.parts = len(k.parts), append(k.parts, part{table: t, component: component, matching: slices.Clone(t.every)})
	}
	return &k.parts[i]
}

// choose tries each row for the parts from the ith on.
func (k *lookup) choose(i, configuration int) bool {
	if !k.solver.Spend(1) {
		return true
	}
	if i == len(k.parts) {
		return !slices.ContainsFunc(k.spanning, func(l circuit.Lit) bool {
			return !k.holds(l, func(component system.Component) model.State { return k.chosen[component] })
		})
	}
	p := &k.parts[i]
	try := func(row int) bool {
		k.chosen[p.component] = p.states[row]
		return k.choose(i+1, configuration)
	}
	if p.entries != nil {
		taken := k.taken
		for entry, row := range p.entries[configuration] {
			if !p.matching.has(row) || p.isScarce && slices.Contains(taken, entry) {
				continue
			}
			if p.isScarce {
				k.taken = append(k.taken, entry)
			}
			found := try(row)
			k.taken = taken
			if found {
				return true
			}
		}
	}
	if p.isSpanned {
		for row := range p.spare.all() {
			if try(row) {
				return true
			}
		}
	}
	return false
}

func (o *Oracle) holds(l circuit.Lit, stateOf func(system.Component) model.State) bool {
	facts := 0
	defer func() { o.solver.Spend(facts / 2) }()
	return o.sys.Holds(l, func(id system.FactID) bool {
		facts++
		fact := o.sys.Facts[id]
		state := stateOf(fact.Var.Component)
		if state == nil {
			return fact.Initial
		}
		return fact.Var.Attr == nil || fact.HoldsOf(state[fact.Var.Attr.Index])
	})
}

func (o *Oracle) column(t *table, l circuit.Lit) rows {
	if t.columns[l] == nil {
		t.columns[l] = rowsWhere(len(t.states), func(row int) bool {
			return o.solver.Stopped() || o.holds(l, func(system.Component) model.State { return t.states[row] })
		})
	}
	return t.columns[l]
}

func (o *Oracle) readersOf(l circuit.Lit) []system.Component {
	components, known := o.readers[l.Node()]
	if !known {
		o.sys.Support(l, func(fact circuit.Lit) {
			id, _ := o.sys.FactAt(fact.Node())
			if component := o.sys.Facts[id].Var.Component; !slices.Contains(components, component) {
				components = append(components, component)
			}
		})
		o.readers[l.Node()] = components
	}
	return components
}
