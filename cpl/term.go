package cpl

import (
	"fmt"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// atom builds a term whose shape is known to be a value of scope, or else is a misplaced name.
func (c *Checker) atom(e *expr, s site, scope *model.Scope) model.Atom {
	if c.ambiguous(e, s, scope) {
		return nil
	}
	if e.kind == exprAttribute {
		return &model.AtomRef{Party: e.party, Attr: c.attribute(e, s)}
	}
	if e.kind == exprWord && c.meaning(e.text, s) != "" {
		if found := c.shapeOf(e, s).sort; found != sortAtom {
			c.wrongSort(e, s, found, sortAtom)
			return nil
		}
		if v := s.lookUp(e.text); v != nil {
			return v.node
		}
		return expand(c, e, s, scope, &c.defines[e.text].atoms, func(body *expr, s site) model.Atom { return c.atom(body, s, scope) })
	}
	value, ok := scope.Index(e.text)
	if !ok {
		c.unknownValue(e, s, fmt.Sprintf("%s is not a value of the scope %s", s.quote(e), scope.Name), scope)
	}
	return &model.Constant{Value: value}
}

// admitSets reports the set e if its scope has too many values to make sets of.
func (c *Checker) admitSets(e *expr, s site, scope *model.Scope) {
	if message, hint := c.declared.AdmitSets(scope); message != "" {
		c.fail(s, e.span, message, hint)
	}
}

// set builds a term whose shape is known to be a subset of scope. Of a size, it builds the set.
func (c *Checker) set(e *expr, s site, scope *model.Scope) model.SetTerm {
	if d := c.defineNamed(e, s); d != nil {
		set := expand(c, e, s, scope, &d.sets, func(body *expr, s site) model.SetTerm { return c.set(body, s, scope) })
		c.meter.share(set)
		return set
	}
	switch e.kind {
	case exprWord:
		return &model.WholeScope{Scope: scope}
	case exprAttribute:
		return &model.SetRef{Party: e.party, Attr: c.attribute(e, s)}
	case exprSize:
		return c.set(e.args[0], s, scope)
	case exprSet:
		return c.setLiteral(e, s, scope)
	default:
		operands := make([]operand, len(e.args))
		for i, arg := range e.args {
			operands[i] = operand{c.set(arg, s, scope), arg.subtracted}
		}
		if e.kind == exprIntersection {
			return balanced(model.Intersection, operands)
		}
		return sum(operands)
	}
}

func (c *Checker) setLiteral(e *expr, s site, scope *model.Scope) *model.SetLiteral {
	literal := &model.SetLiteral{}
	for _, arg := range e.args {
		member := c.atom(arg, s, scope)
		if constant, ok := member.(*model.Constant); ok {
			literal.Constants = append(literal.Constants, constant.Value)
		} else {
			literal.Others = append(literal.Others, member)
		}
	}
	slices.Sort(literal.Constants)
	literal.Constants = slices.Compact(literal.Constants)
	return literal
}

type operand struct {
	set        model.SetTerm
	subtracted bool
}

// A sum of up to this many operands keeps the form in which it is written.
const shortSum = 16

// sum joins operands from the left, starting from the empty set; nil stands for that set. A long
// sum is split so that the tree stays shallow: what its first half gives, less all that its second
// half removes, plus what the second half gives.
func sum(operands []operand) model.SetTerm {
	if len(operands) > shortSum {
		first, second := operands[:len(operands)/2], operands[len(operands)/2:]
		removed := slices.DeleteFunc(slices.Clone(second), func(o operand) bool { return !o.subtracted })
		operands = []operand{{sum(first), false}, {balanced(model.Union, removed), true}, {sum(second), false}}
	}
	var total model.SetTerm
	for _, next := range operands {
		switch {
		case next.set == nil || total == nil && next.subtracted:
		case total == nil:
			total = next.set
		case next.subtracted:
			total = &model.Combine{Operator: model.Difference, Left: total, Right: next.set}
		default:
			total = &model.Combine{Operator: model.Union, Left: total, Right: next.set}
		}
	}
	return total
}

func balanced(operator model.SetOperator, operands []operand) model.SetTerm {
	switch len(operands) {
	case 0:
		return nil
	case 1:
		return operands[0].set
	}
	half := (len(operands) + 1) / 2
	return &model.Combine{Operator: operator, Left: balanced(operator, operands[:half]), Right: balanced(operator, operands[half:])}
}
