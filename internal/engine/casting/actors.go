package casting

import (
	"cmp"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/bounded"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// Actor is somebody who may take part in an attack: an initial subject, or a user with all the
// subjects that they create.
type Actor struct {
	*model.Entity
	Kind model.Kind
}

// actors numbers the actors that the components of a system stand for.
type actors struct {
	list     []Actor
	subjects map[system.Component]crowd
	users    map[system.Component]crowd
	withID   map[int][]int
	// twins has the initial subjects in pools by the key of their state. They share a restart.
	twins map[string][]int
}

func actorsOf(p *model.Policy, abstraction system.Abstraction, q model.Query) *actors {
	a := &actors{
		subjects: map[system.Component]crowd{}, users: map[system.Component]crowd{},
		withID: map[int][]int{}, twins: map[string][]int{},
	}
	add := func(kind model.Kind, entities ...*model.Entity) crowd {
		numbers := make([]int, len(entities))
		for i, e := range entities {
			numbers[i] = len(a.list)
			a.list, a.withID[e.ID()] = append(a.list, Actor{e, kind}), append(a.withID[e.ID()], numbers[i])
		}
		return crowdOf(numbers...)
	}
	if q.Subject != nil {
		a.subjects[system.Component{Kind: system.HolderComponent}] = add(model.SubjectKind, q.Subject)
	}
	for i, subject := range abstraction.Tracked {
		a.subjects[system.Component{Kind: system.TrackedComponent, Index: i}] = add(model.SubjectKind, subject)
	}
	for i, pool := range abstraction.Pools {
		pool.Subjects = extremesFirst(pool.Subjects, p.SubjectAttrs, abstraction)
		pool.Users = extremesFirst(pool.Users, p.UserAttrs, abstraction)
		for j, subject := range pool.Subjects {
			key := subject.State.Key()
			a.twins[key] = append(a.twins[key], len(a.list)+j)
		}
		component := system.Component{Kind: system.PoolComponent, Index: i}
		a.subjects[component] = add(model.SubjectKind, pool.Subjects...)
		a.users[component] = add(model.UserKind, pool.Users...)
	}
	return a
}

// extremesFirst puts those entities first that are the highest or the lowest in some number, or high
// in all. The relaxation sees little of how numbers compare, and among actors that look alike to it the
// first are chosen. If anybody's limit is high enough, then the highest is.
func extremesFirst(entities []*model.Entity, attrs []*model.Attribute, abstraction system.Abstraction) []*model.Entity {
	numbers := slices.DeleteFunc(slices.Clone(attrs), func(a *model.Attribute) bool {
		return a.IsSet || !slices.Contains(abstraction.Numbers, a.Scope)
	})
	if len(numbers) == 0 {
		return entities
	}
	entities = slices.Clone(entities)
	best, worst := map[*model.Entity]int{}, map[*model.Entity]int{} // places
	note := func(e *model.Entity, place int) {
		if earlier, known := best[e]; !known || place < earlier {
			best[e] = place
		}
	}
	for _, attr := range numbers {
		slices.SortStableFunc(entities, func(a, b *model.Entity) int {
			return cmp.Compare(uint64(b.State[attr.Index].Atom), uint64(a.State[attr.Index].Atom))
		})
		for i, e := range entities {
			// To be low is the rarer merit.
			note(e, min(i, 4*(len(entities)-i)))
			worst[e] = max(worst[e], i)
		}
	}
	slices.SortStableFunc(entities, func(a, b *model.Entity) int { return worst[a] - worst[b] })
	for i, e := range entities {
		note(e, i)
	}
	slices.SortStableFunc(entities, func(a, b *model.Entity) int { return best[a] - best[b] })
	return entities
}

// Of gives the cast of an attack: the users who create subjects in it, the initial subjects that take
// part, and the values that its steps set.
func Of(p *model.Policy, attack *trace.Trace) (cast Cast) {
	named := map[trace.Entity]bool{trace.Subject(attack.Holder): true}
	var values []int
	for i := range attack.Steps {
		step := &attack.Steps[i]
		if step.Op != model.ModifySubject {
			named[trace.ActorOf(step)] = true
		}
		for _, change := range step.Changes {
			if scope := change.Attr.Scope; scope.Has(bounded.Wide) && !scope.IsWide() {
				values = append(append(append(values, change.Atom), change.Add...), change.Remove...)
			}
		}
	}
	for _, kind := range []model.Kind{model.UserKind, model.SubjectKind} {
		for _, e := range [][]*model.Entity{model.UserKind: p.Users, model.SubjectKind: p.Subjects}[kind] {
			if named[trace.Entity{Kind: kind, Name: e.Name}] {
				cast.Actors = append(cast.Actors, Actor{e, kind})
			}
		}
	}
	cast.Values = model.SetOf(values...)
	return cast
}
