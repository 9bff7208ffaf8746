package induct

import "github.com/abacsym/abacsym/internal/system/circuit"

// valuation evaluates the nodes of a circuit on demand.
type valuation struct {
	c *circuit.Circuit
	// given tells the values of some nodes. Any other input of the circuit is false.
	given  func(n circuit.Node) (value, known bool)
	values map[circuit.Node]bool
}

func (v *valuation) holds(l circuit.Lit) bool {
	n := l.Node()
	value, known := v.given(n)
	if !known {
		value, known = v.values[n]
	}
	if kind := v.c.Kind(n); !known && kind != circuit.Constant && kind != circuit.Input {
		operands, need := v.c.Operands(n)
		if kind == circuit.Option {
			operands, need = v.c.Args(n), len(v.c.Args(n))
		}
		value = v.count(operands) >= need
		if v.values == nil {
			v.values = map[circuit.Node]bool{}
		}
		v.values[n] = value
	}
	return value != l.Negated()
}

// count is how many of some literals hold.
func (v *valuation) count(lits []circuit.Lit) (n int) {
	for _, l := range lits {
		if v.holds(l) {
			n++
		}
	}
	return n
}

// inModel evaluates under the model of the last query, which it completes.
func (s *Solver) inModel() *valuation {
	return &valuation{c: s.c, given: func(n circuit.Node) (value, known bool) {
		if s.asked.level == Initially && s.isStateLeaf(n) {
			return s.initially.holds(n.Lit()), true // also if the solver has not met it
		}
		value = s.sat.Shows(n.Lit())
		return value, value || s.sat.Shows(n.Lit().Not())
	}}
}

// inState evaluates in a state, given by fact, with the inputs of the last model.
func (s *Solver) inState(state []bool) *valuation {
	return &valuation{c: s.c, given: func(n circuit.Node) (value, known bool) {
		if id, isFact := s.System.FactAt(n); isFact && !s.System.Facts[id].Var.Input {
			return state[id], true
		}
		return s.sat.Shows(n.Lit()), s.c.Kind(n) == circuit.Input
	}}
}

func (s *Solver) initialState() []bool {
	state := make([]bool, len(s.System.Facts))
	for id, fact := range s.System.Facts {
		state[id] = fact.Initial
	}
	return state
}

// reads says what a node depends on.
type reads uint8

const (
	readsState reads = 1 << iota
	readsInput
	readsNumber
)

// readsOf works that out for all nodes that the circuit has gained, and gives it for one.
func (s *Solver) readsOf(n circuit.Node) reads {
	for next := circuit.Node(len(s.reads)); next <= n; next++ {
		var all reads
		for _, arg := range s.c.Args(next) {
			all |= s.reads[arg.Node()]
		}
		if id, isFact := s.System.FactAt(next); isFact {
			switch v := s.System.Facts[id].Var; {
			case !v.Input:
				all = readsState
			case v.IsNumber:
				all = readsInput | readsNumber
			default:
				all = readsInput
			}
		}
		s.reads = append(s.reads, all)
	}
	return s.reads[n]
}

// isStateLeaf tells a node that is part of the state as the solver sees it: a fact, or an output of a
// counting circuit over facts, which may be undefined.
func (s *Solver) isStateLeaf(n circuit.Node) bool {
	_, isFact := s.System.FactAt(n)
	return (isFact || s.c.Kind(n) == circuit.Counter) && s.readsOf(n) == readsState
}
