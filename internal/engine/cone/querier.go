package cone

import (
	"context"
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// The budgets of successive rounds, in clauses. The last two are no limit, and only say what is
// loaded.
const (
	firstBudget      = 48               // one action and the lemmas about its facts
	secondBudget     = 500              // also lemmas that bring in other facts
	allButThresholds = math.MaxInt / 16 // everything but the counting circuits of long thresholds
	noBudget         = math.MaxInt / 8
)

// The weight of a query estimates the size of its cone; see circuit.Weight.
const (
	lightQuery = 120  // up to this, lemmas included, the first round loads everything
	heavyQuery = 1500 // above this, splitting into cases is tried before everything is loaded
	fewLemmas  = 300  // up to this, a query that is not heavy skips the second budget
)

// TicksPerClause converts the work of the built-in solver into that of a Querier, which counts clauses.
const TicksPerClause = 8

// Query asks for a state and inputs in which Goals hold, outside the lemmas of Level and above.
type Query struct {
	Goals   []circuit.Lit
	Level   Level
	Outside system.Cube // one more cube to stay out of, if not nil
	Effort  Effort
}

// Effort says how far a query goes to tell Sat from Unsat.
type Effort uint8

// The efforts.
const (
	// Exact answers Sat only if all definitions and lemmas allow the model.
	Exact Effort = iota
	// Quick gives up, with Unknown, after the first budget.
	Quick
	// Lenient may answer Sat from a round that left lemmas out. The witness then does make the goals
	// hold, and no single lemma excludes it, though several together might.
	Lenient
)

// Querier answers queries. It is not safe for concurrent use.
type Querier struct {
	sys    *system.System
	c      *circuit.Circuit
	lemmas *Lemmas
	sat    solver.Solver
	proof  *proofLog // nil unless proving
	constants
	loader

	// Work grows with the clauses loaded. It is the same on every machine.
	Work int

	// The current query.
	ctx         context.Context
	query       Query
	cases       []caseClause // what refuting its cases has shown so far
	failedCases int          // how many cases could not be decided
	caseLimit   int          // the Work at which splitting into cases is given up

	// Its answer.
	witness    *witness      // after Sat; nil until it is needed
	core       []circuit.Lit // after Unsat: the failed goals, sorted
	refutation int32
	used       []LemmaID
}

// New returns a Querier that reuses one solver for all queries. The circuit and the lemmas may grow
// between queries. Unit lemmas that are at level Always when New is called hold in every query,
// whatever its level.
func New(sys *system.System, lemmas *Lemmas, sat solver.Solver) *Querier {
	q := &Querier{sys: sys, c: sys.Circuit, lemmas: lemmas, sat: sat, loader: loader{indexes: map[circuit.Node]*wideIndex{}}}
	q.fixUnits()
	return q
}

// Ask answers a query. Unless the query is Quick, Unknown means that the context has ended.
func (q *Querier) Ask(ctx context.Context, query Query) solver.Result {
	q.ctx, q.query, q.used = ctx, query, q.used[:0]
	q.cases, q.failedCases, q.caseLimit = q.cases[:0], 0, q.Work+caseWork*q.c.Size()
	result := q.refute(slices.Clip(query.Goals), 0)
	q.Work += q.lemmas.compared / 4 // a subsumption test costs a quarter of a clause
	q.lemmas.compared = 0
	return result
}

// Failed tells, after Unsat, whether a goal is in the unsat core.
func (q *Querier) Failed(goal circuit.Lit) bool { return has(q.core, goal) }

// Used lists, after Unsat, lemmas that are enough for the answer, some perhaps twice.
func (q *Querier) Used() []LemmaID { return q.used }

// refute tries ever more expensive ways to decide whether goals can all hold. A depth above 0 says
// that they are a case of the query, within that many splits. A case never loads everything: it
// answers Unknown and leaves that to the query.
func (q *Querier) refute(goals []circuit.Lit, depth int) solver.Result {
	weight := 0
	for _, goal := range goals {
		weight += q.c.Weight(goal.Node())
	}
	budgets := []int{firstBudget, secondBudget}
	switch {
	case weight+len(q.lemmas.cubes) <= lightQuery && depth == 0:
		budgets = []int{noBudget}
	case q.query.Effort == Quick || weight <= heavyQuery && depth == 0 && len(q.lemmas.cubes) <= fewLemmas:
		budgets = budgets[:1]
	}
	for _, budget := range budgets {
		result := q.solve(goals, budget+2*len(goals), nil)
		if result != solver.Sat || !q.truncated {
			return result
		}
	}
	switch {
	case q.query.Effort == Quick:
		return solver.Unknown
	case q.query.Effort == Lenient && len(budgets) > 1 && q.liftsPartialModel():
		return solver.Sat
	}
	if weight > heavyQuery && depth < maxCaseDepth {
		for _, or := range q.heavyOrs(goals) {
			result := q.refuteCases(goals, or, depth)
			if result != solver.Unknown {
				return result
			}
		}
	}
	if depth > 0 {
		return solver.Unknown
	}
	result := q.solve(goals, allButThresholds, q.cases)
	if result != solver.Sat || !q.truncated {
		return result
	}
	return q.solve(goals, noBudget, q.cases)
}

// solve is one round. If it answers Sat, q.truncated says whether that is final.
func (q *Querier) solve(goals []circuit.Lit, budget int, cases []caseClause) solver.Result {
	q.begin(budget)
	for _, goal := range goals {
		q.need(goal)
	}
	if q.query.Outside != nil {
		q.exclude(q.query.Outside, Source{})
	}
	q.expand()
	return q.finish(goals, cases)
}

// finish adds the clauses of some refuted cases to what is loaded, and calls the solver with the
// goals as assumptions. After Unsat it sets the core, and notes the refutation or the lemmas used.
func (q *Querier) finish(goals []circuit.Lit, cases []caseClause) solver.Result {
	for _, learnt := range cases {
		q.addNegated(Source{Kind: Derived, Index: learnt.id}, learnt.failed)
	}
	q.assumptions = q.assumptions[:0]
	for _, goal := range goals {
		q.assumptions = append(q.assumptions, q.satLit(goal))
	}
	const overhead = 4 // of a call of the solver, in clauses
	q.Work += overhead + len(q.sources) + len(goals)
	if q.ctx.Err() != nil {
		return solver.Unknown
	}
	result := q.sat.Solve(q.ctx, q.assumptions...)
	if result != solver.Unsat {
		return result
	}
	q.core = q.core[:0]
	for i, goal := range goals {
		if q.sat.Failed(q.assumptions[i]) {
			q.core = append(q.core, goal)
		}
	}
	slices.Sort(q.core)
	q.core = slices.Compact(q.core)
	if q.proof != nil {
		q.refutation = q.record()
		return result
	}
	for _, source := range q.sources {
		if source.Kind == Lemma {
			q.used = append(q.used, LemmaID(source.Index))
		}
	}
	return result
}
