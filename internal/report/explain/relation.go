package explain

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// isRelation tells that a condition is about whole attributes: it compares numbers, or it counts several
// sets or a term over them. Such a condition is never folded with others that differ in a value.
func isRelation(c invariant.Condition) bool {
	const fewFacts = 8 // a count of no more is as well read fact by fact
	return c.Above != nil || len(c.Minus) > 0 || slices.ContainsFunc(c.Facts, func(f invariant.Fact) bool {
		return f.All != nil || len(c.Facts) > fewFacts && (f.Attr != c.Facts[0].Attr || f.Component != c.Facts[0].Component)
	})
}

// foldable lists the facts of a condition whose values may become variables.
func foldable(c invariant.Condition) []invariant.Fact {
	if isRelation(c) {
		return nil
	}
	return c.Facts
}

// mentioned lists the plain facts under a condition. A number stands as a fact with any value.
func mentioned(c invariant.Condition) (facts []invariant.Fact) {
	if !isRelation(c) {
		return c.Facts
	}
	if c.Above != nil {
		for _, number := range []invariant.Number{c.Above.Left, c.Above.Right} {
			if number.Attr != nil {
				facts = append(facts, invariant.Fact{Component: number.Component, Attr: number.Attr})
			}
		}
	}
	for _, f := range slices.Concat(c.Facts, c.Minus) {
		if f.All == nil {
			facts = append(facts, f)
		} else {
			facts = append(facts, mentioned(invariant.Condition{Facts: *f.All})...)
		}
	}
	return facts
}

// measured is equal for two conditions that put bounds on the same count or difference.
func measured(c invariant.Condition) string {
	var key func(facts []invariant.Fact) string
	key = func(facts []invariant.Fact) string {
		names := make([]string, len(facts))
		for i, f := range facts {
			names[i] = fmt.Sprintf("%d %d %p %d %t", f.Component.Kind, f.Component.Index, f.Attr, f.Value, f.Negated)
			if f.All != nil {
				names[i] += key(*f.All)
			}
		}
		slices.Sort(names)
		return "(" + strings.Join(names, ",") + ")"
	}
	if c.Above != nil {
		numbers := mentioned(c)
		return key(numbers[:1]) + ">" + key(numbers[1:])
	}
	return key(c.Facts) + "-" + key(c.Minus)
}

// relation words such a condition without its own negation, or the opposite of that.
func (s *sentence) relation(c invariant.Condition, opposite bool) string {
	if above := c.Above; above != nil {
		numbers := mentioned(c)
		left := s.attribute(numbers[0]) + pick(opposite, " <= ", " > ")
		if above.Right.Attr == nil {
			return left + s.Value(above.Left.Attr.Scope, int(above.Gap))
		}
		return left + s.attribute(numbers[1]) + pick(above.Gap == 0, "", " + "+strconv.FormatUint(above.Gap, 10))
	}
	left, right, excess := s.total(c.Facts), s.total(c.Minus), c.AtLeast-1
	switch {
	case len(c.Minus) == 0:
		return left + pick(opposite, fmt.Sprint(" <= ", excess), fmt.Sprint(" >= ", c.AtLeast))
	case excess >= 0:
		return left + pick(opposite, " <= ", " > ") + right + plus(excess)
	}
	return right + pick(opposite, " > ", " <= ") + left + plus(-c.AtLeast)
}

func plus(n int) string { return pick(n == 0, "", fmt.Sprint(" + ", n)) }

// term is a set that has a value as a member exactly if some fact holds or, with isComplement, fails.
type term struct {
	text                     string
	scope                    *model.Scope
	isComplement, isCompound bool
}

func (t term) operand() string { return pick(t.isCompound, "("+t.text+")", t.text) }

// termOf gives a fact's term and value. It fails unless the whole fact is about that one value.
func (s *sentence) termOf(f invariant.Fact) (t term, value int, ok bool) {
	if f.All == nil {
		if f.Attr == nil {
			return term{}, 0, false
		}
		return term{pick(f.Attr.IsSet, s.attribute(f), "{"+s.attribute(f)+"}"), f.Attr.Scope, f.Negated, false}, f.Value, true
	}
	var within, outside []string
	for i, conjunct := range *f.All {
		part, partValue, ok := s.termOf(conjunct)
		if !ok || i > 0 && (part.scope != t.scope || partValue != value) {
			return term{}, 0, false
		}
		t.scope, value = part.scope, partValue
		if part.isComplement {
			outside = append(outside, part.operand())
		} else {
			within = append(within, part.operand())
		}
	}
	slices.Sort(within)
	slices.Sort(outside)
	t.isCompound, t.isComplement = true, f.Negated != (len(within) == 0)
	t.text = strings.Join(outside, " + ")
	if len(within) > 0 {
		t.text = strings.Join(append([]string{strings.Join(within, " & ")}, outside...), " - ")
	}
	return t, value, t.scope != nil
}

// total words the number of facts that hold, as a sum of sizes as far as the facts make up sets.
func (s *sentence) total(facts []invariant.Fact) string {
	var terms []term
	var others []invariant.Fact
	among, seen := map[term][]int{}, map[term]map[int]bool{}
	for _, f := range facts {
		t, value, ok := s.termOf(f)
		if !ok || seen[t][value] {
			others = append(others, f)
			continue
		}
		if seen[t] == nil {
			terms, seen[t] = append(terms, t), map[int]bool{}
		}
		among[t], seen[t][value] = append(among[t], value), true
	}
	var parts []string
	for _, t := range terms {
		slices.Sort(among[t])
		parts = append(parts, s.size(t, s.Set(t.scope, among[t])))
	}
	if len(others) > 0 || len(parts) == 0 {
		parts = append(parts, "count("+s.List(len(others), "facts", func(i int) string { return s.formula(others[i]) })+")")
	}
	return strings.Join(parts, " + ")
}

// size counts the members of a term among some values.
func (s *sentence) size(t term, among string) string {
	switch {
	case t.isComplement:
		return "size(" + among + " - " + t.operand() + ")"
	case strings.HasPrefix(among, "{"):
		return "size(" + t.operand() + " & " + among + ")"
	case among == t.scope.Name:
		return "size(" + t.text + ")"
	}
	// It is the scope less some values, and so the term can take the scope's place.
	return "size(" + t.operand() + strings.TrimPrefix(among, t.scope.Name) + ")"
}

func (s *sentence) formula(f invariant.Fact) string {
	if f.All == nil {
		return s.fact(f, "", f.Negated)
	}
	conjuncts := make([]string, len(*f.All))
	for i, conjunct := range *f.All {
		conjuncts[i] = s.formula(conjunct)
	}
	return pick(f.Negated, "not (", "(") + s.All(conjuncts) + ")"
}
