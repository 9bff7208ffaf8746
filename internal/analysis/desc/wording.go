package desc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Wording writes the attributes, sets and statements of one entity.
type Wording struct {
	cpl.Printer
	party model.Party
	shown int // values of a long set
}

// Showing returns a Wording that abridges sets of more than about so many values.
func (w Wording) Showing(values int) Wording { return Wording{w.Abridged(values), w.party, values} }

// Ref writes an attribute of the entity.
func (w Wording) Ref(attr *model.Attribute) string { return w.Reference(w.party, attr) }

// Values writes ascending values of an attribute as a set. A few are listed even if they are the
// whole scope, as the reader wants to know what they are.
func (w Wording) Values(attr *model.Attribute, values []int) string {
	const few = 8
	if len(values) <= few {
		return w.Literal(attr.Scope, values)
	}
	return w.Set(attr.Scope, values)
}

func (w Wording) term(t term) string {
	if t.isSet {
		return w.Values(t.attr, t.values)
	}
	return w.Value(t.attr.Scope, t.values[0])
}

// Sentence writes a statement once, with a variable in each gap that its cases fill differently.
func (w Wording) Sentence(s *Statement) string {
	var varying []int
	var scopes []*model.Scope
	for i, first := range s.cases[0] {
		scopes = append(scopes, first.attr.Scope)
		if slices.ContainsFunc(s.cases, func(terms []term) bool { return compareTerms(terms[i], first) != 0 }) {
			varying = append(varying, i)
		}
	}
	texts := mapped(s.cases[0], w.term)
	if len(varying) == 0 {
		return s.fill(texts)
	}
	for i, name := range w.Variables(len(varying), scopes) {
		texts[varying[i]] = name
	}
	tuple := func(texts []string) string {
		parts := mapped(varying, func(i int) string { return texts[i] })
		if len(parts) == 1 {
			return parts[0]
		}
		return "(" + strings.Join(parts, ", ") + ")"
	}
	// A case takes about twice the room of a value.
	cases := w.Abridged(w.shown/2).List(len(s.cases), "cases", func(i int) string { return tuple(mapped(s.cases[i], w.term)) })
	return fmt.Sprintf("%s, for each %s of %s", s.fill(texts), tuple(texts), cases)
}
