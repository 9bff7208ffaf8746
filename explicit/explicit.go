package explicit

import (
	"context"
	"slices"

	"github.com/abacsym/abacsym/internal/engine/minimize"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Decide answers a query, with a trace (exact) or a derivation (decoupled) if it is UNSAFE. It
// answers UNKNOWN once it has stored stateLimit states, or has used the memory or done the work
// that go with that limit. A limit of 0 is the default, which is reached within seconds.
func Decide(ctx context.Context, p *model.Policy, q model.Query, s model.Semantics, stateLimit int) verdict.Answer {
	answer, _ := newEngine(ctx, p, stateLimit, nil).decide(q, s)
	return answer
}

// DecideInTurns is Decide for a member of a portfolio. It reports its work to pace, in the portfolio's
// units and about once a millisecond, and answers UNKNOWN when that says to stop. With SAFE, and only
// then, it also gives the states that it has listed. As for Decide, the query must have an object.
func DecideInTurns(
	ctx context.Context, p *model.Policy, q model.Query, s model.Semantics, stateLimit int, pace portfolio.Pace,
) (verdict.Answer, *Reachable) {
	answer, list := newEngine(ctx, p, stateLimit, pace).decide(q, s)
	if list == nil {
		return answer, nil
	}
	return answer, list()
}

// decide gives the answer and, if that is SAFE, a function that lists the reachable states.
func (e *engine) decide(q model.Query, s model.Semantics) (verdict.Answer, func() *Reachable) {
	answer := verdict.Answer{Verdict: verdict.Unsafe}
	var sets decoupledSets
	derivation := e.decoupledAttack(q, &sets)
	list := func() *Reachable { return e.reachableApart(q, sets) }
	switch {
	case derivation == nil: // whatever the real system reaches, the decoupled one does too
	case s == model.Decoupled:
		answer.Derivation = minimize.Derivation(e.ctx, e.policy, q, derivation)
	default:
		attack := concretize(e.policy, q, derivation)
		if attack == nil {
			x := e.newExactSystem(q.Object, q.Subject)
			attack, list = x.attack(q), func() *Reachable { return x.reachable(q) }
		}
		answer.Trace = minimize.Trace(e.ctx, e.policy, q, attack)
	}
	switch {
	case answer.Trace != nil || answer.Derivation != nil:
		return answer, nil
	case e.err != nil:
		return verdict.Answer{Verdict: verdict.Unknown, Reason: e.err.Error()}, nil
	}
	return verdict.Answer{Verdict: verdict.Safe}, list
}

// Descendants lists the states that one of the policy's subjects or objects can reach, its initial
// state first. It fails for the reasons that make Decide answer UNKNOWN.
func Descendants(ctx context.Context, p *model.Policy, entity *model.Entity, s model.Semantics, stateLimit int) ([]model.State, error) {
	return newEngine(ctx, p, stateLimit, nil).descendants(entity, s)
}

// FewDescendants is Descendants for a guess that there are few: it fails after a moment's work.
func FewDescendants(ctx context.Context, p *model.Policy, entity *model.Entity, s model.Semantics) ([]model.State, error) {
	e := newEngine(ctx, p, 0, nil)
	e.limitWork(momentOfWork)
	return e.descendants(entity, s)
}

func (e *engine) descendants(entity *model.Entity, s model.Semantics) ([]model.State, error) {
	states := &e.objects
	switch {
	case !slices.Contains(e.policy.Objects, entity):
		states = &e.subjects
		e.closeSubjects([]*model.Entity{entity}, nil, never)
	case s == model.Decoupled:
		e.closeObject(entity, e.allSubjects(), never)
	default:
		e.newExactSystem(entity, nil).search(func(configuration) bool { return false })
	}
	if e.err != nil {
		return nil, e.err
	}
	// The entity's table has just the states that its search reached, in that order.
	return states.states, nil
}

// engine is the state of one call. Once its budget is spent, every search stops short, so that
// finding nothing means nothing unless err is nil.
type engine struct {
	*budget
	policy            *model.Policy
	subjects, objects table

	createSubject, modifySubject, modifyObject *operation
}

func newEngine(ctx context.Context, p *model.Policy, stateLimit int, pace portfolio.Pace) *engine {
	b := newBudget(ctx, stateLimit, pace)
	e := &engine{budget: b, policy: p, subjects: newTable(b), objects: newTable(b)}
	e.createSubject = newOperation(p, model.CreateSubject, &e.subjects)
	e.modifySubject = newOperation(p, model.ModifySubject, &e.subjects)
	e.modifyObject = newOperation(p, model.ModifyObject, &e.objects)
	return e
}

// creator returns the user who may modify a subject, or nil if that user is gone.
func (e *engine) creator(subject stateID) *model.Entity {
	return e.policy.UserByID[e.subjects.states[subject][model.IDIndex].Atom]
}
