package desc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/analysis/desc/bdd"
	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// Options say how to find descendants. The zero value is either engine, the built-in solver and the
// exact semantics.
type Options struct {
	Engine     verify.Engine
	Solver     verify.Solver
	Semantics  model.Semantics
	CrossCheck bool
	List       int // how many members to list
}

// Result is what is known of the descendants of an entity.
type Result struct {
	Entity    *model.Entity
	IsObject  bool
	Attrs     []*model.Attribute
	Engine    verify.Engine // never Auto
	Semantics model.Semantics

	// Count includes the initial state. If it is nil, Reason says why, and nothing below is set.
	Count  *big.Int
	Reason string

	Description *Description
	Members     []model.State // the initial state first
	// Confirmed says that the solver has shown that no step leaves the set.
	Confirmed  bool
	CrossCheck *CrossCheck
}

// CrossCheck says that another engine found the same set, or for what Reason it found none.
type CrossCheck struct {
	Engine verify.Engine
	Reason string
}

// manyValues of one attribute are the likely cause if the symbolic engine reaches a limit.
const manyValues = 50_000

// Unknown is the result of a search that was stopped for a reason.
func Unknown(p *model.Policy, entity *model.Entity, o Options, reason error) *Result {
	r := newResult(p, entity, o)
	r.Reason = reason.Error()
	if remark := remarkOnRanges(p, r.Attrs, manyValues); !strings.Contains(r.Reason, remark) && r.Engine == verify.Symbolic {
		r.Reason += remark
	}
	return r
}

func newResult(p *model.Policy, entity *model.Entity, o Options) *Result {
	r := &Result{Entity: entity, Attrs: p.SubjectAttrs, Engine: verify.Symbolic, Semantics: cmp.Or(o.Semantics, model.Exact)}
	r.IsObject = slices.Contains(p.Objects, entity)
	if r.IsObject {
		r.Attrs = p.ObjectAttrs
	}
	if o.Engine == verify.Explicit {
		r.Engine = verify.Explicit
	}
	return r
}

// Of finds the descendants of one of a policy's subjects or objects. A limit that is reached gives
// a Result without a Count. An error that wraps fault.ErrInternal is a bug; any other is a bad option.
func Of(ctx context.Context, p *model.Policy, entity *model.Entity, o Options) (*Result, error) {
	newSolver, err := o.Solver.Factory()
	if err != nil {
		return nil, err
	}
	r := newResult(p, entity, o)
	s := newSearch(ctx, p, entity, newSolver)
	set, err := s.find(r, cmp.Or(o.Engine, verify.Auto) == verify.Auto)
	if err == nil {
		set = set.alone(ctx)
		r.Count, r.Description, r.Members = set.count(), describe(p, set, r.IsObject), set.members(entity.State, o.List)
		r.Confirmed = r.Engine == verify.Symbolic && !s.unconfirmed
		err = set.m.Err()
	}
	if errors.Is(err, fault.ErrInternal) {
		return nil, err
	}
	if err != nil {
		return Unknown(p, entity, o, err), nil
	}
	if o.CrossCheck {
		r.CrossCheck, err = s.crossCheck(r, set)
	}
	return r, err
}

// fewNodes is the room of the symbolic engine if the explicit one has the set already.
const fewNodes = 200_000

// find finds the set with the engine of r. If either will do, it prefers the symbolic one, whose order of
// the variables makes for better descriptions, and notes in r if it has to take the other.
func (s *search) find(r *Result, either bool) (*stateSet, error) {
	if !either {
		return s.by(r.Engine, r.Semantics)
	}
	states, unlisted := explicit.FewDescendants(s.ctx, s.policy, s.entity, r.Semantics)
	if unlisted == nil {
		s.nodeLimit = fewNodes
	}
	set, err := s.by(verify.Symbolic, r.Semantics)
	s.nodeLimit = bdd.MaxNodes
	if err == nil || s.ctx.Err() != nil || errors.Is(err, fault.ErrInternal) {
		return set, err
	}
	if unlisted != nil {
		states, unlisted = explicit.Descendants(s.ctx, s.policy, s.entity, r.Semantics, 0)
	}
	if unlisted != nil {
		return nil, fmt.Errorf("%w; %w", err, unlisted)
	}
	r.Engine = verify.Explicit
	return s.setOf(states, nil)
}

