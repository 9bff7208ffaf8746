package casting

import (
	"slices"

	"github.com/abacsym/abacsym/internal/engine/bounded"
	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// node is a condition of the relaxation, which holds for some actors: for those that it is given to,
// and for those for whom at least need of its operands hold. The operands of a gate are earlier
// nodes. Those of a fact are the ways to achieve it, and take a step.
type node struct {
	kind     kind
	personal bool // it may hold for one actor and not for another
	need     int
	operands []nodeID
	stages   []stage // ascending
	isChosen bool    // it is a fact of a wide scope, whose value a step may have to choose
	value    int
	achiever int // of an object's fact: the first of the actors who can achieve it soonest
}

type nodeID int32

// The constant nodes.
const (
	never nodeID = iota
	always
	// free is a condition on inputs alone. It can always be met, but perhaps not together with others,
	// so the alternatives to it are kept.
	free
)

type kind uint8

const (
	gate        kind = iota
	subjectFact      // holds for the actors who have achieved it
	objectFact       // holds for all once somebody has achieved it
	// A role is a way to achieve an object's fact: a gate of two operands. The relaxation only asks
	// whether anybody can play it, so it has no stages until they are needed for the ranking.
	role
)

// stage says for whom a node holds from some layer on.
type stage struct {
	layer int
	crowd crowd
}

// builder turns what a goal depends on into nodes.
type builder struct {
	*actors
	sys   *system.System
	graph *plan.Graph
	nodes []node

	ofLit     []nodeID // never for one that is not built yet
	undefined []circuit.Lit
	ofUpdate  map[*system.Update]nodeID
	ofRange   map[updateRange]nodeID
	ofActors  map[system.Component][2]nodeID // its users, and all its actors
	idInputs  map[*system.Var]bool
	restarted map[system.FactID][]int // the initial subjects in pools that start with a fact
	// The updates that clear each variable in real steps, and by fact the places of those among
	// them that have an effect on it.
	clearing map[*system.Var][]*system.Update
	sparing  map[system.FactID][]int
}

type updateRange struct {
	v        *system.Var
	from, to int
}

// build gives the nodes, and a fact that is achieved by holding the permission.
func build(sys *system.System, graph *plan.Graph, goal system.Goal, all *actors, proceed func(work int) bool) (_ []node, root nodeID, ok bool) {
	b := &builder{
		actors: all, sys: sys, graph: graph, nodes: []node{never: {need: 1}, always: {stages: givenTo(everybody)}, free: {stages: givenTo(everybody)}},
		ofLit: make([]nodeID, 2*sys.Circuit.Len()), ofUpdate: map[*system.Update]nodeID{}, ofRange: map[updateRange]nodeID{},
		ofActors: map[system.Component][2]nodeID{}, idInputs: map[*system.Var]bool{}, restarted: map[system.FactID][]int{},
		clearing: map[*system.Var][]*system.Update{}, sparing: map[system.FactID][]int{},
	}
	b.nodes = slices.Grow(b.nodes, sys.Circuit.Len())
	b.index()
	var ways []nodeID
	for _, holder := range goal.Holders {
		ways = append(ways, b.way(objectFact, b.actorsIn(holder.Component, false), b.lit(holder.Lit)))
	}
	root = b.add(node{kind: objectFact, need: 1, operands: slices.DeleteFunc(ways, func(n nodeID) bool { return n == never })})
	for len(b.undefined) > 0 {
		l, before := b.undefined[0], len(b.nodes)
		b.undefined = b.undefined[1:]
		ways := b.waysTo(l)
		b.nodes[b.ofLit[l]].operands = ways
		if !proceed(nodeWork * (1 + len(b.nodes) - before)) {
			return nil, never, false
		}
	}
	return b.nodes, root, true
}

// nodeWork is what it costs to make a node or to work out its crowd, in the portfolio's units.
const nodeWork = 10

func (b *builder) index() {
	for _, v := range b.sys.Vars {
		if v.Component.Kind == system.PoolComponent && v.Attr != nil && v.Attr.Index == model.IDIndex {
			b.idInputs[v.Proposal] = true
		}
		for _, u := range b.sys.Clearing(v) {
			if !slices.ContainsFunc(u.Actions, func(a *system.Action) bool { return a.Restart == nil }) {
				continue
			}
			for _, e := range u.Effects {
				b.sparing[e.Fact] = append(b.sparing[e.Fact], len(b.clearing[v]))
			}
			b.clearing[v] = append(b.clearing[v], u)
		}
	}
	for _, a := range b.sys.Actions {
		if a.Restart == nil {
			continue
		}
		twins := b.twins[a.Restart.State.Key()]
		for _, u := range a.Updates {
			for _, e := range u.Effects {
				b.restarted[e.Fact] = append(b.restarted[e.Fact], twins...)
			}
		}
	}
}

func (b *builder) add(n node) nodeID {
	b.nodes = append(b.nodes, n)
	return nodeID(len(b.nodes) - 1)
}

func givenTo(c crowd) []stage {
	if len(c) == 0 {
		return nil
	}
	return []stage{{0, c}}
}

// gate holds where at least need of some operands do. It may keep the slice.
func (b *builder) gate(need int, operands ...nodeID) nodeID {
	personal, frees := false, 0
	operands = slices.DeleteFunc(operands, func(n nodeID) bool {
		switch n {
		case always:
			need--
		case free:
			frees++
		default:
			personal = personal || b.nodes[n].personal
		}
		return n <= free
	})
	switch {
	case need <= 0:
		return always
	case need > len(operands)+frees:
		return never
	case len(operands) == 0:
		return free
	case need == len(operands)+frees:
		need = len(operands)
	default:
		operands = append(operands, slices.Repeat([]nodeID{free}, min(frees, need))...)
	}
	if len(operands) == 1 {
		return operands[0]
	}
	return b.add(node{kind: gate, personal: personal, need: need, operands: operands})
}

// way is a way to achieve some kind of fact: an update is enabled, and has the effect.
func (b *builder) way(to kind, enabled, effective nodeID) nodeID {
	if to == subjectFact || effective == never || enabled == never {
		return b.gate(2, enabled, effective)
	}
	return b.add(node{kind: role, personal: true, need: 2, operands: []nodeID{enabled, effective}})
}

func (b *builder) constant(c crowd) nodeID {
	return b.add(node{kind: gate, personal: true, need: 1, stages: givenTo(c)})
}

// actorsIn holds for the actors that a component stands for, or just for its users.
func (b *builder) actorsIn(component system.Component, onlyUsers bool) nodeID {
	both, known := b.ofActors[component]
	if !known {
		both = [2]nodeID{b.constant(b.users[component]), b.constant(b.users[component].or(b.subjects[component]))}
		b.ofActors[component] = both
	}
	if onlyUsers {
		return both[0]
	}
	return both[1]
}

func (b *builder) lit(l circuit.Lit) nodeID {
	if b.ofLit[l] == never && b.graph.Possible(l) {
		b.ofLit[l] = b.newLit(l)
	}
	return b.ofLit[l]
}

func (b *builder) newLit(l circuit.Lit) nodeID {
	if !b.graph.Possible(l.Not()) {
		return always
	}
	if id, isFact := b.sys.FactAt(l.Node()); isFact {
		return b.newFact(id, l)
	}
	lits, need := b.sys.Circuit.Operands(l.Node())
	if l.Negated() && len(lits) > 0 {
		need = len(lits) - need + 1
	}
	operands := make([]nodeID, len(lits))
	for i, operand := range lits {
		operands[i] = b.lit(operand.NotIf(l.Negated()))
	}
	return b.gate(need, operands...)
}

func (b *builder) newFact(id system.FactID, l circuit.Lit) nodeID {
	fact := b.sys.Facts[id]
	n := node{kind: subjectFact, personal: true, need: 1}
	var given crowd
	switch v := fact.Var; {
	case b.idInputs[v] && l.Negated():
		return b.constant(crowdOf(b.withID[fact.Value]...).complement())
	case b.idInputs[v]:
		return b.constant(crowdOf(b.withID[fact.Value]...))
	case v.Input:
		return free
	case v.Component.Kind == system.PoolComponent:
		given = crowdOf(b.restarted[id]...)
		if l.Negated() {
			given = b.subjects[v.Component].without(given)
		}
	case v.Component.Kind == system.ObjectComponent:
		n.kind, n.personal = objectFact, false
		fallthrough
	default:
		if fact.Initial != l.Negated() {
			given = everybody
		}
	}
	n.stages = givenTo(given)
	// What is absent at first can be left absent without choosing it.
	n.isChosen, n.value = fact.Var.Len > bounded.Wide && (!l.Negated() || fact.Initial), fact.Value
	b.undefined = append(b.undefined, l)
	return b.add(n)
}

// waysTo lists the conditions under which a real step makes a fact literal true.
func (b *builder) waysTo(l circuit.Lit) (ways []nodeID) {
	to := b.nodes[b.ofLit[l]].kind
	add := func(u *system.Update, when circuit.Lit) {
		if enabled := b.enabled(u); enabled != never {
			ways = append(ways, b.way(to, enabled, b.lit(when)))
		}
	}
	for _, cause := range b.sys.Causes(l) {
		add(cause.Update, cause.When)
	}
	if l.Negated() {
		id, _ := b.sys.FactAt(l.Node())
		v, from := b.sys.Facts[id].Var, 0
		updates := b.clearing[v]
		var others []nodeID
		for _, at := range b.sparing[id] {
			add(updates[at], updates[at].Next(id, l.Not()).Not())
			others, from = b.cover(others, updateRange{v, 0, len(updates)}, from, at), at+1
		}
		for _, enabled := range b.cover(others, updateRange{v, 0, len(updates)}, from, len(updates)) {
			ways = append(ways, b.way(to, enabled, always))
		}
	}
	return slices.DeleteFunc(ways, func(n nodeID) bool { return n == never })
}

// cover appends nodes that together say that one of the clearing updates in [from, to) is enabled.
// They are those of a segment tree, so that a thousand updates of a thousand facts do not take a million.
func (b *builder) cover(ways []nodeID, r updateRange, from, to int) []nodeID {
	middle := (r.from + r.to) / 2
	lower, upper := updateRange{r.v, r.from, middle}, updateRange{r.v, middle, r.to}
	switch {
	case from == to || to <= r.from || r.to <= from:
		return ways
	case r.to-r.from == 1:
		return append(ways, b.enabled(b.clearing[r.v][r.from]))
	case r.from < from || to < r.to:
		return b.cover(b.cover(ways, lower, from, to), upper, from, to)
	}
	if _, known := b.ofRange[r]; !known {
		b.ofRange[r] = b.gate(1, b.cover(b.cover(nil, lower, from, to), upper, from, to)...)
	}
	return append(ways, b.ofRange[r])
}

// enabled holds for the actors who can take a real step that has an update.
func (b *builder) enabled(u *system.Update) nodeID {
	if _, known := b.ofUpdate[u]; !known {
		var actions []nodeID
		for _, a := range u.Actions {
			if a.Restart == nil {
				actions = append(actions, b.gate(2, b.lit(a.Guard), b.actorsIn(a.Component, a.Op.Creates())))
			}
		}
		b.ofUpdate[u] = b.gate(1, actions...)
	}
	return b.ofUpdate[u]
}
