package lint

import (
	"context"
	"slices"
	"time"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/solver"
)

// logic answers the questions about rules that do not depend on the initial state.
type logic struct {
	*linter
	sat      solver.Solver
	numbers  system.Abstraction // says which scopes are kept in binary
	pending  []task
	examples map[*rule]*cpl.Frame // a state in which a rule holds; nil if there is none
	indexes  map[*group]*ruleIndex
}

// task looks for one kind of finding in one rule.
type task struct {
	rule    *rule
	kind    *Kind
	examine func(context.Context, *rule) error
}

func (l *linter) newLogic() *logic {
	g := &logic{linter: l, sat: solver.New(), examples: map[*rule]*cpl.Frame{}, indexes: map[*group]*ruleIndex{}}
	g.numbers.Numbers = l.numberScopes()
	impossible := func(party model.Party) bool { return !canExist(l.policy.AttrsOf(party.Kind())) }
	// The kinds that are cheap and most often real mistakes come first, in case the time runs out.
	for _, t := range []task{
		{kind: FreeAttribute, examine: g.findFree}, {kind: NeverHolds, examine: g.findNeverHolds},
		{kind: AlwaysHolds, examine: g.findAlwaysHolds}, {kind: Implied, examine: g.findImplied},
	} {
		for _, group := range l.groups {
			_, _, modifies := group.modified()
			applies := (t.kind != FreeAttribute || modifies) && (t.kind != Implied || len(group.rules) > 1)
			if !applies || !l.wants(t.kind) || slices.ContainsFunc(group.parties, impossible) {
				continue
			}
			for _, t.rule = range group.rules {
				if t.rule.examined {
					g.pending = append(g.pending, t)
				}
			}
		}
	}
	return g
}

// numberScopes lists the ordered scopes that have many values and that no rule makes a set of.
func (l *linter) numberScopes() []*model.Scope {
	const fewValues = 16
	many := slices.DeleteFunc(slices.Clone(l.policy.Scopes), func(scope *model.Scope) bool { return !scope.Has(fewValues) })
	return encode.NumberScopes(l.policy, many, bodiesOf(l.groups)...)
}

func (l *logic) round(ctx context.Context, turn time.Duration) error {
	var left []task
	for _, t := range l.pending {
		retry, err := l.attempt(ctx, t, turn)
		if err != nil {
			return err
		} else if retry {
			left = append(left, t)
		}
	}
	l.pending = left
	return nil
}

func (l *logic) attempt(ctx context.Context, t task, turn time.Duration) (retry bool, _ error) {
	if ctx.Err() != nil {
		return true, nil
	}
	ctx, cancel := context.WithTimeout(ctx, turn)
	defer cancel()
	stopped := t.examine(ctx, t.rule)
	retry, err := classify(ctx, stopped)
	if stopped != nil && !retry {
		l.doubt(t.rule.topic(t.kind), stopped.Error())
	}
	return retry, err
}

func (l *logic) giveUp(reason string) {
	for _, t := range l.pending {
		l.doubt(t.rule.topic(t.kind), reason)
	}
}

func (l *logic) example(ctx context.Context, r *rule) (frame *cpl.Frame, err error) {
	frame, known := l.examples[r]
	if !known {
		frame, err = l.witness(ctx, r.group, r.Body)
		if err == nil {
			l.examples[r] = frame
			r.neverHolds = frame == nil
		}
	}
	return frame, err
}

func (l *logic) findNeverHolds(ctx context.Context, r *rule) error {
	_, err := l.example(ctx, r)
	if r.neverHolds {
		l.report(r.finding(NeverHolds, "can never hold, "+l.regardless(r)))
	}
	return err
}

func (l *logic) findAlwaysHolds(ctx context.Context, r *rule) error {
	var blank cpl.Frame
	for _, party := range r.group.parties {
		blank[party] = make(model.State, len(l.policy.AttrsOf(party.Kind())))
	}
	if !cpl.Holds(r.Body, &blank) {
		return nil
	}
	frame, err := l.witness(ctx, r.group, not(r.Body))
	if frame == nil && err == nil {
		l.report(r.finding(AlwaysHolds, "always holds, "+l.regardless(r)))
	}
	return err
}

// regardless ends the message about a constant rule. A scope with one value can make a sensible rule
// constant, so it is pointed out.
func (l *logic) regardless(r *rule) string {
	const text = "whatever the attributes are"
	used := mentionsOf(r.Body).Literals
	for _, scope := range append([]*model.Scope{l.policy.UId}, l.policy.Scopes...) {
		if _, ok := used[scope]; ok && scope.Last() == 0 {
			return text + " (the scope " + scope.Name + " has only one value)"
		}
	}
	return text
}
