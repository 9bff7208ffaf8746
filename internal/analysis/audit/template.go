package audit

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// attack is the steps that were found for one user on one object.
type attack struct {
	steps  []trace.Step
	user   int
	object *model.Entity
}

// manner is a way to carry an attack over to another user and object.
type manner uint8

const (
	// verbatim makes the same changes.
	verbatim manner = iota
	// swapped also exchanges the two users' ids and subjects.
	swapped
	// adapted also replaces values that look copied from the user or the object.
	adapted
)

// template is a guess at an attack on any triple. Only a replay shows whether it works.
type template struct {
	*attack
	manner manner
}

// ending is some steps, not known to be allowed, and the state that they lead to.
type ending struct {
	*trace.Configuration
	steps   []trace.Step
	created []string
}

// start is the ending of no steps.
func (x *symmetry) start(object *model.Entity) *ending {
	return &ending{Configuration: x.stepper.Start(object)}
}

// follow fills a template in. It returns nil if the user lacks a subject that the template needs.
func (x *symmetry) follow(r template, user int, object *model.Entity) *ending {
	a := analogy{symmetry: x, template: r, to: user, target: object}
	if r.manner == verbatim {
		a.to = r.user
	}
	end := x.start(object)
	for _, original := range r.steps {
		step := original
		step.Actor, step.Target = a.entity(trace.ActorOf(&original)), a.entity(trace.TargetOf(&original))
		step.Changes = a.changes(&original)
		if end.CheckParties(&step) != nil {
			return nil
		}
		t := end.Effect(&step)
		if step.Op.Creates() {
			end.created = append(end.created, step.Target)
			if r.manner == adapted {
				a.inherit(t.After, &original)
			}
		}
		step.Changes = trace.Diff(x.policy.AttrsOf(step.Op.Target()), t.Before, t.After)
		end.Commit(&step, t.After)
		end.steps = append(end.steps, step)
	}
	return end
}

// granting names a subject of the query's user that has the permission at the end, or returns nil.
func (x *symmetry) granting(end *ending, q model.Query) *trace.Trace {
	for _, subject := range x.subjects[q.SoleID()] {
		if end.Granting(q.Permission, subject.Name) != nil {
			return &trace.Trace{Steps: end.steps, Holder: subject.Name}
		}
	}
	for _, name := range end.created {
		if q.Covers(name, end.State(trace.Subject(name))) && end.Granting(q.Permission, name) != nil {
			return &trace.Trace{Steps: end.steps, Holder: name}
		}
	}
	return nil
}

// works tells whether the steps of an ending replay as an attack on a query.
func (x *symmetry) works(ctx context.Context, end *ending, q model.Query) bool {
	t := x.granting(end, q)
	return t != nil && x.stepper.Replay(ctx, q, t) == nil
}

// analogy maps the parts of an attack to those for another user and object.
type analogy struct {
	*symmetry
	template
	to     int
	target *model.Entity
}

func (a *analogy) id(id int) int {
	switch id {
	case a.user:
		return a.to
	case a.to:
		return a.user
	}
	return id
}

// entity names the counterpart of an actor or a target, or gives "" for a subject that has none.
func (a *analogy) entity(e trace.Entity) string {
	initial := a.named[e.Name]
	switch {
	case e.Kind == model.ObjectKind:
		return a.target.Name
	case e.Kind == model.UserKind:
		id, _ := a.policy.UId.Index(e.Name)
		return a.policy.UId.Text(a.id(id))
	case initial == nil || a.id(initial.ID()) == initial.ID():
		return e.Name
	}
	others := a.subjects[a.id(initial.ID())]
	if i := slices.Index(a.subjects[initial.ID()], initial); i < len(others) {
		return others[i].Name
	}
	return ""
}

func (a *analogy) changes(step *trace.Step) []trace.Change {
	if a.manner == verbatim {
		return step.Changes
	}
	changes := slices.Clone(step.Changes)
	for i, c := range changes {
		values := func(list []int) []int {
			list = slices.Clone(list)
			for j, value := range list {
				list[j] = a.value(step.Op, c.Attr.Scope, value)
			}
			return list
		}
		if c.Attr.IsSet {
			changes[i].Add, changes[i].Remove = values(c.Add), values(c.Remove)
		} else {
			changes[i].Atom = a.value(step.Op, c.Attr.Scope, c.Atom)
		}
	}
	return changes
}

// value maps a value that a step writes. In the adapted manner it supposes that an object was changed
// to suit the user, and a subject to suit the object: a value that the old user or object has is
// replaced by what the new one has in that attribute.
func (a *analogy) value(op model.Op, scope *model.Scope, value int) int {
	p := a.policy
	if scope == p.UId && (a.manner != adapted || value == a.user) {
		return a.id(value)
	}
	if a.manner != adapted {
		return value
	}
	attrs, from, to := p.ObjectAttrs, a.object, a.target
	if op.Target() == model.ObjectKind {
		attrs, from, to = p.UserAttrs, p.UserByID[a.user], p.UserByID[a.to]
	}
	for _, attr := range attrs {
		if from != nil && to != nil && attr.Scope == scope && !attr.IsSet && from.State[attr.Index].Atom == value {
			return to.State[attr.Index].Atom
		}
	}
	return value
}

// inherit gives a new subject its creator's values where the original had those of its own creator.
func (a *analogy) inherit(created model.State, creation *trace.Step) {
	p := a.policy
	creator, _ := p.UId.Index(creation.Actor)
	original := trace.Apply(trace.Blank(p, creator), creation.Changes)
	from, to := p.UserByID[creator], p.UserByID[a.id(creator)]
	for _, attr := range p.SubjectAttrs[model.IDIndex+1:] {
		for _, source := range p.UserAttrs {
			if source.Scope == attr.Scope && source.IsSet == attr.IsSet && from.State[source.Index].Equal(original[attr.Index]) {
				created[attr.Index] = to.State[source.Index]
				if source.Name == attr.Name {
					break
				}
			}
		}
	}
}
