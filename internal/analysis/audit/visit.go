package audit

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/abacsym/abacsym/internal/analysis/timeshare"
	"github.com/abacsym/abacsym/internal/engine/symbolic"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

const (
	// firstTurn is the time that a goal gets at first.
	firstTurn = 400 * time.Millisecond
	// A visit stops searching for a permission, or for any, once so many goals have run out of time.
	// The goals of one column tend to be equally hard, so the other columns should go first.
	maxMissesEach, maxMisses = 2, 8
	// hopeless is the count of misses for a goal that is too large to encode.
	hopeless = 1 << 20
)

// visit is one worker's turn at some columns that share a system.
type visit struct {
	*worker
	timeshare.Round
	jobs      int
	questions []question
	pending   []question // those that have not had their turn
	// search is shared by the questions. It is nil if the policy is too large for one.
	search    *symbolic.Search
	nextProof time.Time
}

// visit gives a turn to each open goal that the round is for.
func (w *worker) visit(ctx context.Context, columns []*column, round timeshare.Round, jobs int) error {
	v := &visit{worker: w, Round: round, jobs: jobs}
	var queries []model.Query
	for _, c := range columns {
		for g := range w.openGoals(c) {
			if c.misses[g] == round.Misses {
				q := question{column: c, goal: g, index: len(v.questions)}
				v.questions, queries = append(v.questions, q), append(queries, w.query(q))
			}
		}
	}
	e, err := w.encode(ctx, v.questions)
	if err != nil {
		return err
	}
	v.pending = slices.Clone(v.questions)
	if e != nil {
		v.search = symbolic.SearchOn(ctx, w.Policy, queries, e.sys, e.goals, symbolic.Options{Jobs: 1})
		defer v.search.Close()
		// Most goals are ruled out at once, and need not be tried against the templates.
		v.pending = slices.DeleteFunc(v.pending, func(q question) bool { return v.search.RulesOut(q.index) })
	}
	v.nextProof = time.Now().Add(time.Second)
	return v.work(ctx)
}

// work tries each goal with the templates, then with the shared search, and then alone.
func (v *visit) work(ctx context.Context) error {
	missed, missesAt := 0, make([]int, len(v.Permissions))
	for len(v.pending) > 0 && ctx.Err() == nil {
		q := v.pending[0]
		v.pending = v.pending[1:]
		_, permission := v.parts(q.goal)
		if !q.isOpen() || v.recall(ctx, q) || missed == maxMisses || missesAt[permission] == maxMissesEach {
			continue
		}
		decided, err := v.together(ctx, q)
		if err == nil && (!decided || time.Now().After(v.nextProof)) {
			err = v.prove(ctx)
		}
		if err == nil && !decided {
			decided, err = v.alone(ctx, q)
		}
		if err != nil {
			return err
		}
		if !decided {
			missed++
			missesAt[permission]++
		}
	}
	return v.prove(ctx)
}

// together asks the shared search. It does not decide a goal if it runs out of time, or finds only a
// spurious counterexample.
func (v *visit) together(ctx context.Context, q question) (decided bool, err error) {
	if v.search == nil {
		return false, nil
	}
	turn, cancel := context.WithTimeout(ctx, v.Turn/2)
	defer cancel()
	attack, err := v.search.Decide(turn, q.index)
	switch {
	case errors.Is(err, system.ErrTooLarge), err != nil && turn.Err() != nil && !errors.Is(err, fault.ErrInternal):
		return false, nil
	case attack == nil:
		return err == nil, err
	}
	short, err := symbolic.Confirm(turn, v.Policy, v.query(q), attack.Trace)
	if err == nil {
		v.learn(ctx, q, short, v.pending)
	}
	return true, err
}

// prove has one proof checked for all the goals that await it. It is done now and then, so that a
// time-out loses little. If that proof is too large, each goal is decided on its own.
func (v *visit) prove(ctx context.Context) error {
	if v.search == nil || ctx.Err() != nil {
		return nil
	}
	start := time.Now()
	awaiting, err := v.search.Prove(ctx)
	// At most a fifth of the time goes into proofs.
	v.nextProof = time.Now().Add(time.Second + 4*time.Since(start))
	if err != nil && !errors.Is(err, system.ErrTooLarge) {
		return err
	}
	for _, i := range awaiting {
		if err == nil {
			v.settle(v.questions[i], Never, template{})
		} else if _, err := v.alone(ctx, v.questions[i]); err != nil {
			return err
		}
	}
	return nil
}

// alone gives a goal to the symbolic engine. The last open goal of the audit keeps nobody waiting, so
// it gets all the time.
func (v *visit) alone(ctx context.Context, q question) (decided bool, err error) {
	if ctx.Err() != nil {
		return false, nil
	}
	turn := ctx
	if v.open.Load() > 1 {
		var cancel context.CancelFunc
		turn, cancel = context.WithTimeout(ctx, v.Turn)
		defer cancel()
	}
	answer, err := symbolic.Decide(turn, v.Policy, v.query(q), symbolic.Options{Jobs: v.jobs, AnyAttack: true})
	switch {
	case err != nil:
		return false, err
	case answer.Verdict == verdict.Safe:
		v.settle(q, Never, template{})
	case answer.Verdict == verdict.Unsafe:
		v.learn(ctx, q, answer.Trace, v.pending)
	case turn.Err() == nil: // UNKNOWN with time to spare: it is too large
		q.column.misses[q.goal] = hopeless
	default:
		q.column.misses[q.goal]++
	}
	return answer.Verdict != verdict.Unknown, nil
}
