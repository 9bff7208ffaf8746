package policytest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// writer writes random formulas over the terms in sight. One side of every comparison has a term or
// a scope's name in it, so that the literals have a scope.
type writer struct {
	*draft
	terms     []term
	modified  string // the party that only(…) may speak of, if any
	variables int
}

// sees returns a writer for the given parties: u, s, s', o and o'.
func (d *draft) sees(parties ...string) writer {
	w := writer{draft: d}
	for _, party := range parties {
		kind, primed := strings.CutSuffix(party, "'")
		if primed {
			w.modified = kind
		}
		if kind != "o" {
			w.terms = append(w.terms, term{party + ".id", d.ids, false})
		}
		for _, attr := range d.attrs[kind] {
			t := term{party + "." + attr.name, attr.scope, attr.isSet}
			w.terms = append(w.terms, t, t) // twice as likely as an id
		}
	}
	return w
}

func (w writer) termsOf(s *scope, isSet bool) []term {
	return slices.DeleteFunc(slices.Clone(w.terms), func(t term) bool { return t.scope != s || t.isSet != isSet })
}

func (w writer) scopeForSets() *scope {
	return pick(w.draft, slices.DeleteFunc(slices.Clone(w.terms), func(t term) bool { return t.scope.isNumber })...).scope
}

// spelled picks the plain spelling of an operator, or now and then its mathematical symbol.
func (w writer) spelled(plain, symbol string) string {
	if w.chance(8) {
		return symbol
	}
	return plain
}

func (w writer) formula(depth int) string {
	if depth <= 0 {
		return w.comparison(pick(w.draft, w.terms...))
	}
	switch w.IntN(12) {
	case 0, 1:
		return w.spelled("not", "¬") + " (" + w.formula(depth-1) + ")"
	case 2, 3:
		return w.joined(w.spelled("and", "∧"), w.between(2, 3), depth)
	case 4, 5:
		return w.joined(w.spelled("or", "∨"), w.between(2, 3), depth)
	case 6:
		return w.joined("implies", w.between(2, 3), depth)
	case 7:
		return w.joined("iff", 2, depth)
	case 8, 9, 10:
		if w.variables < 2 {
			return w.quantifier(depth)
		}
	}
	switch attrs := w.attrs[w.modified]; {
	case len(attrs) > 0 && w.chance(40):
		return fmt.Sprintf("only(%s.%s)", w.modified, pick(w.draft, attrs...).name)
	case w.chance(20):
		return pick(w.draft, "true", "false")
	}
	return w.defined(w.formula(depth - 1))
}

func (w writer) joined(operator string, count, depth int) string {
	parts := make([]string, count)
	for i := range parts {
		parts[i] = w.formula(w.IntN(depth))
	}
	if w.chance(10) { // one node in two places
		parts[0] = w.defined(parts[0])
		parts[count-1] = "(" + parts[0] + " iff " + parts[count-1] + ")"
	}
	return "(" + strings.Join(parts, " "+operator+" ") + ")"
}

// defined moves a formula or a term into a define, unless it may have a free variable.
func (w writer) defined(text string) string {
	if w.variables > 0 {
		return text
	}
	name := "def" + strconv.Itoa(len(w.Define))
	w.Define[name] = text
	return name
}

func (w writer) quantifier(depth int) string {
	s := w.scopeForSets()
	domain := w.anchoredSet(s, 1)
	w.variables++
	variable := term{"x" + strconv.Itoa(w.variables), s, false}
	w.terms = slices.Concat(w.terms, []term{variable, variable, variable})
	body := w.comparison(variable)
	if w.chance(20) {
		domain, body = w.literal(w.literalValues(s)), variable.name+" in "+w.anchoredSet(s, 1)
		if domain == "{}" {
			domain = s.name
		}
	}
	if depth > 1 || w.chance(50) {
		body += pick(w.draft, " and ", " or ", " implies ", " iff ") + w.formula(depth-1)
	}
	return fmt.Sprintf("%s(%s in %s, %s)", pick(w.draft, "exists", "forall"), variable.name, domain, body)
}

