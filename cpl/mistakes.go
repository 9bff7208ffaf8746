package cpl

import (
	"fmt"

	"github.com/abacsym/abacsym/internal/policy/model"
)

func (c *Checker) unknownAttribute(party model.Party, name *expr, s site) {
	message := fmt.Sprintf("unknown %s attribute %q", party.Kind(), name.text)
	if whole := hyphenated(s.source.Text[name.start:]); c.attributesOf(party)[whole] != nil {
		c.fail(s, name.span, message, fmt.Sprintf("put a name with a hyphen in double quotes: %q", whole))
		return
	}
	c.failMisspelling(name, s, c.attributeOffers(party), message, "declare it under attributes")
}

// hyphenated returns the words joined by hyphens that text starts with.
func hyphenated(text string) string {
	return text[:prefixLength(text[:min(len(text), 200)], func(r rune) bool { return r == '-' || isWordRune(r) })]
}

// wrongSort reports that e is not what its place calls for.
func (c *Checker) wrongSort(e *expr, s site, found, wanted sort) {
	if found == sortInvalid {
		c.faulty = true
		return
	}
	if e.kind == exprWord && c.meaning(e.text, s) == "" && !isTruth(e.text) {
		c.unknownName(e, s, wanted)
		return
	}
	hint := ""
	switch {
	case found == sortAtom && wanted == sortSet:
		hint = "put it in braces to make a set of one value"
	case found == sortSize && wanted == sortSet:
		hint = `there is no arithmetic on sizes; "s'.a gains one value" is s.a <= s'.a and size(s'.a - s.a) == 1`
	case found == sortFormula && wanted == sortSet:
		hint = `formulas are joined with "and" and "or"`
	case wanted == sortFormula:
		hint = "compare it with something"
	}
	c.fail(s, e.span, fmt.Sprintf("%s is %s, but %s is needed here", s.quote(e), found, wanted), hint)
}

func (c *Checker) unknownName(e *expr, s site, wanted sort) {
	if c.declared.Incomplete {
		c.faulty = true
		return
	}
	hint := ""
	if wanted == sortSet && c.isValue(e.text) {
		hint = fmt.Sprintf("a set of one value is written {%s}", e.text)
	}
	c.failMisspelling(e, s, c.offersFor(e, s), fmt.Sprintf("%s is needed here, but %q is not the name of one", wanted, e.text), hint)
}

// meaning says what a bare word is the name of, or returns "" if it can only be a value.
func (c *Checker) meaning(word string, s site) string {
	_, isScope := c.declared.Scopes[word]
	switch {
	case s.lookUp(word) != nil:
		return "variable"
	case c.defines[word] != nil:
		return "define"
	case isScope:
		return "scope"
	}
	return ""
}

// ambiguous reports a bare word that is both a name and a value of scope.
func (c *Checker) ambiguous(e *expr, s site, scope *model.Scope) bool {
	if e.kind != exprWord || scope == nil || s.preset {
		return false
	}
	meaning := c.meaning(e.text, s)
	if meaning == "" || !hasValue(scope, e.text) {
		return false
	}
	c.fail(s, e.span, fmt.Sprintf("%q is ambiguous: it is both a value of %s and the name of a %s", e.text, scope.Name, meaning),
		fmt.Sprintf("write the value in double quotes, or give the %s another name", meaning))
	return true
}

// unknownValue reports a literal that none of the scopes has.
func (c *Checker) unknownValue(e *expr, s site, message string, scopes ...*model.Scope) {
	hint := ""
	if len(scopes) == 1 {
		hint = scopes[0].Choices(e.text)
	}
	c.failMisspelling(e, s, c.offersFor(e, s, scopes...), message, hint)
}
