package desc

import (
	"cmp"
	"context"
	"iter"
	"math/big"
	"slices"
	"sort"

	"github.com/abacsym/abacsym/internal/analysis/desc/bdd"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// cell is the smallest piece of a state: an atomic attribute, or one value's membership of a set.
type cell struct {
	attr   *model.Attribute
	member int       // sets: the value in question
	vars   []bdd.Var // ascending; no other cell's lie between them
	// values has what each option stands for: an atom's value, or absent or present. A cell that the
	// encoder knows to be constant has one option and no variables.
	values []int
	codes  []uint // by option
}

const (
	absent = iota
	present
)

var (
	memberValues = []int{absent, present}
	memberCodes  = []uint{absent, present}
)

func (c *cell) valueIn(value model.Value) int {
	switch {
	case !c.attr.IsSet:
		return value.Atom
	case value.Set.Has(c.member):
		return present
	}
	return absent
}

func (c *cell) optionIn(state model.State) (option int, ok bool) {
	return slices.BinarySearchFunc(c.values, c.valueIn(state[c.attr.Index]), model.CompareValues)
}

// space is how the states of one entity lie in a diagram.
type space struct {
	m     *bdd.Manager
	attrs []*model.Attribute
	cells []*cell // from the top down, after those without variables
	vars  []bdd.Var
}

// newSpace is the space of one component of a machine.
func newSpace(m *machine, component system.Component, attrs []*model.Attribute) *space {
	var cells []*cell
	for _, attr := range attrs {
		cells = append(cells, cellsOf(m, component, attr)...)
	}
	return spaceOf(m.Manager, attrs, cells)
}

func spaceOf(m *bdd.Manager, attrs []*model.Attribute, cells []*cell) *space {
	slices.SortStableFunc(cells, func(a, b *cell) int { return slices.Compare(a.vars, b.vars) })
	return &space{m, attrs, cells, varsOfCells(cells)}
}

// blankCells are the cells of an attribute, as yet without options.
func blankCells(attr *model.Attribute) (cells []*cell) {
	if !attr.IsSet {
		return []*cell{{attr: attr}}
	}
	for member := range attr.Scope.Len() {
		cells = append(cells, &cell{attr: attr, member: member})
	}
	return cells
}

func cellsOf(m *machine, component system.Component, attr *model.Attribute) []*cell {
	cells, initial := blankCells(attr), m.sys.InitialValue(component, attr)
	for _, c := range cells {
		c.values, c.codes = []int{c.valueIn(initial)}, memberCodes[:1]
	}
	v := m.sys.VarOf(component, attr)
	if v == nil {
		return cells
	}
	vars, atom := m.varsOf(v), &cell{attr: attr}
	for i, fact := range m.sys.FactsOf(v) {
		if attr.IsSet {
			cells[fact.Value] = &cell{attr, fact.Value, vars[i : i+1], memberValues, memberCodes}
		} else {
			atom.values, atom.codes = append(atom.values, fact.Value), append(atom.codes, circuit.Selection(v.Len, i))
			cells[0], atom.vars = atom, vars
		}
	}
	return cells
}

func varsOfCells(cells []*cell) (vars []bdd.Var) {
	for _, c := range cells {
		vars = append(vars, c.vars...)
	}
	return vars
}

// prefixed holds where vars spell a code and the set holds. The set must test only variables below
// them.
func prefixed(m *bdd.Manager, vars []bdd.Var, code uint, set bdd.Node) bdd.Node {
	for i, v := range slices.Backward(vars) {
		if code>>i&1 != 0 {
			set = m.Branch(v, bdd.False, set)
		} else {
			set = m.Branch(v, set, bdd.False)
		}
	}
	return set
}

// follow is what remains of a set, which tests nothing above a cell, once the cell has an option.
func (s *space) follow(set bdd.Node, c *cell, option int) bdd.Node {
	for i, v := range c.vars {
		low, high := s.m.Branches(set, v)
		set = [2]bdd.Node{low, high}[c.codes[option]>>i&1]
	}
	return set
}

// having is the set in which a cell has one of some options.
func (s *space) having(c *cell, options ...int) bdd.Node {
	return s.m.Any(mapped(options, func(option int) bdd.Node { return prefixed(s.m, c.vars, c.codes[option], bdd.True) }))
}

// single is the set of one state, or False if the space has no room for it.
func (s *space) single(state model.State) bdd.Node {
	set := bdd.True
	for _, c := range slices.Backward(s.cells) {
		option, ok := c.optionIn(state)
		if !ok {
			return bdd.False
		}
		set = prefixed(s.m, c.vars, c.codes[option], set)
	}
	return set
}

// options yields each member of a set as the options of some cells, which are all that it tests.
// The slice is reused.
func (s *space) options(set bdd.Node, cells []*cell) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		chosen := make([]int, len(cells))
		var walk func(set bdd.Node, i int) bool
		walk = func(set bdd.Node, i int) bool {
			if set == bdd.False || i == len(cells) {
				return set == bdd.False || yield(chosen)
			}
			for option := range cells[i].codes {
				chosen[i] = option
				if !walk(s.follow(set, cells[i], option), i+1) {
					return false
				}
			}
			return true
		}
		walk(set, 0)
	}
}

func (s *space) states(set bdd.Node) iter.Seq[model.State] {
	return func(yield func(model.State) bool) {
		for options := range s.options(set, s.cells) {
			state, members := make(model.State, len(s.attrs)), make([][]int, len(s.attrs))
			for i, c := range s.cells {
				if !c.attr.IsSet {
					state[c.attr.Index].Atom = c.values[options[i]]
				} else if c.values[options[i]] == present {
					members[c.attr.Index] = append(members[c.attr.Index], c.member)
				}
			}
			for i := range state {
				state[i].Set = model.SetOf(members[i]...)
			}
			if !yield(state) {
				return
			}
		}
	}
}

// first is the set of the first state of a set.
func (s *space) first(set bdd.Node) bdd.Node {
	for state := range s.states(set) {
		return s.single(state)
	}
	return bdd.False
}

// stateSet is a set of states of one entity.
type stateSet struct {
	*space
	root bdd.Node
}

func (s *stateSet) count() *big.Int { return s.m.Count(s.root, s.vars) }

func (s *stateSet) has(state model.State) bool {
	set := s.root
	for _, c := range s.cells {
		option, ok := c.optionIn(state)
		if !ok {
			return false
		}
		set = s.follow(set, c, option)
	}
	return set == bdd.True
}

// alone moves the set to a diagram of its own, and leaves behind what it took to find it.
func (s *stateSet) alone(ctx context.Context) *stateSet {
	own := *s.space
	own.m = bdd.New(ctx, bdd.MaxNodes)
	return &stateSet{&own, own.m.Import(s.m, s.root)}
}

// collect is the set of some states, which agree on the cells before the given one. It reorders them.
func (s *space) collect(states []model.State, from int) bdd.Node {
	if from == len(s.cells) || s.m.Err() != nil {
		return bdd.True
	}
	c := s.cells[from]
	option := func(state model.State) int {
		option, _ := c.optionIn(state)
		return option
	}
	slices.SortFunc(states, func(a, b model.State) int { return cmp.Compare(option(a), option(b)) })
	var parts []bdd.Node
	for len(states) > 0 {
		first := option(states[0])
		n := sort.Search(len(states), func(i int) bool { return option(states[i]) > first })
		parts = append(parts, prefixed(s.m, c.vars, c.codes[first], s.collect(states[:n], from+1)))
		states = states[n:]
	}
	return s.m.Any(parts)
}
