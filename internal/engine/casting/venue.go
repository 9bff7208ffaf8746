package casting

import (
	"cmp"
	"maps"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/portfolio"
)

// venue is a fact of the object that lets some actors in, as its department lets in that department's
// staff. The relaxation has the object in every department at once, so its plan may take a manager
// from one and an auditor from another. A real attack tends to need a venue that has them all.
type venue struct {
	fact   nodeID
	actors []subgoal // who can enable an update here, as many as the best relaxed plan has steps with it
}

const (
	mostParts    = 16 // the updates that are looked at
	fewestVenues = 8  // in a choice; among fewer the usual alternatives will do
)

// visitVenues puts on the agenda the actors at the venues that can fill the most of some roles.
func (r *Ranking) visitVenues(roles []nodeID, proceed portfolio.Pace) {
	wanted := map[nodeID]int{} // by the node that says who can enable an update
	for _, role := range roles {
		if part := r.nodes[role].operands[0]; len(wanted) < mostParts || wanted[part] > 0 {
			wanted[part]++
		}
	}
	found := map[nodeID]*venue{}
	for _, part := range slices.Sorted(maps.Keys(wanted)) {
		proceed(r.survey(part, wanted[part], found))
	}
	layer := func(v *venue) int { return r.nodes[v.fact].layerFor(anybody) }
	venues := slices.SortedFunc(maps.Values(found), func(a, b *venue) int {
		return cmp.Or(len(b.actors)-len(a.actors), layer(a)-layer(b), int(a.fact-b.fact))
	})
	for i, v := range venues[:min(len(venues), mostAlternatives)] {
		if len(v.actors) == 1 {
			break
		}
		for _, s := range v.actors {
			r.push(s, s.node, venueSlack+2*rankSlack(i))
		}
	}
}

// survey goes through the conditions of a part for choices among venues: disjunctions of conjunctions,
// each of something about the actor and a fact of the object. It gives the work that this was.
func (r *Ranking) survey(part nodeID, wanted int, venues map[nodeID]*venue) (work int) {
	admitted := map[nodeID]int{}
	seen := make([]bool, len(r.nodes))
	for stack := []nodeID{part}; len(stack) > 0; {
		n := &r.nodes[stack[len(stack)-1]]
		stack, work = stack[:len(stack)-1], work+2*len(n.operands)
		for _, id := range n.operands {
			operand := &r.nodes[id]
			if seen[id] || operand.kind != gate || !operand.personal {
				continue
			}
			seen[id], stack = true, append(stack, id)
			at := slices.IndexFunc(operand.operands, func(o nodeID) bool { return r.nodes[o].kind == objectFact })
			if n.need > 1 || len(n.operands) < fewestVenues || operand.need < len(operand.operands) || at < 0 {
				continue
			}
			fact := operand.operands[at]
			for actor := range operand.crowd().and(r.nodes[part].crowd()).below(len(r.list)) {
				if admitted[fact] == wanted {
					break
				} else if venues[fact] == nil {
					venues[fact] = &venue{fact: fact}
				}
				venues[fact].actors = append(venues[fact].actors, subgoal{part, actor})
				admitted[fact]++
			}
			work += 4 * nodeWork
		}
	}
	return work
}
