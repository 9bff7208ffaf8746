// Package pooling chooses abstractions: which subjects a transition system tracks one by one, how
// it pools the others, and which scopes it keeps in binary.
//
// Every choice that places all users and subjects is sound, and package obligation checks that before
// a proof counts. A good choice only makes the search short. Fewer components give a smaller system
// and shorter invariants. But where all users of a pool agree on an attribute, its rules see a constant
// in place of a case for each user, so a system with more components is often the easier one.
package pooling

import (
	"math"
	"math/bits"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// Choose gives the coarse abstraction that a search starts from. It tracks some subjects and puts
// everyone else in pools: one for each id in apart, and for the rest one for each kind of user if
// there are few kinds, or else a single one. Users are of a kind if they differ only in their id.
func Choose(p *model.Policy, tracked []*model.Entity, apart ...int) system.Abstraction {
	// How many kinds are few depends on the size of a component: together they may take about room.
	const fewest, most, room = 4, 16, 200_000
	numbers := numbersOf(p)
	return pooled(p, tracked, numbers, apart, min(most, max(fewest, room/componentSize(p, numbers))))
}

// componentSize estimates what one more subject component adds to a system.
func componentSize(p *model.Policy, numbers []*model.Scope) int {
	size := 1 + len(p.AttackRules())
	for _, attr := range slices.Concat(p.SubjectAttrs[model.IDIndex+1:], p.ObjectAttrs) {
		if slices.Contains(numbers, attr.Scope) {
			size += bits.Len64(attr.Scope.Last())
		} else {
			size += attr.Scope.Len()
		}
	}
	return size
}

func pooled(p *model.Policy, tracked []*model.Entity, numbers []*model.Scope, apart []int, mostKinds int) system.Abstraction {
	kindOf := func(id int) string {
		if user := p.UserByID[id]; user != nil {
			return "like " + user.State[model.IDIndex+1:].Key()
		}
		return "gone"
	}
	others := without(p.Subjects, tracked)
	kinds := map[string]bool{}
	for _, entity := range slices.Concat(p.Users, others) {
		kinds[kindOf(entity.ID())] = true
	}
	byKind := len(kinds) <= mostKinds

	abstraction := system.Abstraction{Tracked: tracked, Numbers: numbers}
	indexes := map[string]int{}
	poolOf := func(id int) *system.Pool {
		var key string
		if slices.Contains(apart, id) {
			key = "id " + p.UId.Text(id)
		} else if byKind {
			key = kindOf(id)
		}
		index, known := indexes[key]
		if !known {
			index = len(abstraction.Pools)
			indexes[key] = index
			abstraction.Pools = append(abstraction.Pools, system.Pool{})
		}
		return &abstraction.Pools[index]
	}
	for _, user := range p.Users {
		pool := poolOf(user.ID())
		pool.Users = append(pool.Users, user)
	}
	for _, subject := range others {
		pool := poolOf(subject.ID())
		pool.Subjects = append(pool.Subjects, subject)
	}
	return abstraction
}

// Finer lists abstractions with more components than that of Choose, the finest first: with a pool for
// every kind of user, with every initial subject by itself, or both.
func Finer(p *model.Policy, semantics model.Semantics, tracked []*model.Entity, apart ...int) []system.Abstraction {
	// The decoupled semantics tracks no subject, so there each gets a pool of its own.
	singly := func(abstraction system.Abstraction) system.Abstraction {
		if semantics == model.Decoupled {
			abstraction.Tracked = nil
			for i := range p.Subjects {
				abstraction.Pools = append(abstraction.Pools, system.Pool{Subjects: p.Subjects[i : i+1]})
			}
		}
		return abstraction
	}
	coarse := Choose(p, tracked, apart...)
	byKind := pooled(p, tracked, coarse.Numbers, apart, math.MaxInt)
	moreKinds, moreSubjects := len(byKind.Pools) > len(coarse.Pools), len(tracked) < len(p.Subjects)
	var abstractions []system.Abstraction
	if moreKinds && moreSubjects {
		abstractions = append(abstractions, singly(pooled(p, p.Subjects, coarse.Numbers, apart, math.MaxInt)))
	}
	if moreKinds {
		abstractions = append(abstractions, byKind)
	}
	if moreSubjects {
		abstractions = append(abstractions, singly(Choose(p, p.Subjects, apart...)))
	}
	return abstractions
}

// Refine takes some subjects out of their pools, and tracks them.
func Refine(abstraction system.Abstraction, subjects []*model.Entity) system.Abstraction {
	finer := system.Abstraction{Tracked: slices.Concat(abstraction.Tracked, subjects), Numbers: abstraction.Numbers}
	for _, pool := range abstraction.Pools {
		pool.Subjects = without(pool.Subjects, subjects)
		finer.Pools = append(finer.Pools, pool)
	}
	return finer
}

func without(all, some []*model.Entity) []*model.Entity {
	if len(all) == 0 {
		return nil // most pools have no initial subject, and need no map
	}
	omit := make(map[*model.Entity]bool, len(some))
	for _, entity := range some {
		omit[entity] = true
	}
	return slices.DeleteFunc(slices.Clone(all), func(e *model.Entity) bool { return omit[e] })
}
