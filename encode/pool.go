package encode

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// newPool adds a pool, with the actions that put a subject into it: creations and restarts.
func (e *encoder) newPool(index int, pool system.Pool, ids []int) *component {
	creators := idsOf(pool.Users)
	starts := e.possibleCreations(creators)
	for _, subject := range pool.Subjects {
		starts = append(starts, e.stateVectors(subject.State))
	}
	p := e.newComponent(system.Component{Kind: system.PoolComponent, Index: index}, e.policy.SubjectAttrs, ids, starts)
	flag := e.sys.AddVar(&system.Var{Component: p.name}, []int{0})
	p.exists = e.sys.Facts[flag.First].Lit
	if e.err != nil {
		return p
	}
	fill := &system.Update{Var: flag, Effects: []system.Effect{{Fact: flag.First, Next: circuit.True}}}
	first := len(e.sys.Actions)
	e.addCreations(p, creators, fill)
	e.addRestarts(p, pool.Subjects, fill)

	// An empty pool's values do not matter. Those of a possible subject keep invariants simple.
	for _, v := range p.vars {
		if v == nil || !v.OneHot {
			continue
		}
		start := v.First
		if first < len(e.sys.Actions) {
			for _, u := range e.sys.Actions[first].Updates {
				if u.Var == v && len(u.Effects) > 0 {
					start = u.Effects[0].Fact
				}
			}
		}
		e.sys.Facts[start].Initial = true
	}
	return p
}

// possibleCreations gives, for each case of the creation rules, the values that a created subject can
// have. A pool's variables depend on those, so the rules are solved here for the sketch: a component
// of free bits that is not in the system.
func (e *encoder) possibleCreations(creators []int) (starts [][]vector) {
	if len(creators) == 0 {
		return nil
	}
	if e.sketch == nil {
		e.sketch = &component{now: make([]vector, len(e.policy.SubjectAttrs)), vars: make([]*system.Var, len(e.policy.SubjectAttrs))}
		for _, attr := range e.usages[model.CreateSubject].attrs {
			e.spend(e.sizeOf(attr.Scope))
			inputs := mapped(e.firstValues(e.sizeOf(attr.Scope)), func(int) circuit.Lit { return e.c.Input() })
			e.sketch.now[attr.Index] = e.dense(inputs)
		}
	}
	id := singleton(e.policy.UId.Len(), creators[0])
	if len(creators) > 1 {
		options, _ := e.c.OneOf(len(creators))
		entries := make([]entry, len(creators))
		for i, creator := range creators {
			entries[i] = entry{creator, options[i]}
		}
		id = e.listed(id.size, entries)
	}
	e.enterCreation(e.sketch, id, creators)
	for _, rule := range e.frame.rules {
		for _, t := range e.transitionsOf(rule, e.sketch) {
			starts = append(starts, t.created)
		}
	}
	return starts
}

func (e *encoder) enterCreation(p *component, id vector, creators []int) {
	user, _ := e.creatorOf(id, creators)
	e.enterStep(model.CreateSubject, user, p.now)
	e.frame.values[model.Subject][model.IDIndex] = id
}

// addCreations adds the actions by which a pool becomes a subject that one of its users creates.
func (e *encoder) addCreations(p *component, creators []int, fill *system.Update) {
	if len(creators) == 0 {
		return
	}
	idAttr := e.policy.SubjectAttrs[model.IDIndex]
	id, possible := e.proposal(p, idAttr), circuit.True
	if len(creators) < len(p.ids) {
		allowed := e.constantSet(id.size, slices.Values(creators))
		id, possible = e.zip(opAnd, id, allowed), e.member(id, allowed)
	}
	always := []*system.Update{fill}
	u := e.update(p, idAttr, id, true)
	if u != nil {
		always = append(always, u)
	}
	e.enterCreation(p, id, creators)
	e.addActions(system.Action{Component: p.name, Updates: always}, p, possible)
}

// addRestarts adds the actions by which a pool starts over as one of its initial subjects.
func (e *encoder) addRestarts(p *component, members []*model.Entity, fill *system.Update) {
	seen := map[string]bool{}
	for _, subject := range members {
		key := subject.State.Key()
		if seen[key] || e.err != nil {
			continue
		}
		seen[key] = true
		restart := &system.Action{Op: model.CreateSubject, Restart: subject, Component: p.name, Guard: circuit.True, Updates: []*system.Update{fill}}
		for i, value := range e.stateVectors(subject.State) {
			u := e.update(p, e.policy.SubjectAttrs[i], value, true)
			if u != nil {
				restart.Updates = append(restart.Updates, u)
			}
		}
		e.sys.AddAction(restart)
	}
}

func (e *encoder) stateVectors(subject model.State) []vector {
	return mapped(e.policy.SubjectAttrs, func(attr *model.Attribute) vector { return e.valueVector(attr, subject[attr.Index]) })
}
