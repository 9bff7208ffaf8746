package lint

import (
	"fmt"
	"slices"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// question asks whether something can happen in any of some problems.
type question struct {
	reached bool
	doubt   string // why some problem gave no answer
	// rule, if set, is the rule whose firing is asked about.
	rule *rule
}

// settled tells that no more search is needed. A rule that never holds has a finding that says more.
func (q *question) settled() bool { return q.reached || q.rule != nil && q.rule.neverHolds }

// reach answers the questions that depend on what can be reached.
type reach struct {
	*linter
	problems []*problem // with open questions
	subjects map[*model.Entity]*question
}

func (l *linter) newReach() *reach {
	r := &reach{linter: l, subjects: map[*model.Entity]*question{}}
	for _, g := range l.groups {
		for _, rule := range g.rules {
			if rule.examined && l.wants(NeverFires) || l.asksAbout(g) {
				rule.firing = &question{rule: rule}
			}
		}
	}
	r.addCreatabilityProblem()
	r.addSubjectProblem()
	r.addObjectProblems()
	return r
}

// asksAbout tells whether a group is a permission that someone is presumably meant to get.
func (l *linter) asksAbout(g *group) bool {
	return g.permission != nil && l.wants(Unobtainable) && !g.isSwitchedOff() && l.originOf(g.permission.Pos) != reduced
}

// ownSubjects lists the initial subjects that the author wrote as such.
func (l *linter) ownSubjects() []*model.Entity {
	return slices.DeleteFunc(slices.Clone(l.policy.Subjects), func(s *model.Entity) bool {
		from := l.originOf(s.Pos)
		return !l.wants(Uncreatable) || from != authored && from != configuration
	})
}

// addCreatabilityProblem asks whether a new subject can reach the state of each initial one. It leaves
// the initial subjects out of the policy, and does not ask about a state that can be created outright.
func (r *reach) addCreatabilityProblem() {
	p := *r.policy
	p.Subjects = nil
	var goals []goal
	for _, subject := range r.ownSubjects() {
		user := p.UserByID[subject.ID()]
		if user != nil && cpl.FirstHolding(p.Rules[model.CreateSubject], &cpl.Frame{model.User: user.State, model.Subject: subject.State}) != nil {
			continue
		}
		r.subjects[subject] = &question{}
		if user == nil || !p.HasRules(model.CreateSubject) || !p.HasRules(model.ModifySubject) {
			continue
		}
		var same []model.Formula
		for _, attr := range p.SubjectAttrs {
			same = append(same, reference{model.Subject, attr}.is(subject.State[attr.Index]))
		}
		goals = append(goals, goal{r.subjects[subject], and(same...)})
	}
	r.addProblem(problem{policy: &p, goals: goals})
}

func (r *reach) giveUp(reason string) {
	for _, p := range r.problems {
		p.giveUp(reason)
	}
}

// conclude turns answers into findings.
func (r *reach) conclude() {
	for _, g := range r.groups {
		if r.asksAbout(g) && r.concludePermission(g) {
			continue
		}
		for _, rule := range g.rules {
			if rule.examined && rule.firing != nil {
				r.unlessReached(rule.firing, rule.finding(NeverFires, "holds in no reachable state"))
			}
		}
	}
	r.concludeSubjects()
}

func (r *reach) unlessReached(q *question, f Finding) {
	switch {
	case q.settled():
	case q.doubt != "":
		r.doubt(f.Topic, q.doubt)
	default:
		r.report(f)
	}
}

// concludePermission reports a permission that is unobtainable, and tells whether it is. Its rules then
// need no findings of their own.
func (r *reach) concludePermission(g *group) bool {
	var held question
	for _, rule := range g.rules {
		held.reached = held.reached || rule.firing.reached
		if !rule.neverHolds && rule.firing.doubt != "" {
			held.doubt = rule.firing.doubt
		}
	}
	f := Finding{Topic: Topic{Unobtainable, g.name, g.permission.Pos}, Message: "nobody can ever get " + g.name + " on any object"}
	guard := slices.IndexFunc(r.policy.Checks, func(c *model.Check) bool { return c.Permission == g.permission && !c.ExpectUnsafe })
	wanted := slices.ContainsFunc(r.policy.Checks, func(c *model.Check) bool { return c.Permission == g.permission && c.ExpectUnsafe })
	switch {
	case wanted:
		f.Cure = "a check expects someone to get it, so restore the rule or the user that led to it"
	case guard >= 0:
		f.Note, f.Cure = true, fmt.Sprintf("check %s expects no less; if someone should get it, a rule or a user is missing", r.policy.Checks[guard].Name)
	case r.originOf(g.permission.Pos) == preset:
		f.Note, f.Cure = true, "if the policy has no use for this permission of its preset, define it as `false`"
	}
	r.unlessReached(&held, f)
	return !held.reached && held.doubt == ""
}

func (r *reach) concludeSubjects() {
	subjects := r.ownSubjects()
	if len(subjects) > 0 && r.groups[model.CreateSubject].isSwitchedOff() {
		r.report(Finding{
			Topic: Topic{Uncreatable, "subjects", subjects[0].Pos}, Note: true,
			Message: "no rule creates subjects, so the initial ones are all that there will ever be",
			Cure:    "add a create_subject rule if users can start new sessions",
		})
		return
	}
	for _, subject := range subjects {
		q, id := r.subjects[subject], r.policy.UId.Text(subject.ID())
		f := Finding{Topic: Topic{Uncreatable, subject.Name, subject.Pos}}
		switch {
		case q == nil:
			continue
		case r.policy.UserByID[subject.ID()] == nil:
			f.Message = fmt.Sprintf("subject %s could not be created: its user %s no longer exists", subject.Name, id)
			f.Cure = "remove the subject, or add the user"
		default:
			f.Message = fmt.Sprintf("subject %s could not be created: no new subject of %s can reach its state", subject.Name, id)
		}
		r.unlessReached(q, f)
	}
}
