package policytest

import (
	"encoding/json"
	"fmt"
	"strings"
)

// modification writes a rule as guards, an effect on some attributes, and a frame condition for the
// others. It adds its effects to made.
func (d *draft) modification(actor, party string, made effects) string {
	before, both := d.sees(actor, party), d.sees(actor, party, party+"'")
	var parts, changing, kept []string
	if len(made["s"]) > 0 && (d.chance(65) || d.scarceFact != "") {
		parts = append(parts, d.recent(made["s"]))
	}
	if party == "o" && len(made["o"]) > 0 && d.chance(55) {
		parts = append(parts, d.recent(made["o"]))
	}
	if d.chance(35) {
		parts = append(parts, before.formula(d.IntN(3)))
	}
	chosen := d.IntN(len(d.attrs[party]))
	for i, attr := range d.attrs[party] {
		old, next := party+"."+attr.name, party+"'."+attr.name
		isWide := attr.isSet && len(attr.scope.values) > narrowScope
		switch {
		case i == chosen || d.chance(15):
			effect, fact := before.namedEffect(party, attr)
			if (!isWide || d.unbounded) && d.chance(40) {
				effect = both.openEffect(old, next, attr)
			}
			parts, made[party] = append(parts, effect), append(made[party], fact)
		case isWide || d.chance(93):
			kept = append(kept, both.keeps(old, next, attr))
			continue
		}
		changing = append(changing, old)
	}
	if d.chance(60) {
		kept = []string{"only(" + strings.Join(changing, ", ") + ")"}
	}
	parts = append(parts, kept...)
	if d.chance(20) {
		parts = append(parts, both.formula(d.between(1, 3)))
	}
	d.Shuffle(len(parts), func(i, j int) { parts[i], parts[j] = parts[j], parts[i] })
	return strings.Join(parts, " and ")
}

// keeps says, in one of several wordings, that an attribute stays as it is.
func (w writer) keeps(old, next string, attr term) string {
	switch {
	case w.chance(70):
		return next + " == " + old
	case attr.scope.isNumber:
		return pick(w.draft, fmt.Sprintf("%[1]s <= %[2]s and not %[1]s < %[2]s", old, next), fmt.Sprintf("%s in {%s}", next, old))
	case attr.isSet:
		return pick(w.draft, fmt.Sprintf("forall(y in %s, y in %s iff y in %s)", attr.scope.name, next, old),
			fmt.Sprintf("%[1]s <= %[2]s and %[2]s <= %[1]s", old, next))
	}
	return pick(w.draft, fmt.Sprintf("not (%s != %s)", old, next), fmt.Sprintf("{%s} <= {%s}", next, old))
}

// namedEffect changes an attribute at one value, mostly in a way that differs from the initial
// state of s1 or doc. It also returns the fact that holds afterwards.
func (w writer) namedEffect(party string, attr term) (effect, fact string) {
	old, next := party+"."+attr.name, party+"'."+attr.name
	initial := map[string]map[string]json.RawMessage{"s": w.Subjects["s1"], "o": w.Objects["doc"]}[party][attr.name]
	hasAtFirst := func(value string) bool { return strings.Contains(string(initial), `"`+value+`"`) }
	value := pick(w.draft, attr.scope.values...)
	if !attr.isSet {
		for tries := 0; tries < 3 && hasAtFirst(value); tries++ {
			value = pick(w.draft, attr.scope.values...)
		}
		return next + " == " + value, old + " == " + value
	}
	wordings, fact := []string{
		"NEXT == OLD + {VALUE}", "NEXT == OLD + {VALUE}", "OLD <= NEXT and NEXT <= OLD + {VALUE}",
		"NEXT - {VALUE} == OLD - {VALUE}", "forall(y in SET, y in NEXT iff (y in OLD or y == VALUE))",
	}, value+" in "+old
	if hasAtFirst(value) != w.chance(12) {
		wordings, fact = []string{
			"NEXT == OLD - {VALUE}", "NEXT + {VALUE} == OLD", "NEXT == OLD & (SET - {VALUE})",
		}, value+" not in "+old
	}
	return fill(pick(w.draft, wordings...), old, next, attr.scope.name, value), fact
}

// openEffect constrains an attribute by any terms, primed ones included.
func (w writer) openEffect(old, next string, attr term) string {
	s := attr.scope
	switch {
	case w.chance(25):
		return "(" + w.comparison(term{next, s, attr.isSet}) + pick(w.draft, " and ", " and ", " or ", " iff ") + w.formula(1) + ")"
	case !attr.isSet:
		return pick(w.draft, w.compared(next, old, s.ordered), next+" == "+w.atom(s), next+" in "+w.set(s, 1))
	}
	return fill(pick(w.draft,
		"exists(y in SET, NEXT == OLD + {y})", "exists(y in SET, NEXT == OLD - {y})",
		"exists(y in OLD, exists(z in SET, NEXT == OLD - {y} + {z}))",
		"NEXT <= OLD + SET", "NEXT < OLD", "NEXT == SET", "NEXT == OLD + {VALUE}",
		"OLD <= NEXT and size(NEXT - OLD) <= 1", "size(NEXT) == size(OLD)",
		"forall(y in NEXT, y in OLD or y in SET)", "not exists(y in OLD, y not in NEXT)",
	), old, next, w.anchoredSet(s, 1), w.atom(s))
}

func fill(wording, old, next, set, value string) string {
	return strings.NewReplacer("OLD", old, "NEXT", next, "SET", set, "VALUE", value).Replace(wording)
}
