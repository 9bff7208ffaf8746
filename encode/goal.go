package encode

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// candidate is a component that may count for a query, and the condition under which it does.
type candidate struct {
	*component
	counts circuit.Lit
}

// asksTheSame tells whether the same subjects count for two queries. Lint puts thousands of queries
// about the same thousands of users, whose components are then looked up only once.
func asksTheSame(a, b model.Query) bool {
	return a.Subject == b.Subject && slices.Equal(a.Users, b.Users)
}

// goals gives, for each query, the states in which a subject that counts holds the permission.
func (e *encoder) goals(queries []model.Query, all subjects, object *component) []system.Goal {
	type grant struct {
		holder     *component
		permission *model.Permission
	}
	var objectNow []vector
	if object != nil {
		objectNow = object.now
	}
	reading := newUsage(noParty, nil, nil)
	granted := map[grant]circuit.Lit{}
	holds := func(p *component, permission *model.Permission) circuit.Lit {
		lit, known := granted[grant{p, permission}]
		if !known {
			e.frame = newFrame(reading, [model.PartyCount][]vector{model.Subject: p.now, model.Object: objectNow})
			lit = e.c.Or(mapped(byName(permission.Rules, ruleName), func(r *model.Rule) circuit.Lit {
				defer e.charge(r, e.work)
				return e.formula(r.Body, nil)
			})...)
			granted[grant{p, permission}] = lit
		}
		return lit
	}
	goals := make([]system.Goal, len(queries))
	var candidates []candidate
	for i, q := range queries {
		if e.err != nil {
			break
		}
		if i == 0 || !asksTheSame(q, queries[i-1]) {
			candidates = e.candidates(q, all)
		}
		if q.Permission == nil {
			continue
		}
		var ways []circuit.Lit
		for _, c := range candidates {
			lit := e.c.And(c.exists, c.counts, holds(c.component, q.Permission))
			goals[i].Holders = append(goals[i].Holders, system.Holder{Component: c.name, Lit: lit})
			ways = append(ways, lit)
		}
		goals[i].Lit = e.c.Or(ways...)
	}
	return goals
}

// candidates lists the components that can have one of a query's ids. A pool that can also have other
// ids counts only while it has one of the query's.
func (e *encoder) candidates(q model.Query, all subjects) (candidates []candidate) {
	if q.Subject != nil {
		return []candidate{{all.byEntity[q.Subject], circuit.True}}
	}
	asked := map[*component][]circuit.Lit{}
	for _, id := range q.Users {
		for _, p := range all.byID[id] {
			if asked[p] == nil {
				candidates = append(candidates, candidate{p, circuit.True})
			}
			asked[p] = append(asked[p], p.now[model.IDIndex].at(id))
		}
	}
	for i, c := range candidates {
		if len(asked[c.component]) < len(c.ids) {
			candidates[i].counts = e.c.Or(asked[c.component]...)
		}
	}
	return candidates
}
