package report

import (
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// attack is the evidence for an UNSAFE, with all that the reports need to know of the states on its way.
type attack struct {
	holder, holderUser string      // the subject that has the permission at the end, and whose it is
	grant              *model.Rule // the rule of the permission that holds then
	// steps is the whole run, or under the decoupled semantics only the holder's part.
	steps     []step
	decoupled bool
	// legs are the object's part under the decoupled semantics. Each is a modification of the object,
	// after the steps that take its actor there from the initial state.
	legs      [][]step
	narrative []string // the run in the terms of a foreign format; nil if it has none
}

type step struct {
	trace.Step
	user     string          // the actor, or the user whose subject the actor is
	replaced []int           // of a modification: for each of Changes, the atomic value before it
	starting []startingValue // of a creation
}

// startingValue is an attribute of a created subject.
type startingValue struct {
	model.Value
	attr *model.Attribute
	// notable is set if the value is not just the user's own, and a rule of the attack reads it.
	notable bool
}

// newAttack reads an answer that has been replayed. It returns nil unless the answer is UNSAFE.
func newAttack(loaded *load.Loaded, q model.Query, answer verdict.Answer) *attack {
	if answer.Verdict != verdict.Unsafe {
		return nil
	}
	start := trace.NewStepper(loaded.Policy).Start(q.Object)
	state := start.Branch()
	a := &attack{decoupled: answer.Trace == nil}
	holders := answer.Trace
	if a.decoupled {
		for _, l := range answer.Derivation.Object {
			a.legs = append(a.legs, follow(state, append(slices.Clip(l.Actor.Steps), l.Step)))
			// The object carries on, while the subjects start over.
			start.Object = state.Object
			state = start.Branch()
		}
		holders = &answer.Derivation.Subject
	}
	a.holder, a.steps = holders.Holder, follow(state, holders.Steps)
	a.holderUser = userOf(state, trace.Subject(a.holder))
	a.grant = state.Granting(q.Permission, a.holder)
	a.dropUnread()
	if loaded.Narrate != nil && !slices.ContainsFunc(a.legs, func(leg []step) bool { return len(leg) > 1 }) {
		a.narrative = loaded.Narrate(&trace.Trace{Steps: a.run(), Holder: a.holder})
	}
	return a
}

// immediate tells whether the permission is held from the start.
func (a *attack) immediate() bool { return len(a.steps)+len(a.legs) == 0 }

// run lists the steps of the legs and then the holder's. Even for a decoupled attack that is a real
// run if every leg is a single step, since then no subject has to start over.
func (a *attack) run() (steps []trace.Step) {
	for _, s := range append(slices.Concat(a.legs...), a.steps...) {
		steps = append(steps, s.Step)
	}
	return steps
}

// follow advances state by some steps, to learn who takes each and what it replaces.
func follow(state *trace.Configuration, steps []trace.Step) []step {
	out := make([]step, len(steps))
	for i, s := range steps {
		out[i] = step{Step: s, user: userOf(state, trace.ActorOf(&s))}
		transition := state.Advance(&s)
		if s.Op.Creates() {
			out[i].starting = startingValues(state.Policy, transition)
			continue
		}
		for _, c := range s.Changes {
			out[i].replaced = append(out[i].replaced, transition.Before[c.Attr.Index].Atom)
		}
	}
	return out
}

func userOf(state *trace.Configuration, e trace.Entity) string {
	return state.Policy.UId.Text(state.State(e)[model.IDIndex].Atom)
}

// startingValues marks as notable what differs from the user's attribute of the same name and type.
// It leaves out an empty set, unless the user's has members.
func startingValues(p *model.Policy, creation trace.Transition) (values []startingValue) {
	for _, attr := range p.DeclaredAttrsOf(model.SubjectKind) {
		v := startingValue{creation.After[attr.Index], attr, true}
		isEmpty := attr.IsSet && v.Set.Len() == 0
		own := slices.IndexFunc(p.UserAttrs, func(u *model.Attribute) bool {
			return u.Name == attr.Name && u.Scope == attr.Scope && u.IsSet == attr.IsSet
		})
		v.notable = own < 0 && !isEmpty || own >= 0 && !v.Equal(creation.Actor[own])
		if v.notable || !isEmpty {
			values = append(values, v)
		}
	}
	return values
}

// dropUnread leaves a starting value notable only if a rule reads it later in its derivation.
func (a *attack) dropUnread() {
	mentions := map[*model.Rule]*model.Mentions{} // a long attack uses few rules many times
	reads := func(rule *model.Rule, attr *model.Attribute) bool {
		if mentions[rule] == nil {
			mentions[rule] = model.MentionsOf(rule.Body)
		}
		return mentions[rule].Has(model.Subject, attr) || mentions[rule].Has(model.NextSubject, attr)
	}
	drop := func(steps []step, later map[string][]*model.Rule) { // the rules that see each subject as s
		for _, s := range slices.Backward(steps) {
			for i, v := range s.starting {
				s.starting[i].notable = v.notable && slices.ContainsFunc(later[s.Target], func(r *model.Rule) bool { return reads(r, v.attr) })
			}
			subject := s.Target
			if s.Op.Actor() == model.Subject {
				subject = s.Actor
			}
			later[subject] = append(later[subject], s.Rule)
		}
	}
	drop(a.steps, map[string][]*model.Rule{a.holder: {a.grant}})
	for _, leg := range a.legs {
		drop(leg, map[string][]*model.Rule{})
	}
}

// valuesOf names some members of an attribute's scope.
func valuesOf(attr *model.Attribute, members []int) (values []string) {
	for _, member := range members {
		values = append(values, attr.Scope.Text(member))
	}
	return values
}
