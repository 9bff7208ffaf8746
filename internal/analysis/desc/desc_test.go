package desc

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/analysis/desc/bdd"
	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
	"github.com/abacsym/abacsym/internal/testkit/workload"
	"github.com/abacsym/abacsym/solver"
)

func find(t testing.TB, p *model.Policy, entity *model.Entity, o Options) *Result {
	t.Helper()
	r, err := Of(t.Context(), p, entity, o)
	if err != nil {
		t.Fatal(err)
	}
	if r.Count == nil {
		t.Fatal(r.Reason)
	}
	return r
}

func TestCorpus(t *testing.T) {
	for _, c := range policytest.Corpus(t) {
		subject, object := policytest.Named(t, c.Policy.Subjects, "s1"), policytest.Named(t, c.Policy.Objects, "doc")
		for _, q := range []struct {
			entity    *model.Entity
			semantics model.Semantics
			want      int
		}{
			{subject, model.Exact, c.Desc.Subject}, {subject, model.Decoupled, c.Desc.Subject},
			{object, model.Exact, c.Desc.Object}, {object, model.Decoupled, c.Desc.ObjectDecoupled},
		} {
			for _, engine := range []verify.Engine{verify.Symbolic, verify.Explicit} {
				r := find(t, c.Policy, q.entity, Options{Engine: engine, Semantics: q.semantics})
				if r.Count.Int64() != int64(q.want) {
					t.Errorf("%s, %s, %s, %s: %v states, want %d", c.Name, q.entity.Name, q.semantics, engine, r.Count, q.want)
				}
			}
		}
	}
}

// conditionsOf loads a description as the rule of a permission.
func conditionsOf(t *testing.T, text []byte, r *Result) func(model.State) bool {
	t.Helper()
	var policy map[string]json.RawMessage
	if err := json.Unmarshal(text, &policy); err != nil {
		t.Fatal(err)
	}
	formula := "(" + strings.Join(append(r.Description.Conditions(), "true"), ") and (") + ")"
	delete(policy, "checks")
	policy["permissions"], _ = json.Marshal(map[string]string{"described": formula})
	text, _ = json.Marshal(policy)
	permissions := policytest.Load(t, text).Permissions
	rules := permissions[slices.IndexFunc(permissions, func(p *model.Permission) bool { return p.Name == "described" })].Rules
	return func(state model.State) bool {
		return cpl.FirstHolding(rules, &cpl.Frame{model.Subject: state, model.Object: state}) != nil
	}
}

// allStates is nil if there are too many.
func allStates(attrs []*model.Attribute) []model.State {
	states := []model.State{nil}
	for _, attr := range attrs {
		if attr.Scope.IsWide() {
			return nil
		}
		n := attr.Scope.Len()
		if attr.IsSet {
			n = 1 << min(n, 20)
		}
		if n*len(states) > 1<<13 {
			return nil
		}
		var longer []model.State
		for i := range n {
			value := model.Value{Atom: i}
			if attr.IsSet {
				value = model.Value{Set: model.Set{uint64(i)}}
			}
			for _, state := range states {
				longer = append(longer, append(slices.Clip(state), value))
			}
		}
		states = longer
	}
	return states
}

// compare checks all that is said of an entity against the explicit engine, if that can list it.
func compare(t *testing.T, text []byte, p *model.Policy, entity *model.Entity, semantics model.Semantics) *Result {
	t.Helper()
	states, err := explicit.Descendants(t.Context(), p, entity, semantics, 2000)
	if err != nil {
		return nil
	}
	r := find(t, p, entity, Options{Semantics: semantics, List: len(states) + 1})
	reachable, listed := map[string]bool{}, map[string]bool{}
	meets := conditionsOf(t, text, r)
	for _, state := range r.Members {
		listed[state.Key()] = true
	}
	for _, state := range states {
		reachable[state.Key()] = true
		if !listed[state.Key()] || !meets(state) {
			t.Fatalf("%s, %s: %v is not listed, or fails %q\n%s", entity.Name, semantics, state, r.Description.Conditions(), text)
		}
	}
	if r.Count.Int64() != int64(len(states)) || len(r.Members) != len(states) || !r.Members[0].Equal(entity.State) {
		t.Fatalf("%s, %s: %v counted and %d listed, want %d\n%s", entity.Name, semantics, r.Count, len(r.Members), len(states), text)
	}
	if all := allStates(r.Attrs); all != nil {
		exact := !slices.ContainsFunc(all, func(state model.State) bool { return meets(state) && !reachable[state.Key()] })
		if exact != r.Description.Exact() {
			t.Fatalf("%s, %s: exact is %v, not %v, for %q\n%s", entity.Name, semantics, exact, !exact, r.Description.Conditions(), text)
		}
	}
	return r
}

