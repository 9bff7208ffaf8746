package cpl

import (
	"fmt"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// Frame holds the state of each party that a formula sees. The others are nil.
type Frame [model.PartyCount]model.State

// Binding gives a value to a quantifier's variable. Outer holds the enclosing ones; nil is none.
type Binding struct {
	Var   *model.Bound
	Value int
	Outer *Binding
}

// Holds evaluates a formula that has no free variable.
func Holds(f model.Formula, frame *Frame) bool { return HoldsUnder(f, frame, nil) }

// HoldsUnder evaluates a formula whose free variables are given by bound.
func HoldsUnder(f model.Formula, frame *Frame, bound *Binding) bool {
	e := evaluator{frame: frame}
	return e.holds(f, bound)
}

// FirstHolding returns the first of the rules that holds, or nil.
func FirstHolding(rules []*model.Rule, frame *Frame) *model.Rule {
	e := evaluator{frame: frame}
	for _, rule := range rules {
		if e.holds(rule.Body, nil) {
			return rule
		}
	}
	return nil
}

// AtomValue evaluates an atomic term.
func AtomValue(a model.Atom, frame *Frame, bound *Binding) int {
	switch a := a.(type) {
	case *model.Constant:
		return a.Value
	case *model.AtomRef:
		return frame[a.Party][a.Attr.Index].Atom
	case *model.Bound:
		for bound.Var != a {
			bound = bound.Outer
		}
		return bound.Value
	}
	panic(fmt.Sprintf("cpl: unknown atom %T", a))
}

// An evaluator lives for one call, so calls share nothing that changes.
type evaluator struct {
	frame   *Frame
	changes changes
}

func (e *evaluator) holds(f model.Formula, bound *Binding) bool {
	switch f := f.(type) {
	case *model.Truth:
		return f.Value
	case *model.Not:
		return !e.holds(f.Arg, bound)
	case *model.And:
		return !e.anyIs(false, f.Args, bound)
	case *model.Or:
		return e.anyIs(true, f.Args, bound)
	case *model.Iff:
		return e.holds(f.Left, bound) == e.holds(f.Right, bound)
	case *model.CompareAtoms:
		return f.Scope.Holds(f.Relation, AtomValue(f.Left, e.frame, bound), AtomValue(f.Right, e.frame, bound))
	case *model.CompareSets:
		return e.compareSets(f, bound)
	case *model.CompareSizes:
		left, right := size(f.Left, e.frame, bound), size(f.Right, e.frame, bound)
		if left == right {
			return f.Relation != model.Less
		}
		return left < right && f.Relation != model.Equal
	case *model.Member:
		return has(f.Set, AtomValue(f.Elem, e.frame, bound), e.frame, bound)
	case *model.Quantifier:
		return e.anyValueGives(!f.Universal, f, bound) != f.Universal
	case *model.Only:
		return e.keepsTheRest(f)
	}
	panic(fmt.Sprintf("cpl: unknown formula %T", f))
}

func (e *evaluator) anyIs(want bool, args []model.Formula, bound *Binding) bool {
	for _, arg := range args {
		if e.holds(arg, bound) == want {
			return true
		}
	}
	return false
}

func (e *evaluator) compareSets(f *model.CompareSets, bound *Binding) bool {
	count := wordCount(f.Scope)
	first := 0 // sets before and after a step most likely differ in the word that the step changes
	if count > 1 {
		first = e.changes.firstChangedWord(e.frame) % count
	}
	differ := false
	for n := range count {
		i := first + n
		if i >= count {
			i -= count
		}
		left, right := word(f.Left, i, e.frame, bound), word(f.Right, i, e.frame, bound)
		if left == right {
			continue
		}
		if f.Relation == model.Equal || left&^right != 0 {
			return false
		}
		differ = true
	}
	return differ || f.Relation != model.Less
}

// fewValues are tried one by one before it is worth a walk over the body to find its symmetries.
const fewValues = 8

// anyValueGives tells whether the body of q comes out as want for some value of its domain.
func (e *evaluator) anyValueGives(want bool, q *model.Quantifier, outer *Binding) bool {
	bound := Binding{Var: q.Var, Outer: outer}
	count := wordCount(q.Var.Scope)
	if count > 1 {
		for _, value := range e.changes.changedValues(e.frame) {
			bound.Value = value
			if q.Var.Scope.Has(value) && has(q.Domain, value, e.frame, outer) && e.holds(q.Body, &bound) == want {
				return true
			}
		}
	}
	var classes *symmetry
	tried := 0
	for i := range count {
		w := word(q.Domain, i, e.frame, outer)
		if classes != nil && w != 0 {
			w &^= classes.likeAnyTried(i)
		}
		for w != 0 {
			bound.Value = lowestMember(i, w)
			if e.holds(q.Body, &bound) == want {
				return true
			}
			w &= w - 1
			tried++
			if tried == fewValues && count > 1 {
				classes = findSymmetry(q, e.frame, outer)
			}
			if classes != nil {
				w &^= classes.markTried(bound.Value)
			}
		}
	}
	return false
}

// keepsTheRest tells whether every attribute that f does not list is the same after the step.
func (e *evaluator) keepsTheRest(f *model.Only) bool {
	before := e.frame[f.Party.Unprimed()]
	for i, after := range e.frame[f.Party] {
		mayChange := slices.ContainsFunc(f.Changing, func(a *model.Attribute) bool { return a.Index == i })
		if !mayChange && !after.Equal(before[i]) {
			return false
		}
	}
	return true
}
