package cpl

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// A Printer writes the pieces of a formula, so that the parser reads them back with the same meaning.
// It works on text and not on trees, because reports put words of their own where a formula would
// have a party or a value. Like its constructor, it is for abacsym's own packages.
type Printer struct {
	// names has the words that the policy declares: true for a scope, and false for a define, which
	// hides a scope of its name.
	names map[string]bool
	shown int // items of a long list
}

// NewPrinter returns a Printer that writes lists in full. An importer, which has no policy yet,
// passes an empty one.
func NewPrinter(policy *model.Policy) Printer {
	p := Printer{names: map[string]bool{"UId": true}, shown: math.MaxInt}
	for _, scope := range policy.Scopes {
		p.names[scope.Name] = true
	}
	for _, define := range policy.Defines {
		p.names[define.Name] = false
	}
	return p
}

// Abridged returns a Printer that cuts a long list after so many items. What it cuts is no formula.
func (p Printer) Abridged(shown int) Printer {
	p.shown = shown
	return p
}

// isTaken tells whether a word means something in the language or in the policy.
func (p Printer) isTaken(word string) bool {
	_, declared := p.names[word]
	return declared || isReserved(word)
}

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// Quoted writes a value so that no name can be mistaken for it.
func (Printer) Quoted(value string) string { return `"` + escapes.Replace(value) + `"` }

// Value writes a value of a scope, without quotes if it cannot be taken for anything else.
func (p Printer) Value(scope *model.Scope, value int) string {
	text := scope.Text(value)
	if (scope.Range != nil || isWord(text)) && !p.isTaken(text) {
		return text
	}
	return p.Quoted(text)
}

// Attribute writes the name of an attribute as it stands after the dot, where even a keyword may.
func (p Printer) Attribute(attr *model.Attribute) string {
	if isWord(attr.Name) {
		return attr.Name
	}
	return p.Quoted(attr.Name)
}

// Reference writes an attribute of a party, such as s'.roles.
func (p Printer) Reference(party model.Party, attr *model.Attribute) string {
	return party.String() + "." + p.Attribute(attr)
}

// Identifier returns text if that is free to name a scope or a define, and otherwise a word like it.
func (p Printer) Identifier(text string) string {
	name := strings.Map(func(r rune) rune {
		if isWordRune(r) {
			return r
		}
		return '_'
	}, text)
	switch {
	case name == "" || isDigit(rune(name[0])):
		return "_" + name
	case p.isTaken(name):
		return name + "_"
	}
	return name
}

// Variables gives n of x, y, z, x2, y2 and so on that are neither names nor values of the scopes.
func (p Printer) Variables(n int, scopes []*model.Scope) (names []string) {
	const letters = "xyz"
	for i := 0; len(names) < n; i++ {
		name := letters[i%len(letters):][:1]
		if i >= len(letters) {
			name += strconv.Itoa(i/len(letters) + 1)
		}
		if !p.isTaken(name) && !slices.ContainsFunc(scopes, func(scope *model.Scope) bool { return hasValue(scope, name) }) {
			names = append(names, name)
		}
	}
	return names
}

// List joins n items with commas. If it is abridged, it ends by counting them with the plural noun.
func (p Printer) List(n int, noun string, item func(int) string) string {
	const fewestCut = 3 // fewer items take no more room than the remark
	var items []string
	for i := range n {
		if i == p.shown && n-i >= fewestCut {
			items = append(items, fmt.Sprintf("… %d %s in all", n, noun))
			break
		}
		items = append(items, item(i))
	}
	return strings.Join(items, ", ")
}

// Literal writes some values of a scope in braces.
func (p Printer) Literal(scope *model.Scope, values []int) string {
	return "{" + p.List(len(values), "values", func(i int) string { return p.Value(scope, values[i]) }) + "}"
}

// Set writes ascending values of a scope, as the scope less the others if those are under half as many.
// The result needs no parentheses in a comparison, after "&" or before "-".
func (p Printer) Set(scope *model.Scope, values []int) string {
	if scope.IsWide() {
		return p.Literal(scope, values)
	}
	missing := scope.Len() - len(values)
	switch isNameable := p.names[scope.Name] && isWord(scope.Name) && !isReserved(scope.Name); {
	case !isNameable || 2*missing >= len(values):
		return p.Literal(scope, values)
	case missing == 0:
		return scope.Name
	}
	return scope.Name + " - " + p.Literal(scope, complement(scope, values))
}

func complement(scope *model.Scope, ascending []int) (others []int) {
	for value := range scope.Len() {
		if _, listed := slices.BinarySearch(ascending, value); !listed {
			others = append(others, value)
		}
	}
	return others
}

// Has says that an attribute, written as reference, has a value or a member, or that it has not.
func (Printer) Has(attr *model.Attribute, reference, value string, negated bool) string {
	switch {
	case attr.IsSet && negated:
		return value + " not in " + reference
	case attr.IsSet:
		return value + " in " + reference
	case negated:
		return reference + " != " + value
	}
	return reference + " == " + value
}

// HasNone says that an atomic attribute has none of some ascending values, by naming the values
// that are left if those are no more.
func (p Printer) HasNone(attr *model.Attribute, reference string, values []int) string {
	var others []int
	if attr.Scope.Last() <= 2*uint64(len(values)) {
		others = complement(attr.Scope, values)
	}
	switch {
	case len(others) == 1:
		return p.Has(attr, reference, p.Value(attr.Scope, others[0]), false)
	case len(others) > 0 && len(others) <= len(values):
		return reference + " in " + p.Set(attr.Scope, others)
	}
	return reference + " not in " + p.Set(attr.Scope, values)
}

// All joins formulas that bind at least as tightly as "and".
func (Printer) All(formulas []string) string {
	if len(formulas) == 0 {
		return "true"
	}
	return strings.Join(formulas, " and ")
}

// Implication says that if all the premises hold, some conclusion does. Either list may be empty.
func (p Printer) Implication(premises, conclusions []string) string {
	switch {
	case len(conclusions) == 0:
		return "not (" + p.All(premises) + ")"
	case len(premises) == 0:
		return strings.Join(conclusions, " or ")
	}
	return p.All(premises) + " implies " + strings.Join(conclusions, " or ")
}
