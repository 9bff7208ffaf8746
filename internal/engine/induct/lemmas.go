package induct

import (
	"context"
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/clausify"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// Level says how far a lemma is known to hold: within that many steps of the initial state. A query at a
// level uses the lemmas at that level and above, which IC3 calls a frame.
type Level int32

// The special levels.
const (
	// Dropped lemmas are in no query.
	Dropped Level = -1
	// Initially is for queries only: they are about the initial state itself.
	Initially Level = 0
	// Always is the level of the lemmas that hold in every reachable state.
	Always Level = math.MaxInt32
)

// Lemma says that no state of a cube is reached. Only the Solver may change it.
type Lemma struct {
	Cube  system.Cube
	Level Level
}

// Add adds a lemma. Its cube must not hold initially.
func (s *Solver) Add(cube system.Cube, level Level) *Lemma {
	lemma := &Lemma{Cube: cube, Level: level}
	s.lemmas = append(s.lemmas, lemma)
	s.load(lemma)
	return lemma
}

// Raise moves a lemma to a higher level.
func (s *Solver) Raise(lemma *Lemma, level Level) {
	lemma.Level = level
	s.stale++
	s.load(lemma)
}

// Drop removes a lemma that others imply, at its level or above. Queries may go on using it for a while.
func (s *Solver) Drop(lemma *Lemma) {
	lemma.Level = Dropped
	s.stale++
}

// Forget removes all lemmas that are not at level Always.
func (s *Solver) Forget() {
	known := len(s.lemmas)
	s.lemmas = slices.DeleteFunc(s.lemmas, func(lemma *Lemma) bool { return lemma.Level != Always })
	if len(s.lemmas) < known {
		s.reload()
	}
}

// Lemmas lists the lemmas, oldest first. The list is valid until the next call of any method.
func (s *Solver) Lemmas() []*Lemma {
	s.lemmas = slices.DeleteFunc(s.lemmas, func(lemma *Lemma) bool { return lemma.Level == Dropped })
	return s.lemmas
}

// Mentioned lists the variables that lemmas speak of, those in the most lemmas first.
func (s *Solver) Mentioned() (vars []*system.Var) {
	counts, last := make([]int, len(s.System.Vars)), make([]*Lemma, len(s.System.Vars))
	for _, lemma := range s.Lemmas() {
		for _, l := range lemma.Cube {
			s.System.Support(l, func(fact circuit.Lit) {
				id, _ := s.System.FactAt(fact.Node())
				if v := s.System.Facts[id].Var.Index; last[v] != lemma {
					counts[v], last[v] = counts[v]+1, lemma
				}
			})
		}
	}
	vars = slices.DeleteFunc(slices.Clone(s.System.Vars), func(v *system.Var) bool { return counts[v.Index] == 0 })
	slices.SortStableFunc(vars, func(a, b *system.Var) int { return counts[b.Index] - counts[a.Index] })
	return vars
}

func (s *Solver) load(lemma *Lemma) {
	if lemma.Level == Always {
		s.sat.Exclude(clausify.Untagged, lemma.Cube)
	} else {
		s.sat.Exclude(clausify.Untagged, lemma.Cube, s.switchOf(lemma.Level).Not())
	}
}

// Excludes tells whether the lemmas at level Always show, within some work, that a goal is unreachable.
func (s *Solver) Excludes(ctx context.Context, goal circuit.Lit, budget int) bool {
	s.Start(ctx, func(work int) bool {
		budget -= work
		return budget > 0
	})
	s.Forget()
	return len(s.lemmas) > 0 && s.CanHold(goal, Always) == solver.Unsat
}
