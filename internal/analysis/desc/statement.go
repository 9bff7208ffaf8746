package desc

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// gap marks the place of a term in a form. No name has it, as it is not UTF-8.
const gap = "\xff"

// Statement is a formula that holds for each of some ways to fill its gaps.
type Statement struct {
	form  string
	cases [][]term
	// within is set if the statement says that a member of the first set is in the second.
	within [2]*model.Attribute
}

// term is a value, or a set of ascending values.
type term struct {
	attr   *model.Attribute
	values []int
	isSet  bool
}

func valueTerm(attr *model.Attribute, value int) term  { return term{attr, []int{value}, false} }
func setTerm(attr *model.Attribute, values []int) term { return term{attr, values, true} }

func statementOf(form string, terms ...term) *Statement {
	return &Statement{form: form, cases: [][]term{terms}}
}

func (d *Description) sizeStatement(a *Attribute, members []int, relation string, size int) *Statement {
	if len(a.Free) == 0 && len(a.Tied) == len(members) {
		return statementOf(fmt.Sprintf("size(%s) %s %d", d.Ref(a.Attribute), relation, size+len(a.Always)))
	}
	return statementOf(fmt.Sprintf("size(%s & %s) %s %d", d.Ref(a.Attribute), gap, relation, size), setTerm(a.Attribute, members))
}

func (d *Description) atomStatement(attr *model.Attribute, values []int) *Statement {
	if len(values) == 1 {
		return statementOf(d.Has(attr, d.Ref(attr), gap, false), valueTerm(attr, values[0]))
	}
	return statementOf(d.Ref(attr)+" in "+gap, setTerm(attr, values))
}

// exclusionStatement says that some choices are never all made, without a negation if it can.
func (d *describer) exclusionStatement(choices []choice) *Statement {
	choices = slices.Clone(choices)
	slices.SortFunc(choices, func(a, b choice) int { return compareCells(a.cell, b.cell) })
	var given, implied []choice
	for _, ch := range choices {
		if ch.attr.IsSet && ch.options[0] == absent {
			implied = append(implied, ch)
		} else {
			given = append(given, ch)
		}
	}
	for i := len(given) - 1; i >= 0 && len(implied) == 0; i-- {
		if ch := given[i]; !ch.attr.IsSet {
			given, implied = slices.Delete(given, i, i+1), []choice{ch}
		}
	}
	for i, ch := range implied {
		implied[i].options = slices.DeleteFunc(slices.Clone(d.possible[ch.cell]), func(option int) bool {
			_, chosen := slices.BinarySearch(ch.options, option)
			return chosen
		})
	}
	var forms []string
	var terms []term
	for _, ch := range slices.Concat(given, implied) {
		part := d.choiceStatement(ch)
		forms, terms = append(forms, part.form), append(terms, part.cases[0]...)
	}
	s := statementOf(d.Implication(forms[:len(given)], forms[len(given):]), terms...)
	if len(given) != 1 || len(implied) != 1 {
		return s
	}
	if a, b := given[0], implied[0]; a.attr.IsSet && b.attr.IsSet && a.attr.Scope == b.attr.Scope && a.member == b.member {
		s.within = [2]*model.Attribute{a.attr, b.attr}
	}
	return s
}

// choiceStatement says that an atom has one of the chosen options, or that a member is present.
func (d *describer) choiceStatement(ch choice) *Statement {
	if ch.attr.IsSet {
		return statementOf(d.Has(ch.attr, d.Ref(ch.attr), gap, false), valueTerm(ch.attr, ch.member))
	}
	return d.atomStatement(ch.attr, mapped(ch.options, func(option int) int { return ch.values[option] }))
}

// merge makes one statement of all those with one form.
func (d *Description) merge(statements []*Statement) (merged []*Statement) {
	type kind struct {
		form   string
		within [2]*model.Attribute
	}
	byKind := map[kind]*Statement{}
	for _, s := range statements {
		if known := byKind[kind{s.form, s.within}]; known != nil {
			known.cases = append(known.cases, s.cases...)
		} else {
			byKind[kind{s.form, s.within}], merged = s, append(merged, s)
		}
	}
	for i, s := range merged {
		slices.SortFunc(s.cases, func(a, b []term) int { return slices.CompareFunc(a, b, compareTerms) })
		if s.within[0] != nil {
			merged[i] = d.subsetStatement(s)
		}
	}
	return merged
}

func compareTerms(a, b term) int {
	return cmp.Or(cmp.Compare(len(a.values), len(b.values)), slices.Compare(a.values, b.values))
}

// subsetStatement rewords a statement about members, for whole sets if it holds of the others too.
func (d *Description) subsetStatement(s *Statement) *Statement {
	part, whole := s.within[0], s.within[1]
	members := mapped(s.cases, func(terms []term) int { return terms[0].values[0] })
	covered := slices.Concat(members, d.Attributes[part.Index].Never, d.Attributes[whole.Index].Always)
	if model.SetOf(covered...).Len() == part.Scope.Len() {
		return statementOf(d.Ref(part) + " <= " + d.Ref(whole))
	}
	if len(members) == 1 {
		return s
	}
	return statementOf(d.Ref(part)+" & "+gap+" <= "+d.Ref(whole), setTerm(part, members))
}

// Conditions gives the whole description as CPL formulas, which every member meets. If the
// description is Exact, no other state meets them all.
func (d *Description) Conditions() []string {
	var statements []*Statement
	for _, a := range d.Attributes {
		if !a.IsSet {
			statements = append(statements, d.atomStatement(a.Attribute, slices.Concat(a.Always, a.Free, a.Tied)))
			continue
		}
		if len(a.Always) > 0 {
			statements = append(statements, statementOf(gap+" <= "+d.Ref(a.Attribute), setTerm(a.Attribute, a.Always)))
		}
		if len(a.Never) > 0 {
			statements = append(statements, statementOf(d.Ref(a.Attribute)+" & "+gap+" == {}", setTerm(a.Attribute, a.Never)))
		}
	}
	for _, f := range d.Families {
		statements = append(statements, f.Statements...)
	}
	formulas := []string{}
	for _, s := range statements {
		for _, terms := range s.cases {
			formulas = append(formulas, s.fill(mapped(terms, d.term)))
		}
	}
	return formulas
}

// fill puts one text in each gap.
func (s *Statement) fill(texts []string) string {
	formula := s.form
	for _, text := range texts {
		formula = strings.Replace(formula, gap, text, 1)
	}
	return formula
}
