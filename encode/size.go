package encode

import (
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// edit says that a set is another with one member added or removed, so that its size follows from the
// other's. The member is an atom, which never has two values.
type edit struct {
	before, member vector
	adds           bool
	depth          int // the number of edits up to this one
}

// combine works out +, - or &. Where a few members are added or removed and the step chooses some of them, the
// result remembers that. Constant members need no edit, as they become exceptions to the base.
func (e *encoder) combine(set *model.Combine, scope *model.Scope, env *binding) vector {
	op := [...]operator{model.Union: opOr, model.Difference: opWithout, model.Intersection: opAnd}[set.Operator]
	left, right := set.Left, set.Right
	if _, isLiteral := left.(*model.SetLiteral); isLiteral && op == opOr {
		left, right = right, left
	}
	v, depth := e.set(left, scope, env), 0
	if v.edit != nil {
		depth = v.edit.depth
	}
	literal, isLiteral := right.(*model.SetLiteral)
	if !isLiteral || op == opAnd || depth+len(literal.Others) == 0 || depth+len(literal.Constants)+len(literal.Others) > system.FewSwaps {
		return e.zip(op, v, e.set(right, scope, env))
	}
	apply := func(member vector) {
		result := e.zip(op, v, member)
		if _, isConstant := member.constant(); depth > 0 || !isConstant {
			depth++
			result.edit = &edit{v, member, op == opOr, depth}
		}
		v = result
	}
	for _, value := range literal.Constants {
		apply(singleton(v.size, value))
	}
	for _, atom := range literal.Others {
		apply(e.atom(atom, scope, env))
	}
	return v
}

func (e *encoder) compareSizes(f *model.CompareSizes, env *binding) circuit.Lit {
	count := func(size model.Size) circuit.Count { return e.count(e.set(size.Set, size.Scope, env)) }
	lessOrEqual := func(low, high model.Size, slack int) circuit.Lit { // low + slack <= high
		switch {
		case low.Set == nil && high.Set == nil:
			return circuit.Const(low.Number <= high.Number-slack)
		case low.Set == nil:
			return count(high).AtLeast(nearby(low.Number, high.Scope) + slack)
		case high.Set == nil:
			return count(low).AtLeast(nearby(high.Number, low.Scope) + 1 - slack).Not()
		}
		return count(high).Exceeds(count(low), slack)
	}
	switch f.Relation {
	case model.Less:
		return lessOrEqual(f.Left, f.Right, 1)
	case model.Equal:
		return e.c.And(lessOrEqual(f.Left, f.Right, 0), lessOrEqual(f.Right, f.Left, 0))
	case model.LessEq:
	}
	return lessOrEqual(f.Left, f.Right, 0)
}

// nearby replaces a number by one that compares alike with every size and cannot overflow.
func nearby(number int, scope *model.Scope) int { return max(-1, min(number, scope.Len()+1)) }

// count is the size of a set. One that differs from another in a few members shares that one's counting circuit.
func (e *encoder) count(v vector) circuit.Count {
	if edit := v.edit; edit != nil {
		swap := circuit.Swap{Old: e.some(e.zip(opAnd, edit.member, edit.before))}
		if edit.adds {
			swap.New = e.some(edit.member)
		}
		return e.count(edit.before).With(swap)
	}
	if v.table == nil || len(v.except) > system.FewSwaps {
		return e.countAnew(v)
	}
	if v.table.count == nil {
		v.table.count = new(e.countAnew(vector{base: v.base, size: v.size}))
	}
	return v.table.count.With(mapped(v.except, func(x entry) circuit.Swap { return circuit.Swap{Old: v.base.at(x.value), New: x.lit} })...)
}

func (e *encoder) countAnew(v vector) circuit.Count {
	var lits []circuit.Lit
	for _, lit := range v.possible() {
		lits = append(lits, lit)
	}
	e.spend(len(lits))
	return e.c.Count(lits)
}

// editsOf gives the edits that lead from a set variable's present value to next, if that is how next came about.
func (e *encoder) editsOf(v *system.Var, now, next vector) (edits []system.Edit, ok bool) {
	add := func(adds bool, member vector) {
		edits = append(edits, system.Edit{Adds: adds, Where: e.effectsOf(v, member.possible())})
	}
	if next.edit != nil {
		edits, ok = e.editsOf(v, now, next.edit.before)
		if ok {
			add(next.edit.adds, next.edit.member)
		}
		return edits, ok
	}
	if next.base != now.base || len(now.except) > 0 || len(next.except) > system.FewSwaps {
		return nil, false
	}
	for _, x := range next.except {
		if !x.lit.IsConst() {
			return nil, false
		}
		add(x.lit == circuit.True, singleton(next.size, x.value))
	}
	return edits, true
}
