package infer

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/cdcl"
	"github.com/abacsym/abacsym/internal/engine/cone"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// Relaxation over-approximates what can ever hold. The planner's graph is one.
type Relaxation interface {
	// Possible is false only if a literal holds in no reachable state, and the fact literals for
	// which it is false must form an inductive invariant that shows this.
	Possible(l circuit.Lit) bool
	// Size measures the system. Budgets grow with it.
	Size() int
}

// Outcome says how a search ended.
type Outcome uint8

// The outcomes.
const (
	Open    Outcome = iota // the method gave up, or was stopped
	Proved                 // the goal is unreachable
	Refuted                // the goal is reachable
)

// Prover decides goals of one system, keeping the invariant lemmas that it finds for later goals.
// It is not safe for concurrent use.
type Prover struct {
	sys     *system.System
	c       *circuit.Circuit
	relaxed Relaxation
	// Between methods, every lemma that is not dropped is at level cone.Always, and together they are
	// inductive.
	lemmas *cone.Lemmas
	// querier.Work is the prover's clock. Work done outside queries is added to it too.
	querier *cone.Querier
	meter

	proved    map[uint64]bool // by the hash of its cube: Houdini has proved the candidate
	hasLemmas bool            // beyond those of the relaxation

	attack  []system.Step  // the result of a method that returns Refuted
	support []cone.LemmaID // the lemmas that the last isRelativelyInductive used
	goals   []circuit.Lit  // scratch space for the goals of a query
}

// meter decides when the current call must stop. Its amounts are readings of querier.Work.
type meter struct {
	ctx        context.Context
	pace       portfolio.Pace
	reported   int  // how much work pace has been told of
	limit      int  // where the current method runs out of budget
	queryLimit int  // where the current query does
	stopped    bool // by pace or ctx, which ends all methods
}

// NewProver returns a Prover that works on its own fork of the system.
func NewProver(sys *system.System, relaxed Relaxation, sat solver.Solver) *Prover {
	sys = sys.Fork()
	p := &Prover{sys: sys, c: sys.Circuit, relaxed: relaxed, lemmas: cone.NewLemmas(sys), proved: map[uint64]bool{}}
	p.querier = cone.New(sys, p.lemmas, sat)
	if builtin, ok := sat.(*cdcl.Solver); ok {
		builtin.Pace = func(ticks int) bool {
			p.querier.Work += ticks / cone.TicksPerClause
			return p.tick() && p.querier.Work <= p.queryLimit
		}
	}
	for _, fact := range sys.Facts {
		if flipped := fact.Lit.NotIf(fact.Initial); !fact.Var.Input && !relaxed.Possible(flipped) {
			p.lemmas.Add(system.Cube{flipped}, cone.Always)
		}
	}
	return p
}

// Excludes tells whether the lemmas found for earlier goals show, with little work, that a goal is
// unreachable. That is as good as Proved.
func (p *Prover) Excludes(ctx context.Context, goal circuit.Lit) bool {
	budget := 10_000 + p.relaxed.Size()/4 // enough for some small queries, and no search
	p.meter = meter{ctx: ctx, pace: func(int) bool { return true }, limit: p.querier.Work + budget}
	return p.hasLemmas && p.excludes(p.disjuncts(goal), cone.Lenient)
}

// method is one way to decide a goal. It returns Open if it gives up or runs out of budget.
type method func() Outcome

// Houdini tries to prove a goal unreachable by one set of candidates after another, the cheapest first.
// What it proves on the way helps with the later sets, with CloseBackward and with other goals.
func (p *Prover) Houdini(ctx context.Context, goal circuit.Lit, pace portfolio.Pace) Outcome {
	p.meter = meter{ctx: ctx, pace: pace, reported: p.querier.Work}
	cases := p.disjuncts(goal)
	for _, candidates := range []func(circuit.Lit) []system.Cube{p.goalCandidates, p.ruleCandidates, p.variedCandidates} {
		outcome := p.run(func() Outcome { return p.houdini(cases, candidates(goal)) })
		if outcome != Open || p.stopped {
			return outcome
		}
	}
	return Open
}

