package obligation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// How a lemma becomes a cube has no bearing on soundness, since whatever cubes come out must then
// be proved. So a lemma may speak of things for which the encoder has no facts, as an earlier
// encoder may have had them.

// errUnknownFact says that a lemma speaks of something that the system leaves out.
var errUnknownFact = errors.New("the system has no such fact")

// CubeOf gives the states that a lemma rules out. It is nil if there plainly are none, or if the lemma
// speaks of a pool that the system leaves out, or of one value of a number.
func CubeOf(ctx context.Context, sys *system.System, lemma invariant.Lemma) (system.Cube, error) {
	var cube system.Cube
	useless := false
	for _, condition := range lemma {
		lit, err := conditionLiteral(sys, condition)
		lit = lit.NotIf(condition.Negated)
		switch {
		case errors.Is(err, errUnknownFact):
			useless = true
		case err != nil:
			return nil, err
		case !lit.IsConst() && !sys.IsState(lit):
			return nil, errors.New("it counts a term that is too large")
		case lit != circuit.True:
			cube = append(cube, lit)
		}
		if err := withinLimits(ctx, sys, 0); err != nil {
			return nil, err
		}
	}
	slices.Sort(cube)
	cube = slices.Compact(cube)
	for i, lit := range cube {
		useless = useless || lit == circuit.False || i > 0 && lit == cube[i-1].Not()
	}
	switch {
	case useless:
		return nil, nil
	case len(cube) == 0:
		return nil, &Error{Initiation, fmt.Errorf("it is false in every state, so %w", ErrNotMet)}
	}
	return cube, nil
}

// conditionLiteral finds a condition, without its negation, in the system.
func conditionLiteral(sys *system.System, condition invariant.Condition) (circuit.Lit, error) {
	c := sys.Circuit
	if above := condition.Above; above != nil {
		left, leftErr := numberOf(sys, above.Left)
		right, rightErr := numberOf(sys, above.Right)
		return c.Above(left, right, above.Gap), cmp.Or(leftErr, rightErr)
	}
	if condition.AtLeast < 1-len(condition.Minus) || condition.AtLeast > len(condition.Facts) {
		return circuit.False, fmt.Errorf("it asks for %d of %d facts", condition.AtLeast, len(condition.Facts))
	}
	lits, err := literalsOf(sys, slices.Concat(condition.Facts, condition.Minus))
	switch {
	case err != nil:
		return circuit.False, err
	case condition.IsFact():
		return lits[0], nil
	case len(slices.DeleteFunc(slices.Clone(lits), circuit.Lit.IsConst)) > 2*len(sys.Facts):
		// Nothing can interrupt the building of a count, so a file must not be free to choose its size.
		return circuit.False, errors.New("it counts more facts than there are")
	}
	return c.Count(lits[:len(condition.Facts)]).Exceeds(c.Count(lits[len(condition.Facts):]), condition.AtLeast), nil
}

func numberOf(sys *system.System, number invariant.Number) (circuit.Number, error) {
	if number.Attr == nil {
		return nil, nil
	}
	if number.Attr.IsSet || !sys.Abstraction.IsNumber(number.Attr.Scope) {
		return nil, fmt.Errorf("it compares %s, which is not a number", number.Attr.Name)
	}
	if v := sys.VarOf(number.Component, number.Attr); v != nil {
		return sys.NumberOf(v), nil
	}
	value, err := constantOf(sys, number.Component, number.Attr)
	return circuit.ConstantNumber(uint64(value.Atom)), err
}

func literalsOf(sys *system.System, facts []invariant.Fact) ([]circuit.Lit, error) {
	lits := make([]circuit.Lit, len(facts))
	for i, fact := range facts {
		lit, err := literalOf(sys, fact)
		if err != nil {
			return nil, err
		}
		lits[i] = lit.NotIf(fact.Negated)
	}
	return lits, nil
}

// literalOf finds a fact, without its negation, in the system.
func literalOf(sys *system.System, fact invariant.Fact) (circuit.Lit, error) {
	if fact.All != nil {
		lits, err := literalsOf(sys, *fact.All)
		return sys.Circuit.And(lits...), err
	}
	if v := sys.VarOf(fact.Component, fact.Attr); v != nil {
		if v.IsNumber {
			return circuit.False, errUnknownFact
		}
		if id, ok := sys.FactFor(v, fact.Value); ok {
			return sys.Facts[id].Lit, nil
		}
		return circuit.False, nil
	}
	if fact.Attr == nil {
		return circuit.False, nil
	}
	value, err := constantOf(sys, fact.Component, fact.Attr)
	switch {
	case err != nil:
		return circuit.False, err
	case !fact.Attr.IsSet:
		return circuit.Const(value.Atom == fact.Value), nil
	case value.Set.Has(fact.Value) && fact.Component.Kind == system.PoolComponent:
		return sys.Facts[sys.VarOf(fact.Component, nil).First].Lit, nil // as a variable, it would start empty
	}
	return circuit.Const(value.Set.Has(fact.Value)), nil
}

// constantOf gives an attribute without a variable, which keeps its initial value. A pool that the
// system leaves out stays empty, so its attributes are not known.
func constantOf(sys *system.System, component system.Component, attr *model.Attribute) (model.Value, error) {
	switch {
	case component.Kind == system.TrackedComponent:
		return sys.Abstraction.Tracked[component.Index].State[attr.Index], nil
	case component.Kind == system.PoolComponent && sys.VarOf(component, nil) == nil:
		return model.Value{}, errUnknownFact
	}
	return sys.InitialValue(component, attr), nil
}
