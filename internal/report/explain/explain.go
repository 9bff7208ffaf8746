package explain

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Invariant words an invariant, one statement a line, with lemmas that differ only in their values
// folded into one. Long lists of values are abridged unless full is set.
func Invariant(p *model.Policy, q model.Query, inv *invariant.Invariant, full bool) []string {
	w := newWording(p, q, inv.Abstraction, full)
	var groups []*group
	byShape := map[string]*group{}
	never := map[invariant.Fact]bool{}
	for _, lemma := range simplify(inv.Lemmas) {
		lemma = slices.SortedStableFunc(slices.Values(lemma), compareConditions)
		if len(lemma) == 1 && lemma[0].IsFact() {
			never[lemma[0].Fact()] = true
		}
		shape, values := shapeOf(lemma)
		if byShape[shape] == nil {
			byShape[shape] = &group{lemma: lemma}
			groups = append(groups, byShape[shape])
		}
		byShape[shape].rows = append(byShape[shape].rows, values)
	}
	var lines []line
	for _, g := range groups {
		slices.SortFunc(g.rows, slices.Compare)
		w.sole = g.soleAttribute()
		for _, text := range w.fold(g, never) {
			lines = append(lines, line{text, w.sole})
		}
	}
	if len(lines) == 0 {
		return []string{"no lemma is needed: the permission's rules can never hold for this check"}
	}
	return w.foldAttributes(lines)
}

// compareConditions orders a lemma's conditions by all but their values first, so that like lemmas get
// one shape. Negated ones come last, as they become the conclusion.
func compareConditions(a, b invariant.Condition) int {
	rank := func(c invariant.Condition) []int {
		fact, attr := mentioned(c)[0], -1
		fact.Negated = c.Negated != (fact.Negated && !isRelation(c))
		if fact.Attr != nil {
			attr = fact.Attr.Index
		}
		return []int{bit(fact.Negated), int(fact.Component.Kind), fact.Component.Index, attr, len(c.Facts)}
	}
	return cmp.Or(slices.Compare(rank(a), rank(b)), cmp.Compare(mentioned(a)[0].Value, mentioned(b)[0].Value))
}

func bit(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// group is lemmas of one shape. A row has the value of each of a lemma's facts, in order.
type group struct {
	lemma invariant.Lemma
	rows  [][]int
}

// shapeOf splits a lemma into its values and all the rest. The shape also says which values are equal,
// so that two places that share a variable in one lemma of a group do so in all.
func shapeOf(lemma invariant.Lemma) (string, []int) {
	type scoped struct {
		scope *model.Scope
		value int
	}
	var shape []byte
	add := func(numbers ...int) {
		for _, n := range numbers {
			shape = binary.AppendVarint(shape, int64(n))
		}
	}
	var values []int
	firstAt := map[scoped]int{}
	for _, c := range lemma {
		add(len(c.Facts), c.AtLeast, bit(c.Negated))
		if isRelation(c) {
			shape = append(shape, measured(c)...)
		}
		if c.Above != nil {
			add(int(c.Above.Gap))
		}
		for _, fact := range foldable(c) {
			add(int(fact.Component.Kind), fact.Component.Index, bit(fact.Negated), bit(fact.Attr != nil))
			if fact.Attr != nil {
				key := scoped{fact.Attr.Scope, fact.Value}
				if _, seen := firstAt[key]; !seen {
					firstAt[key] = len(values)
				}
				add(fact.Attr.Index, firstAt[key])
			}
			values = append(values, fact.Value)
		}
	}
	return string(shape), values
}

func (g *group) facts() []invariant.Fact {
	var facts []invariant.Fact
	for _, c := range g.lemma {
		facts = append(facts, foldable(c)...)
	}
	return facts
}

// fold words a group with a variable for each column that varies. never has the facts that a lemma of
// their own rules out.
func (w *wording) fold(g *group, never map[invariant.Fact]bool) []string {
	const (
		mostVariables = 8 // with more, a statement is harder to read than its cases
		fewestTuples  = 4 // fewer cases of several variables are shorter when written out
	)
	facts := g.facts()
	var columns []int // the first column of each variable
	var scopes []*model.Scope
	variableOf := make([]int, len(facts))
	for i, fact := range facts {
		if fact.Attr != nil {
			scopes = append(scopes, fact.Attr.Scope)
		}
		variableOf[i] = -1
		if !slices.ContainsFunc(g.rows, func(row []int) bool { return row[i] != g.rows[0][i] }) {
			continue
		}
		variableOf[i] = slices.IndexFunc(columns, func(j int) bool {
			return facts[j].Attr.Scope == fact.Attr.Scope && g.rows[0][j] == g.rows[0][i]
		})
		if variableOf[i] < 0 {
			variableOf[i], columns = len(columns), append(columns, i)
		}
		if len(columns) > mostVariables {
			break
		}
	}
	names := make([]string, len(facts))
	if len(columns) == 0 {
		return []string{w.statement(g.lemma, g.rows[0], names, "")}
	}
	if len(columns) > mostVariables || len(columns) != 1 && len(g.rows) < fewestTuples {
		lines := make([]string, len(g.rows))
		for i, row := range g.rows {
			lines[i] = w.statement(g.lemma, row, names, "")
		}
		return lines
	}
	variables := w.Variables(len(columns), scopes)
	for i, variable := range variableOf {
		if variable >= 0 {
			names[i] = variables[variable]
		}
	}
	if len(columns) == 1 {
		scope := facts[columns[0]].Attr.Scope
		domain := g.domain(columns[0], variableOf, never)
		if len(g.lemma) == 1 && len(facts) == 1 && !facts[0].Attr.IsSet && !g.lemma[0].Fact().Negated {
			return []string{w.excluded(facts[0], domain)}
		}
		return []string{w.statement(g.lemma, g.rows[0], names, variables[0]+" in "+w.Set(scope, domain))}
	}
	tuples := w.List(len(g.rows), "cases", func(row int) string {
		values := make([]string, len(columns))
		for i, column := range columns {
			values[i] = w.Value(facts[column].Attr.Scope, g.rows[row][column])
		}
		return "(" + strings.Join(values, ", ") + ")"
	})
	return []string{w.statement(g.lemma, g.rows[0], names, "("+strings.Join(variables, ", ")+") in {"+tuples+"}")}
}

// domain lists the values of a group's one variable. If the statement holds for all the others too,
// because one of its facts never does, that is the whole scope.
func (g *group) domain(column int, variableOf []int, never map[invariant.Fact]bool) []int {
	facts := g.facts()
	var listed, all []int
	for _, row := range g.rows {
		listed = append(listed, row[column])
	}
	slices.Sort(listed)
	listed = slices.Compact(listed)
	if len(g.lemma) == 1 || slices.ContainsFunc(g.lemma, func(c invariant.Condition) bool { return !c.IsFact() }) {
		return listed
	}
	for value := range facts[column].Attr.Scope.Len() {
		_, covered := slices.BinarySearch(listed, value)
		for i, c := range g.lemma {
			fact := c.Fact()
			fact.Value = value
			covered = covered || variableOf[i] == 0 && never[fact]
		}
		if !covered {
			return listed
		}
		all = append(all, value)
	}
	return all
}
