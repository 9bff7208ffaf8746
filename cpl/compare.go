package cpl

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// largestNumber stands for every greater number in a comparison of sizes, since no set comes near it.
const largestNumber = 1 << 30

// A comparison is a relation between two terms, with the sides in the model's order.
type comparison struct {
	at          span
	site        site
	relation    model.Relation
	left, right *expr
	setsOnly    bool
}

// comparison builds e from the three relations of the model, by swapping its sides or negating it.
func (c *Checker) comparison(e *expr, s site) model.Formula {
	k := comparison{at: e.span, site: s, left: e.args[0], right: e.args[1], setsOnly: e.operator >= tokenSubset}
	switch e.operator {
	case tokenLess, tokenGreater, tokenSubset:
		k.relation = model.Less
	case tokenLessEq, tokenGreaterEq, tokenSubsetEq, tokenNotSubsetEq:
		k.relation = model.LessEq
	default:
	}
	if e.operator == tokenGreater || e.operator == tokenGreaterEq {
		k.left, k.right = k.right, k.left
	}
	var f model.Formula
	if e.operator == tokenIn || e.operator == tokenNotIn {
		f = c.membership(k)
	} else {
		f = c.relation(k)
	}
	if e.operator == tokenNotIn || e.operator == tokenNotEqual || e.operator == tokenNotSubsetEq {
		return &model.Not{Arg: f}
	}
	return f
}

func (c *Checker) membership(k comparison) model.Formula {
	s := k.site
	left, right := c.shapeOf(k.left, s), c.shapeOf(k.right, s)
	if c.ambiguous(k.left, s, right.scope.known()) {
		return nil
	}
	if left.sort == sortSet {
		c.fail(s, k.left.span, s.quote(k.left)+` is a set, but "in" needs a single value on its left`, `write "<=" for a subset`)
	} else if left.sort != sortAtom {
		c.wrongSort(k.left, s, left.sort, sortAtom)
	}
	if right.sort != sortSet {
		c.wrongSort(k.right, s, right.sort, sortSet)
	}
	if left.sort != sortAtom || right.sort != sortSet {
		return nil
	}
	member := &model.Member{}
	either := &model.Or{Args: []model.Formula{member}} // holds the place while the scope may yet prove wide
	c.inCommonScope(k, left, right, func(scope *model.Scope) {
		member.Elem, member.Set, member.Scope = c.atom(k.left, s, scope), c.set(k.right, s, scope), scope
		if literal, ok := member.Set.(*model.SetLiteral); !ok {
			c.admitSets(k.right, s, scope)
		} else if scope.IsWide() {
			either.Args = equalities(member.Elem, literal, scope)
			if c.defineNamed(k.right, s) != nil {
				c.work += len(either.Args) // each use of the define gets its own
			}
		}
	})
	if scope := member.Scope; scope != nil && scope.IsWide() || scope == nil && slices.ContainsFunc(c.scopes, (*model.Scope).IsWide) {
		return either
	}
	return member
}

// equalities compares a value with each member of a set in braces.
func equalities(value model.Atom, set *model.SetLiteral, scope *model.Scope) (each []model.Formula) {
	add := func(member model.Atom) {
		each = append(each, &model.CompareAtoms{Relation: model.Equal, Left: value, Right: member, Scope: scope})
	}
	for _, constant := range set.Constants {
		add(&model.Constant{Value: constant})
	}
	for _, other := range set.Others {
		add(other)
	}
	return each
}

// inCommonScope calls build with the scope of both sides, once that is known.
func (c *Checker) inCommonScope(k comparison, left, right shape, build func(*model.Scope)) {
	s := k.site
	cell, ok := unify(left.scope, right.scope)
	if !ok {
		c.fail(s, k.at, fmt.Sprintf("cannot compare across scopes: %s has the scope %s, and %s has the scope %s",
			s.quote(k.left), left.scope.known().Name, s.quote(k.right), right.scope.known().Name), "")
		return
	}
	ordered := left.sort == sortAtom && k.relation != model.Equal
	c.whenKnown(postponed{scope: cell, site: s, terms: []*expr{k.left, k.right}, ordered: ordered, build: build})
}

