package desc

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/analysis/desc/bdd"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Description is a set of states as a product: what is fixed, what is free, and groups of values
// that depend on each other. The set has every combination of these parts.
type Description struct {
	Attributes []Attribute // by Attribute.Index
	Families   []*Family
	Wording
}

// Attribute sorts the values of an attribute's scope. Each list ascends.
type Attribute struct {
	*model.Attribute
	// Always and Never are the members that a set always has and never has. Always also has the
	// value of an atom that has only one.
	Always, Never []int
	// Free members come and go, and a Free atom takes any of these values, whatever else holds.
	Free []int
	// Tied members, or the values of a Tied atom, belong to groups.
	Tied []int
}

// Fixed gives the value of an atom that has only one.
func (a *Attribute) Fixed() (value int, ok bool) {
	if a.IsSet || len(a.Always) == 0 {
		return 0, false
	}
	return a.Always[0], true
}

// Family is one or more groups that are alike.
type Family struct {
	Groups       int
	Combinations *big.Int // of each group
	// Exact says that every combination that meets the Statements is reachable. Otherwise they are
	// only a bound.
	Exact      bool
	Statements []*Statement
	// Covers has the attributes of the groups: for a set, with the members that are in them.
	Covers []Cover
}

// Cover is a set with some of its members, or an atom.
type Cover struct {
	Attr    *model.Attribute
	Members []int
}

// Exact tells whether the description allows only the states of the set.
func (d *Description) Exact() bool {
	return !slices.ContainsFunc(d.Families, func(f *Family) bool { return !f.Exact })
}

// A describer builds the Description of a set.
type describer struct {
	*stateSet
	*Description
	possible map[*cell][]int // the options that each cell has in some member
	// room is the size of the diagram past which a group gets little room to try conditions.
	room int
}

func describe(p *model.Policy, set *stateSet, isObject bool) *Description {
	const spareNodes = 2_000_000 // that all the groups together may spend on trying conditions
	wording := Wording{cpl.NewPrinter(p), model.Subject, math.MaxInt}
	if isObject {
		wording.party = model.Object
	}
	d := describer{set, &Description{Wording: wording}, map[*cell][]int{}, set.m.Len() + spareNodes}
	d.Attributes = mapped(set.attrs, func(attr *model.Attribute) Attribute { return Attribute{Attribute: attr} })
	tied := d.classify()
	if d.m.Err() != nil {
		return nil
	}
	d.fold(d.groups(d.m.Project(d.m.Hide(varsOfCells(without(d.cells, tied))), d.root), tied))
	return d.Description
}

// classify fills in Attributes, and returns the cells that are neither fixed nor free.
func (d *describer) classify() (tied []*cell) {
	taken, skipped := d.branchesTaken()
	for _, c := range d.cells {
		a := &d.Attributes[c.attr.Index]
		list, values := &a.Tied, []int{c.member}
		if c.attr.IsSet {
			d.possible[c] = memberValues
			switch {
			case len(c.vars) == 0:
				list = [...]*[]int{absent: &a.Never, present: &a.Always}[c.values[0]]
			case taken[c.vars[0]] == [2]bool{}:
				list = &a.Free
			case !skipped[c.vars[0]] && !taken[c.vars[0]][absent]:
				list = &a.Always
			case !skipped[c.vars[0]] && !taken[c.vars[0]][present]:
				list = &a.Never
			}
		} else {
			var independent bool
			values, independent = d.atomValues(c)
			if len(values) == 1 {
				list = &a.Always
			} else if independent {
				list = &a.Free
			}
		}
		*list = append(*list, values...)
		if list == &a.Tied {
			tied = append(tied, c)
		}
	}
	for _, a := range d.Attributes {
		for _, list := range [][]int{a.Always, a.Never, a.Free, a.Tied} {
			slices.SortFunc(list, model.CompareValues)
		}
	}
	return tied
}

