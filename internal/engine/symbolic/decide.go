package symbolic

import (
	"context"
	"errors"
	"time"

	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/engine/minimize"
	"github.com/abacsym/abacsym/internal/engine/prove"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/host/limit"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/solver"
)

// Options says how to decide.
type Options struct {
	Semantics model.Semantics
	// With Jobs above 1 the searches for an attack and for a proof run at the same time. The
	// verdict is the same either way, but the evidence may differ from run to run.
	Jobs int
	// NewSolver makes the solver for the search; nil means the built-in one. Proofs always come
	// from the built-in one.
	NewSolver func() solver.Solver
	// OnlyIC3 runs the general search by itself, without the planner or any guess.
	OnlyIC3 bool
	// Enumerate adds the explicit engine to the portfolio. It is for Decide, whose query has an object.
	Enumerate bool
	// AnyAttack spares the search for a shorter attack than the first, which is still minimized.
	AnyAttack bool
}

// Decide answers a query, with evidence that has been checked. An error is a fault in abacsym.
func Decide(ctx context.Context, p *model.Policy, q model.Query, o Options) (answer verdict.Answer, err error) {
	search, err := NewSearch(ctx, p, []model.Query{q}, o)
	if err == nil {
		answer, err = search.answer(ctx)
	}
	defer search.Close()
	switch {
	case err == nil:
	case errors.Is(err, fault.ErrInternal):
		return verdict.Answer{}, err
	case errors.Is(err, system.ErrTooLarge):
		answer = search.unknown(system.ErrTooLarge)
	case ctx.Err() != nil:
		answer = search.unknown(context.Cause(ctx))
	default:
		return verdict.Answer{}, fault.Errorf("%w", err)
	}
	answer.Stats = search.stats()
	return answer, nil
}

func (s *Search) unknown(cause error) verdict.Answer {
	answer := verdict.Answer{Verdict: verdict.Unknown, Reason: cause.Error()}
	if difficulty := s.difficulty(); difficulty != "" && !errors.Is(cause, limit.ErrInterrupted) {
		answer.Reason += "; " + difficulty
	}
	s.method = ""
	return answer
}

// answer decides the first query.
func (s *Search) answer(ctx context.Context) (verdict.Answer, error) {
	for {
		attack, v, err := s.refine(ctx, 0)
		switch {
		case err != nil:
			return verdict.Answer{}, err
		case attack != nil:
			return s.unsafe(ctx, attack)
		}
		proof, err := s.prove(ctx, v.encoding, 0)
		if !errors.Is(err, system.ErrTooLarge) {
			return verdict.Answer{Verdict: verdict.Safe, Proof: proof, Frozen: v.isFrozen(0)}, err
		}
		// Another abstraction may have a smaller proof.
		v.replace(nil)
	}
}

func (s *Search) unsafe(ctx context.Context, attack *Attack) (verdict.Answer, error) {
	defer s.ledger.Since(time.Now(), "shortening")
	p, q := s.policy, s.queries[0]
	if s.Semantics == model.Decoupled {
		derivation := minimize.Derivation(ctx, p, q, attack.Derivation)
		return verdict.Answer{Verdict: verdict.Unsafe, Derivation: derivation}, trace.ReplayDerivation(p, q, derivation)
	}
	short, err := s.shorten(ctx, attack.Trace)
	return verdict.Answer{Verdict: verdict.Unsafe, Trace: short}, err
}

// Prove writes new refutations for a stored invariant, under today's encoding.
func Prove(ctx context.Context, p *model.Policy, q model.Query, inv invariant.Invariant) (*invariant.Proof, error) {
	sys, goals, err := encode.Build(ctx, p, inv.Abstraction, q)
	if err != nil {
		return nil, err
	}
	return prove.Invariant(ctx, sys, inv.Lemmas, goals[0].Lit)
}
