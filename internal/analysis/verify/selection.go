package verify

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/diag"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/policy/textfile"
)

// maxQueries bounds the combinations of a Selection, which grow as the product of its lists.
const maxQueries = 100_000

// Selection picks checks by name: some of the policy's own, a query for every combination of the other
// lists, or both. The zero Selection is all the policy's checks.
type Selection struct {
	Checks                                []string
	Subjects, Users, Objects, Permissions []string
}

// HasQuery tells whether any part of a query is given.
func (s Selection) HasQuery() bool {
	return len(s.Subjects)+len(s.Users)+len(s.Objects)+len(s.Permissions) > 0
}

// Resolve returns the checks in the order they were named, with the queries last. A name that is
// given twice counts once.
func (s Selection) Resolve(p *model.Policy) ([]*model.Check, error) {
	if !s.HasQuery() && len(s.Checks) == 0 {
		if len(p.Checks) == 0 {
			return nil, errors.New("the policy has no checks; add some under `checks`, " +
				"or ask with --subject or --user, --object and --permission")
		}
		return p.Checks, nil
	}
	checks, checksErr := FindAll(s.Checks, func(name string) (*model.Check, error) { return findCheck(p, name) })
	queries, queriesErr := s.queries(p)
	if err := errors.Join(checksErr, queriesErr); err != nil {
		return nil, err
	}
	return append(checks, queries...), nil
}

// ResolveOne is Resolve for a command that takes exactly one check.
func (s Selection) ResolveOne(p *model.Policy) (*model.Check, error) {
	switch checks, err := s.Resolve(p); {
	case err != nil:
		return nil, err
	case len(checks) == 1:
		return checks[0], nil
	case s.HasQuery():
		return nil, fmt.Errorf("there are %d checks; give either one --check, "+
			"or one --subject or --user, one --object and one --permission", len(checks))
	default:
		return nil, fmt.Errorf("there are %d checks; name one with --check, such as %q", len(checks), checks[0].Name)
	}
}

// queries makes a check of each combination. A single one is named "query". Several are named after
// their parts, so that each has the same name in every shard and in whatever order it is asked.
//
// Subjects and users do not mix: "--user ann --subject s" could as well mean ann's subject s.
func (s Selection) queries(p *model.Policy) ([]*model.Check, error) {
	if !s.HasQuery() {
		return nil, nil
	}
	if (len(s.Subjects) == 0) == (len(s.Users) == 0) || len(s.Objects) == 0 || len(s.Permissions) == 0 {
		return nil, errors.New("a query needs --object, --permission, and either --subject or --user, not both")
	}
	holders, holdersErr := FindAll(slices.Concat(s.Subjects, s.Users), func(name string) (holder, error) { return s.findHolder(p, name) })
	objects, objectsErr := FindAll(s.Objects, func(name string) (*model.Entity, error) { return FindEntity("object", name, p.Objects) })
	permissions, permissionsErr := FindAll(s.Permissions, func(name string) (*model.Permission, error) { return FindPermission(p, name) })
	if err := errors.Join(holdersErr, objectsErr, permissionsErr); err != nil {
		return nil, err
	}
	count := len(holders) * len(objects) * len(permissions)
	if count > maxQueries {
		return nil, fmt.Errorf("that is %d queries, and the most is %d; `audit` answers more at once", count, maxQueries)
	}
	var checks []*model.Check
	for _, h := range holders {
		for _, object := range objects {
			for _, permission := range permissions {
				check := &model.Check{Name: "query", Query: model.Query{Subject: h.subject, Object: object, Permission: permission}}
				if h.subject == nil {
					check.Users = []int{h.user}
				}
				if count > 1 {
					check.Name = strings.Join([]string{"query", h.name, object.Name, permission.Name}, "/")
				}
				checks = append(checks, check)
			}
		}
	}
	makeNamesUnique(p, checks)
	return checks, nil
}

// holder is whom a query asks about: a subject or, if that is nil, a user.
type holder struct {
	name    string
	subject *model.Entity
	user    int
}

// findHolder also explains the mistake of giving a user as a subject, or a subject as a user.
func (s Selection) findHolder(p *model.Policy, name string) (holder, error) {
	name = textfile.Normalize(name)
	if len(s.Subjects) > 0 {
		subject, err := FindEntity("subject", name, p.Subjects)
		if _, isUser := p.UId.Index(name); err != nil && isUser {
			err = fmt.Errorf("%q is a user, not a subject; ask with --user", name)
		}
		return holder{name: name, subject: subject}, err
	}
	user, err := FindUserID(p, name)
	if err != nil && slices.ContainsFunc(p.Subjects, func(subject *model.Entity) bool { return subject.Name == name }) {
		err = fmt.Errorf("%q is a subject, not a user; ask with --subject", name)
	}
	return holder{name: name, user: user}, err
}

// makeNamesUnique numbers a query that could otherwise pass, in a report or a certificate, for one of
// the policy's checks or for another query.
func makeNamesUnique(p *model.Policy, queries []*model.Check) {
	taken := map[string]bool{}
	for _, check := range p.Checks {
		taken[check.Name] = true
	}
	for _, query := range queries {
		for n, stem := 2, query.Name; taken[query.Name]; n++ {
			query.Name = fmt.Sprint(stem, "-", n)
		}
		taken[query.Name] = true
	}
}

// FindAll looks up each name, leaves out repeats, and reports every name that is wrong.
func FindAll[T comparable](names []string, find func(name string) (T, error)) ([]T, error) {
	var found []T
	var mistakes []error
	for _, name := range names {
		item, err := find(name)
		mistakes = append(mistakes, err)
		if !slices.Contains(found, item) {
			found = append(found, item)
		}
	}
	return found, errors.Join(mistakes...)
}

// FindEntity looks up a name among subjects or objects, which kind names for the error.
func FindEntity(kind, name string, among []*model.Entity) (*model.Entity, error) {
	return find(policyLacks+kind, name, among, func(e *model.Entity) string { return e.Name })
}

// FindUserID looks up a value of UId, which may be that of a user who no longer exists.
func FindUserID(p *model.Policy, name string) (int, error) {
	value, err := find(policyLacks+"user", name, p.UId.Texts(), func(id string) string { return id })
	id, _ := p.UId.Index(value)
	return id, err
}

// FindPermission looks up a permission.
func FindPermission(p *model.Policy, name string) (*model.Permission, error) {
	return find(policyLacks+"permission", name, p.Permissions, func(p *model.Permission) string { return p.Name })
}

func findCheck(p *model.Policy, name string) (*model.Check, error) {
	return find(policyLacks+"check", name, p.Checks, func(c *model.Check) string { return c.Name })
}

const policyLacks = "the policy has no "

func find[T any](complaint, name string, among []T, nameOf func(T) string) (found T, err error) {
	name = textfile.Normalize(name)
	names := make([]string, len(among))
	for i, item := range among {
		names[i] = nameOf(item)
		if names[i] == name {
			return item, nil
		}
	}
	message := fmt.Sprintf("%s %q", complaint, name)
	if hint := cmp.Or(diag.DidYouMean(name, slices.Values(names)), diag.OneOf(slices.Compact(names))); hint != "" {
		message += "; " + hint
	}
	return found, errors.New(message)
}
