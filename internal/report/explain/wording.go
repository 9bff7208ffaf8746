package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// wording writes lemmas much as a policy's formulas are written: o is the object, s the checked
// subject, and t any other subject of a pool.
type wording struct {
	cpl.Printer
	policy      *model.Policy
	query       model.Query
	abstraction system.Abstraction

	members []string         // by pool: the subjects that it stands for
	sole    *model.Attribute // the attribute to write as soleMark
}

// shownItems is how much of a long list is shown without --full.
const shownItems = 6

func newWording(p *model.Policy, q model.Query, abstraction system.Abstraction, full bool) *wording {
	w := &wording{Printer: cpl.NewPrinter(p), policy: p, query: q, abstraction: abstraction}
	if !full {
		w.Printer = w.Abridged(shownItems)
	}
	w.members = w.describePools()
	return w
}

// excluded says that the atomic attribute of a fact has none of some values.
func (w *wording) excluded(like invariant.Fact, values []int) string {
	s := sentence{wording: w}
	if like.Component.Kind == system.PoolComponent {
		s.pools = []int{like.Component.Index}
	}
	return s.quantified("", w.HasNone(like.Attr, s.attribute(like), values))
}

// sentence is one lemma being worded.
type sentence struct {
	*wording
	pools []int // those it speaks of
}

// statement words a lemma of a group's shape. row has the value of each fact, and variables has a
// name for those that the binder ranges over, or else "".
func (w *wording) statement(lemma invariant.Lemma, row []int, variables []string, binder string) string {
	s := sentence{wording: w}
	described := map[system.Component]bool{}
	for _, c := range lemma {
		for _, fact := range mentioned(c) {
			described[fact.Component] = described[fact.Component] || fact.Attr != nil
			if fact.Component.Kind == system.PoolComponent && fact.Attr != nil && !slices.Contains(s.pools, fact.Component.Index) {
				s.pools = append(s.pools, fact.Component.Index)
			}
		}
	}
	// The conditions never hold together, so the plain ones imply one of those that are negated.
	var given, denied, then []string
	for _, c := range lemma {
		n := len(foldable(c))
		values, names := row[:n], variables[:n]
		row, variables = row[n:], variables[n:]
		switch single := n == 1; {
		case c.Negated != (single && c.Facts[0].Negated):
			then = append(then, s.condition(c, values, names, false))
		case single && c.Facts[0].Attr == nil && described[c.Facts[0].Component]:
			// "For every subject" says that it exists.
		default:
			given, denied = append(given, s.condition(c, values, names, false)), append(denied, s.condition(c, values, names, true))
		}
	}
	if len(then) == 0 {
		given, then = given[:len(given)-1], denied[len(denied)-1:]
	}
	return s.quantified(binder, s.Implication(given, then))
}

func (s *sentence) quantified(binder, text string) string {
	var binders []string
	for _, pool := range s.pools {
		binders = append(binders, "subject "+s.entity(system.Component{Kind: system.PoolComponent, Index: pool})+" "+s.members[pool])
	}
	if binder != "" {
		binders = append(binders, binder)
	}
	if len(binders) == 0 {
		return text
	}
	return "for every " + strings.Join(binders, " and every ") + ": " + text
}

func (s *sentence) attribute(f invariant.Fact) string {
	return s.entity(f.Component) + "." + pick(f.Attr == s.sole, soleMark, s.Attribute(f.Attr))
}

func (s *sentence) entity(component system.Component) string {
	switch component.Kind {
	case system.ObjectComponent:
		return "o"
	case system.PoolComponent:
		if len(s.pools) > 1 {
			return "t" + strconv.Itoa(1+slices.Index(s.pools, component.Index))
		}
		return "t"
	case system.TrackedComponent:
		if subject := s.abstraction.Tracked[component.Index]; subject != s.query.Subject {
			return s.Quoted(subject.Name)
		}
	case system.HolderComponent:
	}
	return "s"
}

// condition words a condition without its own negation, or the opposite of that.
func (s *sentence) condition(c invariant.Condition, values []int, variables []string, opposite bool) string {
	if isRelation(c) {
		return s.relation(c, opposite)
	}
	value := func(i int) string { return cmp.Or(variables[i], s.Value(c.Facts[i].Attr.Scope, values[i])) }
	fact := func(i int, negated bool) string {
		f := c.Facts[i]
		f.Value = values[i]
		return s.fact(f, variables[i], negated)
	}
	if len(c.Facts) == 1 {
		return fact(0, opposite)
	}
	first, ascending := c.Facts[0], slices.Compact(slices.Sorted(slices.Values(values)))
	bound := pick(opposite, fmt.Sprint("<= ", c.AtLeast-1), fmt.Sprint(">= ", c.AtLeast))
	// Only distinct members of one set can be counted by size(…).
	if len(ascending) < len(values) || slices.ContainsFunc(c.Facts, func(f invariant.Fact) bool {
		return f.Component != first.Component || f.Attr != first.Attr || f.Attr == nil || !f.Attr.IsSet || f.Negated != first.Negated
	}) {
		return "count(" + s.List(len(c.Facts), "facts", func(i int) string { return fact(i, c.Facts[i].Negated) }) + ") " + bound
	}
	among := s.Set(first.Attr.Scope, ascending)
	if slices.Max(variables) != "" {
		among = "{" + s.List(len(values), "values", value) + "}"
	}
	return s.size(term{text: s.attribute(first), scope: first.Attr.Scope, isComplement: first.Negated}, among) + " " + bound
}

// fact words a plain fact, with a variable in place of its value unless that is "".
func (s *sentence) fact(f invariant.Fact, variable string, negated bool) string {
	if f.Attr == nil {
		return pick(negated, "no", "some") + " subject " + s.members[f.Component.Index] + " has existed"
	}
	return s.Has(f.Attr, s.attribute(f), cmp.Or(variable, s.Value(f.Attr.Scope, f.Value)), negated)
}

func pick(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}