// CloseBackward tries to decide a goal by backward reachability. With Refuted it returns the steps to it.
func (p *Prover) CloseBackward(ctx context.Context, goal circuit.Lit, pace portfolio.Pace) (Outcome, []system.Step) {
	p.meter, p.attack = meter{ctx: ctx, pace: pace, reported: p.querier.Work}, nil
	outcome := p.run(func() Outcome { return p.searchBackward(p.disjuncts(goal)) })
	return outcome, p.attack
}

// run runs a method within a budget, and then drops those of its lemmas that it has not promoted.
func (p *Prover) run(m method) Outcome {
	// In clauses. The families of the benchmark take up to 100 for each fact, action and edge.
	budget := 100_000 + 400*p.relaxed.Size()
	first := p.lemmas.End()
	p.limit = p.querier.Work + budget
	outcome := m()
	for id := first; id < p.lemmas.End(); id++ {
		if p.lemmas.Level(id) != cone.Always {
			p.lemmas.SetLevel(id, cone.Dropped)
		}
	}
	p.lemmas.Sweep()
	return outcome
}

// promote declares invariant the assumed lemmas from first on. The caller has shown that they are
// inductive together.
func (p *Prover) promote(first cone.LemmaID) {
	for id := first; id < p.lemmas.End(); id++ {
		if p.lemmas.Level(id) == cone.Assumed {
			p.lemmas.SetLevel(id, cone.Always)
			p.hasLemmas = true
		}
	}
}

// tick counts one unit of work, reports to pace when that is due, and tells whether the current
// method may go on.
func (p *Prover) tick() bool {
	const reportEvery = 500 // a report may switch coroutines, which costs more than a small query
	p.querier.Work++
	if p.querier.Work-p.reported >= reportEvery {
		p.stopped = p.stopped || !p.pace(p.querier.Work-p.reported) || p.ctx.Err() != nil
		p.reported = p.querier.Work
	}
	return !p.stopped && p.querier.Work <= p.limit
}

// hardQuery is the work after which a query is given up. The methods here are for many small queries, and
// one that has to go over the system again and again is better left to IC3.
func (p *Prover) hardQuery() int { return 10_000 + 2*p.relaxed.Size() }

// ask answers a query, or Unknown if it is hard or the current method must end.
func (p *Prover) ask(query cone.Query) solver.Result {
	if !p.tick() {
		return solver.Unknown
	}
	p.queryLimit = p.querier.Work + p.hardQuery()
	if query.Effort == cone.Exact {
		// Whether the lemmas exclude a goal may take a small query for each of them.
		const queriesInOne = 20
		p.queryLimit += queriesInOne * p.hardQuery()
	}
	result := p.querier.Ask(p.ctx, query)
	p.stopped = p.stopped || p.ctx.Err() != nil
	return result
}

// disjuncts splits a goal into cases, of which it is the disjunction. It leaves out those that the
// relaxation rules out.
func (p *Prover) disjuncts(goal circuit.Lit) (cases []circuit.Lit) {
	seen := map[circuit.Lit]bool{}
	for stack := []circuit.Lit{goal}; len(stack) > 0; {
		l := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch {
		case seen[l] || !p.relaxed.Possible(l):
		case p.isAnd(l.Not()):
			for _, arg := range p.c.Args(l.Node()) {
				stack = append(stack, arg.Not())
			}
		default:
			cases = append(cases, l)
		}
		seen[l] = true
	}
	return cases
}

// isAnd tells whether a literal is the conjunction of its node's arguments.
func (p *Prover) isAnd(l circuit.Lit) bool { return !l.Negated() && p.c.Kind(l.Node()) == circuit.Gate }

// excludes tells whether the invariant lemmas rule out every case of a goal.
func (p *Prover) excludes(cases []circuit.Lit, effort cone.Effort) bool {
	return !slices.ContainsFunc(cases, func(c circuit.Lit) bool {
		return p.ask(cone.Query{Goals: []circuit.Lit{c}, Level: cone.Always, Effort: effort}) != solver.Unsat
	})
}
