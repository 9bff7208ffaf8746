package lint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/abacsym/abacsym/internal/analysis/timeshare"
	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/frontend"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/policy/diag"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// Options say what to leave out.
type Options struct {
	Ignore []Exception
	// Progress, if set, is told what is being examined.
	Progress func(status string)
}

// Result is what lint found, in the order of the files.
type Result struct {
	Findings []Finding
	Doubts   []Doubt
	Ignored  int      // findings accepted by name
	Partial  bool     // an input was not examined
	Notes    []string // about what was not examined, and exceptions that were not needed
}

// Outcome is Failed if there is a finding that is more than a note.
func (r *Result) Outcome() verify.Outcome {
	switch {
	case slices.ContainsFunc(r.Findings, func(f Finding) bool { return !f.Note }):
		return verify.Failed
	case len(r.Doubts) > 0:
		return verify.Undecided
	}
	return verify.Passed
}

type linter struct {
	Options
	policy   *model.Policy
	originOf func(diag.Pos) frontend.Origin
	groups   []*group
	result   Result
}

// Run examines a policy until it is done or ctx ends. An error is a fault in abacsym.
func Run(ctx context.Context, loaded *load.Loaded, o Options) (*Result, error) {
	if o.Progress == nil {
		o.Progress = func(string) {}
	}
	l := &linter{Options: o, policy: loaded.Policy, originOf: loaded.OriginOf}
	l.groups = l.findGroups()
	l.result.Notes = notesOnUnexamined(loaded)
	l.result.Partial = len(l.result.Notes) > 0
	l.findUnused()
	l.findDenials()
	for _, r := range loaded.Replacements {
		l.report(Finding{Topic: Topic{Replaced, r.Section + "." + r.Name, r.Winner}, Message: r.Sentence})
	}
	if l.policy.UId.Len() == 0 {
		l.result.Notes = append(l.result.Notes, "the policy has no users, so only its declarations were examined")
	} else if err := l.solve(ctx); err != nil {
		return nil, err
	}
	l.finish()
	return &l.result, nil
}

// solve gives each question a turn, then longer and longer ones to those that are left, so that a
// hopeless question does not keep the easy ones from being answered.
func (l *linter) solve(ctx context.Context) error {
	logic, reach := l.newLogic(), l.newReach()
	defer logic.sat.Close()
	// A round skips no question, so all that are still open have missed every round so far.
	misses := 0
	for round := range timeshare.Rounds(ctx, time.Second, func() (int, bool) { return misses, len(logic.pending)+len(reach.problems) > 0 }) {
		l.Progress("examining the rules")
		half, cancel := withinHalf(ctx, timeshare.Forever)
		err := logic.round(half, round.Turn)
		cancel()
		if err != nil {
			return err
		}
		l.Progress("examining what can be reached")
		if err := reach.round(ctx, round.Turn); err != nil {
			return err
		}
		misses++
	}
	if cause := context.Cause(ctx); errors.Is(cause, fault.ErrInternal) {
		return cause
	} else if cause != nil {
		logic.giveUp(cause.Error())
		reach.giveUp(cause.Error())
	}
	reach.conclude()
	return nil
}

// withinHalf ends after a turn, or after half of the time that is left, which other questions need.
func withinHalf(ctx context.Context, turn time.Duration) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, min(turn, timeshare.Share(ctx, 2)))
}

// classify tells an error that more time may cure from one that it will not, and from a fault.
func classify(ctx context.Context, err error) (retry bool, _ error) {
	switch {
	case errors.Is(err, fault.ErrInternal):
		return false, err
	case err == nil || errors.Is(err, system.ErrTooLarge):
		return false, nil
	case ctx.Err() != nil:
		return true, nil
	}
	return false, fault.Errorf("%w", err)
}

// wants tells whether findings of a kind are worth working out.
func (l *linter) wants(kind *Kind) bool { return !slices.Contains(l.Ignore, Exception{Kind: kind}) }

func (l *linter) report(f Finding) {
	f.Cure = cmp.Or(f.Cure, f.Kind.Cure)
	if l.wants(f.Kind) {
		l.result.Findings = append(l.result.Findings, f)
	}
}

func (l *linter) doubt(t Topic, reason string) {
	if l.wants(t.Kind) {
		l.result.Doubts = append(l.result.Doubts, Doubt{t, reason})
	}
}

func (l *linter) finish() {
	needed := map[Exception]bool{}
	accepted := func(t Topic) (covered bool) {
		for _, e := range l.Ignore {
			if e.covers(t) {
				needed[e], covered = true, true
			}
		}
		return covered
	}
	r := &l.result
	found := len(r.Findings)
	r.Findings = slices.DeleteFunc(r.Findings, func(f Finding) bool { return accepted(f.Topic) })
	r.Ignored = found - len(r.Findings)
	r.Doubts = slices.DeleteFunc(r.Doubts, func(d Doubt) bool { return accepted(d.Topic) })
	for _, e := range l.Ignore {
		if e.Name != "" && l.wants(e.Kind) && !needed[e] {
			r.Notes = append(r.Notes, fmt.Sprintf("--ignore %s matches no finding", e))
		}
	}
	slices.SortStableFunc(r.Findings, func(a, b Finding) int { return compareTopics(a.Topic, b.Topic) })
	slices.SortStableFunc(r.Doubts, func(a, b Doubt) int { return compareTopics(a.Topic, b.Topic) })
}

func compareTopics(a, b Topic) int {
	return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), cmp.Compare(a.Pos.Line, b.Pos.Line),
		cmp.Compare(a.Pos.Column, b.Pos.Column), cmp.Compare(a.Kind.ID, b.Kind.ID))
}
