package symbolic

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/abacsym/abacsym/internal/cdcl"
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

// addProvers enters the members that look for an invariant, and may find an attack on the way.
func (s *Search) addProvers(race *portfolio.Portfolio[finding], v *view, query int) (members []*portfolio.Member[finding]) {
	// guessPrice units of the planner's work take about as long as one of the guesser's.
	const guessPrice = 4
	e, goal := v.encoding, v.goals[query]
	// Most attacks are found within this head start, and then no prover is ever made.
	headStart := 2000 + e.graph.Size()/4
	if s.OnlyIC3 {
		headStart = 0
	} else {
		members = append(members, race.Add(func(ctx context.Context, pace portfolio.Pace) finding {
			outcome, steps := e.theGuesser().Decide(ctx, goal.Lit, pace)
			return v.findingOf(goal, outcome == infer.Proved, outcome == infer.Refuted, steps)
		}, portfolio.Terms{Name: "Houdini", Delay: headStart, Price: guessPrice}))
		headStart += 100_000 + 200*e.graph.Size()
	}
	return append(members, race.Add(func(ctx context.Context, pace portfolio.Pace) finding {
		e.lastGoal = goal.Lit
		outcome, steps := ic3.Decide(ctx, e.theGeneral(s.Options), goal.Lit, pace)
		if outcome == ic3.Open {
			return finding{view: v, err: cmp.Or(context.Cause(ctx), errors.New("the solver gave up"))}
		}
		e.byGeneral[goal.Lit] = outcome == ic3.Proved
		return v.findingOf(goal, outcome == ic3.Proved, outcome == ic3.Refuted, steps)
	}, portfolio.Terms{Name: "IC3", Delay: headStart, Parallel: true}))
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

func (e *encoding) theGeneral(o Options) *induct.Solver {
	if e.general == nil {
		e.sats[1] = cdcl.New() // not through package solver, which hides what makes it fast here
		if o.NewSolver != nil {
			e.sats[1] = o.NewSolver()
		}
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
