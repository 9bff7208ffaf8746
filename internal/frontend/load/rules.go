package load

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/frontend/draft"
	"github.com/abacsym/abacsym/internal/policy/document"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// declared gives the attributes for the type checker. For a damaged section it gives nil, which
// tells the checker not to report unknown ones.
func (k *entityKind) declared() map[string]*model.Attribute {
	if k.damaged {
		return nil
	}
	return k.byName
}

func (b *builder) readRules(user, subject, object *entityKind) {
	declared := cpl.Declarations{
		Scopes: b.scopes.byName, User: user.declared(), Subject: subject.declared(), Object: object.declared(),
		Incomplete: b.damaged[defineSection] || b.damaged[scopesSection], AdmitSets: b.admitSets,
	}
	for _, entry := range b.sections[defineSection] {
		if !b.isFormulaText(entry, "a formula or a term") {
			entry.Value = nil
		}
		declared.Defines = append(declared.Defines, entry)
	}
	checker := cpl.NewChecker(declared, &b.mistakes)
	p := b.policy
	for _, entry := range b.sections[rulesSection] {
		if op, known := model.OpNamed(entry.Key.Text); known {
			p.Rules[op] = b.alternatives(checker, cpl.RuleKind(op.String()), entry)
		} else {
			b.unknown(entry.Key, "operation", draft.Operations)
		}
	}
	for _, entry := range b.sections[permissionsSection] {
		if entry.Value.Kind == document.Null {
			b.mistakes.Add(entry.Key, fmt.Sprintf("the permission %q has no rule", entry.Key.Text), "write false if nobody has it")
		}
		rules := b.alternatives(checker, cpl.Permission, entry)
		p.Permissions = append(p.Permissions, &model.Permission{Name: entry.Key.Text, Rules: rules, Pos: entry.Key.Pos})
	}
	p.Defines = checker.Defines()
}

// alternatives reads a rule in any of its forms: one formula, a map of them or a list.
func (b *builder) alternatives(checker *cpl.Checker, kind cpl.RuleKind, rule document.Entry) []*model.Rule {
	var rules []*model.Rule
	add := func(name string, entry document.Entry) {
		if b.isFormulaText(entry, "a formula") {
			body := checker.Rule(kind, entry.Value, b.presetOf[entry.Value] != "")
			rules = append(rules, &model.Rule{Name: name, Body: body, Text: strings.TrimSpace(entry.Value.Text), Pos: entry.Key.Pos})
		}
	}
	switch n := rule.Value; {
	case n.Kind == document.Scalar || isBraceSet(n):
		add("", rule)
	case n.Kind == document.List:
		for i, item := range n.Items {
			add(strconv.Itoa(i+1), document.Entry{Key: item, Value: item})
		}
	default:
		entries, _ := b.entries(n, "a rule")
		for _, entry := range entries {
			add(entry.Key.Text, entry)
		}
	}
	return rules
}

// isFormulaText tells whether an entry's value can be a formula, and reports it if not.
func (b *builder) isFormulaText(entry document.Entry, wanted string) bool {
	switch n := entry.Value; {
	case isText(n):
		return true
	case isBraceSet(n) || n.Kind == document.Map && len(n.Entries) == 0:
		b.mistakes.Add(n, `YAML reads this as a map, because it starts with "{"`, `put the whole formula in quotes, as in "{a, b}"`)
	case n.Kind == document.List:
		b.expected(n, wanted, `a set is written in braces and quotes, as in "{a, b}"`)
	case n.Kind == document.Null:
		b.mistakes.Add(entry.Key, wanted+" is missing here", "")
	default:
		b.expected(n, wanted, "")
	}
	return false
}
