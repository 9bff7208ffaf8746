package desc

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/abacsym/abacsym/internal/analysis/desc/bdd"
	"github.com/abacsym/abacsym/internal/analysis/timeshare"
	"github.com/abacsym/abacsym/internal/engine/pooling"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/solver"
)

// solverEffort is the time that the solver gets in one search, or a quarter of the time-out if that is
// less. Giving up costs only the confirmation, so the solver must not eat the diagram's time.
const solverEffort = 2 * time.Second

// search is one symbolic computation of descendants.
type search struct {
	ctx       context.Context
	policy    *model.Policy
	entity    *model.Entity
	attrs     []*model.Attribute // of the entity
	newSolver func() solver.Solver
	nodeLimit int

	effort      time.Duration
	unconfirmed bool // the solver gave up on showing that some set is closed
}

func newSearch(ctx context.Context, p *model.Policy, entity *model.Entity, newSolver func() solver.Solver) *search {
	s := &search{ctx: ctx, policy: p, entity: entity, attrs: newResult(p, entity, Options{}).Attrs, newSolver: newSolver, nodeLimit: bdd.MaxNodes, effort: min(solverEffort, timeshare.Share(ctx, 4))}
	if newSolver == nil {
		s.newSolver = solver.New
	}
	return s
}

var (
	objectComponent = system.Component{Kind: system.ObjectComponent}
	holderComponent = system.Component{Kind: system.HolderComponent}
)

func (s *search) isObject() bool { return slices.Contains(s.policy.Objects, s.entity) }

// machineFor encodes the entity. An object comes with the subjects that may change it, some of
// them tracked and some left out.
func (s *search) machineFor(tracked, absent []*model.Entity) (*machine, *space, error) {
	p := *s.policy
	var abstraction system.Abstraction
	q, component := model.Query{Subject: s.entity}, holderComponent
	if s.isObject() {
		p.Subjects = without(p.Subjects, absent)
		abstraction = pooling.Choose(&p, tracked)
		abstraction.Numbers = nil // the statements are about single values
		q, component = model.Query{Object: s.entity}, objectComponent
	}
	if remark := remarkOnRanges(&p, s.attrs, min(max(s.nodeLimit, fewNodes), model.MaxListed)); remark != "" {
		return nil, nil, fmt.Errorf("%w%s", system.ErrTooLarge, remark)
	}
	m, err := newMachine(s.ctx, &p, abstraction, q, s.nodeLimit)
	if err != nil {
		return nil, nil, err
	}
	return m, newSpace(m, component, s.attrs), nil
}

// remarkOnRanges names an attribute, of the entity or of subjects, that has more than so many values.
func remarkOnRanges(p *model.Policy, attrs []*model.Attribute, values int) string {
	for _, attr := range slices.Concat(attrs, p.SubjectAttrs) {
		if attr.Scope.Has(values) {
			return "; desc needs a fact for each of the many values of " + attr.Name
		}
	}
	return ""
}

// exploration is what one abstraction of subjects can make of the entity.
type exploration struct {
	*machine
	reached *stateSet
	// fresh has, for each pool, the states of the subjects that can be created.
	fresh map[system.Component]bdd.Node
}

// explore finds what the entity can reach if some subjects are tracked, some are absent and the rest
// are pooled. A pool offers all its states at any time, so those are found once and are no part of the
// state.
func (s *search) explore(tracked, absent []*model.Entity) (*exploration, error) {
	m, space, err := s.machineFor(tracked, absent)
	if err != nil {
		return nil, err
	}
	e := &exploration{machine: m, fresh: map[system.Component]bdd.Node{}}
	pools := map[system.Component]bdd.Node{}
	for i := range m.sys.Abstraction.Pools {
		component := system.Component{Kind: system.PoolComponent, Index: i}
		pools[component], err = s.explorePool(e, component)
		if err != nil {
			return nil, err
		}
	}
	start := m.initial(func(component system.Component) bool { return component.Kind != system.PoolComponent })
	steps := m.stepsWhere(func(a *system.Action) bool {
		return a.Op.Target() == model.ObjectKind || a.Component.Kind != system.PoolComponent
	})
	all, err := s.fixpoint(m, start, steps, pools)
	if err != nil {
		return nil, err
	}
	subjects := m.Hide(m.varsWhere(func(v *system.Var) bool { return !v.Input && isTracked(v.Component) }))
	e.reached = &stateSet{space, m.Project(subjects, all)}
	return e, m.Err()
}

