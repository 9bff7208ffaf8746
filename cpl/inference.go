package cpl

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// A sort is the kind of thing that an expression stands for.
type sort uint8

const (
	sortInvalid sort = iota // its mistake is reported already
	sortFormula
	sortAtom
	sortSet
	sortSize
)

func (s sort) String() string {
	return [...]string{"a mistake", "a formula", "a single value", "a set", "a size"}[s]
}

// A shape is the type of an expression, as far as the expression itself shows it.
type shape struct {
	sort  sort
	scope *scopeCell // nil if the term holds only literals; for a size, that of its set
}

// A scopeCell is a scope that may not be known yet. Cells that must be equal are linked to one root.
type scopeCell struct {
	link  *scopeCell
	scope *model.Scope
}

// root finds the cell that stands for all those linked to c, and halves the path to it.
func (c *scopeCell) root() *scopeCell {
	for c.link != nil {
		c.link = cmp.Or(c.link.link, c.link)
		c = c.link
	}
	return c
}

func (c *scopeCell) known() *model.Scope {
	if c == nil {
		return nil
	}
	return c.root().scope
}

// unify makes two cells equal. It fails if they hold different scopes.
func unify(a, b *scopeCell) (*scopeCell, bool) {
	if a == nil || b == nil {
		return cmp.Or(a, b), true
	}
	a, b = a.root(), b.root()
	switch {
	case a == b:
	case b.scope == nil:
		b.link = a
	case a.scope == nil:
		a.link = b
	default:
		return a, a.scope == b.scope
	}
	return a, true
}

// shapeOf finds the sort and scope of e, and reports the mistakes that prevent that.
func (c *Checker) shapeOf(e *expr, s site) shape {
	switch e.kind {
	case exprQuoted:
		return shape{sort: sortAtom}
	case exprWord:
		return c.shapeOfWord(e, s)
	case exprAttribute:
		attribute := c.attribute(e, s)
		switch {
		case attribute == nil:
			return shape{}
		case attribute.IsSet:
			return shape{sortSet, &scopeCell{scope: attribute.Scope}}
		}
		return shape{sortAtom, &scopeCell{scope: attribute.Scope}}
	case exprSet:
		return c.shapeOfParts(e, s, sortAtom)
	case exprSum, exprIntersection:
		if whole := s.source.Text[e.start:e.end]; c.isHyphenatedValue(e, s) && hyphenated(whole) == whole {
			c.fail(s, e.span, fmt.Sprintf("%s reads as a difference of sets", whole), fmt.Sprintf("write a value with a hyphen in double quotes: %q", whole))
			return shape{}
		}
		if e.kind == exprSum && c.isArithmetic(e, s) {
			c.fail(s, e.span, `there is no arithmetic: "+" and "-" are for sets`, "compare the numbers instead, as in o'.n > o.n")
			return shape{}
		}
		return c.shapeOfParts(e, s, sortSet)
	case exprSize:
		set := c.shapeOf(e.args[0], s)
		if set.sort != sortSet {
			c.wrongSort(e.args[0], s, set.sort, sortSet)
			return shape{}
		}
		return shape{sortSize, set.scope}
	default:
		return shape{sort: sortFormula}
	}
}

// isHyphenatedValue tells whether an operand of e is a word that names nothing, as in team-a.
func (c *Checker) isHyphenatedValue(e *expr, s site) bool {
	return slices.ContainsFunc(e.args, func(arg *expr) bool { return arg.kind == exprWord && c.meaning(arg.text, s) == "" })
}

// isArithmetic tells whether the operands of a sum are all single values, and one is of a range.
func (c *Checker) isArithmetic(sum *expr, s site) (hasRange bool) {
	for _, arg := range sum.args {
		if arg.kind != exprWord && arg.kind != exprAttribute {
			return false
		}
		operand := c.shapeOf(arg, s)
		if operand.sort != sortAtom {
			return false
		}
		hasRange = hasRange || operand.scope.known() != nil && operand.scope.known().Range != nil
	}
	return hasRange
}

func (c *Checker) shapeOfWord(e *expr, s site) shape {
	if d := c.defineNamed(e, s); d != nil {
		return expand(c, e, s, nil, &d.shapes, c.shapeOf)
	}
	v := s.lookUp(e.text)
	scope, isScope := c.declared.Scopes[e.text]
	switch {
	case v != nil && v.scope != nil:
		return shape{sortAtom, v.scope}
	case v == nil && scope != nil:
		return shape{sortSet, &scopeCell{scope: scope}}
	case v != nil || isScope:
		c.faulty = true
		return shape{}
	}
	return shape{sort: sortAtom}
}

// shapeOfParts handles a set that is made of members or of other sets.
func (c *Checker) shapeOfParts(e *expr, s site, wanted sort) shape {
	whole := shape{sort: sortSet}
	for _, arg := range e.args {
		part := c.shapeOf(arg, s)
		if wanted == sortAtom && arg.kind == exprWord && part.sort != sortAtom && part.sort != sortInvalid {
			continue // it may be meant as a value; atom tells, once the scope is known
		}
		if part.sort != wanted {
			c.wrongSort(arg, s, part.sort, wanted)
			whole.sort = sortInvalid
			continue
		}
		var ok bool
		whole.scope, ok = unify(whole.scope, part.scope)
		if !ok {
			if !c.ambiguous(arg, s, whole.scope.known()) {
				c.fail(s, arg.span, fmt.Sprintf("%s has the scope %s, but the rest of this set has the scope %s",
					s.quote(arg), part.scope.known().Name, whole.scope.known().Name), "")
			}
			whole.sort = sortInvalid
		}
	}
	return whole
}

