package cpl

import (
	"cmp"
	"fmt"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// formula builds e. The result is incomplete if the checker is left faulty.
func (c *Checker) formula(e *expr, s site) model.Formula {
	c.depth++
	defer func() { c.depth-- }()
	switch e.kind {
	case exprNot:
		return &model.Not{Arg: c.formula(e.args[0], s)}
	case exprAnd:
		return &model.And{Args: c.flatten(nil, e, s)}
	case exprOr:
		return &model.Or{Args: c.flatten(nil, e, s)}
	case exprImplies:
		args := make([]model.Formula, len(e.args))
		for i, arg := range e.args {
			args[i] = c.formula(arg, s)
			if i < len(args)-1 {
				args[i] = &model.Not{Arg: args[i]}
			}
		}
		return &model.Or{Args: args}
	case exprIff:
		return &model.Iff{Left: c.formula(e.args[0], s), Right: c.formula(e.args[1], s)}
	case exprCompare:
		return c.comparison(e, s)
	case exprExists, exprForall:
		return c.quantifier(e, s)
	case exprOnly:
		return c.only(e, s)
	default:
		if d := c.defineNamed(e, s); d != nil {
			return c.formulaNamed(d, e, s)
		}
		if e.kind == exprWord && isTruth(e.text) {
			return &model.Truth{Value: e.text == "true"}
		}
		c.wrongSort(e, s, c.shapeOf(e, s).sort, sortFormula)
		return nil
	}
}

func (c *Checker) formulaNamed(d *define, word *expr, s site) model.Formula {
	// A define that is a term is right in itself: the mistake lies in this use of it.
	if d.body != nil && d.body.kind != exprWord {
		if found := c.shapeOf(word, s).sort; found != sortFormula {
			c.wrongSort(word, s, found, sortFormula)
			return nil
		}
	}
	f := expand(c, word, s, nil, &d.formulas, c.formula)
	c.meter.share(f)
	return f
}

// flatten appends the operands of a conjunction or disjunction, looking through parentheses.
func (c *Checker) flatten(args []model.Formula, e *expr, s site) []model.Formula {
	for _, arg := range e.args {
		if arg.kind == e.kind {
			args = c.flatten(args, arg, s)
		} else {
			args = append(args, c.formula(arg, s))
		}
	}
	return args
}

func (c *Checker) quantifier(e *expr, s site) model.Formula {
	q := &model.Quantifier{Universal: e.kind == exprForall, Var: &model.Bound{Name: e.args[0].text}}
	v := &variable{node: q.Var, outer: s.bound}
	domain := e.args[1]
	if found := c.shapeOf(domain, s); found.sort != sortSet {
		c.wrongSort(domain, s, found.sort, sortSet)
	} else {
		v.scope = cmp.Or(found.scope, &scopeCell{})
		c.whenKnown(postponed{scope: v.scope, site: s, terms: e.args[1:2], build: func(scope *model.Scope) {
			c.admitSets(domain, s, scope)
			q.Var.Scope, q.Domain = scope, c.set(domain, s, scope)
		}})
	}
	inner := s
	inner.bound = v
	q.Body = c.formula(e.args[2], inner)
	return q
}

func (c *Checker) only(e *expr, s site) model.Formula {
	op, isOperation := s.kind.operation()
	if !isOperation || op.Creates() {
		c.fail(s, span{e.start, e.start + len("only")}, fmt.Sprintf("only(…) has no meaning in %s", s.kind),
			"it belongs in modify_subject and modify_object")
		return nil
	}
	before, after := op.Before(), op.After()
	only := &model.Only{Party: after}
	listed := map[*model.Attribute]bool{}
	for _, arg := range e.args {
		attribute := c.changing(arg, s, before, after)
		if attribute != nil && !listed[attribute] {
			listed[attribute] = true
			only.Changing = append(only.Changing, attribute)
		}
	}
	return only
}

// changing resolves an argument of only, or returns nil.
func (c *Checker) changing(e *expr, s site, before, after model.Party) *model.Attribute {
	if d := c.defineNamed(e, s); d != nil {
		return expand(c, e, s, nil, &d.attributes, func(body *expr, s site) *model.Attribute { return c.changing(body, s, before, after) })
	}
	if e.kind != exprAttribute || e.party != before && e.party != after {
		c.fail(s, e.span, fmt.Sprintf("%s is not an attribute of the entity being modified", s.quote(e)),
			fmt.Sprintf("in %s, only(…) lists attributes of %s", s.kind, before))
		return nil
	}
	return c.attribute(e, s)
}