func TestRandomPolicies(t *testing.T) {
	compared, grouped := 0, 0
	for seed := range uint64(250) {
		text := policytest.Random(seed)
		p := policytest.Load(t, text)
		for _, entity := range slices.Concat(p.Subjects[:1], p.Objects[:1]) {
			for _, semantics := range []model.Semantics{model.Exact, model.Decoupled} {
				if r := compare(t, text, p, entity, semantics); r != nil {
					compared, grouped = compared+1, grouped+min(1, len(r.Description.Families))
				}
			}
		}
	}
	if compared < 750 || grouped < 30 {
		t.Errorf("only %d sets were compared, %d of them with groups", compared, grouped)
	}
}

func TestWideRangesAreCountedLikeShortOnes(t *testing.T) {
	for seed := range uint64(60) {
		short, text := policytest.Load(t, policytest.RandomNumbers(seed)), policytest.RandomWideNumbers(seed)
		wide := policytest.Load(t, text)
		want := find(t, short, short.Objects[0], Options{Engine: verify.Symbolic})
		if got := compare(t, text, wide, wide.Objects[0], model.Exact); got == nil || got.Count.Cmp(want.Count) != 0 {
			t.Errorf("seed %d: got %+v, want %v states", seed, got, want.Count)
		}
	}
}

func TestSetsThatAreComparedLieSideBySide(t *testing.T) {
	const policy = `version: 1
scopes: {tag: {range: [1, %d]}}
attributes: {subject: {tags: set of tag}, object: {tags: set of tag}}
rules: {modify_subject: true, modify_object: "o'.tags <= {1, 2} and %s"}
users: {ann: }
subjects: {me: {id: ann}}
objects: {it: {tags: [1]}}`
	for _, guard := range []string{
		"size(s.tags - o.tags) >= 1", "size(s.tags + o.tags) == 7", "size(s.tags & o.tags) <= 3",
		"not s.tags <= o.tags", "s.tags != o.tags", "exists(x in s.tags, x not in o.tags)",
	} {
		for _, tags := range []int{40, 150} {
			p := policytest.Load(t, fmt.Appendf(nil, policy, tags, guard))
			s := newSearch(t.Context(), p, p.Objects[0], nil)
			s.nodeLimit = fewNodes
			if set, err := s.descendants(model.Exact); err != nil || set.count().Int64() != 4 {
				t.Errorf("%s, with %d tags: the count is not 4: %v", guard, tags, err)
			}
		}
	}
}

func TestFewStatesAreCountedWhateverTheDiagramDoes(t *testing.T) {
	const policy = `version: 1
scopes: {tag: {range: [1, 30]}, amount: {range: [0, %d]}}
attributes: {subject: {tags: set of tag}, object: {tags: set of tag, amount: amount}}
rules:
  modify_subject: s'.tags <= {1, 2}
  modify_object: size(s.tags - o.tags) >= 1 and o'.tags <= {1} and %s
users: {ann: }
subjects: {me: {id: ann}}
objects: {it: {tags: [1], amount: 0}}`
	for _, c := range []struct {
		highest    int
		rule, want string
	}{
		{0, "true", "2"},
		{3_000_000, "o'.amount in {0, 70000}", "4"},
		{1_000_000_000, "o'.amount < 3", "6"},
		{1_000_000_000, "true", "many values of amount; too large for the explicit engine: modify_object lets o'.amount"},
	} {
		p := policytest.Load(t, fmt.Appendf(nil, policy, c.highest, c.rule))
		r, err := Of(t.Context(), p, p.Objects[0], Options{})
		if err != nil || r.Count.String() != c.want && (r.Count != nil || !strings.Contains(r.Reason, c.want)) {
			t.Errorf("%+v: got %+v, %v", c, r, err)
		}
	}
}

func generate(t testing.TB, family string, n int, safe bool, seed uint64) ([]byte, *model.Policy, *model.Entity) {
	t.Helper()
	f, err := workload.Find(family)
	if err != nil {
		t.Fatal(err)
	}
	text, err := f.Policy(n, safe, seed)
	if err != nil {
		t.Fatal(err)
	}
	p := policytest.Load(t, text)
	if p.HasRules(model.ModifyObject) {
		return text, p, p.Objects[0]
	}
	return text, p, p.Subjects[0]
}

func TestSmallWorkloads(t *testing.T) {
	for _, f := range append(workload.Families(), workload.Counter()) {
		compared := 0
		for seed, n := range []int{f.MinN, 8, 9} {
			if f.Name == "lattice" && n > f.MinN {
				continue // its many subjects take the explicit engine too long
			}
			for _, safe := range []bool{true, false} {
				if text, p, entity := generate(t, f.Name, n, safe, uint64(seed)); compare(t, text, p, entity, model.Exact) != nil {
					compared++
				}
			}
		}
		if compared == 0 {
			t.Errorf("%s was never compared", f.Name)
		}
	}
}

