package workload

import (
	"fmt"
	"slices"
	"strings"
)

// This file has the families in which one session takes and drops roles.

// session is a policy in which the subject me, of the user ann, changes its own set of roles.
type session struct {
	scope   value    // of the roles
	allowed []string // ann's roles; if nil, users have no such attribute
	starts  []string // the roles of me at first
	create  text     // the rule of create_subject, if any
	modify  object   // the rules of modify_subject
	read    value    // the permission
}

func (s session) policy() object {
	roleSet := object{{"roles", text("set of role")}}
	attributes, ann, me := object{{"subject", roleSet}}, object{}, object{{"id", text("ann")}}
	rules := object{{"modify_subject", s.modify}}
	if s.allowed != nil {
		attributes, ann = slices.Insert(attributes, 0, member{"user", roleSet}), object{{"roles", texts(s.allowed)}}
	}
	if s.starts != nil {
		me = append(me, member{"roles", texts(s.starts)})
	}
	if s.create != "" {
		rules = slices.Insert(rules, 0, member{"create_subject", s.create})
	}
	return object{
		{"scopes", object{{"role", s.scope}}},
		{"attributes", attributes},
		{"rules", rules},
		{"permissions", object{{"read", s.read}}},
		{"users", object{{"ann", ann}}},
		{"subjects", object{{"me", me}}},
		{"objects", object{{"it", object{}}}},
	}
}

// wording is a way to say that a role is taken or dropped.
type wording struct {
	gain    string // a format, of the role
	drop    text
	oneRule bool // a single exists takes any role, in place of a rule for each
}

var (
	byEquality = wording{gain: "s'.roles == s.roles + {%s}", drop: "exists(r in s.roles, s'.roles == s.roles - {r})"}
	byBounds   = wording{gain: "s.roles <= s'.roles and s'.roles <= s.roles + {%s}", drop: "s'.roles <= s.roles"}
	byExists   = wording{gain: byEquality.gain, drop: byEquality.drop, oneRule: true}
	byIff      = wording{
		gain: "%[1]s in s'.roles and forall(x in role - {%[1]s}, x in s'.roles iff x in s.roles)",
		drop: "exists(r in s.roles, forall(x in role, x in s'.roles iff (x in s.roles and x != r)))",
	}
)

// gains says that a step adds a role and changes no other.
func (w wording) gains(role string) string { return fmt.Sprintf(w.gain, role) }

// taking lets a session take one of its user's roles if it meets a condition, which may be empty.
type taking struct{ role, condition string }

// takeRules writes the rules for some takings. The layout is a format that orders the three parts
// of each: that the user has the role, the condition, and the effect.
func (w wording) takeRules(in instance, layout string, takings []taking) object {
	var rules object
	var conditions []string
	for _, t := range takings {
		guard := ""
		if t.condition != "" {
			guard = t.condition + " and "
			conditions = append(conditions, fmt.Sprintf("(r == %s implies %s)", t.role, t.condition))
		}
		rules = append(rules, member{"take_" + t.role, textf(layout, t.role+" in u.roles and ", guard, w.gains(t.role))})
	}
	if w.oneRule {
		all := strings.Join(shuffled(conditions, in.random), " and ")
		return object{{"take", textf("exists(r in u.roles, %s and %s)", w.gains("r"), all)}}
	}
	return rules
}

// duty is separation of duty: roles come in pairs that exclude each other, and reading needs both
// roles of a pair. It is unsafe when one guard is missing.
func (w wording) duty(in instance) object {
	roles := in.names("r")
	var firsts, seconds []taking
	var read texts
	for i := 0; i+1 < in.n; i += 2 {
		a, b := roles[i], roles[i+1]
		firsts, seconds = append(firsts, taking{a, b + " not in s.roles"}), append(seconds, taking{b, a + " not in s.roles"})
		read = append(read, in.braces(a, b)+" <= s.roles")
	}
	if !in.safe {
		firsts[len(firsts)-1].condition = ""
	}
	modify := append(object{{"drop", w.drop}}, w.takeRules(in, "%s%s%s", append(firsts, seconds...))...)
	return session{scope: texts(roles), allowed: roles, create: "s.roles == {}", modify: modify, read: read}.policy()
}

