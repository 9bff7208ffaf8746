package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/diag"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// timeline is steps that happen in order, as a reader is told them: worded, but not yet laid out for
// a format.
type timeline struct {
	title  string // empty for the one timeline of a real run
	events []event
}

// event is a step, or the gap where some are left out.
type event struct {
	number        int // the step's place in its timeline, from 1, as in JSON; 0 for a gap
	actor, action string
	effects       []string
	login         bool        // it creates a subject
	rule          *model.Rule // nil for a gap, and for a line of a narrative
	pos           diag.Pos    // of what allows it
}

// isRoutine tells a login with nothing to say about the subject that it creates.
func (e event) isRoutine() bool { return e.login && len(e.effects) == 0 }

// sentence is the whole event on one line.
func (e event) sentence() string {
	text := strings.TrimPrefix(e.actor+" "+e.action, " ")
	if len(e.effects) > 0 {
		text += ": " + strings.Join(e.effects, "; ")
	}
	return text
}

// timelines tells the attack, with about limit events in each timeline: one run, in a foreign
// format's terms if it has them, or each derivation of a decoupled attack.
func (a *attack) timelines(o Options, limit int) []timeline {
	limit = o.limit(limit)
	tell := func(steps []step) []event { return abridgeEvents(o.events(steps), limit) }
	switch {
	case a.immediate():
		return nil
	case len(a.narrative) > 0:
		return []timeline{{events: abridgeEvents(a.narrated(), limit)}}
	case !a.decoupled:
		return []timeline{{events: tell(a.steps)}}
	}
	all := []timeline{{"the subject " + name(a.holder) + " of " + name(a.holderUser) + ":", tell(a.steps)}}
	if len(a.steps) == 0 {
		all[0].title += " as it starts"
	}
	for i, leg := range a.legs {
		all = append(all, timeline{fmt.Sprintf("the object, change %d of %d:", i+1, len(a.legs)), tell(leg)})
	}
	if len(a.legs) == 0 {
		all = append(all, timeline{title: "the object: as it starts"})
	}
	return abridgeWith(all, o.limit(maxSequences), "derivation", func(gap string) timeline { return timeline{title: gap} })
}

// abridgeEvents leaves out the routine logins first, then the other logins, and only then the middle
// of what remains. The events shown and the numbers in the gaps add up to the whole.
func abridgeEvents(all []event, limit int) (shown []event) {
	untold := len(all)
	for _, expendable := range []func(event) bool{event.isRoutine, func(e event) bool { return e.login }} {
		if len(all)-1 > limit {
			all = slices.DeleteFunc(all, expendable)
		}
	}
	entries := abridge(all, limit)
	for i, e := range entries {
		if e.Omitted > 0 {
			e.Omitted = entries[i+1].Item.number - entries[i-1].Item.number - 1 // with the logins in the gap
			e.Item = event{action: e.gap("step")}
		}
		shown = append(shown, e.Item)
		untold -= max(e.Omitted, 1)
	}
	if untold > 0 {
		shown = append(shown, event{action: "… and " + Count(untold, "login") + " along the way (--full shows them) …"})
	}
	return shown
}

// narrated places each line of the narrative at the rule of its step. If the lines do not pair off
// with the steps, they all stand at the goal.
func (a *attack) narrated() (all []event) {
	run := a.run()
	for i, line := range a.narrative {
		e := event{number: i + 1, action: line, pos: a.grant.Pos}
		if len(run) == len(a.narrative) {
			e.pos = run[i].Rule.Pos
		}
		all = append(all, e)
	}
	return all
}

func (o Options) events(steps []step) (all []event) {
	for i, s := range steps {
		e := event{number: i + 1, actor: person(s.user, s.Actor), login: s.Op.Creates(), rule: s.Rule, pos: s.Rule.Pos}
		verb := "modifies"
		if e.login {
			verb, e.effects = "creates", o.startingValues(s)
		} else {
			e.effects = o.changes(s)
		}
		e.action = fmt.Sprintf("%s %s %s%s", verb, s.Op.Target(), name(s.Target), byRule(s.Rule))
		all = append(all, e)
	}
	return all
}

// person names a user, and the subject that the user acts as unless the two share their name.
func person(user, subject string) string {
	if user == subject {
		return name(user)
	}
	return name(user) + " (as " + name(subject) + ")"
}

// startingValues gives the values of a created subject that a reader needs: those that the user chose
// and that the attack goes on to use. With --full it gives all but the sets that are empty as a
// matter of course.
func (o Options) startingValues(s step) (all []string) {
	for _, v := range s.starting {
		if !v.notable && !o.Full {
			continue
		}
		text := o.set(valuesOf(v.attr, slices.Collect(v.Set.All())))
		if !v.attr.IsSet {
			text = name(v.attr.Scope.Text(v.Atom))
		}
		all = append(all, name(v.attr.Name)+" = "+text)
	}
	return all
}

// changes says what a modification does, one attribute at a time.
func (o Options) changes(s step) (all []string) {
	for i, c := range s.Changes {
		var parts []string
		if scope := c.Attr.Scope; !c.Attr.IsSet {
			parts = append(parts, "goes from "+name(scope.Text(s.replaced[i]))+" to "+name(scope.Text(c.Atom)))
		}
		if len(c.Add) > 0 {
			parts = append(parts, "gains "+o.set(valuesOf(c.Attr, c.Add)))
		}
		if len(c.Remove) > 0 {
			parts = append(parts, "loses "+o.set(valuesOf(c.Attr, c.Remove)))
		}
		all = append(all, name(c.Attr.Name)+" "+strings.Join(parts, " and "))
	}
	return all
}

// conclusion says who holds the permission at the end, and by which rule.
func (a *attack) conclusion(q model.Query) string {
	who := person(a.holderUser, a.holder)
	if a.narrative != nil {
		who = name(a.holder) // a translation's subjects stand for the people, and its user for nobody
	}
	if a.immediate() {
		return fmt.Sprintf("granted to %s%s in the initial state", who, byRule(a.grant))
	}
	return fmt.Sprintf("then %s has %s on %s%s", who, name(q.Permission.Name), name(q.Object.Name), byRule(a.grant))
}

func byRule(rule *model.Rule) string {
	if rule.Name == "" {
		return ""
	}
	return " by rule " + name(rule.Name)
}
