package prove

import (
	"context"
	"strconv"

	"github.com/abacsym/abacsym/internal/engine/cone"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/evidence/lrat"
	"github.com/abacsym/abacsym/internal/evidence/obligation"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// Invariant proves on fresh solvers that lemmas are an invariant which excludes the goals, and has
// the checker confirm each refutation. The system must be as encode.Build left it, because the
// proofs refer to its nodes by number. It is not changed.
func Invariant(ctx context.Context, sys *system.System, lemmas []invariant.Lemma, goals ...circuit.Lit) (*invariant.Proof, error) {
	sys = sys.Fork()
	set, err := obligation.Build(ctx, sys, lemmas, goals...)
	if err != nil {
		return nil, err
	}
	proof := &invariant.Proof{Invariant: invariant.Invariant{Abstraction: sys.Abstraction, Lemmas: lemmas}}
	for i, refutation := range obligation.Proofs(proof) {
		w := writer{formula: set[i].Formula(sys.Circuit)}
		err = w.refute(ctx, sys, &set[i])
		if err == nil {
			err = lrat.Check(ctx, w.formula.CNF, w.text)
		}
		if err != nil {
			return nil, &obligation.Error{Name: set[i].Name, Err: err}
		}
		*refutation = w.text
	}
	return proof, nil
}

// writer writes the LRAT refutation of one obligation.
type writer struct {
	formula *obligation.Formula
	text    []byte
	lastID  int32 // of the last clause, in the formula or derived
}

// refute derives the negation of each fault from the premises. That falsifies the clause which says
// that some fault holds, and the last step is the empty clause.
func (w *writer) refute(ctx context.Context, sys *system.System, o *obligation.Obligation) error {
	w.lastID = int32(w.formula.CNF.Len())
	hints := make([]cone.Source, 0, len(o.Faults)+1)
	ways := newWays(sys, o.Premises, w.derive)
	for _, fault := range o.Faults {
		result, id, isEmpty := ways.refute(ctx, fault)
		switch {
		case result == solver.Sat:
			return obligation.ErrNotMet
		case result == solver.Unknown:
			return context.Cause(ctx)
		case isEmpty:
			return nil // the premises contradict each other
		}
		hints = append(hints, cone.Source{Kind: cone.Derived, Index: id})
	}
	w.derive(nil, append(hints, cone.Source{Kind: cone.Derived, Index: w.formula.FaultsID}))
	return nil
}

// derive is a cone.Derive. It writes one line: the clause's number, its literals, 0, its hints, 0.
func (w *writer) derive(clause []circuit.Lit, hints []cone.Source) int32 {
	w.lastID++
	w.number(w.lastID)
	for _, l := range clause {
		w.number(w.formula.Literal(l))
	}
	w.number(0)
	for _, hint := range hints {
		switch hint.Kind {
		case cone.Definition:
			w.number(w.formula.DefinitionID(hint.Node, hint.Index))
		case cone.Lemma:
			w.number(hint.Index + 1) // the premises are the formula's first clauses
		case cone.Derived, cone.Premise:
			w.number(hint.Index)
		}
	}
	w.text = append(w.text, "0\n"...)
	return w.lastID
}

func (w *writer) number(n int32) { w.text = append(strconv.AppendInt(w.text, int64(n), 10), ' ') }
