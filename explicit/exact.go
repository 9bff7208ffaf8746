package explicit

import (
	"encoding/binary"
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// exactSystem is the real system, made finite. A subject state is fresh if a created subject can
// reach it. Any number of subjects can be had in such a state at any time, so they form a pool and
// need not be counted. That leaves the object, the checked subject, and the scarce subjects: the
// initial ones whose state is not fresh. Scarce subjects in the same state are interchangeable, so
// their states are kept sorted, which is a symmetry reduction.
type exactSystem struct {
	*engine
	object  *model.Entity
	fresh   *closure
	pool    []stateID       // the fresh states, those of initial subjects first, as they take no steps
	tracked []*model.Entity // the checked subject, if there is one, and then the scarce ones
	checked int             // 1 if there is a checked subject, and otherwise 0
	// representative names, for a fresh state, a subject that is in it and is never modified.
	representative map[stateID]string

	reached []configuration // in breadth-first order
	seen    map[string]bool
	moves   map[situation][]move
}

// configuration is a state of the exact system, with the step that first led to it.
type configuration struct {
	object   stateID
	subjects []stateID // of the tracked subjects

	parent   int // an index into reached
	op       *operation
	move     move
	subject  stateID // the state of the subject that acted or was modified, before the step
	position int     // its place in the parent's subjects, or inPool
}

const inPool = -1

// newExactSystem prepares a search. The checked subject may be nil.
func (e *engine) newExactSystem(object, subject *model.Entity) *exactSystem {
	x := &exactSystem{
		engine: e, object: object,
		representative: map[stateID]string{}, seen: map[string]bool{}, moves: map[situation][]move{},
	}
	if subject != nil {
		x.tracked, x.checked = []*model.Entity{subject}, 1
	}
	x.fresh = e.closeSubjects(nil, e.policy.Users, never)
	for _, s := range e.policy.Subjects {
		id := e.subjects.intern(s.State)
		switch {
		case s == subject:
		case !x.fresh.has(id):
			x.tracked = append(x.tracked, s)
		case x.representative[id] == "":
			x.representative[id], x.pool = s.Name, append(x.pool, id)
		}
	}
	x.pool = append(x.pool, x.fresh.order...)
	return x
}

// search visits configurations breadth first, and tells whether it stopped at one that isGoal. That
// one is then the last in reached.
func (x *exactSystem) search(isGoal func(configuration) bool) bool {
	found := false
	reach := func(c configuration) (goOn bool) {
		found = x.add(c) && isGoal(c)
		return !found && x.err == nil
	}
	start := configuration{object: x.objects.intern(x.object.State)}
	for _, s := range x.tracked {
		start.subjects = append(start.subjects, x.subjects.intern(s.State))
	}
	slices.Sort(start.subjects[x.checked:])
	actors := x.subjects.distinct(x.pool, x.modifyObject.actorReads())
	goOn := reach(start)
	for i := 0; goOn && i < len(x.reached); i++ {
		subjects := x.reached[i].subjects
		for position, subject := range subjects {
			// Of several scarce subjects in one state, only the first needs a turn.
			if position <= x.checked || subject != subjects[position-1] {
				goOn = goOn && x.act(i, subject, position, reach) && x.modify(i, position, reach)
			}
		}
		for _, actor := range actors {
			goOn = goOn && x.act(i, actor, inPool, reach)
		}
	}
	return found
}

func (x *exactSystem) add(c configuration) (isNew bool) {
	key := binary.AppendUvarint(make([]byte, 0, 32), uint64(c.object))
	for _, id := range c.subjects {
		key = binary.AppendUvarint(key, uint64(id))
	}
	x.spend(2*lookupCost + 6*len(key))
	if x.seen[string(key)] {
		return false
	}
	x.seen[string(key)], x.reached = true, append(x.reached, c)
	x.store(stepBytes + len(key) + 4*len(c.subjects))
	return true
}

// act calls reach on each configuration that an actor gets by modifying the object. Like modify, it
// returns false to end the search.
func (x *exactSystem) act(parent int, actor stateID, position int, reach func(configuration) bool) bool {
	from := x.reached[parent]
	for m := range x.modifyObject.allMoves(x.subjects.states[actor], x.objects.states[from.object], x.moves) {
		if m.to != from.object && !reach(configuration{m.to, from.subjects, parent, x.modifyObject, m, actor, position}) {
			return false
		}
	}
	return x.err == nil
}

// modify calls reach on each configuration that modifying a tracked subject gives.
func (x *exactSystem) modify(parent, position int, reach func(configuration) bool) bool {
	from := x.reached[parent]
	subject := from.subjects[position]
	user := x.creator(subject)
	if user == nil {
		return true
	}
	for m := range x.modifySubject.allMoves(user.State, x.subjects.states[subject], x.moves) {
		// Spending a scarce subject on a fresh state gains nothing, since the pool has that state anyway.
		if m.to == subject || position >= x.checked && x.fresh.has(m.to) {
			continue
		}
		subjects := slices.Clone(from.subjects)
		subjects[position] = m.to
		slices.Sort(subjects[x.checked:])
		if !reach(configuration{from.object, subjects, parent, x.modifySubject, m, subject, position}) {
			return false
		}
	}
	return x.err == nil
}

// attack searches the system that was prepared for a query. It returns nil if there is no attack, or
// if the budget runs out.
func (x *exactSystem) attack(q model.Query) *trace.Trace {
	permission := x.newPermission(q)
	isAsked := func(position int, subject stateID) bool {
		if q.Subject != nil {
			return position == 0
		}
		return q.HasID(x.subjects.states[subject][model.IDIndex].Atom)
	}
	pooled := slices.DeleteFunc(slices.Clone(x.pool), func(s stateID) bool { return !isAsked(inPool, s) })
	pooled = x.subjects.distinct(pooled, permission.reads[model.Subject])
	triedPool := map[stateID]bool{} // by state of the object; the pool is the same in every configuration

	holder, holderPosition := noState, inPool
	found := x.search(func(c configuration) bool {
		for position, subject := range c.subjects {
			if isAsked(position, subject) && permission.isHeld(subject, c.object) {
				holder, holderPosition = subject, position
				return true
			}
		}
		if !triedPool[c.object] {
			triedPool[c.object] = true
			holder = permission.firstHolder(pooled, c.object)
		}
		return holder != noState
	})
	if !found {
		return nil
	}
	return x.traceToLast(holder, holderPosition)
}

// traceToLast concretizes the path to the configuration reached last. The search knows subjects
// only by their states, so this picks a name for each, and creates a subject for a fresh state when
// it is first needed.
func (x *exactSystem) traceToLast(holder stateID, holderPosition int) *trace.Trace {
	var path []configuration
	for i := len(x.reached) - 1; i > 0; i = x.reached[i].parent {
		path = append(path, x.reached[i])
	}
	run, names := &trace.Trace{}, trace.NewNamer(x.policy)
	scarce := map[stateID][]string{} // the names of those that are in a state, as the run goes on
	for _, s := range x.tracked[x.checked:] {
		id := x.subjects.intern(s.State)
		scarce[id] = append(scarce[id], s.Name)
	}
	nameOf := func(subject stateID, position int) string {
		switch {
		case position >= x.checked:
			return scarce[subject][0]
		case position != inPool:
			return x.tracked[position].Name
		case x.representative[subject] == "":
			created := x.derive(x.fresh, subject, names)
			run.Steps, x.representative[subject] = append(run.Steps, created.Steps...), created.Holder
		}
		return x.representative[subject]
	}
	for _, c := range slices.Backward(path) {
		name := nameOf(c.subject, c.position)
		if x.err != nil {
			return nil
		}
		if c.op == x.modifyObject {
			run.Steps = append(run.Steps, c.op.step(name, x.object.Name, x.reached[c.parent].object, c.move))
			continue
		}
		run.Steps = append(run.Steps, c.op.step(x.creator(c.subject).Name, name, c.subject, c.move))
		if c.position >= x.checked {
			scarce[c.subject], scarce[c.move.to] = scarce[c.subject][1:], append(scarce[c.move.to], name)
		}
	}
	run.Holder = nameOf(holder, holderPosition)
	return run
}
