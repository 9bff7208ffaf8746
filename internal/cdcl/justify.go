package cdcl

import (
	"context"
	"slices"
)

// justifyConflicts is how many conflicts Justify spends on following requirements, unless it keeps ruling
// out cases. A query that takes more is a hard one, for which the usual order of decisions is the better.
const justifyConflicts = 100

// scansPerTick is how many literals of a clause are looked at in the time of a visit to a watch.
const scansPerTick = 4

// requirements are copies of the clauses that Justify must satisfy. Each is a header and its literals.
type requirements struct {
	first []int32 // by literal: where its first requirement lies in pool, or 0
	pool  []Lit   // the header is where the next one of the same literal lies, and the size
	// standing must hold whatever else does. The header is the size.
	standing []Lit
	settled  int // the requirements of this prefix of the trail, which is at the root, are in standing

	at    cursor   // everything before it is satisfied
	saved []cursor // by level: where at was when the next level began

	// cases is the front of a long clause whose literals the decision above caseLevel tries in turn. Those
	// before nextCase are refuted, and going through them again for each would take quadratic time.
	cases     *Lit
	nextCase  int
	caseLevel int32
}

// cursor goes through the requirements of the literals on the trail, and the standing clauses.
type cursor struct{ trail, standing int32 }

func (r *requirements) reset(vars []Var) {
	for _, v := range vars {
		if int(v.Lit()) < len(r.first) {
			r.first[v.Lit()], r.first[v.Lit().Not()] = 0, 0
		}
	}
	r.pool, r.standing, r.settled = append(r.pool[:0], 0), r.standing[:0], 0
}

// Require adds the clause that head implies one of lits. Justify satisfies it wherever head holds.
func (s *Solver) Require(head Lit, lits ...Lit) {
	r := &s.required
	s.spare = append(append(s.spare[:0], lits...), head.Not())
	s.Add(s.spare...)
	switch {
	case s.inconsistent:
	case s.values[head] == isTrue:
		r.stand(lits)
	default:
		r.first = extended(r.first, len(s.values))
		start := len(r.pool)
		r.pool = append(append(r.pool, Lit(r.first[head]), Lit(len(lits))), lits...)
		r.first[head] = int32(start)
	}
}

// Insist adds a clause that Justify always satisfies, once it has seen to all requirements.
func (s *Solver) Insist(lits ...Lit) {
	s.Add(lits...)
	s.required.stand(lits)
}

func (r *requirements) stand(lits []Lit) {
	r.standing = append(append(r.standing, Lit(len(lits))), lits...)
}

// Justify is Solve for a formula of which a query needs a small part, such as a circuit. It answers
// Sat as soon as the assignment contradicts no clause and satisfies those of Require and Insist. The
// caller must know that the clauses of Add can then be satisfied too. Holds reads the assignment.
func (s *Solver) Justify(ctx context.Context, assumptions ...Lit) Result {
	s.justifyUntil = s.conflicts + justifyConflicts
	return s.solve(ctx, assumptions)
}

// Holds reports whether l is assigned and true. It is meaningful after Sat, until a clause is added.
func (s *Solver) Holds(l Lit) bool { return int(l) < len(s.values) && s.values[l] == isTrue }

func (s *Solver) isJustifying() bool { return s.conflicts < s.justifyUntil }

// refutesCase tells that a conflict at the current level rules out one literal of a long clause. The
// search then goes on with the next of what may be thousands, and does not redo the decisions below.
func (s *Solver) refutesCase() bool {
	return s.isJustifying() && s.required.cases != nil && s.level() == s.required.caseLevel+1
}

// startJustifying turns the requirements of the literals that have been fixed into standing clauses,
// so that no search goes through the root of the trail.
//
// Pre: the solver is at the root level.
func (s *Solver) startJustifying() {
	r := &s.required
	r.first = extended(r.first, len(s.values))
	for _, l := range s.trail[r.settled:] {
		for at := r.first[l]; at != 0; at = int32(r.pool[at]) {
			r.stand(r.clause(at))
		}
	}
	r.settled, r.cases = len(s.trail), nil
	r.at, r.saved = cursor{trail: int32(r.settled)}, append(r.saved[:0], cursor{})
}

func (r *requirements) clause(at int32) []Lit { return r.pool[at+2 : at+2+int32(r.pool[at+1])] }

// justifyNext decides a literal of the first clause that must be satisfied and is not. It returns
// false if there is none.
//
// Pre: the trail is propagated.
func (s *Solver) justifyNext() bool {
	r := &s.required
	if level := int(s.level()); level < len(r.saved) {
		r.at, r.saved = r.saved[level], r.saved[:level]
	}
	for ; int(r.at.trail) < len(s.trail); r.at.trail++ {
		for at := r.first[s.trail[r.at.trail]]; at != 0; at = int32(r.pool[at]) {
			if s.satisfy(r.clause(at)) {
				return true
			}
		}
	}
	for int(r.at.standing) < len(r.standing) {
		start := r.at.standing + 1
		end := start + int32(r.standing[r.at.standing])
		if s.values[r.standing[start]] != isTrue && s.satisfy(r.standing[start:end]) {
			return true
		}
		r.at.standing = end
	}
	return false
}

// satisfy decides a literal of a clause unless one is true, and tells whether it did. Among the first few
// that are open, it prefers one that was true when last assigned, and then the one last in a conflict.
func (s *Solver) satisfy(lits []Lit) (decided bool) {
	const mostCompared = 32
	r, from := &s.required, 0
	if &lits[0] == r.cases && s.level() == r.caseLevel && slices.ContainsFunc(lits[r.nextCase:], s.isOpen) {
		from = r.nextCase
	} else if s.isSatisfied(lits) {
		return false
	}
	var best Lit
	first, bestRank, bestInPhase := 0, s.queue.at(noVar).rank, false
	for i, open := from, 0; i < len(lits) && open < mostCompared; i++ {
		l := lits[i]
		if !s.isOpen(l) {
			continue
		}
		if open == 0 {
			first = i
		}
		open++
		rank, inPhase := s.queue.at(l.Var()).rank, s.vars[l.Var()].phase != l.Negated()
		if inPhase && !bestInPhase || inPhase == bestInPhase && rank > bestRank {
			best, bestRank, bestInPhase = l, rank, inPhase
		}
	}
	s.ticks += int64(1 + (first-from+min(len(lits), mostCompared))/scansPerTick)
	if len(lits) > mostCompared {
		r.cases, r.nextCase, r.caseLevel = &lits[0], first, s.level()
	} else if s.level() <= r.caseLevel {
		r.cases = nil
	}
	r.saved = append(r.saved, r.at)
	s.newDecisionLevel()
	s.assign(best, s.level(), noClause)
	return true
}

func (s *Solver) isOpen(l Lit) bool { return s.values[l] == unassigned }

// isSatisfied moves a true literal to the front, where it is found sooner the next time.
func (s *Solver) isSatisfied(lits []Lit) bool {
	for i, l := range lits {
		if s.values[l] == isTrue {
			lits[0], lits[i] = l, lits[0]
			s.ticks += int64(i / scansPerTick)
			return true
		}
	}
	s.ticks += int64(len(lits) / scansPerTick)
	return false
}
