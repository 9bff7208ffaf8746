package invariant

import (
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// LemmaOf restates a cube, all of whose literals are system.IsState, in the policy's own terms.
func LemmaOf(sys *system.System, cube system.Cube) Lemma {
	lemma := make(Lemma, len(cube))
	for i, l := range cube {
		lemma[i] = conditionOf(sys, l)
	}
	return lemma
}

func conditionOf(sys *system.System, l circuit.Lit) Condition {
	switch c := sys.Circuit; c.Kind(l.Node()) {
	case circuit.Threshold:
		plus, minus, gap := c.SidesOf(l.Node())
		return Condition{Facts: factsOf(sys, plus.Tally().Lits()), Minus: factsOf(sys, minus.Tally().Lits()), AtLeast: gap, Negated: l.Negated()}
	case circuit.Comparison:
		inequality := c.InequalityOf(l.Node())
		left := sys.NumberVar(inequality.Left)
		// No number is beyond its scope, so a larger gap says the same as the largest that has a name.
		above := &Comparison{Left: Number{left.Component, left.Attr}, Gap: min(inequality.Gap, left.Attr.Scope.Last())}
		if right := sys.NumberVar(inequality.Right); right != nil {
			above.Right = Number{right.Component, right.Attr}
		}
		return Condition{Above: above, Negated: l.Negated()}
	default:
		return Condition{Facts: factsOf(sys, []circuit.Lit{l}), AtLeast: 1}
	}
}

func factsOf(sys *system.System, lits []circuit.Lit) (facts []Fact) {
	for _, l := range lits {
		fact := Fact{Negated: l.Negated()}
		if id, isFact := sys.FactAt(l.Node()); isFact {
			fact.Component, fact.Attr, fact.Value = sys.Facts[id].Var.Component, sys.Facts[id].Var.Attr, sys.Facts[id].Value
		} else {
			fact.All = new(factsOf(sys, sys.Circuit.Args(l.Node())))
		}
		facts = append(facts, fact)
	}
	return facts
}
