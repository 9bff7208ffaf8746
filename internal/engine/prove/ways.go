package prove

import (
	"context"

	"github.com/abacsym/abacsym/internal/engine/cone"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

const (
	// smallQuery is the work, in clauses, of a fault that package cone refutes in its first rounds.
	// Nothing else is tried until the work beyond that could have loaded a good part of the circuit.
	smallQuery = 100
	// betterShare is how many times more work the better way gets than the other.
	betterShare = 16
	// The first turn at a fault, in the solver's ticks, is enough to go over the circuit several times.
	leastTurn, turnPerGate = 5_000_000, 20
)

// ways are the two ways to refute a fault. A query from scratch suits many lemmas that each speak of
// their own corner of a large system. A persistent solver suits lemmas that all speak of the same facts.
// Nothing tells these apart as well as trying does, so most faults go the way that has been the cheaper.
type ways struct {
	sys      *system.System
	premises []system.Cube
	derive   cone.Derive

	scratch    *cone.Querier
	persistent *persistent // nil until it is tried
	// How many turns each has had.
	fromScratch, persistently int
	ticksLeft                 int // in the present turn
}

func newWays(sys *system.System, premises []system.Cube, derive cone.Derive) *ways {
	lemmas := cone.NewLemmas(sys)
	for _, cube := range premises {
		lemmas.Add(cube, cone.Always)
	}
	w := &ways{sys: sys, premises: premises, derive: derive, scratch: cone.NewProving(sys, lemmas, derive)}
	w.scratch.Limit(w.spend)
	return w
}

// refute derives, if it is Unsat, the negation of a fault or else the empty clause, and gives its id. One
// fault can take one way far longer than the other, so they take turns at it, with ever more work.
func (w *ways) refute(ctx context.Context, fault circuit.Lit) (result solver.Result, id int32, isEmpty bool) {
	persistently := w.prefersPersistent()
	for turn := leastTurn + turnPerGate*w.sys.Circuit.Size(); ; turn *= 2 {
		w.ticksLeft = turn
		result, id, isEmpty = w.try(ctx, fault, persistently)
		if result != solver.Unknown || ctx.Err() != nil || w.ticksLeft > 0 {
			return result, id, isEmpty
		}
		persistently = !persistently
	}
}

func (w *ways) try(ctx context.Context, fault circuit.Lit, persistently bool) (result solver.Result, id int32, isEmpty bool) {
	if persistently {
		if w.persistent == nil {
			w.persistent = newPersistent(w.sys.Circuit, w.premises, w.derive, w.spend)
		}
		w.persistently++
		return w.persistent.refute(ctx, fault)
	}
	w.fromScratch++
	result = w.scratch.Ask(ctx, cone.Query{Goals: []circuit.Lit{fault}, Level: cone.Always})
	return result, w.scratch.Refutation(), !w.scratch.Failed(fault)
}

func (w *ways) spend(ticks int) bool {
	w.ticksLeft -= ticks
	return w.ticksLeft > 0
}

func (w *ways) prefersPersistent() bool {
	scratch := w.scratch.Work
	switch {
	case w.persistent == nil:
		return scratch > smallQuery*w.fromScratch+w.sys.Circuit.Size()/4
	case w.persistent.work()/w.persistently < scratch/w.fromScratch:
		return w.persistent.work() < betterShare*scratch
	}
	// The persistent solver gets cheaper as it goes on, so it has a larger share even while it is behind.
	return 2*w.persistent.work() < scratch
}
