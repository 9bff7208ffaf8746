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
	sys    *system.System
	graph  *plan.Graph
	goal   circuit.Lit
	lanes  []*lane
	normal *normalForm // nil if steps are parallel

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

// choice is what one lane does in one frame.
type choice struct {
	actions []*system.Action
	fires   []circuit.Lit // for each of them
	costs   circuit.Lit   // it fires one that is no restart
	inputs  []inputCopy
}

// inputCopy is a free bit of the system, and the one that stands for it in a choice.
type inputCopy struct{ original, lit circuit.Lit }

func newUnrolling(sys *system.System, graph *plan.Graph, goal circuit.Lit) *unrolling {
	u := &unrolling{
		formula: newFormula(), sys: sys, graph: graph, goal: goal, lanes: lanesOf(sys, graph, goal),
		state: make([]circuit.Lit, len(sys.Facts)), copies: make([]nodeCopy, sys.Circuit.Len()), readsInput: make([]bool, sys.Circuit.Len()),
	}
	for id, fact := range sys.Facts {
		u.state[id] = circuit.Const(fact.Initial)
	}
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
	case c.Kind(n) == circuit.Input:
		u.readsInput[n] = true
		lit := u.c.Input()
		u.building.inputs = append(u.building.inputs, inputCopy{n.Lit(), lit})
		return lit
	}
	operands, need := c.Operands(n)
	if c.Kind(n) == circuit.Option {
		operands, need = c.Args(n), len(c.Args(n))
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

// steps reads the run of the first frames off the solver's model.
// Within a frame the object's step goes first, since it saw its actor as that was before the frame.
func (u *unrolling) steps(frames int) (steps []system.Step) {
	for _, frame := range u.frames[:frames] {
		for _, chosen := range frame {
			if i := slices.IndexFunc(chosen.fires, u.holds); i >= 0 {
				steps = append(steps, system.Step{Action: chosen.actions[i], Inputs: u.inputsOf(chosen)})
			}
		}
	}
	return steps
}

// inputsOf gives the literals of input facts that the model has chosen.
func (u *unrolling) inputsOf(chosen choice) (inputs []circuit.Lit) {
	bits := map[circuit.Lit]bool{} // those that select an option
	for _, input := range chosen.inputs {
		if _, isFact := u.sys.FactAt(input.original.Node()); isFact {
			inputs = append(inputs, input.original.NotIf(!u.holds(input.lit)))
		} else {
			bits[input.original] = u.holds(input.lit)
		}
	}
	for _, v := range u.sys.Vars {
		if !slices.ContainsFunc(v.Bits, func(bit circuit.Lit) bool { _, read := bits[bit]; return read }) {
			continue
		}
		// Each bit halves the remaining options, as in circuit.OneOf.
		options := u.sys.FactsOf(v)
		for depth := 0; len(options) > 1; depth++ {
			if half := (len(options) + 1) / 2; bits[v.Bits[depth]] {
				options = options[half:]
			} else {
				options = options[:half]
			}
		}
		inputs = append(inputs, options[0].Lit)
	}
	return inputs
}
