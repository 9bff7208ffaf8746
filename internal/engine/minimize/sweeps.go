package minimize

import (
	"math/rand/v2"
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// This file has the passes that find what to drop in one sweep over the attack.

// dropUnused drops the steps on a subject after it last acts, unless it is the holder, and so also
// the creation of a subject that never acts.
//
// That needs no replay. Only a step by or on a subject sees its state, and none of those is left
// after the dropped ones.
func (m *minimizer) dropUnused() {
	used := map[string]bool{m.holder: true}
	keep := make([]bool, len(m.steps))
	for i, step := range slices.Backward(m.steps) {
		if step.Op.Actor() == model.Subject {
			used[step.Actor] = true
		}
		keep[i] = step.Op.Target() != model.SubjectKind || used[step.Target]
	}
	if slices.Contains(keep, false) {
		m.steps, m.improved = marked(m.steps, keep), true
	}
}

// truncate ends the attack at the first state in which a subject that the query covers holds the
// permission. Where it cannot afford to test every state, it tests evenly spaced ones, and then
// again between the first that passes and the one before.
//
// That needs no replay. A prefix of a run is a run, and the permission has just been tested at its
// end.
func (m *minimizer) truncate() {
	var candidates []string
	for _, s := range m.Policy.Subjects {
		if m.query.Covers(s.Name, s.State) {
			candidates = append(candidates, s.Name)
		}
	}
	start := m.Start(m.query.Object)
	for _, step := range m.steps {
		if step.Op.Creates() && m.query.Subject == nil && m.query.HasID(start.State(trace.ActorOf(&step))[model.IDIndex].Atom) {
			candidates = append(candidates, step.Target)
		}
	}
	const fewestTests = 8 // so that each sweep narrows the search by this factor at least
	tests := max(fewestTests, m.work/(1+len(candidates)*m.permissionCost))
	for from := 0; ; {
		stride := 1
		if !m.isShort() {
			stride += (len(m.steps) - from) / tests
		}
		m.truncateAtFirst(candidates, from, stride)
		if stride == 1 {
			return
		}
		from = max(0, len(m.steps)-stride)
	}
}

// truncateAtFirst tests the states after from, from+stride, … steps, and ends the attack at the
// first in which a candidate holds the permission. That one becomes the holder.
func (m *minimizer) truncateAtFirst(candidates []string, from, stride int) {
	state := m.Start(m.query.Object)
	for i := 0; i < len(m.steps) && m.ctx.Err() == nil; i++ {
		if i >= from && (i-from)%stride == 0 {
			for _, name := range candidates {
				if m.ctx.Err() == nil && state.Granting(m.query.Permission, name) != nil {
					m.steps, m.holder, m.improved = m.steps[:i], name, true
					return
				}
			}
		}
		state.Advance(&m.steps[i])
	}
}

// simplePath is the steps on an entity since it last acted, with the loops taken out.
type simplePath struct {
	steps  []int          // indexes into the attack
	hashes []uint64       // of the state after each number of those steps, relative to the first state
	depth  map[uint64]int // the inverse of hashes
}

// dropLoops drops the steps that bring an entity back to an earlier state, if it has not acted in
// between.
//
// No other step has seen the states of such a loop, so the attack stays valid. But states are
// compared by their hashes, which may collide, so the result is replayed.
func (m *minimizer) dropLoops() {
	keep := make([]bool, len(m.steps))
	paths := map[trace.Entity]*simplePath{}
	state := m.Start(m.query.Object)
	for i := range m.steps {
		if m.ctx.Err() != nil {
			return
		}
		step := &m.steps[i]
		t := state.Advance(step)
		keep[i] = true
		if step.Op.Creates() {
			continue
		}
		delete(paths, trace.ActorOf(step))
		path := paths[trace.TargetOf(step)]
		if path == nil {
			path = &simplePath{hashes: []uint64{0}, depth: map[uint64]int{0: 0}}
			paths[trace.TargetOf(step)] = path
		}
		hash := path.hashes[len(path.steps)] ^ hashChanges(t.Before, step.Changes)
		path.steps = append(path.steps, i)
		depth, isLoop := path.depth[hash]
		if !isLoop {
			path.hashes, path.depth[hash] = append(path.hashes, hash), len(path.steps)
			continue
		}
		for _, dropped := range path.steps[depth:] {
			keep[dropped] = false
		}
		for _, h := range path.hashes[depth+1:] {
			delete(path.depth, h)
		}
		path.steps, path.hashes = path.steps[:depth], path.hashes[:depth+1]
	}
	m.keepIfValid(keep)
}

// hashChanges is the difference that normalized changes make to the hash of a state. That is a
// Zobrist hash, the xor of a pseudo-random code for each value that the state has, so a step costs
// only what it changes.
func hashChanges(before model.State, changes []trace.Change) uint64 {
	var hash uint64
	for _, c := range changes {
		flipped := slices.Concat(c.Add, c.Remove)
		if !c.Attr.IsSet {
			flipped = []int{before[c.Attr.Index].Atom, c.Atom}
		}
		for _, v := range flipped {
			hash ^= rand.NewPCG(uint64(c.Attr.Index), uint64(v)).Uint64()
		}
	}
	return hash
}

// dropUnrelated slices the attack backward from its end. It supposes that a change to a set matters
// only for a value that a later rule names, a later step touches, or an atomic attribute of a later
// actor, the holder or the object ends up with.
//
// That may well be wrong, so the result is replayed. If it is right, it removes any number of
// scattered steps for the price of that one replay.
func (m *minimizer) dropUnrelated() {
	state := m.Start(m.query.Object)
	for i := range m.steps {
		if m.ctx.Err() != nil {
			return
		}
		state.Advance(&m.steps[i])
	}
	matters := map[scopeValue]bool{}
	note := func(values []scopeValue) {
		for _, v := range values {
			matters[v] = true
		}
	}
	noteAtoms := func(attrs []*model.Attribute, state model.State) {
		for _, attr := range attrs {
			if !attr.IsSet {
				matters[scopeValue{attr.Scope, state[attr.Index].Atom}] = true
			}
		}
	}
	granting := state.Granting(m.query.Permission, m.holder)
	if granting == nil {
		return
	}
	note(m.profileOf(granting).named)
	noteAtoms(m.Policy.SubjectAttrs, state.State(trace.Subject(m.holder)))
	noteAtoms(m.Policy.ObjectAttrs, state.Object)

	keep, isNoted := make([]bool, len(m.steps)), map[*model.Rule]bool{}
	for i, step := range slices.Backward(m.steps) {
		keep[i] = i == len(m.steps)-1 || step.Op.Creates()
		var touched []scopeValue
		for _, c := range step.Changes {
			keep[i] = keep[i] || !c.Attr.IsSet
			for _, v := range slices.Concat(c.Add, c.Remove) {
				touched = append(touched, scopeValue{c.Attr.Scope, v})
				keep[i] = keep[i] || matters[scopeValue{c.Attr.Scope, v}]
			}
		}
		if !keep[i] {
			continue
		}
		note(touched)
		if !isNoted[step.Rule] {
			isNoted[step.Rule] = true
			note(m.profileOf(step.Rule).named)
		}
		if step.Op.Actor() == model.Subject {
			noteAtoms(m.Policy.SubjectAttrs, state.State(trace.ActorOf(&step)))
		}
	}
	m.keepIfValid(keep)
}
