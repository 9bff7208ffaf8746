package encode

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// transition is a solved case of a rule.
type transition struct {
	guard   circuit.Lit
	updates []*system.Update
	created []vector // for the sketch, which has no variables to update
}

// solve gives each attribute of the target a next value that can be anything that k allows, then
// makes the whole of k the guard.
func (e *encoder) solve(k ruleCase) {
	next := e.frame.values[e.frame.party]
	unsolved := slices.Clone(e.frame.attrs)
	var constraints []conjunct
	for _, c := range k.settled {
		// An only(…) solves every attribute that it does not name.
		only, ok := c.formula.(*model.Only)
		if !ok || c.negated {
			constraints = append(constraints, c)
			continue
		}
		unsolved = slices.DeleteFunc(unsolved, func(attr *model.Attribute) bool {
			next[attr.Index] = e.target.now[attr.Index]
			return !slices.Contains(only.Changing, attr)
		})
	}
	changing := slices.Clone(unsolved)
	guard := slices.Clip(k.guard)
	for len(unsolved) > 0 && e.err == nil {
		attr, own := e.pickAttribute(unsolved, constraints)
		if attr.IsSet {
			next[attr.Index] = e.solveSet(attr, own)
		} else {
			var possible circuit.Lit
			next[attr.Index], possible = e.solveAtom(attr, own)
			guard = append(guard, possible)
		}
		unsolved = slices.DeleteFunc(unsolved, func(a *model.Attribute) bool { return a == attr })
	}
	for _, c := range constraints {
		guard = append(guard, e.formula(c.formula, c.env).NotIf(c.negated))
	}
	t := transition{guard: e.c.And(guard...)}
	if t.guard == circuit.False || e.err != nil {
		return
	}
	if e.target == e.sketch {
		t.created = slices.Clone(next)
	}
	for _, attr := range changing {
		u := e.update(e.target, attr, next[attr.Index], e.frame.op.Creates())
		if u != nil {
			t.updates = append(t.updates, u)
			e.spend(len(u.Effects) / sharedEffectsPerWork)
		}
	}
	e.transitions = append(e.transitions, t)
}

// sharedEffectsPerWork prices effects that an action shares with others: they take no room here,
// but a proof has to consider them for each action.
const sharedEffectsPerWork = 4

// pickAttribute chooses the attribute to solve next. It prefers one with constraints that mention no
// other unsolved attribute, and returns those. If there is none, it takes an atomic one if it can,
// which is the cheaper to leave to an input.
func (e *encoder) pickAttribute(unsolved []*model.Attribute, constraints []conjunct) (*model.Attribute, []conjunct) {
	var picked *model.Attribute
	var own []conjunct
	for _, c := range constraints {
		var sole *model.Attribute
		count := 0
		for _, attr := range e.frame.of(c.formula).open {
			if slices.Contains(unsolved, attr) {
				sole = attr
				count++
			}
		}
		if count == 1 && (picked == nil || picked == sole) {
			picked, own = sole, append(own, c)
		}
	}
	e.spend(len(constraints))
	if picked == nil {
		picked = unsolved[max(0, slices.IndexFunc(unsolved, func(a *model.Attribute) bool { return !a.IsSet }))]
	}
	return picked, own
}

// solveAtom gives the next value of an atomic attribute, and the condition that it has one. Unless a
// constraint says what it equals, an input proposes it. Masking the proposal by the constraints changes
// no step, since the guard has them too, but it shows the search which values are possible.
func (e *encoder) solveAtom(attr *model.Attribute, constraints []conjunct) (vector, circuit.Lit) {
	x := unknown{attr: attr, scope: attr.Scope}
	for _, c := range constraints {
		if f, ok := c.formula.(*model.CompareAtoms); ok && !c.negated && f.Relation == model.Equal && e.isDirect(f, x) {
			other, _ := e.otherSide(f, x, c.env)
			return other, circuit.True
		}
	}
	if e.isNumber(attr.Scope) {
		proposed := e.proposal(e.target, attr)
		return proposed, e.inScope(attr.Scope, proposed)
	}
	allowed := uniform(x.scope.Len(), circuit.True)
	for _, c := range constraints {
		direct := e.leavesSatisfy(c.formula, x.occursIn, func(f model.Formula) bool { return e.isDirect(f, x) })
		if direct && e.work < frugalFromWork {
			allowed = e.satisfying(allowed, c, x)
		}
	}
	proposed := e.proposal(e.target, attr)
	return e.zip(opAnd, proposed, allowed), e.member(proposed, allowed)
}

// solveSet gives the next value of a set attribute. Unless a constraint says what it equals, it works
// out for each value whether the constraints let it be absent (allowed[0]) and present (allowed[1]), by
// evaluating them on the empty and on the full set. An input decides where both are allowed.
func (e *encoder) solveSet(attr *model.Attribute, constraints []conjunct) vector {
	mentionsAttr := unknown{attr: attr}.occursIn
	for _, c := range constraints {
		if f, ok := c.formula.(*model.CompareSets); ok && !c.negated && f.Relation == model.Equal {
			for _, sides := range [2][2]model.SetTerm{{f.Left, f.Right}, {f.Right, f.Left}} {
				if _, isAttr := sides[0].(*model.SetRef); isAttr && !mentionsAttr(e.frame.of(sides[1])) {
					return e.set(sides[1], f.Scope, c.env)
				}
			}
		}
	}
	size := attr.Scope.Len()
	var allowed [2]vector
	for i, present := range [2]circuit.Lit{circuit.False, circuit.True} {
		e.frame.values[e.frame.party][attr.Index] = uniform(size, present)
		conditions := []vector{uniform(size, circuit.True)}
		for _, c := range constraints {
			if condition, ok := e.conditionByValue(attr, c); ok {
				conditions = append(conditions, condition)
			}
		}
		allowed[i] = e.fold(opAnd, conditions)
	}
	if e.zip(opNot, allowed[0]).same(allowed[1]) {
		return allowed[1]
	}
	now := e.target.now[attr.Index]
	if e.frame.op.Creates() {
		now = uniform(size, circuit.False)
	}
	return e.zip(opDecide, allowed[0], allowed[1], now, e.proposal(e.target, attr))
}

// conditionByValue gives a vector that c requires to be all true, if there is one whose literal
// for each value depends on attr only through that value's membership.
func (e *encoder) conditionByValue(attr *model.Attribute, c conjunct) (vector, bool) {
	switch f := c.formula.(type) {
	case *model.CompareSets:
		if !c.negated {
			return e.agreement(f.Relation, e.set(f.Left, f.Scope, c.env), e.set(f.Right, f.Scope, c.env)), true
		}
	case *model.Member:
		set := e.set(f.Set, f.Scope, c.env)
		if c.negated {
			set = e.zip(opNot, set)
		}
		return e.zip(opImplies, e.atom(f.Elem, f.Scope, c.env), set), true
	case *model.Quantifier:
		asksOfVariable := func(leaf model.Formula) bool {
			member, ok := leaf.(*model.Member)
			return ok && member.Elem == model.Atom(f.Var)
		}
		mentionsAttr := unknown{attr: attr}.occursIn
		if f.Universal != c.negated && f.Var.Scope == attr.Scope && e.leavesSatisfy(f.Body, mentionsAttr, asksOfVariable) {
			return e.zip(opNot, e.witnesses(f, c.env)), true
		}
	}
	return vector{}, false
}
