package bounded

import (
	"slices"

	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// unrolling is the first frames of a system as one circuit, whose inputs choose a run.
type unrolling struct {
	*formula
	sys         *system.System
	graph       *plan.Graph
	goal        circuit.Lit
	values      Values
	proposedFor map[*system.Var]*system.Var // by proposal
	lanes       []*lane
	normal      *normalForm // nil if steps are parallel

	frames [][]choice    // by lane
	goals  []circuit.Lit // by the number of frames: the goal holds after them
	state  []circuit.Lit // by fact: its value after the last frame

	// The copies of the system's nodes, for the choice that is being built. One that reads no input
	// serves all lanes of a frame.
	copies     []nodeCopy
	readsInput []bool
	building   *choice
	choices    int32 // how many have been begun
	frameStart int32 // the first of the present frame
}

type nodeCopy struct {
	lit    circuit.Lit
	choice int32
}

func newUnrolling(sys *system.System, graph *plan.Graph, goal circuit.Lit, values Values) *unrolling {
	u := &unrolling{
		formula: newFormula(), sys: sys, graph: graph, goal: goal, values: values,
		proposedFor: map[*system.Var]*system.Var{},
		state:       make([]circuit.Lit, len(sys.Facts)), copies: make([]nodeCopy, sys.Circuit.Len()), readsInput: make([]bool, sys.Circuit.Len()),
	}
	for id, fact := range sys.Facts {
		u.state[id] = circuit.Const(fact.Initial)
	}
	for _, v := range sys.Vars {
		u.proposedFor[v.Proposal] = v
	}
	u.lanes = u.findLanes()
	u.work += graph.Size()
	u.enterState()
	return u
}

// enterState forgets the copies that spoke of the state before.
func (u *unrolling) enterState() {
	u.choices++
	u.frameStart = u.choices
	u.goals = append(u.goals, u.copyOf(u.goal))
}

// addFrame lets each lane take one more step. It gives up if proceed says so.
func (u *unrolling) addFrame(proceed func() bool) {
	frame, next := make([]choice, len(u.lanes)), slices.Clone(u.state)
	for i, l := range u.lanes {
		u.building = &frame[i]
		u.choices++
		u.advance(l, u.choose(l), next)
		u.closeChoice()
		u.load()
		if !proceed() {
			return
		}
	}
	if u.normal != nil {
		u.normalize(frame)
	}
	u.frames, u.state = append(u.frames, frame), next
	u.enterState()
}

// choose adds a variable for each action of a lane that may fire, and gives those of each update.
func (u *unrolling) choose(l *lane) map[*system.Update][]circuit.Lit {
	firing := map[*system.Update][]circuit.Lit{}
	var steps, restarts []circuit.Lit
	for _, a := range l.actions {
		guard := u.copyOf(a.Guard)
		if guard == circuit.False {
			continue
		}
		fires := u.c.Input()
		u.require(fires.Not(), guard)
		u.building.actions, u.building.fires = append(u.building.actions, a), append(u.building.fires, fires)
		if a.Restart == nil {
			steps = append(steps, fires)
		} else {
			restarts = append(restarts, fires)
		}
		for _, update := range a.Updates {
			firing[update] = append(firing[update], fires)
		}
	}
	u.building.costs = u.requireAtMostOne(steps)
	u.require(u.building.costs.Not(), u.requireAtMostOne(restarts).Not())
	return firing
}

// advance works out the next values of a lane's facts.
func (u *unrolling) advance(l *lane, firing map[*system.Update][]circuit.Lit, next []circuit.Lit) {
	applied := map[*system.Update]circuit.Lit{}
	isApplied := func(update *system.Update) circuit.Lit {
		lit, known := applied[update]
		if !known {
			lit = u.c.Or(firing[update]...)
			applied[update] = lit
		}
		return lit
	}
	var v *system.Var
	var cleared circuit.Lit // an update clears v
	var sets, overwrites []circuit.Lit
	for _, fact := range l.facts {
		if u.sys.Facts[fact.id].Var != v {
			v, overwrites = u.sys.Facts[fact.id].Var, overwrites[:0]
			for _, update := range u.sys.Clearing(v) {
				overwrites = append(overwrites, isApplied(update))
			}
			cleared = u.c.Or(overwrites...)
		}
		now := u.state[fact.id]
		sets, overwrites = sets[:0], append(overwrites[:0], cleared)
		for _, e := range fact.effects {
			when := isApplied(e.Update)
			if when == circuit.False {
				continue
			}
			value := u.copyOf(e.When)
			if value == now && !e.Update.Clear {
				continue
			}
			sets = append(sets, u.c.And(when, value))
			if value != circuit.True && !e.Update.Clear {
				overwrites = append(overwrites, when)
			}
		}
		if now != circuit.False {
			sets = append(sets, u.c.And(now, u.c.Or(overwrites...).Not()))
		}
		next[fact.id] = u.c.Or(sets...)
		u.work += 1 + len(fact.effects)
	}
}

// copyOf gives the value of one of the system's literals after the frames so far.
func (u *unrolling) copyOf(l circuit.Lit) circuit.Lit {
	u.work++
	n := l.Node()
	if known := u.copies[n]; known.choice == u.choices || known.choice >= u.frameStart && !u.readsInput[n] {
		return known.lit.NotIf(l.Negated())
	}
	lit := u.copyNode(n)
	u.copies[n] = nodeCopy{lit, u.choices}
	return lit.NotIf(l.Negated())
}

func (u *unrolling) copyNode(n circuit.Node) circuit.Lit {
	c := u.sys.Circuit
	id, isFact := u.sys.FactAt(n)
	switch {
	case u.graph.Earliest(n.Lit()) > len(u.frames):
		return circuit.False
	case u.graph.Earliest(n.Lit().Not()) > len(u.frames):
		return circuit.True
	case isFact && !u.sys.Facts[id].Var.Input:
		return u.state[id]
	case isFact:
		u.readsInput[n] = true
		return u.copyInput(id)
	}
	operands, need := c.Operands(n)
	if operands == nil && c.Kind(n) != circuit.Constant {
		// To take it for true would be to miss runs, and no proof stands behind "there is none".
		panic("bounded: the system reads a bit that is no fact")
	}
	needsAll := need == len(operands)
	var open []circuit.Lit
	for _, operand := range operands {
		lit := u.copyOf(operand)
		u.readsInput[n] = u.readsInput[n] || u.readsInput[operand.Node()]
		switch {
		case lit == circuit.True:
			need--
		case lit != circuit.False:
			open = append(open, lit)
		case needsAll:
			return circuit.False
		}
	}
	return u.atLeast(open, need)
}
