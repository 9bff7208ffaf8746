package encode

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Limits on splitting a rule into cases. Costs are in the units of encoder.spend. They only choose
// between equivalent encodings.
const (
	// maxCrossCases is the most cases that multiplying out several disjunctions may make of one.
	maxCrossCases = 16
	// An exists gets a case for each value if one such case costs at most cheapCase, or all of them
	// together at most cheapSplit.
	cheapCase, cheapSplit = 400, 200_000
	// crowdedCases is the most cases of one exists over all components, if there are many of both.
	crowdedCases = 50_000
	// maxTrials is how many attempts to split an exists by value may be nested.
	maxTrials = 3
	// After frugalFromWork the encoder prefers the smallest circuit to one whose effects show the
	// search which values are possible.
	frugalFromWork = 30_000_000
)

// conjunct is a formula, or its negation, that must hold.
type conjunct struct {
	formula model.Formula
	negated bool
	env     *binding
}

// ruleCase is one way for a rule to hold: all of its members must.
type ruleCase struct {
	guard     []circuit.Lit // about the current state and the choices
	settled   []conjunct    // about the next state, and left to solve
	branching []conjunct    // about the next state: disjunctions and exists that are still to be split
	crossed   int           // the product of the numbers of alternatives that led to this case
	choices   int           // elements chosen so far
}

// fork returns a copy that can be appended to without changing k.
func (k ruleCase) fork() ruleCase {
	k.guard, k.settled, k.branching = slices.Clip(k.guard), slices.Clip(k.settled), slices.Clip(k.branching)
	return k
}

// transitionsOf solves a rule of the current frame. The result lasts until the next call.
func (e *encoder) transitionsOf(rule *model.Rule, target *component, guard ...circuit.Lit) []transition {
	defer e.charge(rule, e.work)
	e.target, e.transitions = target, e.transitions[:0]
	e.split(e.require(ruleCase{guard: slices.Clip(guard), crossed: 1}, conjunct{formula: rule.Body}))
	if e.err != nil {
		return nil
	}
	return e.transitions
}

// conjuncts calls visit on the conjuncts of c. It takes a conjunction apart only if descend says so.
func (e *encoder) conjuncts(c conjunct, descend func(uses) bool, visit func(conjunct)) {
	e.spend(1)
	for not, ok := c.formula.(*model.Not); ok; not, ok = c.formula.(*model.Not) {
		c.formula, c.negated = not.Arg, !c.negated
	}
	args := junctionArgs(c.formula, c.negated)
	if args == nil || !descend(e.frame.of(c.formula)) {
		visit(c)
		return
	}
	for _, arg := range args {
		e.conjuncts(conjunct{arg, c.negated, c.env}, descend, visit)
	}
}

// junctionArgs gives the arguments of f if it is an Or and or is set, or an And and or is not.
func junctionArgs(f model.Formula, or bool) []model.Formula {
	if and, ok := f.(*model.And); ok && !or {
		return and.Args
	}
	if alternatives, ok := f.(*model.Or); ok && or {
		return alternatives.Args
	}
	return nil
}

// require adds a formula to a case, and sorts its conjuncts into the case's three lists.
func (e *encoder) require(k ruleCase, c conjunct) ruleCase {
	e.conjuncts(c, uses.isOpen, func(c conjunct) {
		u := e.frame.of(c.formula)
		q, isQuantifier := c.formula.(*model.Quantifier)
		branches := junctionArgs(c.formula, !c.negated) != nil || isQuantifier && q.Universal == c.negated
		switch {
		case !u.isOpen():
			k.guard = append(k.guard, e.formula(c.formula, c.env).NotIf(c.negated))
		case branches && u.pins(c.negated) != pinsNever:
			k.branching = append(k.branching, c)
		default:
			k.settled = append(k.settled, c)
		}
	})
	return k
}

