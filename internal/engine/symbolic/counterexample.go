package symbolic

import (
	"slices"

	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// This file retells an abstract counterexample, a run of the transition system, in the policy's terms.

// history is the steps that a component takes as one subject. A pool has a new history each time that
// it starts over, so several histories may claim the same initial subject.
type history struct {
	name   string
	origin *model.Entity // nil for a created subject
	pool   *system.Pool  // set for an initial subject that is in a pool
	steps  []trace.Step
	states []model.State // of a subject in a pool: before the steps, and after each
}

// use is a moment at which the counterexample needs a subject: to change the object or, with a nil
// step, to hold the permission at the end.
type use struct {
	history *history
	after   int // so many of its steps
	step    *trace.Step
}

// usesOf lists the uses in a run. The last is the holder's.
func usesOf(p *model.Policy, q model.Query, sys *system.System, run *plan.Run) []use {
	values := make([]bool, len(sys.Facts))
	for id, fact := range sys.Facts {
		values[id] = fact.Initial
	}
	histories := map[system.Component]*history{}
	historyOf := func(component system.Component) *history {
		if histories[component] == nil {
			subject := q.Subject
			if component.Kind == system.TrackedComponent {
				subject = sys.Abstraction.Tracked[component.Index]
			}
			histories[component] = &history{name: subject.Name, origin: subject}
		}
		return histories[component]
	}
	pooled := map[system.Component]model.State{} // the present state of each pool
	names := trace.NewNamer(p)

	var uses []use
	for _, move := range run.Moves {
		a := move.Action
		step := trace.Step{Op: a.Op, Rule: a.Rule, Changes: changesOf(sys, values, move.Flipped)}
		switch {
		case a.Op.Target() == model.ObjectKind:
			h := historyOf(a.Component)
			step.Actor, step.Target = h.name, q.Object.Name
			uses = append(uses, use{h, len(h.steps), &step})
		case a.Restart != nil:
			pooled[a.Component] = a.Restart.State
			histories[a.Component] = &history{
				name: a.Restart.Name, origin: a.Restart, pool: &sys.Abstraction.Pools[a.Component.Index], states: []model.State{a.Restart.State},
			}
		case a.Op.Creates():
			// The move changes what the pool held before, while a step lists all that the subject has.
			if pooled[a.Component] == nil {
				pooled[a.Component] = initialState(p, sys, a.Component)
			}
			state := trace.Apply(pooled[a.Component], step.Changes)
			step.Actor, step.Target = p.UId.Text(state[model.IDIndex].Atom), names.Next()
			step.Changes = trace.Diff(p.SubjectAttrs, nil, state)
			pooled[a.Component], histories[a.Component] = state, &history{name: step.Target, steps: []trace.Step{step}}
		default:
			h := historyOf(a.Component)
			if a.Component.Kind == system.PoolComponent {
				pooled[a.Component] = trace.Apply(pooled[a.Component], step.Changes)
			}
			if h.pool != nil {
				h.states = append(h.states, pooled[a.Component])
			}
			step.Actor, step.Target = h.creator(p), h.name
			h.steps = append(h.steps, step)
		}
	}
	holder := historyOf(run.Holder.Component)
	return append(uses, use{history: holder, after: len(holder.steps)})
}

// creator names the user who may modify the subject.
func (h *history) creator(p *model.Policy) string {
	if h.origin == nil {
		return h.steps[0].Actor
	}
	return p.UId.Text(h.origin.ID())
}

func initialState(p *model.Policy, sys *system.System, pool system.Component) model.State {
	state := make(model.State, len(p.SubjectAttrs))
	for _, attr := range p.SubjectAttrs {
		state[attr.Index] = sys.InitialValue(pool, attr)
	}
	return state
}

// changesOf flips facts in values, and says what that does to attributes.
func changesOf(sys *system.System, values []bool, flipped []system.FactID) []trace.Change {
	var changes []trace.Change
	for _, id := range flipped {
		fact := sys.Facts[id]
		values[id] = !values[id]
		// A pool's flag is no attribute, and the value that an atom loses follows from the one it gains.
		if fact.Var.Attr == nil || fact.Var.OneHot && !values[id] {
			continue
		}
		if len(changes) == 0 || changes[len(changes)-1].Attr != fact.Var.Attr {
			changes = append(changes, trace.Change{Attr: fact.Var.Attr})
		}
		switch change := &changes[len(changes)-1]; {
		case fact.Var.IsNumber:
			change.Atom = int(sys.NumberOf(fact.Var).Value(func(bit circuit.Lit) bool {
				return sys.Holds(bit, func(id system.FactID) bool { return values[id] })
			}))
		case fact.Var.OneHot:
			change.Atom = fact.Value
		case values[id]:
			change.Add = append(change.Add, fact.Value)
		default:
			change.Remove = append(change.Remove, fact.Value)
		}
	}
	slices.SortFunc(changes, func(a, b trace.Change) int { return a.Attr.Index - b.Attr.Index })
	return changes
}

// derivationOf is the evidence for the decoupled semantics, under which a subject may start over.
func derivationOf(uses []use) *trace.Derivation {
	var d trace.Derivation
	for _, u := range uses {
		actor := trace.Trace{Steps: slices.Clip(u.history.steps[:u.after]), Holder: u.history.name}
		if u.step == nil {
			d.Subject = actor
		} else {
			d.Object = append(d.Object, trace.Leg{Actor: actor, Step: *u.step})
		}
	}
	return &d
}