// comparison writes a formula without connectives about a term.
func (w writer) comparison(t term) string {
	if !t.isSet {
		if w.chance(45) && (!t.scope.isNumber || w.chance(40)) {
			return w.membership(t.name, w.set(t.scope, 1))
		}
		return w.compared(t.name, w.atom(t.scope), t.scope.ordered)
	}
	set := w.combined(t.name, t.scope, 1)
	switch w.IntN(10) {
	case 0, 1, 2, 3:
		return w.membership(w.atom(t.scope), set)
	case 4, 5:
		limit := pick(w.draft, w.IntN(3), w.IntN(len(t.scope.values)+2), len(t.scope.values)/2)
		return w.compared("size("+set+")", strconv.Itoa(limit), true)
	case 6:
		return w.compared("size("+set+")", "size("+w.anchoredSet(w.scopeForSets(), 1)+")", true)
	case 7:
		return set + pick(w.draft, " ⊂ ", " ⊆ ", " ⊈ ", " <= ", " <= ", " == ") + w.set(t.scope, 2)
	}
	return w.compared(set, w.set(t.scope, 2), true)
}

func (w writer) membership(atom, set string) string {
	if w.chance(60) {
		return atom + " " + w.spelled("in", "∈") + " " + set
	}
	return atom + " " + w.spelled("not in", "∉") + " " + set
}

func (w writer) compared(left, right string, ordered bool) string {
	operators := []string{"==", w.spelled("!=", "≠")}
	if ordered {
		operators = append(operators, "<", ">", w.spelled("<=", "≤"), w.spelled(">=", "≥"))
	}
	if w.chance(30) {
		left, right = right, left
	}
	return left + " " + pick(w.draft, operators...) + " " + right
}

func (w writer) constant(s *scope) string {
	value := pick(w.draft, s.values...)
	if w.chance(10) {
		return strconv.Quote(value)
	}
	return value
}

func (w writer) atom(s *scope) string {
	if terms := w.termsOf(s, false); len(terms) > 0 && w.chance(55) {
		return pick(w.draft, terms...).name
	}
	return w.constant(s)
}

func (w writer) set(s *scope, depth int) string {
	switch {
	case !s.isNumber && w.chance(55):
		return w.anchoredSet(s, depth)
	case w.chance(10):
		return w.defined(w.literal(w.literalValues(s)))
	}
	members := w.literalValues(s)
	for range w.IntN(3) {
		members = append(members, w.atom(s))
	}
	return w.literal(members)
}

func (w writer) literalValues(s *scope) []string {
	return w.some(s.values, pick(w.draft, 0, 100/len(s.values), 50, 90))
}

func (w writer) literal(members []string) string {
	w.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
	return "{" + strings.Join(members, ", ") + "}"
}

// anchoredSet writes a set whose scope the type checker can tell without a context, unlike that of
// {a, b}.
func (w writer) anchoredSet(s *scope, depth int) string {
	anchor := s.name
	if sets, atoms := w.termsOf(s, true), w.termsOf(s, false); len(sets) > 0 && w.chance(75) {
		anchor = pick(w.draft, sets...).name
	} else if len(atoms) > 0 && w.chance(50) {
		anchor = "{" + pick(w.draft, atoms...).name + ", " + w.atom(s) + "}"
	}
	return w.combined(anchor, s, depth)
}

// combined sometimes joins a set with another, by a union, a difference or an intersection.
func (w writer) combined(set string, s *scope, depth int) string {
	if depth <= 0 || w.chance(65) {
		return set
	}
	left, right := set, w.set(s, depth-1)
	if w.chance(30) {
		left, right = right, left
	}
	return "(" + left + " " + pick(w.draft, w.spelled("+", "∪"), "-", w.spelled("&", "∩")) + " " + right + ")"
}
