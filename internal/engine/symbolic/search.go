package symbolic

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/abacsym/abacsym/internal/engine/pooling"
	"github.com/abacsym/abacsym/internal/engine/prove"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/evidence/obligation"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Search decides several queries about one object, one after another, and reuses what it learns. It
// is not safe for concurrent use, and the caller must Close it.
type Search struct {
	Options
	// Encodings counts the abstractions that it has tried to encode.
	Encodings int

	policy  *model.Policy
	queries []model.Query
	// lifetime bounds the encoding of abstractions, which serve all the queries. So that work is not
	// lost when one query runs out of time.
	lifetime   context.Context
	views      []*view
	unproved   map[*encoding][]int // the queries that were found unreachable on each
	attackWork int                 // of the members that look for attacks
	caster     *caster             // of the latest query
	diagnosis
}

// Attack is a real run, or under the decoupled semantics a derivation. It is neither minimized nor
// replayed yet.
type Attack struct {
	Trace      *trace.Trace
	Derivation *trace.Derivation
}

// finerBudget is the work that a finer abstraction may take to encode. It is only a second chance,
// so it is not worth a long wait.
const finerBudget = 5_000_000

// NewSearch encodes the coarsest abstraction that suits some queries. The error is the cause of ctx,
// and even then there is a Search, which knows how far it got.
func NewSearch(ctx context.Context, p *model.Policy, queries []model.Query, o Options) (*Search, error) {
	s := newSearch(ctx, p, queries, o)
	// Keeping the one subject or user in question apart from the others makes the goal simple.
	var tracked []*model.Entity
	var apart []int
	q := queries[0]
	if q.Subject == nil && len(q.Users) == 1 {
		apart = q.Users
	} else if q.Subject != nil && s.Semantics == model.Exact {
		tracked = []*model.Entity{q.Subject}
	}
	s.views = []*view{{budget: math.MaxInt}}
	// Other subjects matter to a query about one subject only if they can change the object.
	if q.Subject == nil || p.HasRules(model.ModifyObject) {
		finer := func() []system.Abstraction { return pooling.Finer(p, s.Semantics, tracked, apart...) }
		s.views = append(s.views, &view{budget: finerBudget, listSpares: finer})
	}
	defer s.ledger.Since(time.Now(), encodingName)
	if err := s.encode(s.views[0], pooling.Choose(p, tracked, apart...)); !errors.Is(err, system.ErrTooLarge) {
		return s, err
	}
	return s, nil
}

// SearchOn is a Search of one system that is encoded already, with a goal for each query. It does not
// refine: Decide gives system.ErrTooLarge for a query that would need it.
func SearchOn(ctx context.Context, p *model.Policy, queries []model.Query, sys *system.System, goals []system.Goal, o Options) *Search {
	s := newSearch(ctx, p, queries, o)
	s.views = []*view{{encoding: newEncoding(sys, goals, o)}}
	return s
}

func newSearch(ctx context.Context, p *model.Policy, queries []model.Query, o Options) *Search {
	o.Semantics = cmp.Or(o.Semantics, model.Exact)
	return &Search{Options: o, policy: p, queries: queries, lifetime: ctx, unproved: map[*encoding][]int{}}
}

// Close releases the solvers.
func (s *Search) Close() {
	for _, v := range s.views {
		v.replace(nil)
	}
}

// RulesOut is a quick part of Decide. If it is true, Decide has in effect found no attack.
func (s *Search) RulesOut(query int) bool {
	for _, v := range s.views {
		if v.encoding != nil && v.rulesOut(query) {
			s.unproved[v.encoding] = append(s.unproved[v.encoding], query)
			return true
		}
	}
	return false
}

// Decide looks for an attack on the query with some index. If it finds that there is none it gives
// nil, which nobody may believe until Prove has confirmed it. The error is the cause of ctx,
// system.ErrTooLarge or a fault.
func (s *Search) Decide(ctx context.Context, query int) (*Attack, error) {
	attack, v, err := s.refine(ctx, query)
	if attack == nil && err == nil {
		s.unproved[v.encoding] = append(s.unproved[v.encoding], query)
	}
	return attack, err
}

// Prove lists the queries that were found to have no attack since its last call. Unless it gives an
// error, it has had a proof checked for all of them. One proof for many is much the cheaper.
func (s *Search) Prove(ctx context.Context) (queries []int, err error) {
	for e, unreachable := range s.unproved {
		queries = append(queries, unreachable...)
		if err == nil {
			_, err = s.prove(ctx, e, unreachable...)
		}
	}
	clear(s.unproved)
	return queries, err
}

// prove gives a checked proof, which holds of the real system because the abstraction is checked too.
func (s *Search) prove(ctx context.Context, e *encoding, queries ...int) (*invariant.Proof, error) {
	defer s.ledger.Since(time.Now(), "proving")
	if err := obligation.CheckAbstraction(s.policy, e.sys.Abstraction, s.Semantics); err != nil {
		return nil, fault.Errorf("%w", err)
	}
	goals := make([]circuit.Lit, len(queries))
	for i, query := range queries {
		goals[i] = e.goals[query].Lit
	}
	slices.Sort(goals)
	goals = slices.Compact(goals)
	if e.closed != nil {
		return prove.Invariant(ctx, e.sys, *e.closed, goals...)
	}
	lemmas, err := e.lemmasFor(ctx, goals...)
	if err != nil {
		return nil, err
	}
	return prove.Invariant(ctx, e.sys, lemmas, goals...)
}
