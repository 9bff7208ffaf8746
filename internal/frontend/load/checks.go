package load

import (
	"cmp"
	"fmt"

	"github.com/abacsym/abacsym/internal/policy/document"
	"github.com/abacsym/abacsym/internal/policy/model"
)

var (
	checkKeys    = []string{"subject", "user", "object", "permission", "expect"}
	expectations = []string{"safe", "unsafe"}
)

func (b *builder) readChecks() {
	p := b.policy
	subjects := newDirectory(b, "subject", subjectsSection, p.Subjects)
	objects := newDirectory(b, "object", objectsSection, p.Objects)
	permissions := newDirectory(b, "permission", permissionsSection, p.Permissions)
	for _, entry := range b.sections[checksSection] {
		fields, complete := b.fields(entry.Value, "a check, such as {subject: s1, object: o1, permission: read}", checkKeys)
		if complete {
			b.reportIncompleteCheck(entry.Key, fields)
		}
		check := &model.Check{Name: entry.Key.Text, Pos: entry.Key.Pos}
		check.Object = objects.find(b, fields["object"])
		check.Permission = permissions.find(b, fields["permission"])
		b.readAsker(check, fields["subject"], fields["user"], subjects)
		if expect := fields["expect"]; expect != nil {
			check.ExpectUnsafe = expect.Text == "unsafe"
			if !check.ExpectUnsafe && expect.Text != "safe" {
				b.expected(expect, "safe or unsafe", b.hint(expect.Text, expectations))
			}
		}
		p.Checks = append(p.Checks, check)
	}
}

// readAsker finds the subject or the user of a check, and tells when one is mistaken for the other.
func (b *builder) readAsker(check *model.Check, subject, user *document.Node, subjects *directory[model.Entity]) {
	ids := cmp.Or(b.policy.UId, &model.Scope{})
	if subject != nil {
		if _, isUser := ids.Index(subject.Text); isUser && subjects.byName[subject.Text] == nil && !subjects.damaged {
			b.mistakes.Add(subject, describe(subject)+" is a user, not a subject", `write "user:" to ask about all of its subjects`)
		} else {
			check.Subject = subjects.find(b, subject)
		}
	}
	if user != nil && b.text(user, "the name of the user") && b.policy.UId != nil {
		id, known := ids.Index(user.Text)
		check.Users = []int{id}
		if !known && subjects.byName[user.Text] != nil {
			b.mistakes.Add(user, describe(user)+" is a subject, not a user", `write "subject:"`)
		} else if !known {
			b.mistakes.Add(user, "unknown user "+describe(user), b.valueHint(user.Text, ids))
		}
	}
}

func (b *builder) reportIncompleteCheck(name *document.Node, fields map[string]*document.Node) {
	fail := func(fault, hint string) {
		b.mistakes.Add(name, fmt.Sprintf("the check %s %s", describe(name), fault), hint)
	}
	if fields["subject"] != nil && fields["user"] != nil {
		fail("names both a subject and a user", "keep one of them")
	}
	if fields["subject"] == nil && fields["user"] == nil {
		fail("names no subject or user", "")
	}
	for _, key := range []string{"object", "permission"} {
		if fields[key] == nil {
			fail("names no "+key, "")
		}
	}
}
