package casting

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// Ranking lists the actors that matter to a goal, the most promising first.
type Ranking struct {
	*actors
	nodes   []node
	root    nodeID
	agenda  agenda
	pushed  int
	visited map[subgoal]bool

	people, values []ranked // in the order in which they have turned up
	chosen         crowd    // the people
	hasValue       map[int]bool
}

// subgoal is a node that is to hold for an actor, or for anybody if it is not personal.
type subgoal struct {
	node  nodeID
	actor int
}

const anybody = -1

// Slack says how far a subgoal is from the best relaxed plan. One unit is about a halving of the
// chance that it is needed.
const (
	layerSlack  = 1.0 // for each layer that an alternative comes later than the best
	redoSlack   = 2.0 // for achieving what holds at first, but may be lost on the way
	venueSlack  = 1.0 // for an actor at the best venue
	recastSlack = 3.0 // for an alternative that takes another actor
)

// rankSlack is for being the nth choice, where 0 is the first.
func rankSlack(nth int) float64 { return math.Log2(float64(1 + nth)) }

// mostAlternatives is how many other choices are kept for one subgoal.
const mostAlternatives = 128

// Rank solves the relaxation of a system for each of its actors. It gives nil if pace stops it.
func Rank(p *model.Policy, q model.Query, sys *system.System, graph *plan.Graph, goal system.Goal, pace portfolio.Pace) *Ranking {
	r := &Ranking{actors: actorsOf(p, sys.Abstraction, q), visited: map[subgoal]bool{}, hasValue: map[int]bool{}}
	proceed := batched(pace)
	var ok bool
	r.nodes, r.root, ok = build(sys, graph, goal, r.actors, proceed)
	if !ok || !relax(r.nodes, r.root, proceed) {
		return nil
	}
	r.push(subgoal{r.root, anybody}, r.root, 0)
	var roles []nodeID
	for len(r.agenda) > 0 && r.agenda[0].slack == 0 {
		if next := r.agenda[0]; r.nodes[next.node].kind == role && next.actor == anybody {
			roles = append(roles, next.node)
		}
		if !proceed(r.visitNext()) {
			return nil
		}
	}
	r.visitVenues(roles, proceed)
	return r
}

// batched spares pace the calls for small amounts of work.
func batched(pace portfolio.Pace) portfolio.Pace {
	const reportEvery = 4000
	unreported, going := 0, true
	return func(work int) bool {
		unreported += work
		if going && unreported >= reportEvery {
			going, unreported = pace(unreported), 0
		}
		return going
	}
}

// Cast is some actors, and the values of wide scopes that they may need.
type Cast struct {
	Actors []Actor
	Values model.Set
	// IsWhole says that no other actor or value has turned up.
	IsWhole bool
}

// ranked is an actor or a value, with the slack at which it has turned up.
type ranked struct {
	item  int
	slack float64
}

// Best gives the actors of the best relaxed plan and, as far as those are fewer than size, the next
// best. The values are those that rank as high, and at least one for every two places in the cast. If pace
// stops it, the cast is of no use.
func (r *Ranking) Best(size int, pace portfolio.Pace) (cast Cast) {
	proceed := batched(pace)
	for len(r.agenda) > 0 && (len(r.people) < size || r.agenda[0].slack <= r.people[size-1].slack) && proceed(r.visitNext()) {
	}
	slack := 0.0
	for i, person := range r.people {
		if i < size || person.slack == 0 {
			cast.Actors, slack = append(cast.Actors, r.list[person.item]), person.slack
		}
	}
	var values []int
	for i, value := range r.values {
		if i < size/2 || value.slack <= slack {
			values = append(values, value.item)
		}
	}
	cast.Values = model.SetOf(values...)
	cast.IsWhole = len(r.agenda) == 0 && len(cast.Actors) == len(r.people) && len(values) == len(r.values)
	return cast
}

// visitNext takes a subgoal off the agenda, and gives the work that this was.
func (r *Ranking) visitNext() (work int) {
	next, _ := heap.Pop(&r.agenda).(entry)
	if r.visited[next.subgoal] {
		return nodeWork
	}
	r.visited[next.subgoal] = true
	n, before := &r.nodes[next.node], r.pushed
	if next.actor != anybody && !r.chosen.has(next.actor) {
		r.chosen, r.people = r.chosen.or(crowdOf(next.actor)), append(r.people, ranked{next.actor, next.slack})
	}
	if n.isChosen && !r.hasValue[n.value] {
		r.hasValue[n.value], r.values = true, append(r.values, ranked{n.value, next.slack})
	}
	if next.actor == anybody && n.personal {
		r.audition(next)
	} else {
		r.expand(next)
	}
	return nodeWork*(1+2*(r.pushed-before)) + 4*len(n.operands)
}