// explorePool gives the states of a pool, as far as the changes to the object read them.
func (s *search) explorePool(e *exploration, component system.Component) (bdd.Node, error) {
	states := e.initial(func(other system.Component) bool { return other == component })
	read := e.readBy(e.stepsOf(component, model.ModifyObject))
	if len(read) == 0 {
		return states, nil
	}
	// First come the states of created subjects alone, and then those of the initial subjects too,
	// as which the pool may restart.
	startsOrModifies := func(restarts bool) []*step {
		return e.stepsWhere(func(a *system.Action) bool {
			return a.Component == component && a.Op.Target() == model.SubjectKind && (!a.Op.Creates() || restarts == (a.Restart != nil))
		})
	}
	states, err := s.fixpoint(e.machine, states, startsOrModifies(false), nil)
	e.fresh[component] = states
	if err == nil && len(e.sys.Abstraction.Pools[component.Index].Subjects) > 0 {
		states, err = s.fixpoint(e.machine, states, startsOrModifies(true), nil)
	}
	unread := e.Hide(e.varsWhere(func(v *system.Var) bool { return !read[v] }))
	// Hiding what no step reads mostly shrinks the diagram. But hiding the id can mix unlike users
	// into a far larger one, so the attempt gets limited room.
	e.Try(4*len(e.Nodes(states))+leastRoom, func() {
		if fewer := e.Project(unread, states); e.Err() == nil {
			states = fewer
		}
	})
	return states, err
}

// descendants is the set of states that the entity can reach.
//
// Pooling the scarce subjects gives an upper bound, and leaving them out a lower one. The abstraction
// is refined by tracking 0, 1, 2, 4, … of them, until the bounds have the same size and so are equal.
func (s *search) descendants(semantics model.Semantics) (*stateSet, error) {
	upper, err := s.explore(nil, nil)
	if err != nil {
		return nil, err
	}
	if semantics == model.Decoupled || !s.isObject() {
		return upper.reached, nil
	}
	scarce := upper.scarceSubjects(s.policy)
	if err := upper.Err(); err != nil || len(scarce) == 0 {
		return upper.reached, err
	}
	most := upper.reached.count()
	for n := 0; ; n = min(max(1, 2*n), len(scarce)) {
		lower, err := s.explore(scarce[:n], scarce[n:])
		if err != nil {
			return nil, err
		}
		least := lower.reached.count()
		if n > 0 && n < len(scarce) && least.Cmp(most) != 0 {
			upper, err = s.explore(scarce[:n], nil)
			if err != nil {
				return nil, err
			}
			most = upper.reached.count()
		}
		if n == len(scarce) || least.Cmp(most) == 0 {
			return lower.reached, nil
		}
	}
}

// twinsLast puts the first subject in each state first, then the second in each, and so on. A second
// subject in the same state rarely adds a descendant, so the refinement may end before it is tracked.
func twinsLast(subjects []*model.Entity) []*model.Entity {
	seen, rank := map[string]int{}, map[*model.Entity]int{}
	for _, subject := range subjects {
		key := subject.State.Key()
		rank[subject] = seen[key]
		seen[key]++
	}
	slices.SortStableFunc(subjects, func(a, b *model.Entity) int { return cmp.Compare(rank[a], rank[b]) })
	return subjects
}
