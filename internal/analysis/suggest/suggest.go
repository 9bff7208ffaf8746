// Package suggest finds rules of change whose removal makes an UNSAFE check SAFE.
//
// Removing rules only removes runs. So a set of rules that stops all attacks must contain a rule of
// each known attack, and a rule that is the only one of the set in some attack cannot be spared.
//
// The search is the implicit hitting set method (Moreno-Centeno and Karp, 2013): remove a few rules that
// hit every known attack, and ask the engine for one more attack, until there is none. Rules that no
// attack shows to be needed are then put back by bisection. Only a set without which the engine has
// found the check SAFE is ever suggested.
package suggest

import (
	"context"
	"errors"
	"slices"

	"github.com/abacsym/abacsym/internal/analysis/timeshare"
	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Status says what kind of answer a Suggestion is.
type Status string

// The statuses. With Minimal and Sufficient, the engine has found the check SAFE without the rules.
const (
	// Minimal: none of the rules can be put back.
	Minimal Status = "minimal"
	// Sufficient: a limit was reached while some might still be put back.
	Sufficient Status = "sufficient"
	// Held: the permission is held in the initial state, so no removal helps.
	Held Status = "already-held"
	// Unknown: a limit was reached before any removal was verified.
	Unknown Status = "unknown"
)

// Suggestion is what to remove for one check.
type Suggestion struct {
	Status Status
	Remove []Removal // in the order of the policy
	Reason string    // Sufficient and Unknown: the limit
}

// Removal is a rule of an operation.
type Removal struct {
	Op   model.Op
	Rule *model.Rule
}

// All gives a suggestion for each UNSAFE result. The checks share the time that ctx leaves.
func All(ctx context.Context, p *model.Policy, results []verify.Result, o verify.Options) (map[*model.Check]*Suggestion, error) {
	o.Progress, o.Shortest, o.AnyAttack = nil, false, true
	unsafe := slices.DeleteFunc(slices.Clone(results), func(r verify.Result) bool { return r.Verdict != verdict.Unsafe })
	// What the earlier checks do not use of their share goes to those that failed.
	slices.SortStableFunc(unsafe, func(a, b verify.Result) int { return int(a.Outcome()) - int(b.Outcome()) })
	suggestions := map[*model.Check]*Suggestion{}
	for i, result := range unsafe {
		s := &search{policy: p, check: result.Check, options: o, attacks: [][]*model.Rule{rulesOf(result.Answer)}}
		limited, cancel := share(ctx, len(unsafe)-i)
		suggestion, err := s.run(limited)
		cancel()
		if err != nil {
			return nil, err
		}
		suggestions[result.Check] = suggestion
	}
	return suggestions, nil
}

var errShareSpent = errors.New("this check's share of the time ran out; raise --timeout")

// share gives one of so many equal parts of the time that is left.
func share(ctx context.Context, parts int) (context.Context, context.CancelFunc) {
	if parts == 1 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, timeshare.Share(ctx, parts), errShareSpent)
}

// rulesOf lists the rules of an attack once each, the most suspect last: by their last use, with
// those that change the object after those that only prepare subjects.
func rulesOf(a verdict.Answer) (rules []*model.Rule) {
	var steps []trace.Step
	if a.Trace != nil {
		steps = a.Trace.Steps
	} else {
		steps = slices.Clone(a.Derivation.Subject.Steps)
		for _, leg := range a.Derivation.Object {
			steps = append(append(steps, leg.Actor.Steps...), leg.Step)
		}
	}
	seen := ruleSet{}
	for _, onObject := range []bool{true, false} {
		for _, step := range slices.Backward(steps) {
			if !seen[step.Rule] && onObject == (step.Op.Target() == model.ObjectKind) {
				seen[step.Rule], rules = true, append(rules, step.Rule)
			}
		}
	}
	slices.Reverse(rules)
	return rules
}
