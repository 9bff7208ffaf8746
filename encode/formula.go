package encode

import (
	"fmt"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// frame is what the parties of a formula stand for. It remembers the results that depend on neither
// the next state nor a quantifier's variable.
type frame struct {
	*usage
	op           model.Op // only if enterStep made the frame
	values       [model.PartyCount][]vector
	knownFormula map[model.Formula]circuit.Lit
	knownSet     map[model.SetTerm]vector
}

func newFrame(g *usage, values [model.PartyCount][]vector) frame {
	return frame{usage: g, values: values, knownFormula: map[model.Formula]circuit.Lit{}, knownSet: map[model.SetTerm]vector{}}
}

// binding gives a quantifier's variable its value.
type binding struct {
	variable *model.Bound
	value    vector
	outer    *binding
}

// enterStep starts on the rules of an operation. The target's values after the step begin as a
// copy of those before it, which solve then overwrites.
func (e *encoder) enterStep(op model.Op, actor, target []vector) {
	e.frame = newFrame(e.usages[op], [model.PartyCount][]vector{})
	e.frame.op = op
	e.frame.values[op.Actor()], e.frame.values[op.Before()] = actor, target
	e.frame.values[op.After()] = slices.Clone(target)
}

// formula gives the literal of a formula in the current frame.
func (e *encoder) formula(f model.Formula, env *binding) circuit.Lit {
	e.spend(1)
	if e.err != nil {
		return circuit.False
	}
	switch f := f.(type) {
	case *model.Truth:
		return circuit.Const(f.Value)
	case *model.Not:
		return e.formula(f.Arg, env).Not()
	case *model.CompareAtoms:
		return e.compareAtoms(f.Relation, f.Scope, e.atom(f.Left, f.Scope, env), e.atom(f.Right, f.Scope, env))
	case *model.CompareSets:
		return e.compareSets(f.Relation, e.set(f.Left, f.Scope, env), e.set(f.Right, f.Scope, env))
	case *model.CompareSizes:
		return e.compareSizes(f, env)
	case *model.Member:
		if e.isNumber(f.Scope) {
			return e.numberIn(f, env)
		}
		return e.member(e.atom(f.Elem, f.Scope, env), e.set(f.Set, f.Scope, env))
	case *model.Only:
		return e.only(f)
	}
	if !e.frame.of(f).isStatic() {
		return e.compound(f, env)
	}
	lit, known := e.frame.knownFormula[f]
	if !known {
		lit = e.compound(f, env)
		e.frame.knownFormula[f] = lit
	}
	return lit
}

func (e *encoder) compound(f model.Formula, env *binding) circuit.Lit {
	each := func(arg model.Formula) circuit.Lit { return e.formula(arg, env) }
	switch f := f.(type) {
	case *model.And:
		return e.c.And(mapped(f.Args, each)...)
	case *model.Or:
		return e.c.Or(mapped(f.Args, each)...)
	case *model.Iff:
		return e.c.Iff(e.formula(f.Left, env), e.formula(f.Right, env))
	case *model.Quantifier:
		return e.some(e.witnesses(f, env)).NotIf(f.Universal)
	}
	e.fail(fmt.Errorf("cannot encode a formula of type %T", f))
	return circuit.False
}

func (e *encoder) only(f *model.Only) circuit.Lit {
	var kept []circuit.Lit
	for _, attr := range e.frame.attrs {
		if slices.Contains(f.Changing, attr) {
			continue
		}
		now, next := e.frame.values[f.Party.Unprimed()][attr.Index], e.frame.values[f.Party][attr.Index]
		if attr.IsSet {
			kept = append(kept, e.compareSets(model.Equal, now, next))
		} else {
			kept = append(kept, e.compareAtoms(model.Equal, attr.Scope, now, next))
		}
	}
	return e.c.And(kept...)
}

func (e *encoder) atom(atom model.Atom, scope *model.Scope, env *binding) vector {
	switch atom := atom.(type) {
	case *model.Constant:
		return e.atomVector(scope, atom.Value)
	case *model.AtomRef:
		return e.frame.values[atom.Party][atom.Attr.Index]
	case *model.Bound:
		for ; env != nil; env = env.outer {
			if env.variable == atom {
				return env.value
			}
		}
	}
	e.fail(fmt.Errorf("cannot encode the atom %v", atom))
	return e.atomVector(scope, 0)
}

func (e *encoder) set(set model.SetTerm, scope *model.Scope, env *binding) vector {
	size := scope.Len()
	e.spend(1)
	if e.err != nil {
		return uniform(size, circuit.False)
	}
	switch set := set.(type) {
	case *model.WholeScope:
		return uniform(size, circuit.True)
	case *model.SetRef:
		return e.frame.values[set.Party][set.Attr.Index]
	case *model.SetLiteral:
		if len(set.Constants) == 0 && len(set.Others) == 1 {
			return e.atom(set.Others[0], scope, env)
		}
		parts := []vector{e.constants(set, size)}
		for _, atom := range set.Others {
			parts = append(parts, e.atom(atom, scope, env))
		}
		return e.fold(opOr, parts)
	case *model.Combine:
		if v, known := e.frame.knownSet[set]; known {
			return v
		}
		v := e.combine(set, scope, env)
		if !isShallow(set) && e.frame.of(set).isStatic() {
			e.frame.knownSet[set] = v
		}
		return v
	}
	e.fail(fmt.Errorf("cannot encode a set of type %T", set))
	return uniform(size, circuit.False)
}

func (e *encoder) constants(set *model.SetLiteral, size int) vector {
	const worthKeeping = 8 // members; a smaller set is quicker to build again than to look up
	if len(set.Constants) == 1 {
		return singleton(size, set.Constants[0])
	}
	if len(set.Constants) < worthKeeping {
		return e.constantSet(size, slices.Values(set.Constants))
	}
	v, known := e.literals[set]
	if !known {
		v = e.constantSet(size, slices.Values(set.Constants))
		e.literals[set] = v
	}
	return v
}