// chain has roles that each require the one before, and reading needs the last, so the attack has
// N-1 steps. It is safe when the user may not take the middle role.
func (w wording) chain(in instance) object {
	roles := in.names("r")
	var takings []taking
	for i := 1; i < in.n; i++ {
		takings = append(takings, taking{roles[i], roles[i-1] + " in s.roles"})
	}
	return session{
		scope:   texts(roles),
		allowed: ifSafe(in, slices.Concat(roles[:in.n/2], roles[in.n/2+1:]), roles),
		starts:  roles[:1],
		modify:  append(w.takeRules(in, "%[2]s%[1]s%[3]s", takings), member{"drop", w.drop}),
		read:    text(roles[in.n-1] + " in s.roles"),
	}.policy()
}

// quota lets a session hold at most 4 roles, or 5 when unsafe. Reading needs any 5.
func quota(in instance) object {
	take := textf("size(s.roles) < %d and exists(r in role, s'.roles == s.roles + {r})", ifSafe(in, 4, 5))
	return session{scope: texts(in.names("r")), modify: object{{"take", take}, {"drop", byBounds.drop}}, read: text("size(s.roles) >= 5")}.policy()
}

// relay gives a role to a session that has the previous one and not the one before that. It is
// safe when one role in the middle cannot be dropped.
func relay(in instance) object {
	roles := in.names("r")
	droppable := ifSafe(in, "s.roles - "+in.braces(roles[in.n/2-1]), "s.roles")
	modify := object{{"drop", textf("exists(r in %s, s'.roles == s.roles - {r})", droppable)}}
	for i := 1; i < in.n; i++ {
		guard := roles[i-1] + " in s.roles"
		if i > 1 {
			guard += " and " + roles[i-2] + " not in s.roles"
		}
		modify = append(modify, member{"take_" + roles[i], textf("%s and %s", guard, byEquality.gains(roles[i]))})
	}
	return session{scope: texts(roles), starts: roles[:1], modify: modify, read: text(roles[in.n-1] + " in s.roles")}.policy()
}

// relayQuota is a chain of which a session may hold at most 2 roles, or 3 when unsafe. Reading
// needs the last 3.
func relayQuota(in instance) object {
	roles := in.names("r")
	modify := object{{"drop", byEquality.drop}}
	for i := 1; i < in.n; i++ {
		take := textf("%s in s.roles and size(s.roles) < %d and %s", roles[i-1], ifSafe(in, 2, 3), byEquality.gains(roles[i]))
		modify = append(modify, member{"take_" + roles[i], take})
	}
	read := text(in.braces(roles[in.n-3:]...) + " <= s.roles")
	return session{scope: texts(roles), starts: roles[:1], modify: modify, read: read}.policy()
}

// wall is a Chinese wall: a session may take one company of each class of 4, for good, and reading
// needs two of one class. It is unsafe when the guard of one company is missing.
func wall(in instance) object {
	const classSize = 4
	companies := in.names("c")
	unguarded := companies[(in.n/classSize-1)/2*classSize]
	var modify object
	var read texts
	for class := range slices.Chunk(companies, classSize) {
		held := "s.roles & " + in.braces(class...)
		read = append(read, "size("+held+") >= 2")
		for _, company := range class {
			guard := held + " == {} and "
			if !in.safe && company == unguarded {
				guard = ""
			}
			modify = append(modify, member{"advise_" + company, text(guard + byEquality.gains(company))})
		}
	}
	return session{scope: texts(companies), create: "s.roles == {}", modify: modify, read: read}.policy()
}

// counter increments a set as a binary number, and reading needs the highest bit. It is safe when
// the count stops just short of that.
func counter(in instance) object {
	bits := in.names("b")
	top := bits[in.n-1]
	increment := textf("exists(k in %s - s.roles, forall(j in role, j < k implies j in s.roles)"+
		" and forall(j in role, j in s'.roles iff (j == k or (j > k and j in s.roles))))",
		ifSafe(in, "role - "+in.braces(top), "role"))
	return session{scope: chainOf(bits...), modify: object{{"increment", increment}}, read: text(top + " in s.roles")}.policy()
}
