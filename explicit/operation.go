package explicit

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// operation works out the moves that one kind of operation allows.
type operation struct {
	*table // of the states that it produces
	op     model.Op
	attrs  []*model.Attribute

	anyState []extent // the box that has every state
	groups   []*ruleGroup
}

// ruleGroup has rules that read the same attributes. Its moves depend on nothing else, so they are
// worked out once for all actors and states that agree on those.
type ruleGroup struct {
	actorReads, beforeReads model.Set
	rules                   []compiledRule
}

type compiledRule struct {
	*model.Rule
	constraint *constraint
	cost       int
}

// situation is all that the moves of a group depend on: the values of what it reads, as a key.
type situation struct {
	group  *ruleGroup
	values string
}

// move is a step, by its rule and the state it leads to.
type move struct {
	rule *model.Rule
	to   stateID
}

func newOperation(p *model.Policy, op model.Op, states *table) *operation {
	o := &operation{table: states, op: op, attrs: p.AttrsOf(op.Target())}
	for _, attr := range o.attrs {
		var whole extent
		if attr.IsSet {
			whole.may = cpl.SetValue(&model.WholeScope{Scope: attr.Scope}, attr.Scope, nil, nil)
		} else {
			whole.candidates = atMost(attr.Scope.Last())
		}
		o.anyState = append(o.anyState, whole)
	}

	c := compiler{usages: newUsages(p), unknown: o.op.After(), compiled: map[signedFormula]*constraint{}}
	groups := map[string]*ruleGroup{}
	for _, rule := range p.Rules[op] {
		// Compiling is charged for so that the context is looked at every hundred rules.
		if !o.spend(workBetweenPolls / 100) {
			break
		}
		u := c.usageOf(rule.Body)
		group := &ruleGroup{actorReads: u.reads[o.op.Actor()]}
		if !op.Creates() {
			group.beforeReads = u.reads[o.op.Before()]
		}
		if op.Target() == model.SubjectKind { // the subject gets the user's id
			group.actorReads = union(group.actorReads, model.SetOf(model.IDIndex))
		}
		key := fmt.Sprint(group.actorReads, group.beforeReads)
		if groups[key] == nil {
			groups[key], o.groups = group, append(o.groups, group)
		}
		groups[key].rules = append(groups[key].rules, compiledRule{rule, c.compile(rule.Body, true), u.cost})
	}
	return o
}

// actorReads gives the actor's attributes that any rule reads.
func (o *operation) actorReads() model.Set {
	var reads model.Set
	for _, group := range o.groups {
		reads = union(reads, group.actorReads)
	}
	return reads
}

func (o *operation) situation(group *ruleGroup, actor, before model.State) situation {
	values := project(project(nil, actor, group.actorReads), before, group.beforeReads)
	o.spend(lookupCost + stateWords(values))
	return situation{group, values.Key()}
}

// newMoves yields the moves of the situations that are not in met yet, and adds those to it. That
// is enough for a closure, which needs each state only once.
func (o *operation) newMoves(actor, before model.State, met map[situation]bool) iter.Seq[move] {
	return func(yield func(move) bool) {
		for _, group := range o.groups {
			now := o.situation(group, actor, before)
			if met[now] {
				continue
			}
			met[now] = true
			if !o.hold(mapEntryBytes+len(now.values)) || !o.generate(group, actor, before, yield) {
				return
			}
		}
	}
}

// allMoves yields every move, for a search in which the same move may lead to different
// configurations. It caches the moves of each situation in known, one for each state that they lead
// to.
func (o *operation) allMoves(actor, before model.State, known map[situation][]move) iter.Seq[move] {
	return func(yield func(move) bool) {
		for _, group := range o.groups {
			now := o.situation(group, actor, before)
			moves, isKnown := known[now]
			for _, m := range moves {
				if !o.spend(goalCost) || !yield(m) {
					return
				}
			}
			if isKnown {
				continue
			}
			record := func(m move) bool {
				moves = append(moves, m)
				return o.hold(edgeBytes) && yield(m)
			}
			if !o.hold(mapEntryBytes+len(now.values)) || !o.generate(group, actor, before, record) {
				return
			}
			slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.to, b.to) })
			known[now] = slices.CompactFunc(moves, func(a, b move) bool { return a.to == b.to })
		}
	}
}

// generate yields the moves that a group's rules allow, each confirmed by the evaluator. It returns
// false if it stopped short.
func (o *operation) generate(group *ruleGroup, actor, before model.State, yield func(move) bool) bool {
	frame := trace.Transition{Op: o.op, Actor: actor, Before: before}.Frame()
	start := slices.Clone(o.anyState)
	if o.op.Target() == model.SubjectKind {
		start[model.IDIndex].candidates = single(actor[model.IDIndex].Atom)
	}
	var rule compiledRule
	e := enumerator{box: box{budget: o.budget, frame: frame, unknown: o.op.After()}, attrs: o.attrs}
	e.yield = func(after model.State) bool {
		if !o.spend(rule.cost) {
			return false
		}
		frame[o.op.After()] = after
		return !cpl.Holds(rule.Body, frame) || yield(move{rule.Rule, o.intern(after)})
	}
	extents := make([]extent, len(start))
	for _, rule = range group.rules {
		copy(extents, start)
		if !e.explore(extents, []goal{{constraint: rule.constraint}}) {
			if e.tooFree != nil {
				o.giveUpOn(o.op, rule.Rule, e.tooFree)
			}
			return false
		}
	}
	return true
}

// step describes a move from the state before, which is noState for a creation.
func (o *operation) step(actor, target string, before stateID, m move) trace.Step {
	var old model.State
	if before != noState {
		old = o.states[before]
	}
	return trace.Step{Op: o.op, Rule: m.rule, Actor: actor, Target: target, Changes: trace.Diff(o.attrs, old, o.states[m.to])}
}
