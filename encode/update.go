package encode

import (
	"iter"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// updateKey identifies a next value with at most one exception, so that the many actions which give
// a variable that value share one update.
type updateKey struct {
	variable *system.Var
	base     base
	only     entry
	replace  bool
}

// update turns a next value into effects; nil if nothing changes. With replace, as for a creation,
// the update clears the variable, so that it does not build on the subject that was there before.
func (e *encoder) update(p *component, attr *model.Attribute, next vector, replace bool) *system.Update {
	v, now := p.vars[attr.Index], p.now[attr.Index]
	if v == nil || next.same(now) || v.OneHot && v.Len == 1 {
		return nil
	}
	key := updateKey{v, next.base, entry{value: -1}, replace}
	if len(next.except) == 1 {
		key.only = next.except[0]
	}
	shared := len(next.except) <= 1
	if known := e.updates[key]; known != nil && shared {
		return known
	}
	u := &system.Update{Var: v, Clear: replace || v.OneHot || next.isSparse()}
	switch {
	case u.Clear:
		u.Effects = e.effectsOf(v, next.possible())
	case next.base == now.base:
		u.Effects = e.effectsOf(v, next.exceptions())
	default:
		u.Effects = slices.DeleteFunc(e.effectsOf(v, slices.All(next.lits())), func(effect system.Effect) bool {
			return effect.Next == now.at(e.sys.Facts[effect.Fact].Value)
		})
	}
	if next.edit != nil && attr.IsSet && v.Len == next.size {
		u.Edits, _ = e.editsOf(v, now, next)
	}
	if !next.isSparse() && next.base != now.base {
		e.spend(next.size)
	}
	if shared {
		e.updates[key] = u
	}
	return u
}

// effectsOf gives the facts of a variable their literals by value. No creation that its guard allows has a
// value for which there is no fact.
func (e *encoder) effectsOf(v *system.Var, lits iter.Seq2[int, circuit.Lit]) (effects []system.Effect) {
	for value, lit := range lits {
		if fact, ok := e.sys.FactFor(v, value); ok {
			effects = append(effects, system.Effect{Fact: fact, Next: lit})
		}
	}
	return effects
}