// branchesTaken tells for each variable which of its branches lead to members, and whether some
// path to a member does not test it.
func (d *describer) branchesTaken() (taken map[bdd.Var][2]bool, skipped map[bdd.Var]bool) {
	taken, skipped = map[bdd.Var][2]bool{}, map[bdd.Var]bool{}
	nodes, deepest := d.m.Nodes(d.root), d.m.Top(d.root)
	for _, v := range d.vars {
		skipped[v] = deepest > v
		for ; len(nodes) > 0 && d.m.Top(nodes[0]) == v; nodes = nodes[1:] {
			low, high := d.m.Branches(nodes[0], v)
			branches := taken[v]
			for i, child := range [2]bdd.Node{low, high} {
				if child != bdd.False {
					branches[i], deepest = true, max(deepest, d.m.Top(child))
				}
			}
			taken[v] = branches
		}
	}
	return taken, skipped
}

// atomValues lists the values that an atom has in the set, and tells whether each goes with every
// state of the other cells.
func (d *describer) atomValues(c *cell) (values []int, independent bool) {
	own := d.m.Project(d.m.Hide(without(d.vars, c.vars)), d.root)
	for option, value := range c.values {
		if d.follow(own, c, option) != bdd.False {
			d.possible[c], values = append(d.possible[c], option), append(values, value)
		}
	}
	return values, len(values) == 1 || d.m.And(own, d.m.Project(d.m.Hide(c.vars), d.root)) == d.root
}

// groups cuts a set into independent factors. Where all paths of the diagram meet in one node, what
// lies above it goes with all that lies below it.
func (d *describer) groups(set bdd.Node, cells []*cell) (groups []*group) {
	nodes, frontier := d.m.Nodes(set), map[bdd.Node]bool{set: true}
	from := 0
	for i := range cells {
		end := bdd.Bottom
		if i+1 < len(cells) {
			end = cells[i+1].vars[0]
		}
		for ; len(nodes) > 0 && d.m.Top(nodes[0]) < end; nodes = nodes[1:] {
			low, high := d.m.Branches(nodes[0], d.m.Top(nodes[0]))
			frontier[low], frontier[high] = true, true
			delete(frontier, nodes[0])
		}
		delete(frontier, bdd.False)
		if len(frontier) == 1 {
			groups = append(groups, d.newGroup(d.m.Above(set, end), cells[from:i+1]))
			set, from = slices.Collect(maps.Keys(frontier))[0], i+1
		}
	}
	return groups
}

// fold gathers like groups into families, and their like conditions into statements.
func (d *describer) fold(groups []*group) {
	first := map[*group]*cell{}
	for _, g := range groups {
		first[g] = slices.MinFunc(g.cells, compareCells)
	}
	slices.SortFunc(groups, func(a, b *group) int { return compareCells(first[a], first[b]) })
	families := map[string]*Family{}
	for _, g := range groups {
		forms := mapped(g.conditions, func(c condition) string { return c.statement.form })
		attrs := mapped(g.cells, func(c *cell) int { return c.attr.Index })
		slices.Sort(forms)
		slices.Sort(attrs)
		combinations, exact := d.m.Count(g.set, varsOfCells(g.cells)), g.bound == g.set
		key := fmt.Sprintf("%v %v %v %q", combinations, exact, attrs, forms)
		f := families[key]
		if f == nil {
			f = &Family{Combinations: combinations, Exact: exact}
			families[key], d.Families = f, append(d.Families, f)
		}
		f.Groups++
		f.cover(g.cells)
		for _, c := range g.conditions {
			f.Statements = append(f.Statements, c.statement)
		}
	}
	for _, f := range d.Families {
		slices.SortFunc(f.Covers, func(a, b Cover) int { return cmp.Compare(a.Attr.Index, b.Attr.Index) })
		for _, cover := range f.Covers {
			slices.Sort(cover.Members)
		}
		f.Statements = d.merge(f.Statements)
	}
}

func compareCells(a, b *cell) int {
	return cmp.Or(cmp.Compare(a.attr.Index, b.attr.Index), cmp.Compare(a.member, b.member))
}

func (f *Family) cover(cells []*cell) {
	for _, c := range cells {
		i := slices.IndexFunc(f.Covers, func(cover Cover) bool { return cover.Attr == c.attr })
		if i < 0 {
			i, f.Covers = len(f.Covers), append(f.Covers, Cover{Attr: c.attr})
		}
		if c.attr.IsSet {
			f.Covers[i].Members = append(f.Covers[i].Members, c.member)
		}
	}
}
