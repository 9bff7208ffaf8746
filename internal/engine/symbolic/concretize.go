package symbolic

import (
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// twins are the initial subjects of a pool that start in the same state, so that any of them can
// follow a history which names another.
type twins struct {
	unused []*model.Entity
	used   []*realSubject
}

// realSubject is a subject of the concrete run, and how far it has followed a history.
type realSubject struct {
	name    string
	initial *model.Entity // set for one of some twins
	history *history
	done    int // steps
}

// concretize finds real subjects for the uses of a counterexample, and gives the run that they make.
// A pool may start an initial subject over, but really it exists once. If no twin can stand in for it,
// the counterexample is spurious, and the result is the scarce subjects that are to blame.
func concretize(uses []use) (_ *trace.Trace, scarce []*model.Entity) {
	var t trace.Trace
	following := map[*history]*realSubject{}
	twinsIn := map[*model.Entity]map[string]*twins{} // by the first subject of a pool
	for _, u := range uses {
		h := u.history
		who := following[h]
		// Two pools have the same subjects or none in common. If the same, a history may have lost its twin to another.
		if h.pool != nil && (who == nil || who.history != h) {
			first := h.pool.Subjects[0]
			if twinsIn[first] == nil {
				twinsIn[first] = twinsOf(h.pool)
			}
			candidates := twinsIn[first][h.origin.State.Key()]
			who = candidates.pick(h, u.after)
			if who == nil {
				// The rest is gone through too, so that one refinement finds all the scarce subjects.
				for _, spent := range candidates.used {
					scarce = append(scarce, spent.initial)
				}
				candidates.used = nil
			}
		}
		if who == nil {
			who = &realSubject{name: h.name}
		}
		following[h] = who
		for _, step := range h.steps[who.done:u.after] {
			step.Target = who.name
			t.Steps = append(t.Steps, step)
		}
		who.done = u.after
		if u.step == nil {
			t.Holder = who.name
		} else {
			step := *u.step
			step.Actor = who.name
			t.Steps = append(t.Steps, step)
		}
	}
	if len(scarce) > 0 {
		return nil, scarce
	}
	return &t, nil
}

func twinsOf(pool *system.Pool) map[string]*twins {
	byState := map[string]*twins{}
	for _, subject := range pool.Subjects {
		key := subject.State.Key()
		if byState[key] == nil {
			byState[key] = &twins{}
		}
		byState[key].unused = append(byState[key].unused, subject)
	}
	return byState
}

// pick finds a twin to follow a history. It prefers one that is in use and already stands in a state
// which the history passes within so many steps, since that saves the unused ones.
func (t *twins) pick(h *history, steps int) *realSubject {
	for _, who := range t.used {
		if at := slices.IndexFunc(h.states[:steps+1], who.history.states[who.done].Equal); at >= 0 {
			who.history, who.done = h, at
			return who
		}
	}
	if len(t.unused) == 0 {
		return nil
	}
	who := &realSubject{name: t.unused[0].Name, initial: t.unused[0], history: h}
	t.unused, t.used = t.unused[1:], append(t.used, who)
	return who
}
