package desc

import (
	"slices"

	"github.com/abacsym/abacsym/internal/analysis/desc/bdd"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// addComparisons compares the atoms of one scope.
func (g *group) addComparisons() {
	atoms := slices.DeleteFunc(slices.Clone(g.cells), func(c *cell) bool { return c.attr.IsSet })
	slices.SortFunc(atoms, compareCells)
	for i, a := range atoms {
		for _, b := range atoms[i+1:] {
			if a.attr.Scope == b.attr.Scope && !g.isDone() {
				g.compare(a, b)
			}
		}
	}
}

// compare adds the strongest comparison of two atoms that every member meets, if there is one.
func (g *group) compare(a, b *cell) {
	var lessWays, equalWays []bdd.Node
	lower, next := bdd.False, 0 // the options of a before next, whose values are lower than b's
	for option, value := range b.values {
		for ; next < len(a.values) && model.CompareValues(a.values[next], value) < 0; next++ {
			lower = g.m.Or(lower, g.having(a, next))
		}
		lessWays = append(lessWays, g.m.And(lower, g.having(b, option)))
		if next < len(a.values) && a.values[next] == value {
			equalWays = append(equalWays, g.m.And(g.having(a, next), g.having(b, option)))
		}
	}
	less, equal := g.m.Any(lessWays), g.m.Any(equalWays)
	atMost := g.m.Or(less, equal)
	for _, r := range []struct {
		symbol  string
		set     bdd.Node
		ordered bool
	}{{"==", equal, false}, {"<", less, true}, {">", g.m.Not(atMost), true}, {"<=", atMost, true}, {">=", g.m.Not(less), true}, {"!=", g.m.Not(equal), false}} {
		if (!r.ordered || a.attr.Scope.Order == model.Total) && g.m.Without(g.set, r.set) == bdd.False {
			g.add(condition{r.set, statementOf(g.Ref(a.attr) + " " + r.symbol + " " + g.Ref(b.attr))})
			return
		}
	}
}

// addSubsets finds the values that are in one set only if they are in another.
func (g *group) addSubsets(p *pairs) {
	type value struct {
		scope  *model.Scope
		member int
	}
	var found []condition
	earlier := map[value][]int{}
	for j := 0; p != nil && j < len(g.cells); j++ {
		c := g.cells[j]
		if !c.attr.IsSet {
			continue
		}
		key := value{c.attr.Scope, c.member}
		for _, i := range earlier[key] {
			for _, option := range memberValues {
				if other := present - option; !p.occur(i, option, j, other) {
					found = append(found, g.excluding([]choice{{g.cells[i], []int{option}}, {c, []int{other}}}))
					p.state(i, option, j, other)
				}
			}
		}
		earlier[key] = append(earlier[key], j)
	}
	g.add(found...)
}

// addSizes bounds how many of the group's members each set attribute has.
func (g *group) addSizes(l *layers) {
	for _, attr := range g.attrs {
		var members []int
		var sets []bdd.Node
		for _, c := range g.cells {
			if c.attr == attr && attr.IsSet {
				members, sets = append(members, c.member), append(sets, g.having(c, present))
			}
		}
		const fewestCounted = 3 // a condition on two members says it more plainly
		if len(members) < fewestCounted || g.isDone() {
			continue
		}
		slices.Sort(members)
		fewest, most := l.sizes(attr)
		enough, within := atLeast(g.m, fewest, sets), g.m.Not(atLeast(g.m, most+1, sets))
		a := &g.Attributes[attr.Index]
		if fewest == most {
			g.add(condition{g.m.And(enough, within), g.sizeStatement(a, members, "==", most)})
			continue
		}
		g.add(condition{enough, g.sizeStatement(a, members, ">=", fewest)})
		g.add(condition{within, g.sizeStatement(a, members, "<=", most)})
	}
}
