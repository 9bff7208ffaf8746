// Package verdict is what an engine answers, with its evidence.
package verdict

import (
	"time"

	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/evidence/trace"
)

// Verdict answers a query.
type Verdict string

// The three verdicts.
const (
	Safe    Verdict = "SAFE"
	Unsafe  Verdict = "UNSAFE"
	Unknown Verdict = "UNKNOWN"
)

// Answer is a verdict with its evidence.
type Answer struct {
	Verdict    Verdict
	Reason     string            // Unknown: why
	Trace      *trace.Trace      // Unsafe under the exact semantics
	Derivation *trace.Derivation // Unsafe under the decoupled semantics
	Proof      *invariant.Proof  // Safe, from the symbolic engine
	// Frozen says, with Safe, that the engine found no rule that can ever fire on the checked
	// subject or object.
	Frozen bool
	// Stats is nil unless the symbolic engine answered.
	Stats *Stats
}

// Stats says how an answer came about.
type Stats struct {
	// Method is the one that decided, or "" if none did.
	Method string
	// The size of the last transition system, or zero if none was finished.
	Facts, Inputs, Actions, Gates, Tracked, Pools int
	// Times may overlap, since methods run side by side where there are cores for it.
	Times []Time
}

// Time is what one method or stage has taken.
type Time struct {
	Name  string
	Spent time.Duration
}
