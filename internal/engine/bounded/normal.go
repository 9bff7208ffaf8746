package bounded

import (
	"slices"

	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// NewSerial prepares a search that takes one step in a frame, and only in the order of a normal form.
// That needs more frames, but refutes them far sooner, as a run has no reorderings to be refuted too.
// The system's pools from the second on must be alike, and the first must have their initial subjects.
//
// A subject is used when it modifies the object, or holds the permission at the end. Its own steps, its
// creation and its modifications, depend on nothing else. So each can be put off until just before the
// subject's next use, or dropped if there is none. In the normal form, therefore:
//
//   - what changes a subject is followed at once by a modification or a use of it, or ends the run;
//   - the first pool serves for each use of an initial subject that has had no own step;
//   - a subject that has one gets the next of the other pools, and keeps it.
//
// A restart then follows a step of the object, with which it shares a frame, or begins the run, in a
// frame of its own. Every real run thus has a normal form of no more steps, if [PoolsFor] it are there.
func NewSerial(sys *system.System, graph *plan.Graph, goal circuit.Lit, values Values) *Search {
	s := New(sys, graph, goal, values)
	s.normal = &normalForm{busy: circuit.True, restartsFirst: hasRestarts(sys), subjects: map[system.Component]*subjectForm{}}
	return s
}

// PoolsFor says how many pools the normal forms of runs with at most so many steps need. Each pool but
// the first accounts for an own step and a use, which is a step too unless the subject is the holder.
// The subject that a query names must be tracked.
func PoolsFor(p *model.Policy, q model.Query, steps int) int {
	if q.Subject == nil {
		steps++
	}
	switch {
	case !p.HasRules(model.CreateSubject) && !p.HasRules(model.ModifySubject):
		return 1
	case !p.HasRules(model.ModifyObject):
		return 2
	}
	return max(2, 1+steps/2)
}

// normalForm is what the constraints on the next frame need to know of the earlier ones.
type normalForm struct {
	restartsFirst bool        // the first frame is only for a restart
	busy          circuit.Lit // the run has not ended before the last frame
	subjects      map[system.Component]*subjectForm
	order         []system.Component // their keys
}

type subjectForm struct {
	changed, restarted circuit.Lit // in the last frame
	started            circuit.Lit // in any
	// The variables of its actions in the frame that is being added.
	restarts, creations, modifications, uses []circuit.Lit
}

// normalize adds the constraints on a frame. Once one is idle, so are all later ones, and the same
// formula serves for runs of any lower number of steps.
func (u *unrolling) normalize(frame []choice) {
	n, c := u.normal, u.c
	var costs []circuit.Lit
	for _, chosen := range frame {
		costs = append(costs, chosen.costs)
		for i, a := range chosen.actions {
			n.file(a, chosen.fires[i])
		}
	}
	busy := u.requireAtMostOne(costs)
	if len(u.frames) == 0 && n.restartsFirst {
		u.require(busy.Not())
		busy = circuit.True
	}
	u.require(busy.Not(), n.busy)
	n.busy = busy
	ready := circuit.True // the pool before has been started in an earlier frame
	for _, component := range n.order {
		s := n.subjects[component]
		restarts, creates, modifies := c.Or(s.restarts...), c.Or(s.creations...), c.Or(s.modifications...)
		starts := c.Or(restarts, creates)
		u.require(s.changed.Not(), busy.Not(), modifies, c.Or(s.uses...))
		switch {
		case component.Kind != system.PoolComponent:
		case component.Index == 0:
			u.require(creates.Not())
			u.require(modifies.Not())
		default:
			u.require(s.restarted.Not(), busy.Not(), modifies)
			u.require(starts.Not(), s.started.Not())
			u.require(starts.Not(), ready)
			ready = s.started
		}
		*s = subjectForm{changed: c.Or(starts, modifies), restarted: restarts, started: c.Or(s.started, starts)}
	}
}

// file puts the variable of an action with its subject.
func (n *normalForm) file(a *system.Action, fires circuit.Lit) {
	s := n.subjects[a.Component]
	if s == nil {
		s = &subjectForm{}
		n.subjects[a.Component], n.order = s, append(n.order, a.Component)
		slices.SortStableFunc(n.order, func(a, b system.Component) int { return a.Index - b.Index })
	}
	switch {
	case a.Restart != nil:
		s.restarts = append(s.restarts, fires)
	case a.Op.Creates():
		s.creations = append(s.creations, fires)
	case a.Op.Target() == model.ObjectKind:
		s.uses = append(s.uses, fires)
	default:
		s.modifications = append(s.modifications, fires)
	}
}
