package obligation

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/evidence/lrat"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Encoding numbers the exact formulas that this package and package encode produce. Stored proofs
// of another encoding are useless, but their invariant can be proved again.
const Encoding = 2

// maxWork limits the size of consecution, which has a case for each lemma and each action that can
// break it. A case costs caseWork, and a unit for each of the lemma's conditions.
const maxWork, caseWork = 500_000_000, 20

// The names of the obligations.
const (
	Initiation  = "initiation"
	Consecution = "consecution"
	Safety      = "safety"
)

// ErrNotMet says that an obligation has a counterexample. A refutation that fails does not show that.
var ErrNotMet = errors.New("the invariant does not meet this obligation")

// Error is why the obligation of a name is not proved.
type Error struct {
	Name string
	Err  error
}

func (e *Error) Error() string { return e.Name + ": " + e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// Obligation claims that no state outside all of Premises, with any inputs, makes one of Faults hold.
type Obligation struct {
	Name     string
	Premises []system.Cube
	Faults   []circuit.Lit
}

// Set is the three obligations of an invariant: it holds initially, every step keeps it, and it
// excludes the goals.
type Set [3]Obligation

// Proofs lists a proof's refutations in the order of a Set.
func Proofs(p *invariant.Proof) [3]*[]byte {
	return [3]*[]byte{&p.Initiation, &p.Consecution, &p.Safety}
}

// Build states the obligations for a sealed system, and extends its circuit. They prove something of
// the policy only if CheckAbstraction accepts the system's abstraction.
func Build(ctx context.Context, sys *system.System, lemmas []invariant.Lemma, goals ...circuit.Lit) (Set, error) {
	cubes := make([]system.Cube, 0, len(lemmas))
	for i, lemma := range lemmas {
		cube, err := CubeOf(ctx, sys, lemma)
		if err != nil {
			return Set{}, fmt.Errorf("lemma %d: %w", i+1, err)
		}
		if cube != nil {
			cubes = append(cubes, cube)
		}
	}
	initiation := Obligation{Name: Initiation, Premises: initialFacts(sys, cubes)}
	consecution := Obligation{Name: Consecution}
	var lits []circuit.Lit
	work := 0
	for _, cube := range cubes {
		initiation.Faults = append(initiation.Faults, sys.Circuit.And(cube...))
		for _, action := range sys.Entering(cube) {
			var possible bool
			lits, possible = sys.Enters(action, cube, lits[:0])
			if possible {
				consecution.Faults = append(consecution.Faults, sys.Circuit.And(lits...))
			}
			work += caseWork + len(cube)
			if err := withinLimits(ctx, sys, work); err != nil {
				return Set{}, err
			}
		}
	}
	// The axioms come last, since they are about the counts that the circuit has by now.
	consecution.Premises = slices.Concat(cubes, sys.Axioms())
	set := Set{initiation, consecution, {Name: Safety, Premises: consecution.Premises, Faults: slices.Clone(goals)}}
	for i := range set {
		// Not every outside checker takes an empty clause as input.
		if len(set[i].Faults) == 0 {
			set[i].Faults = []circuit.Lit{circuit.False}
		}
		slices.Sort(set[i].Faults)
		set[i].Faults = slices.Compact(set[i].Faults)
	}
	return set, nil
}

func withinLimits(ctx context.Context, sys *system.System, work int) error {
	if work > maxWork || sys.Circuit.Size() > system.MaxCircuitSize {
		return system.ErrTooLarge
	}
	return context.Cause(ctx)
}

// initialFacts gives the premises of initiation: for every fact that the cubes mention, the cube in
// which it does not have its initial value.
func initialFacts(sys *system.System, cubes []system.Cube) []system.Cube {
	var wrong []circuit.Lit
	seen := make([]bool, sys.Circuit.Len())
	pin := func(l circuit.Lit) {
		id, _ := sys.FactAt(l.Node())
		wrong = append(wrong, sys.Facts[id].Lit.NotIf(sys.Facts[id].Initial))
	}
	for _, cube := range cubes {
		for _, l := range cube {
			if seen[l.Node()] {
				continue
			}
			seen[l.Node()] = true
			sys.Support(l, pin)
		}
	}
	slices.Sort(wrong)
	wrong = slices.Compact(wrong)
	premises := make([]system.Cube, len(wrong))
	for i := range wrong {
		premises[i] = wrong[i : i+1]
	}
	return premises
}

// Check returns nil only if the proof refutes all three obligations.
func (set *Set) Check(ctx context.Context, c *circuit.Circuit, proof *invariant.Proof) error {
	for i, refutation := range Proofs(proof) {
		if err := lrat.Check(ctx, set[i].Formula(c).CNF, *refutation); err != nil {
			return &Error{set[i].Name, err}
		}
	}
	return nil
}
