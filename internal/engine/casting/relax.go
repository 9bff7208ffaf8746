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

// crowdIn is the crowd for which a node holds in a layer.
func (n *node) crowdIn(layer int) (c crowd) {
	for _, s := range n.stages {
		if s.layer <= layer {
			c = s.crowd
		}
	}
	return c
}

// relaxation gives the nodes their stages.
type relaxation struct {
	nodes   []node
	layer   int
	grownIn []int32 // by node: the layer of its last stage, or -1
	crowds  []crowd // scratch space
	work    int
}

// relax adds layers until nothing grows, or well beyond the first that has the root. It gives up if
// proceed says so.
func relax(nodes []node, root nodeID, proceed func(work int) bool) bool {
	// Real attacks take more steps than relaxed ones, and may need people who come in that late.
	const spareLayers, mostLayers = 8, 256
	r := relaxation{nodes: nodes, grownIn: make([]int32, len(nodes))}
	var gates, facts []nodeID
	for id, n := range nodes {
		r.grownIn[id] = int32(len(n.stages) - 1)
		if n.kind == gate {
			gates = append(gates, nodeID(id))
		} else if n.kind != role {
			facts = append(facts, nodeID(id))
		}
	}
	isFull := func(id nodeID) bool { return nodes[id].crowd().isEverybody() }
	for ; r.layer < min(mostLayers, 2*min(nodes[root].layerFor(anybody), mostLayers)+spareLayers); r.layer++ {
		gates, facts = slices.DeleteFunc(gates, isFull), slices.DeleteFunc(facts, isFull)
		for _, id := range gates {
			r.grow(id, r.layer, r.evaluate(&nodes[id]))
			if !r.report(proceed) {
				return false
			}
		}
		// Facts grow all at once, so that none sees another of the next layer.
		achieved, grown := make([]crowd, len(facts)), false
		for i, id := range facts {
			achieved[i] = r.evaluate(&nodes[id])
			if !r.report(proceed) {
				return false
			}
		}
		for i, id := range facts {
			grown = r.grow(id, r.layer+1, achieved[i]) || grown
		}
		if !grown {
			break
		}
	}
	return true
}

func (r *relaxation) report(proceed func(work int) bool) bool {
	work := r.work
	r.work = 0
	return proceed(work)
}

func (r *relaxation) hasGrown(id nodeID) bool { return int(r.grownIn[id]) == r.layer }

// grow gives a node a stage, unless the crowd is empty or the one that it has.
func (r *relaxation) grow(id nodeID, layer int, c crowd) bool {
	n := &r.nodes[id]
	if len(c) == 0 || slices.Equal(c, n.crowd()) {
		return false
	}
	n.stages, r.grownIn[id] = append(n.stages, stage{layer, c}), int32(layer)
	return true
}

// evaluate gives a node's crowd from those of its operands, or nobody if none of them has just grown.
func (r *relaxation) evaluate(n *node) crowd {
	r.work += 1 + len(n.operands)/4
	if n.kind == objectFact {
		return r.achieve(n)
	}
	if !slices.ContainsFunc(n.operands, r.hasGrown) {
		return nil
	}
	need := n.need
	r.crowds = r.crowds[:0]
	if n.need == 1 && len(n.stages) > 0 {
		r.crowds = append(r.crowds, n.crowd())
	}
	for _, id := range n.operands {
		switch c := r.nodes[id].crowd(); {
		case c.isEverybody():
			need--
		case len(c) > 0 && (n.need > 1 || r.hasGrown(id)):
			r.crowds, r.work = append(r.crowds, c), r.work+nodeWork
		}
	}
	c := inAtLeast(need, r.crowds)
	r.work += nodeWork + len(c)
	return c
}

// achieve gives everybody if somebody can play a role for an object's fact.
func (r *relaxation) achieve(fact *node) crowd {
	for _, id := range fact.operands {
		if both := r.nodes[id].operands; slices.ContainsFunc(both, r.hasGrown) {
			r.work += nodeWork
			if able := r.nodes[both[0]].crowd().and(r.nodes[both[1]].crowd()); len(able) > 0 {
				fact.achiever = able.first()
				return everybody
			}
		}
	}
	return nil
}

// stageRole works out the stages of a role, once the relaxation is done.
func stageRole(nodes []node, n *node) {
	enabled, effective := &nodes[n.operands[0]], &nodes[n.operands[1]]
	stages := slices.Concat(enabled.stages, effective.stages)
	slices.SortFunc(stages, func(a, b stage) int { return a.layer - b.layer })
	for _, s := range stages {
		if c := enabled.crowdIn(s.layer).and(effective.crowdIn(s.layer)); !slices.Equal(c, n.crowd()) {
			n.stages = append(n.stages, stage{s.layer, c})
		}
	}
}
