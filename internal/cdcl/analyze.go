package cdcl

import (
	"cmp"
	"slices"
)

// mark is a set of notes on a variable, cleared after each analysis.
type mark uint8

const (
	seen         mark = 1 << iota // in the clause, or resolved away
	redundant                     // implied by the other literals of the clause
	notRedundant                  // the opposite, remembered so that it is not searched again
	justified                     // covered by the proof step being written
)

const (
	// maxMinimizeDepth bounds the recursion of litRedundant. Giving up only keeps a literal.
	maxMinimizeDepth = 200
	// maxJump is the longest backjump. Beyond it only one level is undone, so a
	// formula of many independent parts is not solved anew after each conflict.
	maxJump = 100
	// ticksPerMarked is the work of analysing and bumping one variable of a conflict.
	ticksPerMarked = 4
)

// analysis is the scratch space of conflict analysis.
type analysis struct {
	learnt     []Lit
	marked     []Var    // those whose mark is not 0
	levelStamp []uint64 // by level: equal to stamp if the last countLevels met it
	stamp      uint64
}

func (s *Solver) setMark(v Var, m mark) {
	if s.vars[v].mark == 0 {
		s.analysis.marked = append(s.analysis.marked, v)
	}
	s.vars[v].mark |= m
}

func (s *Solver) clearMarks() {
	for _, v := range s.analysis.marked {
		s.vars[v].mark = 0
	}
	s.analysis.marked = s.analysis.marked[:0]
}

// learn derives a clause from a conflict, backjumps, and asserts the clause's first literal.
//
// Pre: the conflict clause is false, its highest level is the current one, and that is above the
// assumptions.
//
// Post: the level is lower, the asserted literal awaits propagation, and no variable is marked.
func (s *Solver) learn(conflict clauseRef) {
	learnt := s.analyze(conflict)
	s.ticks += ticksPerMarked * int64(len(s.analysis.marked))
	s.bumpVariables()
	glue := s.countLevels(learnt)
	learnt = s.minimize(learnt)
	s.clearMarks()
	id := s.derive(learnt, conflict)
	s.restarts.noteGlue(glue)

	// Jump to the second highest level of the clause, whose literal becomes the second watch.
	target := int32(assumptionLevel)
	for i := 1; i < len(learnt); i++ {
		if level := s.vars[learnt[i].Var()].level; level > target {
			target = level
			learnt[1], learnt[i] = learnt[i], learnt[1]
		}
	}
	if jump := s.level() - target; jump > maxJump || jump > 1 && s.refutesCase() {
		target, s.outOfOrder = s.level()-1, true
	}
	s.cancelUntil(target)
	if len(learnt) == 1 {
		s.fix(learnt[0], id)
		return
	}
	s.imply(learnt[0], s.addLearnt(learnt, id, glue))
}

// analyze resolves the conflict with reasons, latest first, until one literal of the current level
// is left: the first unique implication point (UIP).
//
// Post: the result is false and follows from the clauses. Its first literal is the negated UIP, and
// the others are of lower levels above the root. Every variable met is marked seen.
func (s *Solver) analyze(conflict clauseRef) []Lit {
	learnt := s.analysis.learnt[:0]
	learnt = append(learnt, 0) // room for the UIP
	// Open counts the seen literals of the current level that are not resolved yet.
	level, open, next := s.level(), 0, len(s.trail)
	for c := conflict; ; {
		s.bumpClause(c)
		for _, l := range s.arena.lits(c) {
			v := &s.vars[l.Var()]
			if v.mark != 0 || v.level == rootLevel {
				continue
			}
			v.mark = seen
			s.analysis.marked = append(s.analysis.marked, l.Var())
			if v.level == level {
				open++
			} else {
				learnt = append(learnt, l)
			}
		}
		for next--; ; next-- {
			if v := &s.vars[s.trail[next].Var()]; v.mark != 0 && v.level == level {
				break
			}
		}
		open--
		if open == 0 {
			learnt[0] = s.trail[next].Not()
			s.analysis.learnt = learnt
			return learnt
		}
		c = s.vars[s.trail[next].Var()].reason
	}
}

// countLevels gives the glue of a clause: how many levels above the root its literals have.
//
// Pre: the literals are assigned.
//
// Post: just their levels and the root are stamped.
func (s *Solver) countLevels(lits []Lit) int {
	a := &s.analysis
	a.levelStamp = extended(a.levelStamp, int(s.level())+1)
	a.stamp++
	a.levelStamp[rootLevel] = a.stamp
	count := 0
	for _, l := range lits {
		if stamp := &a.levelStamp[s.vars[l.Var()].level]; *stamp != a.stamp {
			*stamp = a.stamp
			count++
		}
	}
	return count
}

// minimize drops the literals that the others imply.
//
// Pre: the marks are as analyze left them, and the levels of the clause are stamped.
func (s *Solver) minimize(learnt []Lit) []Lit {
	kept := slices.DeleteFunc(learnt[1:], func(l Lit) bool { return s.litRedundant(l.Var(), 0) })
	return learnt[:1+len(kept)]
}

// litRedundant reports whether every path back from v through reasons ends in the learnt clause. A
// path that reaches a level which the clause lacks cannot, as it would end in that level's
// decision.
func (s *Solver) litRedundant(v Var, depth int) bool {
	reason := s.vars[v].reason
	if reason == noClause || depth > maxMinimizeDepth {
		return false
	}
	for _, l := range s.arena.lits(reason) {
		u := &s.vars[l.Var()]
		if u.mark&(seen|redundant) != 0 || u.level == rootLevel || l.Var() == v {
			continue
		}
		if u.mark&notRedundant != 0 || s.analysis.levelStamp[u.level] != s.analysis.stamp {
			return false
		}
		if !s.litRedundant(l.Var(), depth+1) {
			s.setMark(l.Var(), notRedundant)
			return false
		}
		s.setMark(l.Var(), redundant)
	}
	return true
}

// bumpVariables favours the marked variables, those of the conflict, in later decisions.
func (s *Solver) bumpVariables() {
	marked := s.analysis.marked
	if s.restarts.byActivity {
		for _, v := range marked {
			s.heap.bump(v)
		}
		s.heap.decay(s.known)
		return
	}
	// They keep their order among themselves.
	slices.SortFunc(marked, func(v, w Var) int { return cmp.Compare(s.queue.at(v).rank, s.queue.at(w).rank) })
	for _, v := range marked {
		s.queue.moveToFront(v)
	}
}