// split adds transitions that together allow exactly the steps that k does.
func (e *encoder) split(k ruleCase) {
	if e.err != nil || slices.Contains(k.guard, circuit.False) {
		return
	}
	if len(k.branching) == 0 {
		e.solve(k)
		return
	}
	e.spend(len(k.branching))
	// Disjunctions in which every alternative pins next values down are split first, as they gain the
	// most. An exists goes last, so that its many cases are not split again.
	rank := func(c conjunct) int {
		if _, ok := c.formula.(*model.Quantifier); ok {
			return 0
		}
		return int(e.frame.of(c.formula).pins(c.negated))
	}
	k.branching = slices.Clone(k.branching)
	slices.SortStableFunc(k.branching, func(a, b conjunct) int { return rank(b) - rank(a) })
	for len(k.branching) > 0 {
		c := k.branching[0]
		k.branching = k.branching[1:]
		if q, ok := c.formula.(*model.Quantifier); ok {
			e.splitExists(k, q, c)
			return
		}
		alternatives := junctionArgs(c.formula, !c.negated)
		if len(k.branching) > 0 {
			if k.crossed > 1 && k.crossed*len(alternatives) > maxCrossCases {
				k.settled = append(slices.Clip(k.settled), c)
				continue
			}
			k.crossed *= len(alternatives)
		}
		for _, alternative := range alternatives {
			e.split(e.require(k.fork(), conjunct{alternative, c.negated, c.env}))
		}
		return
	}
	e.solve(k)
}

// splitExists makes a case for each value if the first few turn out cheap, else one case in which
// an input chooses the value.
func (e *encoder) splitExists(k ruleCase, q *model.Quantifier, c conjunct) {
	// The conjuncts of the body that do not read the next state only narrow down the allowed values.
	// The rest are required anew for each value.
	x, size := variableOf(q), q.Var.Scope.Len()
	var rest []conjunct
	allowed := uniform(size, circuit.True)
	if e.frame.of(q.Domain).isOpen() {
		rest = append(rest, conjunct{formula: &model.Member{Elem: q.Var, Set: q.Domain, Scope: x.scope}})
	} else {
		allowed = e.set(q.Domain, x.scope, c.env)
	}
	k = k.fork()
	filters := []vector{allowed}
	e.conjuncts(conjunct{q.Body, c.negated, c.env}, uses.isOpen, func(inner conjunct) {
		switch u := e.frame.of(inner.formula); {
		case !x.occursIn(u):
			k = e.require(k, inner)
		case u.isOpen():
			rest = append(rest, inner)
		default:
			filters = append(filters, e.satisfying(allowed, inner, x))
		}
	})
	allowed = e.fold(opAnd, filters)
	with := func(k ruleCase, value vector, guard circuit.Lit) {
		k = k.fork()
		k.guard = append(k.guard, guard)
		env := &binding{q.Var, value, c.env}
		for _, inner := range rest {
			k = e.require(k, conjunct{inner.formula, inner.negated, env})
		}
		e.split(k)
	}
	if k.choices == 0 && e.work < frugalFromWork && e.splitByValue(k, allowed, with) {
		return
	}
	chosen := e.choice(x.scope, k.choices)
	k.choices++
	// The guard alone keeps the element among the allowed ones. Masking it as well costs a gate for
	// each value, and lets the effects show which values cannot be chosen.
	element := chosen
	if e.work < frugalFromWork {
		element = e.zip(opAnd, chosen, allowed)
	}
	with(k, element, e.member(chosen, allowed))
}

// splitByValue tries to call with once for each allowed value. If that turns out too dear, it takes
// back the transitions that it added and returns false.
func (e *encoder) splitByValue(k ruleCase, allowed vector, with func(ruleCase, vector, circuit.Lit)) bool {
	var values []entry
	for value, lit := range allowed.possible() {
		values = append(values, entry{value, lit})
	}
	e.spend(len(values))
	// With many components, a chosen element is smaller by far: they share its effects.
	components := len(e.sys.Abstraction.Tracked) + len(e.sys.Abstraction.Pools)
	if min(components, len(values)) > maxCrossCases && components*len(values) > crowdedCases {
		return false
	}
	// A trial that fails has cost the time of two values; nested trials must not multiply that.
	if e.trials >= maxTrials && len(values) > 1 {
		return false
	}
	e.trials++
	defer func() { e.trials-- }()
	kept, workAtSecond := len(e.transitions), 0
	for i, v := range values {
		switch {
		case i == 1:
			// The first value also pays for what all of them share.
			workAtSecond = e.work
		case i > 1 && (e.work-workAtSecond)/(i-1) > max(cheapCase, cheapSplit/len(values)):
			e.transitions = e.transitions[:kept]
			return false
		}
		with(k, singleton(allowed.size, v.value), v.lit)
	}
	return true
}
