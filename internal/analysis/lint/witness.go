package lint

import (
	"context"
	"math/bits"
	"slices"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// witness returns states of the group's parties in which f holds, or nil if there are none.
//
// It first tries states made of the values that f names and a few more. That nearly always
// succeeds, at a cost that does not grow with the scopes; only a finding needs all values. A number is
// its bits in both attempts.
func (l *logic) witness(ctx context.Context, g *group, f model.Formula) (*cpl.Frame, error) {
	m := mentionsOf(f)
	complete := true
	frame, err := l.witnessAmong(ctx, g, f, m, func(scope *model.Scope) []int {
		values := likelyValues(scope, m.Literals[scope])
		complete = complete && len(values) == scope.Len()
		return values
	})
	if frame != nil || err != nil || complete {
		return frame, err
	}
	return l.witnessAmong(ctx, g, f, m, func(scope *model.Scope) []int { return firstNumbers(scope.Len()) })
}

func firstNumbers(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// likelyValues adds both ends of a scope to the values that a formula names.
func likelyValues(scope *model.Scope, literals [][]int) []int {
	const spare, fewOfEach = 2, 64
	size := scope.Len()
	var values []int
	for _, literal := range literals {
		values = append(values, literal[:min(fewOfEach, len(literal))]...)
	}
	for i := range min(spare, size) {
		values = append(values, i, size-1-i)
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// states has, for each attribute of each party, the literal of each value that it may have,
// or of each bit of a number.
type states = [model.PartyCount][]map[int]circuit.Lit

func (l *logic) witnessAmong(ctx context.Context, g *group, f model.Formula, m *model.Mentions, valuesOf func(*model.Scope) []int) (*cpl.Frame, error) {
	c := circuit.New()
	free, inScope := l.freeStates(c, g, m, valuesOf)
	goal, err := encode.Formula(ctx, c, l.policy, l.numbers.Numbers, f, free)
	goal = c.And(append(inScope, goal)...)
	if err != nil || goal == circuit.False {
		return nil, err
	}
	l.load(c, goal)
	switch l.sat.Solve(ctx) {
	case solver.Unsat:
		return nil, nil
	case solver.Unknown:
		return nil, context.Cause(ctx)
	case solver.Sat:
	}
	frame := l.decode(c, free)
	if !cpl.Holds(f, frame) {
		return nil, fault.Errorf("the encoding of a rule of %s disagrees with its evaluation", g.name)
	}
	return frame, nil
}

// freeStates makes circuit inputs for the attributes that a formula reads, and constants for the rest.
// A user and its subject share one id, as they do in every step. The bits of a number spell a value
// only where inScope holds.
func (l *logic) freeStates(c *circuit.Circuit, g *group, m *model.Mentions, valuesOf func(*model.Scope) []int) (free states, inScope []circuit.Lit) {
	variable := func(attr *model.Attribute, matters bool) map[int]circuit.Lit {
		lits := map[int]circuit.Lit{}
		switch isNumber := l.numbers.IsNumber(attr.Scope); {
		case matters && isNumber:
			number := make(circuit.Number, bits.Len64(attr.Scope.Last()))
			for place := range number {
				number[place] = c.Input()
				lits[place] = number[place]
			}
			inScope = append(inScope, c.Above(number, nil, attr.Scope.Last()).Not())
		case matters && attr.IsSet:
			for _, value := range valuesOf(attr.Scope) {
				lits[value] = c.Input()
			}
		case matters:
			values := valuesOf(attr.Scope)
			options, _ := c.OneOf(len(values))
			for i, value := range values {
				lits[value] = options[i]
			}
		case !attr.IsSet && !isNumber:
			lits[0] = circuit.True
		}
		return lits
	}
	_, namesIDs := m.Literals[l.policy.UId]
	id := variable(l.policy.SubjectAttrs[model.IDIndex], namesIDs)
	before, after, _ := g.modified()
	for _, party := range g.parties {
		if party.Kind() != model.ObjectKind {
			free[party] = append(free[party], id)
		}
		for _, attr := range l.policy.DeclaredAttrsOf(party.Kind()) {
			compared := len(m.Onlys) > 0 && (party == before || party == after)
			free[party] = append(free[party], variable(attr, compared || m.Has(party, attr)))
		}
	}
	return free, inScope
}

func satLit(l circuit.Lit) solver.Lit {
	lit := solver.Var(l.Node()).Lit()
	if l.Negated() {
		return lit.Not()
	}
	return lit
}

// load makes the solver hold the goal and the gates below it.
func (l *logic) load(c *circuit.Circuit, goal circuit.Lit) {
	l.sat.Reset()
	l.sat.Add(satLit(circuit.True))
	l.sat.Add(satLit(goal))
	used := make([]bool, c.Len())
	used[goal.Node()] = true
	var clause []solver.Lit
	for n := circuit.Node(c.Len() - 1); n > 0; n-- {
		if !used[n] || c.Kind(n) == circuit.Input {
			continue
		}
		clause = append(clause[:0], satLit(n.Lit()))
		for _, arg := range c.Args(n) {
			used[arg.Node()] = true
			l.sat.Add(satLit(n.Lit().Not()), satLit(arg))
			clause = append(clause, satLit(arg.Not()))
		}
		l.sat.Add(clause...)
	}
}

// decode reads the states off the solver's model. It evaluates the circuit from its inputs, because the
// solver was given only the gates below the goal, and those need not include every value of an atom.
func (l *logic) decode(c *circuit.Circuit, free states) *cpl.Frame {
	value := make([]bool, c.Len())
	fails := func(lit circuit.Lit) bool { return value[lit.Node()] == lit.Negated() }
	for n := circuit.Node(1); int(n) < c.Len(); n++ {
		if c.Kind(n) == circuit.Input {
			value[n] = l.sat.Value(satLit(n.Lit()))
		} else {
			value[n] = !slices.ContainsFunc(c.Args(n), fails)
		}
	}
	var frame cpl.Frame
	for party, state := range free {
		for i, lits := range state {
			var holding []int
			for v, lit := range lits {
				if !fails(lit) {
					holding = append(holding, v)
				}
			}
			frame[party] = append(frame[party], l.numbers.ValueOf(l.policy.AttrsOf(model.Party(party).Kind())[i], holding))
		}
	}
	return &frame
}
