package policytest

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A set over more values than this is only ever changed at values that a rule names, which keeps
// the number of reachable states small.
const narrowScope = 4

// Random writes a small valid JSON policy with six checks, whose expect means nothing. The same
// seed gives the same policy. Together they use all of CPL, and nearly all are within the explicit
// engine's default limit.
func Random(seed uint64) []byte { return newDraft(seed).searchable() }

func (d *draft) searchable() []byte {
	users := d.between(1, 3)
	d.addIDs(users + pick(d, 0, 0, 1))
	for range d.between(1, 3) {
		d.addScope(pick(d, 1, 2, 2, 3, 3, 3, 3, 4))
	}
	for _, party := range []string{"u", "s", "o"} {
		room := 48 // states of one entity
		for range pick(d, 1, 2, 2, 3) {
			s, isSet := pick(d, slices.Concat(d.scopes, d.scopes, []*scope{d.ids})...), d.chance(55)
			isSet = isSet && !s.isNumber
			states := len(s.values)
			if isSet {
				states = 1 << states
			}
			if room >= states {
				d.addAttribute(party, s, isSet)
				room /= states
			}
		}
	}
	if d.chance(10) {
		wide := d.addListed(d.between(20, 40))
		for _, party := range pick(d, []string{"u", "s"}, []string{"o"}, []string{"u", "s", "o"}) {
			d.addAttribute(party, wide, true)
		}
	}
	scarce := d.chance(20)
	subjects := d.between(1, 3)
	if scarce {
		subjects = pick(d, 1, 1, 2, 3, 4)
	}
	d.populate(users, subjects)

	made := effects{}
	if scarce {
		d.addScarceRules(made)
	} else {
		for range pick(d, 0, 1, 1, 2) {
			d.addRule("create_subject", d.creation())
		}
		for range pick(d, 0, 1, 2, 3, 4, 5) {
			d.addRule("modify_subject", d.modification("u", "s", made))
		}
	}
	for range pick(d, 0, 1, 2, 3, 4, 5) {
		d.addRule("modify_object", d.modification("s", "o", made))
	}
	if d.chance(10) {
		d.addRule("create_object", d.sees("s", "o").formula(1))
	}
	for _, name := range numbered("p", 1, 3) {
		for range pick(d, 1, 1, 1, 2) {
			d.Permissions[name] = append(d.Permissions[name], d.permission(made))
		}
	}
	d.addChecks()
	if d.style == confinedRanges {
		d.confine()
	}
	return encode(d)
}

func (d *draft) addRule(op, rule string) { d.Rules[op] = append(d.Rules[op], rule) }

// populate adds users, subjects and the object. Some are alike, and some subjects have no user.
func (d *draft) populate(users, subjects int) {
	for i, name := range d.ids.values[:users] {
		d.Users[name] = d.entity("u", 70)
		if i > 0 && d.chance(35) {
			d.Users[name] = d.Users[d.ids.values[i-1]]
		}
	}
	for i, name := range numbered("s", 1, subjects) {
		subject := d.entity("s", 20)
		subject["id"] = encode(pick(d, slices.Concat(d.ids.values, d.ids.values[:users])...))
		d.Subjects[name] = subject
		if i > 0 && d.chance(20) {
			d.Subjects[name] = d.Subjects["s1"]
		}
	}
	d.Objects["doc"] = d.entity("o", 25)
}

func (d *draft) addChecks() {
	for _, permission := range slices.Sorted(maps.Keys(d.Permissions)) {
		d.Checks["subject-"+permission] = map[string]string{"subject": "s1", "object": "doc", "permission": permission}
		user := pick(d, slices.Sorted(maps.Keys(d.Users))...)
		d.Checks["user-"+permission] = map[string]string{"user": user, "object": "doc", "permission": permission}
	}
}

// effects are the facts that the rules so far can bring about, by party: "s" or "o". Later rules
// and permissions ask for them, which makes attacks take several steps.
type effects map[string][]string

// recent picks a fact, more likely a late one.
func (d *draft) recent(facts []string) string {
	return facts[max(d.IntN(len(facts)), d.IntN(len(facts)))]
}

// permission writes a rule that mostly asks for the effects of other rules.
func (d *draft) permission(made effects) string {
	var parts []string
	for _, facts := range [][]string{made["s"], made["o"], made["o"], made["s"]} {
		if len(facts) > 0 && d.chance(65) {
			parts = append(parts, d.recent(facts))
		}
	}
	if d.scarceFact != "" && len(made["o"]) > 0 && d.chance(70) {
		parts = []string{d.scarceFact, d.recent(made["o"])}
	}
	if len(parts) == 0 || d.chance(40) {
		parts = append(parts, d.sees("s", "o").formula(d.IntN(3)))
	}
	return strings.Join(parts, " and ")
}

// creation writes a rule of create_subject, which leaves most attributes little choice.
func (d *draft) creation() string {
	w := d.sees("u", "s")
	parts := []string{"true"}
	if d.chance(50) {
		parts[0] = w.formula(d.IntN(3))
	}
	for _, attr := range d.attrs["s"] {
		switch name := "s." + attr.name; {
		case len(attr.scope.values) > narrowScope && attr.isSet:
			parts = append(parts, fmt.Sprintf("%s <= {%s}", name, w.constant(attr.scope)))
		case d.chance(25):
		case attr.isSet:
			parts = append(parts, name+pick(d, " == {}", " == {}", " <= "+d.sees("u").set(attr.scope, 1)))
		default:
			parts = append(parts, name+" == "+d.sees("u").atom(attr.scope))
		}
	}
	return strings.Join(parts, " and ")
}

// addScarceRules makes the initial subjects scarce: they move through phases and cannot go back,
// and the policy has no rule to create others. That is where the two semantics differ.
func (d *draft) addScarceRules(made effects) {
	phase := d.addScope(d.between(2, 3))
	d.addAttribute("s", phase, false)
	name := d.attrs["s"][len(d.attrs["s"])-1].name
	for _, subject := range slices.Sorted(maps.Keys(d.Subjects)) {
		d.Subjects[subject][name] = encode(phase.values[0])
		if subject != "s1" && d.chance(50) { // perhaps further on, perhaps without a user
			d.Subjects[subject] = maps.Clone(d.Subjects[subject])
			d.Subjects[subject]["id"] = encode(d.ids.values[len(d.ids.values)-1])
			d.Subjects[subject][name] = encode(pick(d, phase.values...))
		}
	}
	d.scarceFact = fmt.Sprintf("s.%s == %s", name, phase.values[0])
	for i, value := range phase.values[1:] {
		from := pick(d, phase.values[:i+1]...)
		d.addRule("modify_subject", fmt.Sprintf("s.%[1]s == %[2]s and s'.%[1]s == %[3]s and only(s.%[1]s)", name, from, value))
		made["s"] = append(made["s"], fmt.Sprintf("s.%s == %s", name, value))
	}
}