// expand puts on the agenda what a subgoal rests on, and the alternatives to that.
func (r *Ranking) expand(e entry) {
	n := &r.nodes[e.node]
	type option struct {
		node            nodeID
		layer, achiever int
	}
	var options []option
	var closed []nodeID // to this actor, but open to others
	for _, id := range n.operands {
		operand := &r.nodes[id]
		if operand.kind == role {
			stageRole(r.nodes, operand)
		}
		if len(operand.stages) == 0 {
			continue
		}
		if layer := operand.layerFor(e.actor); layer != unreached {
			options = append(options, option{id, layer, operand.achiever})
		} else if len(closed) < mostAlternatives {
			closed = append(closed, id)
		}
	}
	if (n.kind == subjectFact || n.kind == objectFact) && n.layerFor(e.actor) == 0 {
		e.slack += redoSlack
	}
	for i, id := range closed {
		r.recast(e, id, e.slack+recastSlack+rankSlack(i))
	}
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Or(a.layer-b.layer, a.achiever-b.achiever) })
	need := min(n.need, len(options))
	for i, o := range slices.Backward(options[:min(len(options), need+mostAlternatives)]) {
		slack := e.slack
		switch {
		case i >= need:
			slack += layerSlack*float64(o.layer-options[need-1].layer) + rankSlack(i-need+1)
		case o.layer == 0 && i >= mostAlternatives:
			continue
		case o.layer == 0:
			// Of many conditions that hold at first, few will have to be achieved again.
			slack += rankSlack(i)
		}
		if n.kind == objectFact {
			r.push(subgoal{o.node, anybody}, o.node, slack)
		} else {
			r.push(subgoal{o.node, e.actor}, e.role, slack)
		}
	}
}

// audition puts on the agenda the first actors who can play a role.
func (r *Ranking) audition(e entry) {
	var earlier crowd
	stages, nth := r.nodes[e.role].stages, 0
	for _, s := range stages {
		for actor := range s.crowd.without(earlier).below(len(r.list)) {
			if nth == mostAlternatives {
				return
			}
			// Another actor for the same role is less likely to help than another role.
			r.push(subgoal{e.role, actor}, e.role, e.slack+layerSlack*float64(s.layer-stages[0].layer)+2*rankSlack(nth))
			nth++
		}
		earlier = s.crowd
	}
}

// recast looks for another actor for the role that a subgoal serves, who can also meet a condition.
func (r *Ranking) recast(e entry, condition nodeID, slack float64) {
	able := r.nodes[condition].crowd()
	for _, s := range r.nodes[e.role].stages {
		if both := s.crowd.and(able); len(both) > 0 {
			if len(both.and(r.chosen)) == 0 && both.first() < len(r.list) {
				r.push(subgoal{e.role, both.first()}, e.role, slack+layerSlack*float64(s.layer-r.nodes[e.role].stages[0].layer))
			}
			return
		}
	}
}

func (r *Ranking) push(s subgoal, role nodeID, slack float64) {
	if !r.nodes[s.node].personal {
		s.actor = anybody
	}
	if !r.visited[s] {
		r.pushed++
		heap.Push(&r.agenda, entry{s, role, slack, r.pushed})
	}
}

// agenda is a heap of subgoals. Among those of least slack it gives the latest, so that an alternative
// is followed to its end before the next is begun.
type agenda []entry

type entry struct {
	subgoal
	role   nodeID // that it serves
	slack  float64
	serial int
}

func (a agenda) Len() int      { return len(a) }
func (a agenda) Swap(i, j int) { a[i], a[j] = a[j], a[i] }
func (a agenda) Less(i, j int) bool {
	return a[i].slack < a[j].slack || a[i].slack == a[j].slack && a[i].serial > a[j].serial
}

func (a *agenda) Push(x any) {
	e, _ := x.(entry)
	*a = append(*a, e)
}

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}
