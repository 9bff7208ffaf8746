package encode

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// creatorOf gives the attributes of the user who has an id, which is one of ids, and the condition
// that this user still exists. Users who differ only in their id form one class, and cost as one.
func (e *encoder) creatorOf(id vector, ids []int) (attrs []vector, exists circuit.Lit) {
	var classes []*model.Entity
	var members [][]circuit.Lit
	classOf := map[string]int{}
	for _, value := range ids {
		user := e.policy.UserByID[value]
		if user == nil {
			continue
		}
		key := user.State[model.IDIndex+1:].Key()
		class, known := classOf[key]
		if !known {
			class, classOf[key] = len(classes), len(classes)
			classes, members = append(classes, user), append(members, nil)
		}
		members[class] = append(members[class], id.at(value))
	}
	if len(classes) == 0 {
		return nil, circuit.False
	}
	exists = circuit.True
	if existing := slices.Concat(members...); len(existing) < len(ids) {
		exists = e.c.Or(existing...)
	}
	inClass := mapped(members, func(ids []circuit.Lit) circuit.Lit { return e.c.Or(ids...) })
	attrs = make([]vector, len(e.policy.UserAttrs))
	attrs[model.IDIndex] = id
	for _, attr := range byName(e.policy.DeclaredAttrsOf(model.UserKind), attributeName) {
		attrs[attr.Index] = e.classAttribute(attr, classes, inClass)
	}
	return attrs, exists
}

// classAttribute gives an attribute of a user who is in one of some classes. Classes has a member of
// each, and inClass the condition for each. Where the user is in none, the result means nothing.
func (e *encoder) classAttribute(attr *model.Attribute, classes []*model.Entity, inClass []circuit.Lit) vector {
	first := classes[0].State[attr.Index]
	if !slices.ContainsFunc(classes, func(user *model.Entity) bool { return !user.State[attr.Index].Equal(first) }) {
		return e.valueVector(attr, first)
	}
	having := make([][]circuit.Lit, e.sizeOf(attr.Scope))
	for class, user := range classes {
		value := user.State[attr.Index]
		if !attr.IsSet {
			for _, place := range e.placesOf(attr.Scope, value.Atom) {
				having[place] = append(having[place], inClass[class])
			}
		}
		for member := range value.Set.All() {
			having[member] = append(having[member], inClass[class])
		}
	}
	lits := make([]circuit.Lit, len(having))
	for value, inClasses := range having {
		e.spend(len(inClasses))
		if len(inClasses) == len(classes) && !e.isNumber(attr.Scope) {
			lits[value] = circuit.True
		} else {
			lits[value] = e.c.Or(inClasses...)
		}
	}
	if e.isNumber(attr.Scope) {
		e.linkBounds(attr, lits, classes, inClass)
	}
	return e.dense(lits)
}

// linkBounds says who is above each constant of the policy. The number is that of the one class whose
// condition holds, and 0 if none does. From its bits alone, a solver would have to try every class.
func (e *encoder) linkBounds(attr *model.Attribute, number circuit.Number, classes []*model.Entity, inClass []circuit.Lit) {
	// Fewer classes are soon tried, and each bound costs an edge for every class.
	const manyClasses, mostBounds = 32, 16
	if len(classes) < manyClasses {
		return
	}
	if e.mentions == nil {
		e.mentions = model.MentionsOf(slices.Concat(model.Bodies(e.policy.AttackRules()), e.asked)...)
	}
	var bounds []uint64
	for _, value := range slices.Concat(e.mentions.Literals[attr.Scope]...) {
		bounds = append(bounds, uint64(value), max(uint64(value), 1)-1) // for > and for >=
	}
	slices.Sort(bounds)
	bounds = slices.Compact(bounds)
	for _, bound := range bounds[max(0, len(bounds)-mostBounds):] {
		var above []circuit.Lit
		for class, user := range classes {
			if uint64(user.State[attr.Index].Atom) > bound {
				above = append(above, inClass[class])
			}
		}
		e.spend(len(classes))
		e.c.Link(e.c.Or(above...), e.c.Above(number, nil, bound))
	}
}
