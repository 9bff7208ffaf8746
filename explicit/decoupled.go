package explicit

import (
	"slices"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// permission tests whether a subject's state holds the query's permission on an object's state.
type permission struct {
	*engine
	usage
	rules []*model.Rule
}

func (e *engine) newPermission(q model.Query) *permission {
	p := &permission{engine: e, usage: usage{cost: goalCost}, rules: q.Permission.Rules}
	known := newUsages(e.policy)
	for _, rule := range p.rules {
		p.usage = p.plus(known.usageOf(rule.Body))
	}
	return p
}

func (p *permission) isHeld(subject, object stateID) bool {
	frame := cpl.Frame{model.Subject: p.subjects.states[subject], model.Object: p.objects.states[object]}
	return p.spend(p.cost) && cpl.FirstHolding(p.rules, &frame) != nil
}

// firstHolder returns the first of the subjects that holds the permission, or noState.
func (p *permission) firstHolder(subjects []stateID, object stateID) stateID {
	for _, subject := range subjects {
		if p.isHeld(subject, object) {
			return subject
		}
	}
	return noState
}

// decoupledSets are the three fixpoints. Those that a search did not need are nil.
type decoupledSets struct{ asked, all, object *closure }

// decoupledAttack computes the three fixpoints, and tests the permission as they grow. It returns
// nil if no pair of states holds it, or if the budget runs out.
func (e *engine) decoupledAttack(q model.Query, sets *decoupledSets) *trace.Derivation {
	permission, names := e.newPermission(q), trace.NewNamer(e.policy)
	start := e.objects.intern(q.Object.State)
	initial, creators := e.askedAbout(q)
	holders := e.closeSubjects(initial, creators, func(s stateID) bool { return permission.isHeld(s, start) })
	sets.asked = holders
	if holders.found != noState {
		return &trace.Derivation{Subject: e.derive(holders, holders.found, names)}
	}

	// Nobody holds it on the object as it is, so only a change to what it reads of the object can
	// help.
	candidates := e.subjects.distinct(holders.order, permission.reads[model.Subject])
	if len(candidates) == 0 || len(permission.reads[model.Object]) == 0 {
		return nil
	}
	actors, holder := e.allSubjects(), noState
	objects := e.closeObject(q.Object, actors, func(o stateID) bool {
		holder = permission.firstHolder(candidates, o)
		return holder != noState
	})
	sets.all, sets.object = actors, objects
	if objects.found == noState {
		return nil
	}
	d := &trace.Derivation{Subject: e.derive(holders, holder, names)}
	for _, to := range objects.path(objects.found)[1:] {
		how := objects.origins[to]
		actor := e.derive(actors, how.actor, names)
		if e.err != nil {
			return nil
		}
		step := e.modifyObject.step(actor.Holder, q.Object.Name, how.from, move{how.rule, to})
		d.Object = append(d.Object, trace.Leg{Actor: actor, Step: step})
	}
	return d
}

// askedAbout gives the initial subjects that a query is about, and the users whose new ones count.
func (e *engine) askedAbout(q model.Query) (initial, creators []*model.Entity) {
	if q.Subject != nil {
		return []*model.Entity{q.Subject}, nil
	}
	isOther := func(entity *model.Entity) bool { return !q.HasID(entity.ID()) }
	return slices.DeleteFunc(slices.Clone(e.policy.Subjects), isOther), slices.DeleteFunc(slices.Clone(e.policy.Users), isOther)
}

// concretize tries to turn a counterexample of the decoupled semantics into a real run. A leg may
// start its actor afresh, but a real subject has to carry on from where its last leg left it. So
// each subject takes just those steps of a leg that go beyond what it has done. The result is nil
// unless it replays.
func concretize(p *model.Policy, q model.Query, d *trace.Derivation) *trace.Trace {
	run := &trace.Trace{Holder: d.Subject.Holder}
	done := map[string]int{} // by subject: how many steps it has taken
	advance := func(t trace.Trace) {
		if done[t.Holder] < len(t.Steps) {
			run.Steps = append(run.Steps, t.Steps[done[t.Holder]:]...)
			done[t.Holder] = len(t.Steps)
		}
	}
	for _, leg := range d.Object {
		advance(leg.Actor)
		run.Steps = append(run.Steps, leg.Step)
	}
	advance(d.Subject)
	if trace.Replay(p, q, run) != nil {
		return nil
	}
	return run
}