func TestCountIsExactWithoutTheSolver(t *testing.T) {
	_, p, entity := generate(t, "duty", 20, true, 1)
	s := newSearch(t.Context(), p, entity, nil)
	s.effort = 0
	set, err := s.descendants(model.Exact)
	if err != nil || set.count().Int64() != 59049 || !s.unconfirmed {
		t.Errorf("error %v, unconfirmed %v", err, s.unconfirmed)
	}
}

// The solver's confirmation must be able to fail: it has to notice any one state that is missing.
func TestSolverFindsEveryHole(t *testing.T) {
	for _, family := range []string{"quota", "relay", "duty-bounds", "counter"} {
		_, p, entity := generate(t, family, 7, true, 3)
		s := newSearch(t.Context(), p, entity, nil)
		e, err := s.explore(nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		op := e.operationsOf(e.steps, nil)[0]
		for state := range e.reached.states(e.reached.root) {
			set, want := e.Without(e.reached.root, e.reached.single(state)), solver.Sat
			if state.Equal(entity.State) {
				set, want = e.reached.root, solver.Unsat
			}
			s.effort = solverEffort
			if got := newExits(e.machine, solver.New(), &s.effort).find(t.Context(), set, op); got != want {
				t.Fatalf("%s without %v: %v", family, state, got)
			}
		}
	}
}

func TestCrossCheckNoticesOtherSets(t *testing.T) {
	_, p, entity := generate(t, "duty", 6, true, 0)
	s := newSearch(t.Context(), p, entity, nil)
	set, err := s.descendants(model.Exact)
	if err != nil {
		t.Fatal(err)
	}
	fewer := set.m.Without(set.root, set.single(entity.State))
	asMany := set.m.Or(fewer, set.first(set.m.Without(bdd.True, set.root)))
	for _, root := range []bdd.Node{set.root, fewer, asMany} {
		claimed, r := &stateSet{set.space, root}, newResult(p, entity, Options{})
		r.Count = claimed.count()
		if _, err := s.crossCheck(r, claimed); errors.Is(err, fault.ErrInternal) != (root != set.root) {
			t.Errorf("a set of %v: %v", r.Count, err)
		}
	}
}

func TestLimits(t *testing.T) {
	_, p, entity := generate(t, "quota", 40, true, 0)
	s := newSearch(t.Context(), p, entity, nil)
	s.nodeLimit = 1000
	if _, err := s.by(verify.Symbolic, model.Exact); !errors.Is(err, bdd.ErrTooLarge) || errors.Is(err, fault.ErrInternal) {
		t.Errorf("at the limit of nodes: %v", err)
	}
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("enough"))
	for _, engine := range []verify.Engine{verify.Symbolic, verify.Explicit} {
		if r, err := Of(ctx, p, entity, Options{Engine: engine}); err != nil || r.Count != nil || r.Reason != "enough" {
			t.Errorf("%s, cancelled: %+v, %v", engine, r, err)
		}
	}
}

// Wherever a limit strikes, the answer is that limit or the right count.
func TestNoWrongCountAtAnyLimit(t *testing.T) {
	p := policytest.Load(t, voters(3, 1))
	want := find(t, p, p.Objects[0], Options{}).Count
	outcomes := map[bool]int{}
	for limit := 2; limit < 3000; limit += 1 + limit/30 {
		s := newSearch(t.Context(), p, p.Objects[0], nil)
		s.nodeLimit = limit
		set, err := s.descendants(model.Exact)
		outcomes[err == nil]++
		if err == nil && set.count().Cmp(want) != 0 || err != nil && !errors.Is(err, bdd.ErrTooLarge) {
			t.Fatalf("limit %d: %v", limit, err)
		}
	}
	if len(outcomes) != 2 {
		t.Errorf("outcomes: %v", outcomes)
	}
}

// voters has kinds of subjects, each in copies, that choose a side for good and then vote for it.
func voters(kinds, copies int) []byte {
	var seats, subjects []string
	for kind := range kinds {
		seats = append(seats, fmt.Sprint("seat", kind))
		for i := range copies {
			subjects = append(subjects, fmt.Sprintf("v%d_%d: {id: ann, seat: seat%d, side: open}", kind, i, kind))
		}
	}
	return fmt.Appendf(nil, `
version: 1
scopes: {seats: [%s], sides: [open, aye, nay]}
attributes:
  subject: {seat: seats, side: sides}
  object: {ayes: set of seats, nays: set of seats}
rules:
  modify_subject: s.side == open and only(s.side)
  modify_object:
    aye: s.side == aye and o'.ayes == o.ayes + {s.seat} and only(o.ayes)
    nay: s.side == nay and o'.nays == o.nays + {s.seat} and only(o.nays)
users: {ann: {}}
subjects: {%s}
objects: {ballot: {}}
`, strings.Join(seats, ", "), strings.Join(subjects, ", "))
}
