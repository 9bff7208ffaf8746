package encode

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// maxWork is the work, in the units of encoder.spend, past which a policy is not encoded.
const maxWork = 250_000_000

// encoder builds one system.
type encoder struct {
	ctx    context.Context
	policy *model.Policy
	sys    *system.System
	c      *circuit.Circuit
	fixed  []bool          // by subject attribute
	asked  []model.Formula // the rules of the queries' permissions

	// Once err is set every result is garbage, and all loops end early.
	err       error
	work      int
	maxWork   int
	nextCheck int
	// The rule that has taken the most work at one go, and that work.
	costliest   *model.Rule
	highestCost int

	// The rule that is being encoded.
	frame       frame
	target      *component   // what it changes
	transitions []transition // its cases so far
	trials      int          // the calls of splitByValue that are under way

	sketch *component // see possibleCreations
	usages [model.OpCount]*usage

	// What has been worked out already, and is shared by all rules.
	counting    []int           // 0, 1, 2, …
	mentions    *model.Mentions // of the rules and of asked
	tables      map[uint64][]*table
	applied     map[application]base
	relatedSets map[relatedKey]vector
	literals    map[*model.SetLiteral]vector
	proposals   map[*system.Var]vector
	choices     map[*model.Scope][]vector
	updates     map[updateKey]*system.Update
}

// Build encodes a policy for an abstraction, with one goal for each query. The queries, at least one,
// are about the same object, and about at most one subject that the abstraction does not track. A
// query may leave out its permission, to get only the system.
//
// The result depends on what the policy means and on the order of scope values, not on the order of
// its keys. A subject's attribute that never changes may have no variable. The error wraps
// system.ErrTooLarge or the context's cause, unless the abstraction has Numbers that NumberScopes lacks.
func Build(ctx context.Context, p *model.Policy, abstraction system.Abstraction, queries ...model.Query) (*system.System, []system.Goal, error) {
	return BuildWithin(ctx, maxWork, p, abstraction, queries...)
}

// BuildWithin is Build for an abstraction that is only worth having if it takes at most so much
// work, which is counted in about one unit for each formula and each gate.
func BuildWithin(ctx context.Context, work int, p *model.Policy, abstraction system.Abstraction, queries ...model.Query) (*system.System, []system.Goal, error) {
	if len(queries) == 0 {
		return nil, nil, errors.New("nothing to encode without a query")
	}
	return newEncoder(ctx, min(work, maxWork), p, abstraction).build(queries)
}

func (e *encoder) build(queries []model.Query) (*system.System, []system.Goal, error) {
	seen := map[*model.Permission]bool{nil: true}
	for _, q := range queries {
		if !seen[q.Permission] {
			seen[q.Permission], e.asked = true, append(e.asked, model.Bodies(q.Permission.Rules)...)
		}
	}
	e.checkNumbers()
	if e.err != nil {
		return nil, nil, e.err
	}
	var object *component
	if entity := queries[0].Object; entity != nil {
		object = e.newComponent(system.Component{Kind: system.ObjectComponent}, e.policy.ObjectAttrs, nil, nil)
		e.setInitial(object, entity.State)
	}
	subjects := e.addSubjects(queries, object)
	goals := e.goals(queries, subjects, object)
	e.check()
	if e.err != nil {
		return nil, nil, &system.CostError{Err: e.err, Rule: e.costliest}
	}
	e.sys.Seal()
	return e.sys, goals, nil
}

func newEncoder(ctx context.Context, work int, p *model.Policy, abstraction system.Abstraction) *encoder {
	sys := system.New(abstraction)
	e := &encoder{
		ctx: ctx, maxWork: work, policy: p, sys: sys, c: sys.Circuit, fixed: fixedAttrs(p),
		tables:      map[uint64][]*table{},
		applied:     map[application]base{},
		relatedSets: map[relatedKey]vector{},
		literals:    map[*model.SetLiteral]vector{},
		proposals:   map[*system.Var]vector{},
		choices:     map[*model.Scope][]vector{},
		updates:     map[updateKey]*system.Update{},
	}
	for _, op := range model.AttackOps {
		e.usages[op] = newUsage(op.After(), p.DeclaredAttrsOf(op.Target()), p.Rules[op])
	}
	return e
}

// spend accounts for work in units that are the same on every machine.
func (e *encoder) spend(work int) {
	const checkEvery = 20_000 // units of work between two looks at the limits and the context
	e.work += work
	if e.work >= e.nextCheck {
		e.nextCheck = e.work + checkEvery
		e.check()
	}
}

// charge notes what a rule has cost, given the work before it. It suits a defer.
func (e *encoder) charge(rule *model.Rule, before int) {
	if cost := e.work - before; cost > e.highestCost {
		e.costliest, e.highestCost = rule, cost
	}
}

// check fails the encoding if it is past a limit or its context has ended.
func (e *encoder) check() {
	if e.work > e.maxWork || e.c.Size() > system.MaxCircuitSize {
		e.fail(system.ErrTooLarge)
	}
	if e.ctx.Err() != nil {
		e.fail(context.Cause(e.ctx))
	}
}

func (e *encoder) fail(err error) { e.err = cmp.Or(e.err, err) }

func attributeName(a *model.Attribute) string { return a.Name }
func ruleName(r *model.Rule) string           { return r.Name }

// byName sorts a copy, so that the order of a policy's keys has no effect on the circuit.
func byName[T *model.Attribute | *model.Rule](items []T, name func(T) string) []T {
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(name(a), name(b)) })
}

func mapped[From, To any](items []From, convert func(From) To) []To {
	out := make([]To, len(items))
	for i, item := range items {
		out[i] = convert(item)
	}
	return out
}