// postponed is a node that can be built only when the scope of its terms is known.
type postponed struct {
	scope   *scopeCell
	site    site
	terms   []*expr
	ordered bool // the terms are compared by order, so it matters which scope they get
	build   func(*model.Scope)
}

// whenKnown builds a node at once if its scope is known, and otherwise at the end of the rule.
func (c *Checker) whenKnown(p postponed) {
	if scope := p.scope.known(); scope != nil {
		p.build(scope)
		return
	}
	p.scope = cmp.Or(p.scope, &scopeCell{})
	c.postponed = append(c.postponed, p)
}

// buildPostponed ends a rule. Where no use has given a scope, the literals have to tell it.
func (c *Checker) buildPostponed() {
	if len(c.postponed) == 0 {
		return
	}
	groups := map[*scopeCell][]postponed{}
	for _, p := range c.postponed {
		groups[p.scope.root()] = append(groups[p.scope.root()], p)
	}
	for _, p := range c.postponed {
		root := p.scope.root()
		if group, first := groups[root]; first && root.scope == nil {
			root.scope = c.scopeOfLiterals(group)
			delete(groups, root)
		}
		if root.scope != nil {
			p.build(root.scope)
		}
	}
	c.postponed = nil
}

// scopeOfLiterals finds a scope that has all the literals of a group, or returns nil. Which one it
// is matters only if they are compared by order, and all ranges agree about that. It prefers one
// that sets can be made of.
func (c *Checker) scopeOfLiterals(group []postponed) *model.Scope {
	candidates := c.scopes
	for _, p := range group {
		for _, term := range p.terms {
			candidates = c.narrow(candidates, term, p.site)
			if len(candidates) == 0 {
				c.faulty = true
				return nil
			}
		}
	}
	candidates = slices.Concat(
		slices.DeleteFunc(slices.Clone(candidates), (*model.Scope).IsWide),
		slices.DeleteFunc(slices.Clone(candidates), func(s *model.Scope) bool { return !s.IsWide() }))
	at := slices.IndexFunc(group, func(p postponed) bool { return p.ordered })
	ordered := slices.DeleteFunc(slices.Clone(candidates), func(s *model.Scope) bool { return s.Order == model.Unordered })
	if at < 0 || len(ordered) == 0 {
		return candidates[0]
	}
	for _, rival := range ordered[1:] {
		if ordered[0].Range == nil || rival.Range == nil {
			c.fail(group[at].site, group[at].terms[0].span,
				fmt.Sprintf("these values could be ordered by the scope %s or by %s", ordered[0].Name, rival.Name),
				"compare with an attribute, or name the scope as in exists(x in "+ordered[0].Name+" & {…}, …)")
			return nil
		}
	}
	return ordered[0]
}

// narrow keeps the candidates that have every literal of e.
func (c *Checker) narrow(candidates []*model.Scope, e *expr, s site) []*model.Scope {
	if d := c.defineNamed(e, s); d != nil {
		fitting := expand(c, e, s, nil, &d.fitting, func(body *expr, s site) []*model.Scope { return c.narrow(c.scopes, body, s) })
		if c.faulty {
			return nil
		}
		return c.keep(candidates, e, s, func(scope *model.Scope) bool { return slices.Contains(fitting, scope) })
	}
	switch {
	case e.kind == exprQuoted || e.kind == exprWord && s.lookUp(e.text) == nil:
		return c.keep(candidates, e, s, func(scope *model.Scope) bool { return hasValue(scope, e.text) })
	case e.kind == exprSet || e.kind == exprSize || e.kind == exprSum || e.kind == exprIntersection:
		for i := 0; i < len(e.args) && len(candidates) > 0; i++ {
			candidates = c.narrow(candidates, e.args[i], s)
		}
	}
	return candidates
}

func hasValue(scope *model.Scope, text string) bool {
	_, ok := scope.Index(text)
	return ok
}

// keep gives the candidates that e fits, and reports e if there are none.
func (c *Checker) keep(candidates []*model.Scope, e *expr, s site, fits func(*model.Scope) bool) []*model.Scope {
	var kept []*model.Scope
	for _, scope := range candidates {
		if fits(scope) {
			kept = append(kept, scope)
		}
	}
	switch {
	case len(kept) > 0 || len(c.scopes) < len(c.declared.Scopes): // it may belong to a scope that has a mistake
	case slices.ContainsFunc(c.scopes, fits):
		c.fail(s, e.span, fmt.Sprintf("%s is not in the scope %s of the values before it", s.quote(e), candidates[0].Name), "")
	default:
		c.unknownValue(e, s, s.quote(e)+" is not a value of any scope", candidates...)
	}
	return kept
}
