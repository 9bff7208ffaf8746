package cone

import (
	"github.com/abacsym/abacsym/internal/cdcl"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Source names a clause that a derivation uses.
type Source struct {
	Kind  SourceKind
	Index int32
	Node  circuit.Node
}

// SourceKind tells the kinds of clause apart.
type SourceKind uint8

// The kinds of clause.
const (
	// Premise is a clause of the query itself, which proofs do not use.
	Premise SourceKind = iota
	// Definition is "Node implies its argument Index" or, one past them, "its arguments imply Node".
	Definition
	// Lemma is the lemma Index.
	Lemma
	// Derived is the clause for which Derive returned Index.
	Derived
	// fixedUnit is the unit clause for Node, which justify turns into a Lemma or Derived before anyone
	// sees it.
	fixedUnit
)

// Derive records a clause that follows from its hints by unit propagation, and returns its number.
// It must not keep the slices.
type Derive func(clause []circuit.Lit, hints []Source) int32

type proofLog struct {
	solver *cdcl.Solver
	derive Derive
	ids    []int32 // by step of the current refutation: what derive returned
	// Scratch space for one step.
	clause []circuit.Lit
	hints  []Source
}

// NewProving returns a Querier on a new built-in solver that justifies each Unsat through derive.
// Its queries have no Outside, and no two of their goals are complementary.
func NewProving(sys *system.System, lemmas *Lemmas, derive Derive) *Querier {
	sat := cdcl.New()
	sat.LogProof(true)
	q := New(sys, lemmas, sat)
	q.proof = &proofLog{solver: sat, derive: derive}
	return q
}

// Refutation is, after Unsat, the number of the clause that the failed goals do not all hold.
func (q *Querier) Refutation() int32 { return q.refutation }

// record passes the solver's refutation to derive, step by step and in terms of the circuit, and
// returns the number of the last step. Only the lemmas that it cites count as used.
func (q *Querier) record() int32 {
	log := q.proof
	log.ids = log.ids[:0]
	last := int32(0)
	for _, step := range log.solver.Refutation() {
		log.clause, log.hints = log.clause[:0], log.hints[:0]
		for _, l := range step.Lits {
			log.clause = append(log.clause, q.nodes[l.Var()].Lit().NotIf(l.Negated()))
		}
		for _, ref := range step.Hints {
			if ref < 0 {
				log.hints = append(log.hints, Source{Kind: Derived, Index: log.ids[^ref]})
				continue
			}
			source := q.sources[ref]
			if source.Kind == Lemma {
				q.used = append(q.used, LemmaID(source.Index))
			}
			if source.Kind == fixedUnit {
				source = q.justify(source.Node)
			}
			log.hints = append(log.hints, source)
		}
		last = log.derive(log.clause, log.hints)
		log.ids = append(log.ids, last)
	}
	return last
}

// Limit has a proving Querier report the ticks of long searches, and answer Unknown when pace gives false.
func (q *Querier) Limit(pace func(ticks int) bool) { q.proof.solver.Pace = pace }