func (c *Checker) relation(k comparison) model.Formula {
	s := k.site
	left, right := c.shapeOf(k.left, s), c.shapeOf(k.right, s)
	switch {
	case left.sort == sortInvalid || right.sort == sortInvalid:
		c.faulty = true
	case right.sort == sortAtom && c.ambiguous(k.left, s, right.scope.known()):
	case left.sort == sortAtom && c.ambiguous(k.right, s, left.scope.known()):
	case left.sort == sortFormula || right.sort == sortFormula:
		c.fail(s, k.at, "formulas cannot be compared", `write "iff" to say that two formulas agree`)
	case left.sort == sortSet && right.sort == sortSet:
		f := &model.CompareSets{Relation: k.relation}
		c.inCommonScope(k, left, right, func(scope *model.Scope) {
			c.admitSets(k.left, s, scope)
			f.Left, f.Right, f.Scope = c.set(k.left, s, scope), c.set(k.right, s, scope), scope
		})
		return f
	case k.setsOnly:
		c.fail(s, k.at, s.source.Text[k.at.start:k.at.end]+" compares sets only", `write "<" or "<=" for values and sizes`)
	case left.sort == sortSize || right.sort == sortSize || c.arePlainNumbers(k):
		f := &model.CompareSizes{Relation: k.relation}
		c.size(&f.Left, k.left, left, s)
		c.size(&f.Right, k.right, right, s)
		return f
	case left.sort == sortSet:
		c.setAgainstValue(k, k.left, k.right)
	case right.sort == sortSet:
		c.setAgainstValue(k, k.right, k.left)
	default:
		return c.compareAtoms(k, left, right)
	}
	return nil
}

// setAgainstValue reports a comparison of a set with a single value.
func (c *Checker) setAgainstValue(k comparison, set, value *expr) {
	s := k.site
	message := fmt.Sprintf("cannot compare a single value with a set: %s is a value, and %s is a set", s.quote(value), s.quote(set))
	hint := `write "in" for membership, or put the value in braces`
	if _, ok := c.number(value, s); ok {
		c.fail(s, value.span, message, "count the members with size(…), or put the value in braces")
		return
	}
	c.failTerm(value, s, message, hint)
}

// failTerm reports a term of the wrong sort. A word that names nothing may be a misspelt name.
func (c *Checker) failTerm(e *expr, s site, message, hint string) {
	if e.kind == exprWord && c.meaning(e.text, s) == "" {
		c.failMisspelling(e, s, c.offersFor(e, s), message, hint)
	} else {
		c.fail(s, e.span, message, hint)
	}
}

func (c *Checker) compareAtoms(k comparison, left, right shape) model.Formula {
	s := k.site
	f := &model.CompareAtoms{Relation: k.relation}
	c.inCommonScope(k, left, right, func(scope *model.Scope) {
		f.Left, f.Right, f.Scope = c.atom(k.left, s, scope), c.atom(k.right, s, scope), scope
		if k.relation != model.Equal && scope.Order == model.Unordered {
			c.fail(s, k.at, fmt.Sprintf("the scope %s has no order, so its values compare only with == and !=", scope.Name),
				"declare it as a chain, a range, or values with an order")
		}
	})
	return f
}

// arePlainNumbers tells whether both sides are integers in their usual spelling. It reports a scope
// that has both and orders them otherwise, since then nobody can tell which order was meant.
func (c *Checker) arePlainNumbers(k comparison) bool {
	left, leftOK := c.number(k.left, k.site)
	right, rightOK := c.number(k.right, k.site)
	leftText, rightText := c.resolved(k.left, k.site).text, c.resolved(k.right, k.site).text
	if !leftOK || !rightOK || max(left, right) == largestNumber || leftText != strconv.Itoa(left) || rightText != strconv.Itoa(right) {
		return false
	}
	for _, scope := range c.scopes {
		i, hasLeft := scope.Index(leftText)
		j, hasRight := scope.Index(rightText)
		if hasLeft && hasRight && scope.Order != model.Unordered && k.relation != model.Equal && scope.Holds(model.Less, i, j) != (left < right) {
			c.fail(k.site, k.at, fmt.Sprintf("the scope %s does not order %s and %s as numbers, so this comparison is ambiguous", scope.Name, leftText, rightText),
				"put both in quotes to compare them as values of the scope")
			break
		}
	}
	return true
}

// resolved follows e through the defines that it names.
func (c *Checker) resolved(e *expr, s site) *expr {
	for d := c.defineNamed(e, s); d != nil && d.body != nil; d = c.defineNamed(e, s) {
		e = d.body
	}
	return e
}

// number reads e as a whole number, if it is one and names nothing.
func (c *Checker) number(e *expr, s site) (int, bool) {
	e = c.resolved(e, s)
	if e.kind != exprWord || !isNumber(e.text) || c.meaning(e.text, s) != "" {
		return 0, false
	}
	n, err := strconv.Atoi(e.text)
	if err != nil {
		return largestNumber, true
	}
	return min(n, largestNumber), true
}

// size fills in one side of a comparison of sizes.
func (c *Checker) size(side *model.Size, e *expr, found shape, s site) {
	if n, ok := c.number(e, s); ok {
		side.Number = n
		return
	}
	if found.sort != sortSize {
		c.failTerm(e, s, fmt.Sprintf("a size compares with a whole number or another size, and %s is neither", s.quote(e)), "")
		return
	}
	c.whenKnown(postponed{scope: found.scope, site: s, terms: []*expr{e}, build: func(scope *model.Scope) {
		c.admitSets(e, s, scope)
		side.Set, side.Scope = c.set(e, s, scope), scope
	}})
}
