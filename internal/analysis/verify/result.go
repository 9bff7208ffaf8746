package verify

import (
	"time"

	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Result is the answer to one check. Its trace or derivation has been replayed.
type Result struct {
	Check     *model.Check
	Engine    Engine // never Auto
	Semantics model.Semantics
	verdict.Answer

	// Vacuous says why a SAFE verdict holds only because nothing is allowed to change.
	Vacuous string
	// CrossCheck is nil unless one was asked for and the first engine decided.
	CrossCheck *CrossCheck
	// Shortest is nil unless the shortest attack was asked for and there is an attack.
	Shortest *Shortest
	Elapsed  time.Duration
}

// Shortest says that no attack is shorter than the one given, or why that is not known.
type Shortest struct {
	Proved bool
	Reason string
}

// CrossCheck is the other engine's opinion. It agrees, or it is Unknown for a reason.
type CrossCheck struct {
	Engine  Engine
	Verdict verdict.Verdict
	Reason  string
}

// Outcome compares a verdict with the expected one. A greater outcome is worse.
type Outcome uint8

// The outcomes.
const (
	Passed Outcome = iota
	Undecided
	Failed
)

// Expected is the verdict that the check's author expects.
func (r *Result) Expected() verdict.Verdict {
	if r.Check.ExpectUnsafe {
		return verdict.Unsafe
	}
	return verdict.Safe
}

// Outcome tells whether the check came out as expected.
func (r *Result) Outcome() Outcome {
	switch r.Verdict {
	case verdict.Unknown:
		return Undecided
	case r.Expected():
		return Passed
	default:
		return Failed
	}
}

// Worst is the outcome of a whole run.
func Worst(results []Result) Outcome {
	worst := Passed
	for i := range results {
		worst = max(worst, results[i].Outcome())
	}
	return worst
}
