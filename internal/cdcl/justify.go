package cdcl

import "context"

// justifyConflicts is how many conflicts Justify spends on following requirements. A query that takes
// more is a hard one, for which the usual order of decisions is the better.
const justifyConflicts = 100

// requirements are copies of the clauses that Justify must satisfy. Each is a header and its literals.
type requirements struct {
	first []int32 // by literal: where its first requirement lies in pool, or 0
	pool  []Lit   // the header is where the next one of the same literal lies, and the size
	// standing must hold whatever else does. The header is the size.
	standing []Lit
	settled  int // the requirements of this prefix of the trail, which is at the root, are in standing

	at    cursor   // everything before it is satisfied
	saved []cursor // by level: where at was when the next level began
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
	r.settled = len(s.trail)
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

// satisfy decides a literal of a clause unless one is true, and tells whether it did. It prefers a
// literal that was true when it was last assigned, and then the one that was last in a conflict.
func (s *Solver) satisfy(lits []Lit) (decided bool) {
	const passesPerTick = 4
	for i, l := range lits {
		if s.values[l] == isTrue {
			lits[0], lits[i] = l, lits[0] // where it is found sooner the next time
			s.ticks += int64(i / passesPerTick)
			return false
		}
	}
	s.ticks += int64(1 + len(lits)/passesPerTick)
	var best Lit
	bestRank, bestInPhase := s.queue.at(noVar).rank, false
	for _, l := range lits {
		if s.values[l] == isFalse {
			continue
		}
		rank, inPhase := s.queue.at(l.Var()).rank, s.vars[l.Var()].phase != l.Negated()
		if inPhase && !bestInPhase || inPhase == bestInPhase && rank > bestRank {
			best, bestRank, bestInPhase = l, rank, inPhase
		}
	}
	s.required.saved = append(s.required.saved, s.required.at)
	s.newDecisionLevel()
	s.assign(best, s.level(), noClause)
	return true
}
