package lint

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/diag"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// group is the alternatives of one operation or permission.
type group struct {
	name       string
	permission *model.Permission // nil for an operation
	parties    []model.Party
	rules      []*rule
}

// rule is an alternative, with what is known about it.
type rule struct {
	*model.Rule
	group *group
	index int
	// examined is false for a rule that is deliberate or is not the author's.
	examined bool

	neverHolds bool
	firing     *question // nil if nobody asks
}

// The operations come first among the groups, each at the index of its model.Op.
const firstPermission = model.OpCount

func (l *linter) findGroups() (groups []*group) {
	p := l.policy
	add := func(name string, permission *model.Permission, rules []*model.Rule, parties ...model.Party) {
		g := &group{name: name, permission: permission, parties: parties}
		for i, r := range rules {
			_, literal := r.Body.(*model.Truth)
			g.rules = append(g.rules, &rule{Rule: r, group: g, index: i, examined: !literal && l.isAuthors(r.Pos)})
		}
		groups = append(groups, g)
	}
	for op := range model.OpCount {
		add(op.String(), nil, p.Rules[op], op.Parties()...)
	}
	for _, permission := range p.Permissions {
		add(permission.Name, permission, permission.Rules, model.PermissionParties...)
	}
	return groups
}

// isAuthors tells whether the rule or permission at a place was written by the policy's author.
func (l *linter) isAuthors(pos diag.Pos) bool {
	from := l.originOf(pos)
	return from == authored || from == inventory
}

// modified gives the parties for an entity before and after the group's operation, if it modifies one.
func (g *group) modified() (before, after model.Party, ok bool) {
	after = g.parties[len(g.parties)-1]
	return after.Unprimed(), after, after != after.Unprimed()
}

// isSwitchedOff tells that the group has no rule but `false`.
func (g *group) isSwitchedOff() bool {
	return !slices.ContainsFunc(g.rules, func(r *rule) bool { return !isFalse(r.Body) })
}

func (r *rule) fullName() string {
	if r.Name == "" {
		return r.group.name
	}
	return r.group.name + "." + r.Name
}

func (r *rule) topic(kind *Kind) Topic { return Topic{kind, r.fullName(), r.Pos} }

// finding completes a sentence that starts with the rule.
func (r *rule) finding(kind *Kind, predicate string) Finding {
	return Finding{Topic: r.topic(kind), Message: "rule " + r.fullName() + " " + predicate}
}

// canExist tells that every atomic attribute has some value to take.
func canExist(attrs []*model.Attribute) bool {
	return !slices.ContainsFunc(attrs, func(a *model.Attribute) bool { return !a.IsSet && !a.Scope.Has(0) })
}