// by finds the set with one engine. Its error is a limit that was reached, unless it is a fault.
func (s *search) by(engine verify.Engine, semantics model.Semantics) (*stateSet, error) {
	if engine == verify.Explicit {
		return s.setOf(explicit.Descendants(s.ctx, s.policy, s.entity, semantics, 0))
	}
	set, err := s.descendants(semantics)
	if err != nil && s.ctx.Err() == nil && !errors.Is(err, system.ErrTooLarge) && !errors.Is(err, bdd.ErrTooLarge) &&
		!errors.Is(err, fault.ErrInternal) {
		err = fault.Errorf("%w", err)
	}
	return set, err
}

// setOf makes a diagram of what the explicit engine has listed. Members of sets that may be compared
// lie next to each other.
func (s *search) setOf(states []model.State, err error) (*stateSet, error) {
	if err != nil {
		return nil, err
	}
	var cells []*cell
	for _, attr := range s.attrs {
		for _, c := range blankCells(attr) {
			if s.ctx.Err() != nil {
				return nil, context.Cause(s.ctx)
			}
			c.values = mapped(states, func(state model.State) int { return c.valueIn(state[attr.Index]) })
			slices.SortFunc(c.values, model.CompareValues)
			c.values, cells = slices.Clone(slices.Compact(c.values)), append(cells, c)
		}
	}
	slices.SortStableFunc(cells, func(a, b *cell) int {
		return cmp.Or(a.member-b.member, cmp.Compare(a.attr.Scope.Name, b.attr.Scope.Name))
	})
	var next bdd.Var
	for _, c := range cells {
		for option := range c.values {
			c.codes = append(c.codes, uint(option))
			if option == 1<<len(c.vars) {
				c.vars, next = append(c.vars, next), next+1
			}
		}
	}
	space := spaceOf(bdd.New(s.ctx, bdd.MaxNodes), s.attrs, cells)
	return &stateSet{space, space.collect(states, 0)}, space.m.Err()
}

// crossCheck compares a set, member by member, with the other engine's.
func (s *search) crossCheck(r *Result, set *stateSet) (*CrossCheck, error) {
	check := &CrossCheck{Engine: verify.Explicit}
	if r.Engine == verify.Explicit {
		check.Engine = verify.Symbolic
	}
	other, err := s.by(check.Engine, r.Semantics)
	if errors.Is(err, fault.ErrInternal) {
		return nil, err
	}
	if err != nil {
		check.Reason = err.Error()
		return check, nil
	}
	if count := other.count(); count.Cmp(r.Count) != 0 {
		return nil, fault.Errorf("the engines disagree on the descendants of %s: %s counts %v and %s counts %v",
			r.Entity.Name, r.Engine, r.Count, check.Engine, count)
	}
	for state := range other.states(other.root) {
		if s.ctx.Err() != nil {
			check.Reason = context.Cause(s.ctx).Error()
			break
		}
		if !set.has(state) {
			return nil, fault.Errorf("the engines find as many descendants of %s, but not the same ones", r.Entity.Name)
		}
	}
	return check, nil
}

func (s *stateSet) members(initial model.State, limit int) []model.State {
	if limit <= 0 {
		return nil
	}
	members := []model.State{initial}
	for state := range s.states(s.root) {
		if len(members) == limit || s.m.Err() != nil {
			break
		}
		if !state.Equal(initial) {
			members = append(members, state)
		}
	}
	slices.SortFunc(members[1:], func(a, b model.State) int {
		return slices.CompareFunc(a, b, func(x, y model.Value) int {
			return cmp.Or(model.CompareValues(x.Atom, y.Atom), cmp.Compare(x.Set.Len(), y.Set.Len()), slices.Compare(x.Set, y.Set))
		})
	})
	return members
}
