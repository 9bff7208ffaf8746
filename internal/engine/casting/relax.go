package casting

import (
	"math"
	"slices"
)

// unreached is the layer of what the relaxation does not reach.
const unreached = math.MaxInt32

func (n *node) crowd() crowd {
	if len(n.stages) == 0 {
		return nil
	}
	return n.stages[len(n.stages)-1].crowd
}

// layerFor is the first layer in which a node holds for an actor.
func (n *node) layerFor(actor int) int {
	for _, s := range n.stages {
		if actor == anybody || s.crowd.has(actor) {
			return s.layer
		}
	}
	return unreached
}

// relax adds layers until nothing grows, or well beyond the first that has the root. It gives up if
// proceed says so.
func relax(nodes []node, root nodeID, proceed func(work int) bool) bool {
	// Real attacks take more steps than relaxed ones, and may need people who come in that late.
	const spareLayers, mostLayers = 16, 256
	grownIn := make([]int32, len(nodes)) // the last layer, plus one
	for i := range nodes {
		grownIn[i] = int32(len(nodes[i].stages))
	}
	var crowds []crowd
	// grow works out a node's crowd in a layer, if one of its operands has grown in another.
	grow := func(n *node, cause int) (_ crowd, grown bool) {
		if n.crowd().isEverybody() || !slices.ContainsFunc(n.operands, func(o nodeID) bool { return int(grownIn[o]) == cause+1 }) {
			return nil, false
		}
		need := n.need
		crowds = crowds[:0]
		if need == 1 && len(n.stages) > 0 {
			crowds = append(crowds, n.crowd())
		}
		for _, o := range n.operands {
			switch c := nodes[o].crowd(); {
			case c.isEverybody():
				need--
			case len(c) > 0 && (n.need > 1 || int(grownIn[o]) == cause+1):
				crowds = append(crowds, c)
			}
		}
		c := inAtLeast(need, crowds)
		if n.kind == objectFact && len(c) > 0 {
			n.achiever, c = c.first(), everybody
		}
		return c, !slices.Equal(c, n.crowd())
	}
	type growth struct {
		fact  int
		crowd crowd
	}
	for layer := 0; layer < min(mostLayers, 2*min(nodes[root].layerFor(0), mostLayers)+spareLayers); layer++ {
		for i := range nodes {
			n := &nodes[i]
			if n.kind != gate {
				continue
			}
			work := 1 + len(n.operands)/4
			if c, grown := grow(n, layer); grown {
				n.stages, grownIn[i], work = append(n.stages, stage{layer, c}), int32(layer+1), work+nodeWork+len(c)
			}
			if !proceed(work) {
				return false
			}
		}
		// Facts grow all at once, so that none sees another of the next layer.
		var achieved []growth
		for i := range nodes {
			if n := &nodes[i]; n.kind != gate {
				if c, grown := grow(n, layer); grown {
					achieved = append(achieved, growth{i, c})
				}
			}
		}
		for _, g := range achieved {
			nodes[g.fact].stages, grownIn[g.fact] = append(nodes[g.fact].stages, stage{layer + 1, g.crowd}), int32(layer+2)
		}
		if len(achieved) == 0 {
			break
		}
		proceed(nodeWork * len(achieved))
	}
	return true
}
