package cdcl

import "context"

const (
	// passesPerDecision is how many assigned variables the queue may pass over
	// for each decision, on average, before the heap is the cheaper order.
	passesPerDecision = 500
	// maxQueueDebt is how far the queue may exceed that, in passes over all variables.
	maxQueueDebt = 4
	// passesPerTick is how many passed variables cost as much as a visit to a watch.
	passesPerTick = 2
)

// Solve decides whether the clauses and the assumptions can all hold. It
// answers Unknown if ctx is cancelled, and can then be called again, or if the
// clauses outgrow 8 GiB.
func (s *Solver) Solve(ctx context.Context, assumptions ...Lit) Result {
	s.justifyUntil = 0
	return s.solve(ctx, assumptions)
}

func (s *Solver) solve(ctx context.Context, assumptions []Lit) Result {
	s.clearCore()
	s.proof.concluded = false
	if ctx.Err() != nil {
		return Unknown
	}
	s.cancelUntil(rootLevel)
	s.startRestarts()
	if s.failComplementary(assumptions) {
		return Unsat
	}
	if !s.inconsistent && s.garbageDue() {
		s.collectGarbage()
	}
	for !s.inconsistent {
		result, finished := s.search(ctx, assumptions)
		if finished {
			return result
		}
		s.cancelUntil(rootLevel)
		s.maintain()
	}
	s.proof.conclude(s.proof.empty)
	return Unsat
}

// search is the loop of propagating, learning and deciding.
//
// Pre: the solver is at the root level.
//
// Post: if it is finished, the model or the core is set, unless the result is Unknown. If not, the
// clauses have proved inconsistent or maintenance is due.
func (s *Solver) search(ctx context.Context, assumptions []Lit) (result Result, finished bool) {
	for len(s.arena) < maxArenaWords {
		conflict, cancelled := s.propagate(ctx)
		switch {
		case cancelled:
			return Unknown, true
		case conflict != noClause:
			// On a trail that is out of order, the conflict may lie below the current level.
			s.cancelUntil(s.highestLevel(conflict))
			switch s.level() {
			case rootLevel:
				s.refute(conflict)
				return Unknown, false
			case assumptionLevel:
				s.failConflict(s.analysis.learnt[:0], conflict)
				return Unsat, true
			}
			if s.refutesCase() {
				s.justifyUntil = s.conflicts + justifyConflicts
			}
			s.conflicts++
			s.learn(conflict)
		case s.level() == rootLevel:
			if s.isJustifying() {
				s.startJustifying()
			}
			s.newDecisionLevel()
		case len(assumptions) > 0:
			if !s.assume(assumptions[0]) {
				return Unsat, true
			}
			assumptions = assumptions[1:]
		case len(s.trail) == len(s.known):
			s.saveModel()
			return Sat, true
		case s.maintenanceDue():
			return Unknown, false
		case s.isJustifying():
			if !s.justifyNext() {
				return Sat, true
			}
		case s.restartDue():
			s.restart()
		default:
			s.decide()
		}
	}
	return Unknown, true
}

// pickBranchVar returns the variable to decide next.
//
// Pre: some variable is unassigned.
func (s *Solver) pickBranchVar() Var {
	c := &s.restarts
	// On a large formula of loosely joined parts, each conflict sends the queue
	// back to its front and over nearly all variables. The heap has no such cost.
	if c.queueDebt > maxQueueDebt*len(s.known) {
		s.useHeap(true)
	}
	if c.byActivity {
		return s.heap.next(s.values)
	}
	v, passed := s.queue.next(s.values, s.vars)
	s.ticks += int64(passed / passesPerTick)
	c.queueDebt = max(0, c.queueDebt+passed-passesPerDecision)
	return v
}

// decide opens a level, and gives the next variable its saved phase, which at first is false.
func (s *Solver) decide() {
	v := s.pickBranchVar()
	l := v.Lit()
	if !s.vars[v].phase {
		l = l.Not()
	}
	s.newDecisionLevel()
	s.assign(l, s.level(), noClause)
}

// refute records that c is false at the root.
func (s *Solver) refute(c clauseRef) {
	s.inconsistent = true
	s.proof.empty = s.derive(nil, c)
}
