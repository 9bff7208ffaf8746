package cone

import "github.com/abacsym/abacsym/internal/system/circuit"

// constants is constant propagation: it knows the nodes whose value follows from the unit lemmas
// alone. A query takes such a gate as one unit clause, however deep its cone is, and a proof
// derives that clause once.
type constants struct {
	fixed      []bool                  // by literal: it always holds
	propagated circuit.Node            // the nodes before this one have been looked at
	reasons    map[circuit.Node]Source // the unit clauses that the proof has so far
}

func (c *constants) isFixed(n circuit.Node) bool { return c.fixed[n.Lit()] || c.fixed[n.Lit().Not()] }

func (c *constants) isFalse(l circuit.Lit) bool { return c.fixed[l.Not()] }

// fixedLit is the literal of a fixed node that always holds.
func (c *constants) fixedLit(n circuit.Node) circuit.Lit { return n.Lit().NotIf(c.isFalse(n.Lit())) }

// fixUnits fixes the constant and the nodes of the unit lemmas.
func (q *Querier) fixUnits() {
	q.fixed = make([]bool, 2*q.c.Len())
	q.fixed[circuit.True] = true
	q.reasons = map[circuit.Node]Source{circuit.True.Node(): {Kind: Definition}}
	for id, cube := range q.lemmas.cubes {
		if len(cube) == 1 && q.lemmas.levels[id] == Always && !q.isFixed(cube[0].Node()) {
			q.fixed[cube[0].Not()] = true
		}
	}
}

// propagateConstants catches up with the gates that the circuit has gained. One pass is enough,
// since arguments come before their gate.
func (q *Querier) propagateConstants() {
	q.fixed = extended(q.fixed, 2*q.c.Len())
	for ; int(q.propagated) < q.c.Len(); q.propagated++ {
		n := q.propagated
		if kind := q.c.Kind(n); q.isFixed(n) || kind == circuit.Constant || kind == circuit.Input || kind == circuit.Option {
			continue
		}
		allTrue, someFalse := true, false
		for _, arg := range q.c.Args(n) {
			allTrue, someFalse = allTrue && q.fixed[arg], someFalse || q.isFalse(arg)
		}
		q.fixed[n.Lit()], q.fixed[n.Lit().Not()] = allTrue, someFalse
	}
}

// justify names the unit clause of a fixed node: a lemma, or a clause that it derives the first
// time from the node's definition and the unit clauses of its arguments.
func (q *Querier) justify(n circuit.Node) Source {
	if reason, known := q.reasons[n]; known {
		return reason
	}
	value := q.fixedLit(n)
	units, _ := q.lemmas.bearingOn(n)
	for _, id := range units {
		if q.lemmas.cubes[id][0] == value.Not() && q.lemmas.levels[id] == Always {
			q.used = append(q.used, id)
			q.reasons[n] = Source{Kind: Lemma, Index: int32(id)}
			return q.reasons[n]
		}
	}
	// A true gate takes all of its arguments, and a false one just one.
	args := q.c.Args(n)
	definition := len(args)
	if value.Negated() {
		definition = q.falseArg(args)
		args = args[definition : definition+1]
	}
	hints := make([]Source, 0, len(args)+1)
	for _, arg := range args {
		hints = append(hints, q.justify(arg.Node()))
	}
	hints = append(hints, Source{Definition, int32(definition), n})
	q.reasons[n] = Source{Kind: Derived, Index: q.proof.derive([]circuit.Lit{value}, hints)}
	return q.reasons[n]
}

// falseArg gives the index of an argument that is always false. To keep the invariant small it
// prefers one that is justified already, and otherwise the lightest.
func (q *Querier) falseArg(args []circuit.Lit) int {
	best := -1
	for i, arg := range args {
		if !q.isFalse(arg) {
			continue
		}
		if _, justified := q.reasons[arg.Node()]; justified {
			return i
		}
		if best < 0 || q.c.Weight(arg.Node()) < q.c.Weight(args[best].Node()) {
			best = i
		}
	}
	return best
}
