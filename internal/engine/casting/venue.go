package casting

import (
	"cmp"
	"maps"
	"slices"
)

// venue is a fact of the object that lets some actors in, as its department lets in that department's
// staff. The relaxation has the object in every department at once, so its plan may take a manager
// from one and an auditor from another. A real attack tends to need a venue that has them all.
type venue struct {
	fact   nodeID
	parts  int       // the updates of the best relaxed plan for which it has somebody
	actors []subgoal // a few for each of those
}

// mostForPart is how many actors a venue lists for one part. More make it no better.
const mostForPart = 5

// survey notes who can play a role's part at each venue, if a subgoal is a choice among venues: a
// disjunction of conjunctions, each of something about the actor and a fact of the object.
func (r *Ranking) survey(e entry) {
	n := &r.nodes[e.node]
	if n.kind != gate || n.need != 1 || !n.personal {
		return
	}
	part := r.nodes[e.role].operands[0]
	if r.surveyed[[2]nodeID{e.node, part}] {
		return
	}
	r.surveyed[[2]nodeID{e.node, part}] = true
	for _, id := range n.operands {
		way := &r.nodes[id]
		at := slices.IndexFunc(way.operands, func(o nodeID) bool { return r.nodes[o].kind == objectFact })
		if way.kind != gate || way.need != len(way.operands) || at < 0 {
			continue
		}
		v := r.venues[way.operands[at]]
		before := len(v.actors)
		for actor := range way.crowd().and(r.nodes[part].crowd()).below(len(r.list)) {
			if len(v.actors) == before+mostForPart {
				break
			}
			v.actors = append(v.actors, subgoal{part, actor})
		}
		if len(v.actors) > before {
			v.fact, v.parts = way.operands[at], v.parts+1
			r.venues[v.fact] = v
		}
	}
}

// visitVenues puts on the agenda the actors at the venues that have the most of them.
func (r *Ranking) visitVenues() {
	layer := func(v venue) int { return r.nodes[v.fact].layerFor(anybody) }
	venues := slices.SortedFunc(maps.Values(r.venues), func(a, b venue) int {
		return cmp.Or(b.parts-a.parts, len(b.actors)-len(a.actors), layer(a)-layer(b), int(a.fact-b.fact))
	})
	for i, v := range venues[:min(len(venues), mostAlternatives)] {
		nth := 0
		for j, s := range v.actors {
			nth++
			if j == 0 || s.node != v.actors[j-1].node {
				nth = 0
			}
			r.push(s, s.node, venueSlack+2*rankSlack(i)+rankSlack(nth)/2)
		}
	}
	r.venues, r.surveyed = nil, nil
}
