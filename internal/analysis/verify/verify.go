// Package verify decides a list of checks within limits of time and memory. It picks the engines,
// shares the cores among them, and passes on no attack that it has not replayed.
package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/abacsym/abacsym/internal/analysis/timeshare"
	"github.com/abacsym/abacsym/internal/engine/symbolic"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/host/limit"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Options say how to decide checks. The zero value is the symbolic engine on all cores, with the
// built-in solver and the exact semantics.
type Options struct {
	Engine     Engine
	Solver     Solver
	Semantics  model.Semantics
	CrossCheck bool
	// Shortest goes on after an attack is found, until none is shorter. It needs the exact semantics.
	Shortest bool
	Jobs     int
	// AnyAttack spares the search for shorter attacks, where they are not shown.
	AnyAttack bool
	// Progress, if set, is told how many checks are finished. Calls do not overlap.
	Progress func(finished, total int)
}

// Checks decides the checks and returns their results in the same order. Those that ctx cuts
// short are Unknown. An error that wraps fault.ErrInternal is a bug; any other is a bad option.
func Checks(ctx context.Context, p *model.Policy, checks []*model.Check, o Options) ([]Result, error) {
	if o.Semantics == "" {
		o.Semantics = model.Exact
	}
	if o.Jobs <= 0 {
		o.Jobs = runtime.GOMAXPROCS(0)
	}
	first, second, err := engines(o)
	if err != nil {
		return nil, err
	}
	return (&runner{Options: o, policy: p, first: first, second: second}).all(ctx, checks)
}

type runner struct {
	Options
	policy        *model.Policy
	first, second engine
}

func (r *runner) all(ctx context.Context, checks []*model.Check) ([]Result, error) {
	results := make([]Result, len(checks))
	finished := r.counter(len(checks))
	// A check may keep later ones waiting for a tenth of the time.
	err := timeshare.Each(ctx, r.Jobs, len(checks), timeshare.Share(ctx, 10), func(ctx context.Context, _, i int) (err error) {
		defer finished()
		results[i], err = r.one(ctx, checks[i], jobsFor(i, len(checks), r.Jobs))
		if err != nil {
			return fmt.Errorf("check %s: %w", checks[i].Name, err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if cause := context.Cause(ctx); errors.Is(cause, fault.ErrInternal) {
		return nil, cause
	}
	return results, nil
}

// jobsFor shares out the jobs that are left over when there are fewer checks than jobs.
func jobsFor(position, checks, jobs int) int {
	if position < jobs%checks {
		return jobs/checks + 1
	}
	return max(jobs/checks, 1)
}

// counter returns a function to call whenever a check is finished.
func (r *runner) counter(total int) func() {
	if r.Progress == nil {
		return func() {}
	}
	var mutex sync.Mutex
	finished := 0
	r.Progress(finished, total)
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		finished++
		r.Progress(finished, total)
	}
}

func (r *runner) one(ctx context.Context, check *model.Check, jobs int) (Result, error) {
	start := time.Now()
	answer, err := r.ask(ctx, r.first, check.Query, jobs)
	if err != nil {
		return Result{}, err
	}
	result := Result{Check: check, Engine: r.first.name, Semantics: r.Semantics, Answer: answer}
	if answer.Verdict == verdict.Safe {
		result.Vacuous = vacuity(r.policy, check.Query, answer.Frozen)
	}
	if r.CrossCheck && answer.Verdict != verdict.Unknown {
		other, err := r.ask(ctx, r.second, check.Query, jobs)
		if err != nil {
			return Result{}, err
		}
		if other.Verdict != verdict.Unknown && other.Verdict != answer.Verdict {
			return Result{}, fault.Errorf("the engines disagree: %s says %s and %s says %s",
				r.first.name, answer.Verdict, r.second.name, other.Verdict)
		}
		result.CrossCheck = &CrossCheck{r.second.name, other.Verdict, other.Reason}
	}
	if r.Shortest && answer.Trace != nil {
		err = r.shortest(ctx, &result)
	}
	result.Elapsed = time.Since(start)
	return result, err
}

// shortest gives a result the shortest attack that can be found before ctx ends.
func (r *runner) shortest(ctx context.Context, result *Result) error {
	type search struct {
		attack *trace.Trace
		proved bool
	}
	start, first := time.Now(), result.Trace
	found, err := limit.Await(ctx, func() (s search, err error) {
		s.attack, s.proved, err = symbolic.Shortest(ctx, r.policy, result.Check.Query, first)
		return s, err
	})
	if errors.Is(err, fault.ErrInternal) || err != nil && ctx.Err() == nil {
		return fault.Errorf("%w", err)
	}
	result.Trace, result.Shortest = cmp.Or(found.attack, first), &Shortest{Proved: found.proved}
	if !found.proved {
		result.Shortest.Reason = cmp.Or(context.Cause(ctx), errors.New("the search for one would be too large")).Error()
	}
	if result.Stats != nil {
		result.Stats.Times = append(result.Stats.Times, verdict.Time{Name: "shortest attack", Spent: time.Since(start)})
	}
	return nil
}

// ask runs one engine and checks its answer.
func (r *runner) ask(ctx context.Context, e engine, q model.Query, jobs int) (verdict.Answer, error) {
	if cause := context.Cause(ctx); cause != nil {
		return verdict.Answer{Verdict: verdict.Unknown, Reason: cause.Error()}, nil
	}
	answer, err := limit.Await(ctx, func() (verdict.Answer, error) {
		answer, err := e.decide(ctx, r.policy, q, jobs)
		// The symbolic engine has replayed its attack already, and a long one takes a while.
		if err == nil && e.name != Symbolic {
			err = r.confirm(q, answer)
		}
		if err != nil && !errors.Is(err, fault.ErrInternal) {
			err = fault.Errorf("%s engine: %w", e.name, err)
		}
		return answer, err
	})
	if stopped, ok := errors.AsType[*limit.StoppedError](err); ok {
		return verdict.Answer{Verdict: verdict.Unknown, Reason: stopped.Error()}, nil
	}
	return answer, err
}

// confirm replays the evidence for an UNSAFE.
func (r *runner) confirm(q model.Query, answer verdict.Answer) error {
	var err error
	switch {
	case answer.Verdict == verdict.Safe || answer.Verdict == verdict.Unknown:
		return nil
	case answer.Verdict != verdict.Unsafe:
		return fmt.Errorf("%q is not a verdict", answer.Verdict)
	case answer.Trace == nil && (answer.Derivation == nil || r.Semantics == model.Exact):
		return errors.New("UNSAFE came without an attack")
	case answer.Trace != nil:
		err = trace.Replay(r.policy, q, answer.Trace)
	default:
		err = trace.ReplayDerivation(r.policy, q, answer.Derivation)
	}
	if err != nil {
		return fmt.Errorf("the attack does not replay: %w", err)
	}
	return nil
}
