package load

import (
	"fmt"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/document"
	"github.com/abacsym/abacsym/internal/policy/model"
)

const userIDScope = "UId"

// A builder checks merged sections and makes the policy. A declaration that has a mistake stays
// known by name, with nil for its content, so that its uses cause no further errors.
type builder struct {
	*loader
	*layer
	policy     *model.Policy
	scopes     *directory[model.Scope]
	valueCount int                   // in all scopes; see maxScopeValues
	counted    map[*model.Scope]bool // the ranges that are part of valueCount
	stateBytes int                   // of all entities
}

// An entityKind is users, subjects or objects, with their attributes.
type entityKind struct {
	*directory[model.Attribute]
	attributes []*model.Attribute
}

// build returns nil if the policy has a mistake, whether found here or earlier.
func (l *loader) build(merged *layer) *model.Policy {
	p := &model.Policy{Sliced: l.sliced}
	b := &builder{loader: l, layer: merged, policy: p, counted: map[*model.Scope]bool{}}
	b.readScopes()
	user := b.readAttributes("user", userAttributesSection)
	subject := b.readAttributes("subject", subjectAttributesSection)
	object := b.readAttributes("object", objectAttributesSection)
	p.UserAttrs, p.SubjectAttrs, p.ObjectAttrs = user.attributes, subject.attributes, object.attributes
	b.readRules(user, subject, object)
	p.Users = b.readEntities(user, usersSection)
	p.Subjects = b.readEntities(subject, subjectsSection)
	p.Objects = b.readEntities(object, objectsSection)
	b.readChecks()
	if l.mistakes.Len() > 0 {
		return nil
	}
	p.UserByID = make([]*model.Entity, p.UId.Len())
	for _, u := range p.Users {
		p.UserByID[u.ID()] = u
	}
	return p
}

func (b *builder) readAttributes(name string, s section) *entityKind {
	kind := &entityKind{directory: newDirectory[model.Attribute](b, name, s, nil)}
	add := func(a *model.Attribute) {
		a.Index = len(kind.attributes)
		kind.attributes = append(kind.attributes, a)
		kind.add(a.Name, a)
	}
	if s != objectAttributesSection {
		add(&model.Attribute{Name: "id", Scope: b.policy.UId})
	}
	for _, entry := range b.sections[s] {
		if kind.byName[entry.Key.Text] != nil {
			b.mistakes.Add(entry.Key, fmt.Sprintf("every %s has the built-in attribute id", name), "remove this declaration")
			continue
		}
		a := &model.Attribute{Name: entry.Key.Text, Pos: entry.Key.Pos}
		a.Scope, a.IsSet = b.attributeType(entry.Value)
		add(a)
	}
	return kind
}

func (b *builder) attributeType(n *document.Node) (scope *model.Scope, isSet bool) {
	if n.Kind == document.List {
		b.expected(n, `SCOPE or "set of SCOPE"`, "declare the values under scopes, and name that scope here")
		return nil, false
	}
	if !b.text(n, `SCOPE or "set of SCOPE"`) {
		return nil, false
	}
	name := n.Text
	words := strings.Fields(name)
	if _, whole := b.scopes.byName[name]; !whole && len(words) > 2 && words[0] == "set" && words[1] == "of" {
		_, name, _ = strings.Cut(name, "of")
		name, isSet = strings.TrimLeft(name, " \t\n\u00a0"), true
	}
	scope, declared := b.scopes.byName[name]
	fail := func(message, hint string) { b.mistakes.AddInside(n, len(n.Text)-len(name), len(n.Text), message, hint) }
	switch {
	case declared && scope != nil && isSet:
		if message, hint := b.admitSets(scope); message != "" {
			fail(message, hint)
			return nil, true
		}
	case declared && scope != nil && !scope.Has(0):
		fail(fmt.Sprintf("the scope %s is empty, so this attribute could have no value", name), "")
		return nil, false
	case declared || b.damaged[scopesSection]: // nothing to report
	case b.presetOf[n] != "":
		fail(fmt.Sprintf("the preset %s needs a scope named %s", b.presetOf[n], name), "declare it under scopes")
	case !isSet && strings.Contains(strings.ToLower(name), "set") && strings.ContainsAny(name, " (<["):
		fail(fmt.Sprintf("unknown scope %q", name), `a set attribute is declared as "set of SCOPE", in lower case`)
	case slices.Contains([]string{"bool", "boolean", "int", "integer", "number", "string"}, strings.ToLower(name)):
		fail(fmt.Sprintf("unknown scope %q", name), "there are no built-in types: declare its values under scopes, as in [yes, no] or {range: [0, 9]}")
	default:
		fail(fmt.Sprintf("unknown scope %q", name), b.hint(name, b.scopes.names))
	}
	return scope, isSet
}
