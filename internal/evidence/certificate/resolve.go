package certificate

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// resolver looks up the names in a claim. It keeps the first mistake, after which its results must
// not be used.
type resolver struct {
	policy                   *model.Policy
	users, subjects, objects map[string]*model.Entity
	attrs                    map[model.Kind]map[string]*model.Attribute
	scopes                   map[string]*model.Scope
	permissions              map[string]*model.Permission
	rules                    [model.OpCount]map[string]*model.Rule // nil for an operation that no attack uses
	err                      error
}

func indexed[T any](items []T, name func(T) string) map[string]T {
	index := make(map[string]T, len(items))
	for _, item := range items {
		index[name(item)] = item
	}
	return index
}

func newResolver(p *model.Policy) *resolver {
	attrName := func(a *model.Attribute) string { return a.Name }
	ruleName := func(r *model.Rule) string { return r.Name }
	r := &resolver{
		policy: p, users: indexed(p.Users, entityName), subjects: indexed(p.Subjects, entityName), objects: indexed(p.Objects, entityName),
		attrs:       map[model.Kind]map[string]*model.Attribute{},
		scopes:      indexed(p.Scopes, func(s *model.Scope) string { return s.Name }),
		permissions: indexed(p.Permissions, func(p *model.Permission) string { return p.Name }),
	}
	for _, op := range model.AttackOps {
		r.rules[op] = indexed(p.Rules[op], ruleName)
		r.attrs[op.Target()] = indexed(p.AttrsOf(op.Target()), attrName)
	}
	return r
}

func (r *resolver) fail(err error) { r.err = cmp.Or(r.err, err) }

func find[T any](r *resolver, index map[string]T, kind, name string) T {
	item, ok := index[name]
	if !ok {
		r.fail(&MissingError{Kind: kind, Name: name})
	}
	return item
}

func (r *resolver) value(scope *model.Scope, text string) int {
	value, ok := scope.Index(text)
	if !ok {
		r.fail(&MissingError{Kind: "value", Name: text, Scope: scope.Name})
	}
	return value
}

func (r *resolver) query(claim *claimJSON) model.Query {
	q := model.Query{Object: find(r, r.objects, "object", claim.Object), Permission: find(r, r.permissions, "permission", claim.Permission)}
	switch {
	case (claim.Subject == nil) == (claim.User == nil):
		r.fail(errors.New("a claim needs either a subject or a user"))
	case claim.Subject != nil:
		q.Subject = find(r, r.subjects, "subject", *claim.Subject)
	default:
		q.Users = []int{r.value(r.policy.UId, *claim.User)}
	}
	return q
}

func (r *resolver) step(in stepJSON) trace.Step {
	op, known := model.OpNamed(in.Op)
	if !known || r.rules[op] == nil {
		r.fail(fmt.Errorf("a trace has no operation %q", in.Op))
	}
	step := trace.Step{Op: op, Rule: find(r, r.rules[op], in.Op+" rule", in.Rule), Actor: in.Actor, Target: in.Target}
	names := slices.Concat(slices.Collect(maps.Keys(in.Set)), slices.Collect(maps.Keys(in.Add)), slices.Collect(maps.Keys(in.Remove)))
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		attr := find(r, r.attrs[op.Target()], op.Target().String()+" attribute", name)
		if attr == nil {
			break
		}
		value := func(text string) int { return r.value(attr.Scope, text) }
		change := trace.Change{Attr: attr, Add: mapped(in.Add[name], value), Remove: mapped(in.Remove[name], value)}
		slices.Sort(change.Add)
		slices.Sort(change.Remove)
		switch atom, isAtomic := in.Set[name]; {
		case isAtomic && attr.IsSet:
			r.fail(&MissingError{Kind: "atomic attribute", Name: name})
		case !isAtomic && !attr.IsSet:
			r.fail(&MissingError{Kind: "set attribute", Name: name})
		case isAtomic:
			change.Atom = value(atom)
		}
		step.Changes = append(step.Changes, change)
	}
	return step
}
