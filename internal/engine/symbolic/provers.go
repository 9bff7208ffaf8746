package symbolic

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/abacsym/abacsym/internal/engine/ic3"
	"github.com/abacsym/abacsym/internal/engine/induct"
	"github.com/abacsym/abacsym/internal/engine/infer"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// provers are the engines of an encoding that can prove a goal unreachable. Each is made when first needed.
type provers struct {
	guesser *infer.Prover
	general *induct.Solver
	// byGeneral has the goals that the lemmas of general exclude. The guesser answers for the others.
	byGeneral map[circuit.Lit]bool
	lastGoal  circuit.Lit      // of general
	sats      [2]solver.Solver // of the two
}

func (p *provers) closeProvers() {
	for _, sat := range p.sats {
		if sat != nil {
			sat.Close()
		}
	}
}

// Amounts of work, in the planner's units.
const (
	// guessPrice and generalPrice of them take about as long as a unit of the guesser's and of IC3's.
	guessPrice, generalPrice = 4, 1
	// While the guesses last, the work of IC3 counts for besideGuesses times more. They decide a large
	// policy soon or never, and then need the core more than it does.
	besideGuesses = 4
	// waiting is the work that a member claims for a turn in which it waits.
	waiting = 50_000
)

// largeSystem is the size from which the guesses may take long enough to be worth a core. On a smaller one
// they take turns, and leave the spare core to IC3.
const largeSystem = 20_000

// addProvers enters the members that look for an invariant, and may find an attack on the way.
func (s *Search) addProvers(race *portfolio.Portfolio[finding], v *view, query int) []*portfolio.Member[finding] {
	e, goal := v.encoding, v.goals[query]
	var guessesLeft atomic.Int32
	general := func(ctx context.Context, pace portfolio.Pace) finding {
		e.lastGoal = goal.Lit
		outcome, steps := ic3.Decide(ctx, e.theGeneral(), goal.Lit, func(work int) bool {
			if guessesLeft.Load() > 0 {
				work *= besideGuesses
			}
			return pace(work)
		})
		switch {
		case outcome == ic3.Open && e.general.TooLarge():
			return finding{view: v, err: system.ErrTooLarge}
		case outcome == ic3.Open:
			return finding{view: v, err: cmp.Or(context.Cause(ctx), errors.New("the solver gave up"))}
		}
		e.byGeneral[goal.Lit] = outcome == ic3.Proved
		return v.findingOf(goal, outcome == ic3.Proved, outcome == ic3.Refuted, steps)
	}
	terms := portfolio.Terms{Name: "IC3", Price: generalPrice, Parallel: true}
	if s.OnlyIC3 {
		return []*portfolio.Member[finding]{race.Add(general, terms)}
	}
	guessesLeft.Store(2)
	houdini := func(ctx context.Context, pace portfolio.Pace) finding {
		defer guessesLeft.Add(-1)
		return finding{view: v, proved: e.theGuesser().Houdini(ctx, goal.Lit, pace) == infer.Proved}
	}
	// The backward closure builds on the lemmas of Houdini, and shares its solver.
	backward := func(ctx context.Context, pace portfolio.Pace) finding {
		for guessesLeft.Load() > 1 {
			if !pace(waiting) {
				return finding{view: v}
			}
		}
		defer guessesLeft.Add(-1)
		outcome, steps := e.theGuesser().CloseBackward(ctx, goal.Lit, pace)
		return v.findingOf(goal, outcome == infer.Proved, outcome == infer.Refuted, steps)
	}
	// Most attacks are found within this head start, and then no prover is ever made. Most of the other
	// goals fall to the first candidates, before IC3 has been made.
	headStart := 2000 + e.graph.Size()/4
	terms.Delay = headStart + 20*e.graph.Size()
	return []*portfolio.Member[finding]{
		race.Add(houdini, portfolio.Terms{Name: "Houdini", Delay: headStart, Price: guessPrice, Parallel: e.graph.Size() > largeSystem}),
		race.Add(backward, portfolio.Terms{Name: "backward closure", Delay: headStart, Price: guessPrice}),
		race.Add(general, terms),
	}
}

func (v *view) findingOf(goal system.Goal, proved, refuted bool, steps []system.Step) finding {
	if !refuted {
		return finding{view: v, proved: proved}
	}
	run, err := v.graph.Follow(steps, goal)
	if err != nil {
		err = fault.Errorf("%w", err)
	}
	return finding{view: v, run: run, err: err}
}

func (e *encoding) theGuesser() *infer.Prover {
	if e.guesser == nil {
		e.sats[0] = e.newSolver()
		e.guesser = infer.NewProver(e.sys, e.graph, e.sats[0])
	}
	return e.guesser
}

func (e *encoding) theGeneral() *induct.Solver {
	if e.general == nil {
		e.sats[1] = e.newSolver()
		e.general, e.byGeneral = induct.New(e.sys, e.graph, e.sats[1]), map[circuit.Lit]bool{}
	}
	return e.general
}

// lemmasFor gives an invariant that excludes some goals, which have been found unreachable.
func (e *encoding) lemmasFor(ctx context.Context, goals ...circuit.Lit) (lemmas []invariant.Lemma, err error) {
	guessed := slices.DeleteFunc(slices.Clone(goals), func(goal circuit.Lit) bool { return e.byGeneral[goal] })
	if len(guessed) > 0 {
		lemmas, err = e.theGuesser().Invariant(ctx, guessed...)
	}
	if err != nil || len(guessed) == len(goals) {
		return lemmas, err
	}
	more, err := e.general.Invariant(ctx, slices.DeleteFunc(slices.Clone(goals), func(goal circuit.Lit) bool { return !e.byGeneral[goal] })...)
	return append(lemmas, more...), err
}

// hardest lists the variables that the lemmas of IC3's unfinished search for a query mention, the most
// frequent first.
func (e *encoding) hardest(query int) []*system.Var {
	if e.general == nil || e.lastGoal != e.goals[query].Lit {
		return nil
	}
	return e.general.Mentioned()
}

// excludes tells whether a goal is unreachable by what is known already: the relaxation, or the lemmas
// of earlier queries.
func (e *encoding) excludes(ctx context.Context, query int) bool {
	goal := e.goals[query].Lit
	if e.rulesOut(query) || e.guesser != nil && e.guesser.Excludes(ctx, goal) {
		return true
	}
	if e.general != nil && !e.byGeneral[goal] {
		e.byGeneral[goal] = e.general.Excludes(ctx, goal, 100_000+e.graph.Size())
	}
	return e.byGeneral[goal]
}
