package symbolic

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/engine/pooling"
	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// Amounts of work, in the planner's units.
const (
	// finerDelay is the head start of the coarse abstraction, whose invariants are the shorter.
	finerDelay = 300_000
	// refinementPrice is charged for each gate of a system that is refined. Without it, an abstraction
	// that needs one refinement after another would keep the other one from its turns.
	refinementPrice = 20
)

// The names of stages, for statistics.
const encodingName, relaxationName = "encoding", "delete relaxation"

// view is one way of looking at the policy: the coarse one or the finer one. It has one abstraction at
// a time, which is replaced when it is refined or turns out too large.
type view struct {
	*encoding     // of the present one; nil if there is none
	budget    int // the work that an encoding may take
	// spares are abstractions to go on with if one is too large. Most searches never need them, so
	// listSpares works them out on first use.
	spares     []system.Abstraction
	listSpares func() []system.Abstraction
	members    []*portfolio.Member[finding] // at work on it
}

// finding is how a member of the portfolio ends.
type finding struct {
	view *view
	// Without an error, one of these says what the member has done.
	encoded bool
	run     *plan.Run // to the goal
	attack  *Attack   // found on a system of the member's own, and concretized
	proved  bool      // that there is no such run
	err     error
}

// refine is the refinement loop. It gives an attack, or else the view on which there is none.
func (s *Search) refine(ctx context.Context, query int) (*Attack, *view, error) {
	race := portfolio.New[finding](s.Jobs)
	defer race.Close()
	race.Ledger = &s.ledger
	decided := func(method string, attack *Attack, v *view) (*Attack, *view, error) {
		s.method, s.current = method, v.encoding
		return attack, v, nil
	}
	for _, v := range s.views {
		switch {
		case v.encoding == nil:
			s.addEncoder(race, v, finerDelay+s.firstCastWork())
		case v.excludes(ctx, query):
			return decided(relaxationName, nil, v)
		default:
			s.addEngines(race, v, query)
		}
	}
	s.addEnumeration(race, query)
	s.addBoundedSearch(race, query)
	for !race.IsEmpty() {
		found, err := race.Next(ctx)
		v := found.view
		switch err := cmp.Or(err, found.err); {
		case errors.Is(err, system.ErrTooLarge):
			continue
		case err != nil:
			return nil, nil, err
		case found.proved:
			return decided(race.Ended, nil, v)
		case found.encoded && v.excludes(ctx, query):
			return decided(relaxationName, nil, v)
		case found.encoded:
			s.addEngines(race, v, query)
			continue
		case found.attack != nil:
			return decided(race.Ended, found.attack, v)
		case found.run == nil: // an incomplete method has given up
			continue
		}
		race.Remove(v.members...)
		uses := usesOf(s.policy, s.queries[query], v.sys, found.run)
		if s.Semantics == model.Decoupled {
			return decided(race.Ended, &Attack{Derivation: derivationOf(uses)}, v)
		}
		attack, scarce := concretize(uses)
		if attack != nil {
			return decided(race.Ended, &Attack{Trace: attack}, v)
		}
		s.addEncoder(race, v, refinementPrice*v.sys.Circuit.Size(), pooling.Refine(v.sys.Abstraction, scarce))
	}
	return nil, nil, system.ErrTooLarge
}

// addEncoder enters a member that gives a view its next encoding.
func (s *Search) addEncoder(race *portfolio.Portfolio[finding], v *view, delay int, wanted ...system.Abstraction) {
	race.Add(func(context.Context, portfolio.Pace) finding {
		return finding{view: v, encoded: true, err: s.encode(v, wanted...)}
	}, portfolio.Terms{Name: encodingName, Delay: delay})
}

// encode moves a view to the first of the wanted abstractions, or else of its spares, that is within
// its budget. If none is, the view stays as it is for other queries, and is not encoded again.
func (s *Search) encode(v *view, wanted ...system.Abstraction) error {
	if v.listSpares != nil {
		v.spares, v.listSpares = v.listSpares(), nil
	}
	v.spares = append(wanted, v.spares...)
	for len(v.spares) > 0 && v.budget > 0 {
		sys, goals, err := encode.BuildWithin(s.lifetime, v.budget, s.policy, v.spares[0], s.queries...)
		v.spares = v.spares[1:]
		s.Encodings++
		if err == nil {
			v.replace(newEncoding(sys, goals, s.Options))
			s.current = v.encoding
		} else if cost, ok := errors.AsType[*system.CostError](err); ok && v == s.views[0] {
			s.costliest = cost.Rule
		}
		if !errors.Is(err, system.ErrTooLarge) {
			return err
		}
	}
	v.spares, v.budget = nil, 0
	return system.ErrTooLarge
}

func (v *view) replace(next *encoding) {
	if v.encoding != nil {
		v.closeProvers()
	}
	v.encoding = next
}

// addEngines sets the searches for an attack and for a proof to work on a query.
func (s *Search) addEngines(race *portfolio.Portfolio[finding], v *view, query int) {
	v.members = slices.Concat(s.addAttackers(race, v, query), s.addProvers(race, v, query))
}
