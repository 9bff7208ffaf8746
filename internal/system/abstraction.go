package system

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// Abstraction says how a transition system stands for the unbounded number of subjects of a real
// run. One that places every user and every initial subject allows at least the real runs, so an
// invariant for it proves safety. If it tracks every initial subject, an attack on it is a real one
// too. The package comment has the argument.
type Abstraction struct {
	// Tracked subjects exist once and keep their state, as they really do.
	Tracked []*model.Entity
	Pools   []Pool
	// Numbers are the totally ordered scopes whose values are kept in binary, as those of a wide scope
	// always are. That changes the system's size and what lemmas can say, but none of its runs.
	Numbers []*model.Scope
}

// IsNumber tells whether the values of a scope are kept in binary.
func (a Abstraction) IsNumber(scope *model.Scope) bool {
	return scope.IsWide() || slices.Contains(a.Numbers, scope)
}

// Pool is one stand-in for many subjects. At any step it may become a subject newly created by one
// of Users, or start over as one of Subjects.
type Pool struct {
	Users, Subjects []*model.Entity
}

// Component is one entity of the transition system.
type Component struct {
	Kind  ComponentKind
	Index int // into Abstraction.Tracked or Abstraction.Pools
}

// ComponentKind tells the kinds of Component apart.
type ComponentKind uint8

// The kinds of component.
const (
	// ObjectComponent is the object that the query asks about.
	ObjectComponent ComponentKind = iota
	// HolderComponent is a copy of the subject that the query names, if that one is not tracked. It
	// may hold the permission, but never acts on the object.
	HolderComponent
	TrackedComponent
	PoolComponent
)

// Entity is the kind of entity whose attributes such a component has.
func (k ComponentKind) Entity() model.Kind {
	if k == ObjectComponent {
		return model.ObjectKind
	}
	return model.SubjectKind
}
