package cdcl

import "context"

// pollTicks is the work between two looks at the context: well under a millisecond.
const pollTicks = 1 << 13

// poll looks at the context, reports to Pace, and sets the time of the next look. Its callers test whether it is
// due, which spares their loops the call.
func (s *Solver) poll(ctx context.Context) (cancelled bool) {
	done := s.ticks - max(0, s.nextPoll-pollTicks)
	s.nextPoll = s.ticks + pollTicks
	return s.Pace != nil && !s.Pace(int(done)) || ctx.Err() != nil
}

// propagate is unit propagation. It first restores the watches that collectGarbage has left to it.
//
// Post: it returns a clause that is false, or it was cancelled and can be resumed, or the whole
// trail is propagated and no clause is unit.
func (s *Solver) propagate(ctx context.Context) (conflict clauseRef, cancelled bool) {
	for ; s.unwatched < s.compactedEnd; s.unwatched = s.arena.next(s.unwatched) {
		s.ticks++
		if s.ticks >= s.nextPoll && s.poll(ctx) {
			return noClause, true
		}
		s.watches.attach(s.unwatched, s.arena.lits(s.unwatched))
	}
	for s.qhead < len(s.trail) {
		if s.ticks >= s.nextPoll && s.poll(ctx) {
			return noClause, true
		}
		falsified := s.trail[s.qhead].Not()
		s.qhead++
		s.ticks++
		if list := &s.watches.lists[falsified]; list.start != list.end {
			conflict := s.visit(falsified, list)
			if conflict != noClause {
				return conflict, false
			}
		}
	}
	return noClause, false
}

// visit goes through the clauses that watch a literal which has become false. Each gets another
// watch, or is satisfied, or implies its other watch, or is the conflict that visit returns. This
// is the solver's inner loop, which is why it is written out in one piece.
func (s *Solver) visit(falsified Lit, list *span) clauseRef {
	values := s.values
	watches := s.watches.pool[list.start:list.end]
	s.ticks += int64(len(watches))
	conflict, kept := noClause, 0
	for i := 0; i < len(watches); i++ {
		w := watches[i]
		watches[kept] = w
		kept++
		other := w.blocker
		if values[other] == isTrue {
			continue
		}
		c := w.clause()
		if !w.binary() {
			clause := s.arena[c:]
			// One of the two watches is falsified, and the xor leaves the other.
			other = clause[headerWords+1] ^ clause[headerWords] ^ falsified
			if values[other] == isTrue {
				watches[kept-1].blocker = other
				continue
			}
			lits := clause[headerWords : headerWords+clause[sizeWord]]
			if k := findWatch(lits, int(clause[resumeWord]), values); k != 0 {
				l := lits[k]
				clause[resumeWord] = Lit(k)
				if values[l] == isTrue {
					watches[kept-1].blocker = l
					continue
				}
				lits[0], lits[1], lits[k] = other, l, falsified
				kept--
				to := &s.watches.lists[l]
				if to.end == to.limit {
					s.watches.relocate(to)
					watches = s.watches.pool[list.start:list.end] // the pool may have moved
				}
				s.watches.pool[to.end] = watch{other, w.tagged}
				to.end++
				continue
			}
		}
		if values[other] == isFalse {
			conflict = c
			kept += copy(watches[kept:], watches[i+1:])
			break
		}
		s.imply(other, c)
	}
	list.end = list.start + uint32(kept)
	return conflict
}

// findWatch returns the index of an unwatched literal that is not false, or 0.
// Going round from where the last search ended keeps long clauses linear.
func findWatch(lits []Lit, resume int, values []int8) int {
	for k := resume; k < len(lits); k++ {
		if values[lits[k]] != isFalse {
			return k
		}
	}
	for k := firstUnwatched; k < resume; k++ {
		if values[lits[k]] != isFalse {
			return k
		}
	}
	return 0
}
