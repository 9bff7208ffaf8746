package desc

import (
	"fmt"
	"slices"

	"github.com/abacsym/abacsym/internal/analysis/desc/bdd"
)

// Limits on the search for conditions. Past them a description is a bound.
const (
	fewCells      = 48     // of a group in which conditions on three or more cells are sought
	fewConditions = 24     // about as many as a person will read for one group
	nearCells     = 4      // the distance up to which the conditions on all pairs make a small diagram
	leastRoom     = 20_000 // nodes that an optional attempt may always use
)

// group is some cells that depend on no others, with conditions that all their combinations meet.
type group struct {
	*describer
	cells      []*cell
	set        bdd.Node
	whole      bdd.Node // all combinations of what each cell can be
	bound      bdd.Node // those that meet the conditions
	conditions []condition
}

// A condition is a statement with the set of combinations that meet it.
type condition struct {
	set       bdd.Node
	statement *Statement
}

// choice says that a cell has one of some options.
type choice struct {
	*cell
	options []int
}

// newGroup tries the simplest conditions first, and stops when they leave only the set.
func (d *describer) newGroup(set bdd.Node, cells []*cell) *group {
	g := &group{describer: d, cells: cells, set: set}
	g.whole = d.m.All(mapped(cells, func(c *cell) bdd.Node { return d.having(c, d.possible[c]...) }))
	g.bound = g.whole
	d.m.Try(max(d.room-d.m.Len(), leastRoom), func() {
		g.addComparisons()
		if l := d.layersOf(set, cells); l != nil && !g.isDone() {
			p := l.pairs()
			g.addSubsets(p)
			g.addSizes(l)
			g.addPairs(p)
		}
		g.addRest()
		g.prune()
	})
	return g
}

func (g *group) isDone() bool { return g.bound == g.set || g.m.Err() != nil }

// add keeps conditions that every member meets, unless they exclude nothing new.
func (g *group) add(conditions ...condition) {
	if bound := g.m.And(g.bound, g.all(conditions)); bound != g.bound && g.m.Err() == nil {
		g.conditions, g.bound = append(g.conditions, conditions...), bound
	}
}

func (g *group) all(conditions []condition) bdd.Node {
	return g.m.All(mapped(conditions, func(c condition) bdd.Node { return c.set }))
}

// addPairs adds conditions on two cells, the nearest first: those on cells further apart often
// follow from them. It stops at a few for each cell, as more would not be read.
func (g *group) addPairs(p *pairs) {
	readable := 3*len(g.cells) + fewConditions
	tries := 4 * readable
	for distance := 1; p != nil && distance < len(g.cells) && len(g.conditions) < readable && tries > 0 && !g.isDone(); distance++ {
		var fresh []condition
		for i, j := 0, distance; j < len(g.cells) && !g.isDone(); i, j = i+1, j+1 {
			for _, both := range g.neverTogether(p, i, j) {
				members := both[0].attr.IsSet && both[1].attr.IsSet
				if members && p.follows(i, both[0].options[0], j, both[1].options[0]) {
					continue
				}
				tries--
				// Without earlier conditions there is nothing to follow from.
				if g.bound == g.whole || g.m.And(g.bound, g.meeting(both)) != bdd.False {
					fresh = append(fresh, g.excluding(both))
					if members {
						p.state(i, both[0].options[0], j, both[1].options[0])
					}
				}
			}
			if distance > nearCells {
				g.add(fresh...)
				fresh = nil
			}
		}
		g.add(fresh...)
	}
}

// neverTogether lists pairs of choices for cells i and j that no member makes both of. Options of the
// one cell that exclude the same options of the other share a pair.
func (g *group) neverTogether(p *pairs, i, j int) (found [][]choice) {
	if len(g.possible[g.cells[i]]) > len(g.possible[g.cells[j]]) {
		i, j = j, i
	}
	places := map[string]int{}
	for _, option := range g.possible[g.cells[i]] {
		var others []int
		for _, other := range g.possible[g.cells[j]] {
			if !p.occur(i, option, j, other) {
				others = append(others, other)
			}
		}
		if len(others) == 0 {
			continue
		}
		key := fmt.Sprint(others)
		if at, known := places[key]; known {
			found[at][0].options = append(found[at][0].options, option)
			continue
		}
		places[key] = len(found)
		found = append(found, []choice{{g.cells[i], []int{option}}, {g.cells[j], others}})
	}
	return found
}

// addRest excludes the combinations that meet the conditions but are not in the set, each with as many
// like it as possible. It keeps these conditions only if a few make the description exact.
func (g *group) addRest() {
	kept, bound := len(g.conditions), g.bound
	for len(g.cells) <= fewCells && len(g.conditions) < kept+fewConditions && !g.isDone() {
		for options := range g.options(g.m.Without(g.bound, g.set), g.cells) {
			g.add(g.excluding(g.widen(options)))
			break
		}
	}
	if g.bound != g.set {
		g.conditions, g.bound = g.conditions[:kept], bound
	}
}

// widen turns one combination that the set lacks into a wide piece that it lacks all of, by dropping
// cells and then adding options.
func (g *group) widen(options []int) []choice {
	const fewOptions = 64 // of an atom whose options are tried one by one
	var piece []choice
	for i, c := range g.cells {
		piece = append(piece, choice{c, []int{options[i]}})
	}
	isMissing := func(piece []choice) bool { return g.m.And(g.set, g.meeting(piece)) == bdd.False }
	for i := len(piece) - 1; i >= 0; i-- {
		if wider := slices.Delete(slices.Clone(piece), i, i+1); isMissing(wider) {
			piece = wider
		}
	}
	for i, ch := range piece {
		if ch.attr.IsSet || len(g.possible[ch.cell]) > fewOptions {
			continue
		}
		piece[i].options = slices.DeleteFunc(slices.Clone(g.possible[ch.cell]), func(option int) bool {
			piece[i].options = []int{option}
			return !isMissing(piece)
		})
	}
	return piece
}

// prune drops the conditions that follow from the others.
func (g *group) prune() {
	for i := 0; i < len(g.conditions) && len(g.conditions) <= 2*fewConditions; {
		others := slices.Delete(slices.Clone(g.conditions), i, i+1)
		if g.m.And(g.whole, g.all(others)) == g.bound && g.m.Err() == nil {
			g.conditions = others
		} else {
			i++
		}
	}
}

func (g *group) meeting(choices []choice) bdd.Node {
	return g.m.All(mapped(choices, func(ch choice) bdd.Node { return g.having(ch.cell, ch.options...) }))
}

func (g *group) excluding(choices []choice) condition {
	return condition{g.m.Not(g.meeting(choices)), g.exclusionStatement(choices)}
}
