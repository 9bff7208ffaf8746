package encode_test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/engine/cone"
	"github.com/abacsym/abacsym/internal/engine/pooling"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/internal/system/circuit/circuittest"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
	"github.com/abacsym/abacsym/internal/testkit/workload"
	"github.com/abacsym/abacsym/solver"
)

var policies = flag.Uint64("policies", 64, "how many random policies of each kind to compare with the evaluator")

var (
	objectComponent = system.Component{Kind: system.ObjectComponent}
	poolComponent   = system.Component{Kind: system.PoolComponent}
)

// comparison asks a policy's system, in which one pool has everybody, about concrete states.
type comparison struct {
	t       *testing.T
	policy  *model.Policy
	sys     *system.System
	goals   []system.Goal
	queries []model.Query
	querier *cone.Querier
	random  *rand.Rand
	allowed map[model.Op]int
}

func newComparison(t *testing.T, p *model.Policy, seed uint64, allowed map[model.Op]int) *comparison {
	return compareBuilt(t, encode.Build, p, seed, allowed)
}

type builder func(context.Context, *model.Policy, system.Abstraction, ...model.Query) (*system.System, []system.Goal, error)

func compareBuilt(t *testing.T, build builder, p *model.Policy, seed uint64, allowed map[model.Op]int) *comparison {
	c := &comparison{t: t, policy: p, random: rand.New(rand.NewPCG(seed, 7)), allowed: allowed}
	var asked []model.Formula
	for _, permission := range p.Permissions {
		asked = append(asked, model.Bodies(permission.Rules)...)
		for id := range p.UId.Len() {
			c.queries = append(c.queries, model.Query{Users: []int{id}, Object: p.Objects[0], Permission: permission})
		}
	}
	var err error
	abstraction := system.Abstraction{Pools: []system.Pool{{Users: p.Users, Subjects: p.Subjects}}}
	if seed%4 > 0 {
		abstraction.Numbers = encode.NumberScopes(p, p.Scopes, asked...)
	}
	c.sys, c.goals, err = build(t.Context(), p, abstraction, c.queries...)
	if err != nil {
		t.Fatal(err)
	}
	c.querier = cone.New(c.sys, cone.NewLemmas(c.sys), solver.New())
	return c
}

// cube pins a component to a state. It returns false if the component has no facts for that state.
func (c *comparison) cube(component system.Component, state model.State) (cube system.Cube, ok bool) {
	if component.Kind == system.PoolComponent {
		flag := c.sys.VarOf(component, nil)
		if flag == nil {
			return nil, false
		}
		cube = system.Cube{c.sys.Facts[flag.First].Lit}
	}
	for _, attr := range c.policy.AttrsOf(component.Kind.Entity()) {
		value, v := state[attr.Index], c.sys.VarOf(component, attr)
		represented := c.sys.InitialValue(component, attr)
		if v != nil {
			var holding []int
			for _, fact := range c.sys.FactsOf(v) {
				holds := fact.HoldsOf(value)
				cube = append(cube, fact.Lit.NotIf(!holds))
				if holds {
					holding = append(holding, fact.Value)
				}
			}
			represented = c.sys.Abstraction.ValueOf(attr, holding)
			if v.OneHot && holding == nil {
				return nil, false
			}
		}
		if !represented.Equal(value) {
			return nil, false
		}
	}
	return cube, true
}

func (c *comparison) canHold(lits ...[]circuit.Lit) bool {
	return c.querier.Ask(c.t.Context(), cone.Query{Goals: slices.Concat(lits...), Level: cone.Always}) == solver.Sat
}

// step compares whether some action of a kind leads from one cube to another with what the rules say.
func (c *comparison) step(kind model.Op, from, to system.Cube, want bool, frame *cpl.Frame) {
	got := slices.ContainsFunc(c.sys.Actions, func(a *system.Action) bool {
		enters, possible := c.sys.Enters(a, to, nil)
		return a.Op == kind && a.Restart == nil && possible && c.canHold(from, enters)
	})
	if got != want {
		c.t.Fatalf("action kind %d: the system says %t, the evaluator %t, for %v", kind, got, want, *frame)
	}
	if want {
		c.allowed[kind]++
	}
}

func (c *comparison) draw(attrs []*model.Attribute, like model.State) model.State {
	if c.random.IntN(4) == 0 {
		return policytest.RandomState(c.random, attrs)
	}
	return policytest.NearbyState(c.random, attrs, like)
}

func (c *comparison) trial() {
	p := c.policy
	subject := c.draw(p.SubjectAttrs, p.Subjects[c.random.IntN(len(p.Subjects))].State)
	object := c.draw(p.ObjectAttrs, p.Objects[0].State)
	frame := &cpl.Frame{model.Subject: subject, model.Object: object}
	id := subject[model.IDIndex].Atom
	if user := p.UserByID[id]; user != nil {
		frame[model.User] = user.State
	}
	creatable := frame[model.User] != nil && cpl.FirstHolding(p.Rules[model.CreateSubject], frame) != nil
	subjectCube, ok := c.cube(poolComponent, subject)
	if !ok {
		if creatable {
			c.t.Fatalf("the pool cannot hold the creatable subject %v", subject)
		}
		return
	}
	c.step(model.CreateSubject, nil, subjectCube, creatable, frame)

	objectCube, _ := c.cube(objectComponent, object)
	state := slices.Concat(subjectCube, objectCube)
	for i, q := range c.queries {
		if q.SoleID() != id && c.random.IntN(p.UId.Len()) > 0 {
			continue
		}
		want := q.SoleID() == id && cpl.FirstHolding(q.Permission.Rules, frame) != nil
		if c.canHold(state, []circuit.Lit{c.goals[i].Lit}) != want {
			c.t.Fatalf("permission %s is not %t for %v", q.Permission.Name, want, *frame)
		}
	}
	for range 6 {
		frame[model.NextSubject], frame[model.NextObject] = slices.Clone(c.draw(p.SubjectAttrs, subject)), c.draw(p.ObjectAttrs, object)
		frame[model.NextSubject][model.IDIndex].Atom = id
		want := frame[model.User] != nil && cpl.FirstHolding(p.Rules[model.ModifySubject], frame) != nil
		if next, ok := c.cube(poolComponent, frame[model.NextSubject]); !ok && want {
			c.t.Fatalf("the pool cannot hold the modified subject in %v", *frame)
		} else if ok && !subject.Equal(frame[model.NextSubject]) {
			c.step(model.ModifySubject, state, next, want, frame)
		}
		if next, _ := c.cube(objectComponent, frame[model.NextObject]); !object.Equal(frame[model.NextObject]) {
			c.step(model.ModifyObject, state, next, cpl.FirstHolding(p.Rules[model.ModifyObject], frame) != nil, frame)
		}
	}
}

func eachRandomPolicy(t *testing.T, test func(t *testing.T, p *model.Policy, seed uint64)) {
	count := *policies
	if testing.Short() {
		count /= 8
	}
	for name, generate := range map[string]func(uint64) []byte{
		"small": policytest.Random, "large": policytest.RandomFormulaPolicy, "numbers": policytest.RandomNumberFormulaPolicy,
	} {
		for seed := range count {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) { test(t, policytest.Load(t, generate(seed)), seed) })
		}
	}
}

func TestStepsAndGoalsAgreeWithTheEvaluator(t *testing.T) {
	allowed := map[model.Op]int{}
	eachRandomPolicy(t, func(t *testing.T, p *model.Policy, seed uint64) {
		c := newComparison(t, p, seed, allowed)
		for range 10 {
			c.trial()
		}
	})
	for _, kind := range []model.Op{model.CreateSubject, model.ModifySubject, model.ModifyObject} {
		if allowed[kind] == 0 {
			t.Errorf("no step of kind %d was allowed", kind)
		}
	}
}

// randomCube draws facts and counts of facts from the system's state.
func randomCube(random *rand.Rand, sys *system.System) (cube system.Cube) {
	vars := slices.DeleteFunc(slices.Clone(sys.Vars), func(v *system.Var) bool { return v.Input })
	v := vars[random.IntN(len(vars))]
	for range 1 + random.IntN(3) {
		if random.IntN(2) == 0 {
			v = vars[random.IntN(len(vars))]
		}
		facts, negated := sys.FactsOf(v), random.IntN(4) == 0
		l := facts[random.IntN(len(facts))].Lit
		if v.IsNumber {
			var right circuit.Number
			if other := vars[random.IntN(len(vars))]; other.IsNumber {
				right = sys.NumberOf(other)
			}
			l = cmp.Or(sys.Circuit.Above(sys.NumberOf(v), right, random.Uint64()>>(64-random.IntN(v.Len))), l)
		} else if random.IntN(3) == 0 {
			counted := []circuit.Lit{sys.FactsOf(vars[random.IntN(len(vars))])[0].Lit}[:random.IntN(2)]
			for _, fact := range facts {
				counted = append(counted, fact.Lit.NotIf(negated))
			}
			l = sys.Circuit.Count(counted).AtLeast(1 + random.IntN(len(counted)))
		}
		cube = append(cube, l.NotIf(random.IntN(2) == 0))
	}
	return cube
}

// TestEnteringAndAfter simulates steps, to test the frame rule and the counting facts that proofs trust.
func TestEnteringAndAfter(t *testing.T) {
	entered := 0
	eachRandomPolicy(t, func(t *testing.T, p *model.Policy, seed uint64) {
		c := newComparison(t, p, seed, nil)
		sys := c.sys
		if len(sys.Actions) == 0 {
			return
		}
		for range 12 {
			a := sys.Actions[c.random.IntN(len(sys.Actions))]
			cubes, afters := make([]system.Cube, 8), make([]system.Cube, 8)
			for i := range cubes {
				cubes[i] = randomCube(c.random, sys)
				for _, l := range cubes[i] {
					afters[i] = append(afters[i], sys.After(a, l))
				}
			}
			before, fires := c.enabling(a)
			if !fires {
				continue
			}
			after := successor(sys, a, before)
			for i, cube := range cubes {
				for j, l := range cube {
					if before.Holds(afters[i][j]) != after.Holds(l) {
						t.Fatalf("literal %d has the wrong value after action %d", l, a.Index)
					}
				}
				if before.Count(cube) < len(cube) && after.Count(cube) == len(cube) {
					entered++
					if !slices.Contains(sys.Entering(cube), a) {
						t.Fatalf("action %d enters %v and is not listed", a.Index, cube)
					}
				}
			}
		}
	})
	if entered == 0 {
		t.Error("no step entered a cube")
	}
}

// selecting gives the input literals under which a fact literal holds.
func selecting(sys *system.System, l circuit.Lit) []circuit.Lit {
	id, _ := sys.FactAt(l.Node())
	v := sys.Facts[id].Var
	if !v.OneHot {
		return []circuit.Lit{l}
	}
	var lits []circuit.Lit
	for i, bit := range v.Bits {
		lits = append(lits, bit.NotIf(circuit.Selection(v.Len, int(id-v.First))>>i&1 == 0))
	}
	return lits[:len(lits)*int(1-l&1)]
}

// enabling finds a state and inputs, as random as the guard allows, in which an action fires.
func (c *comparison) enabling(a *system.Action) (circuittest.Values, bool) {
	if !c.canHold([]circuit.Lit{a.Guard}) {
		return nil, false
	}
	var inputs []circuit.Lit
	for n := range circuit.Node(c.sys.Circuit.Len()) {
		if c.sys.Circuit.Kind(n) == circuit.Input {
			inputs = append(inputs, n.Lit().NotIf(c.random.IntN(2) == 0))
		}
	}
	states, chosen := c.querier.Witness()
	for _, l := range slices.Concat(states, chosen) {
		inputs = append(inputs, selecting(c.sys, l)...)
	}
	values := circuittest.Evaluate(c.sys.Circuit, inputs)
	return values, values.Holds(a.Guard)
}

func successor(sys *system.System, a *system.Action, before circuittest.Values) circuittest.Values {
	var inputs []circuit.Lit
	for _, fact := range sys.Facts {
		if !fact.Var.Input && before.Holds(sys.After(a, fact.Lit)) {
			inputs = append(inputs, selecting(sys, fact.Lit)...)
		}
	}
	return circuittest.Evaluate(sys.Circuit, inputs)
}

func buildFamily(ctx context.Context, t *testing.T, f workload.Family, n, work int) (*system.System, error) {
	text, err := f.Policy(n, true, 3)
	if err != nil {
		t.Fatal(err)
	}
	p := policytest.Load(t, text)
	q := p.Checks[0].Query
	sys, _, err := encode.BuildWithin(ctx, work, p, pooling.Choose(p, []*model.Entity{q.Subject}), q)
	return sys, err
}

func TestSizeIsLinear(t *testing.T) {
	const small, factor = 200, 8
	for _, f := range workload.Families() {
		size := func(n int) int {
			sys, err := buildFamily(t.Context(), t, f, n, 1<<40)
			if err != nil {
				t.Fatal(err)
			}
			total := sys.Circuit.Size() + len(sys.Actions)
			for _, u := range sys.Updates {
				total += len(u.Effects)
			}
			return total
		}
		if a, b := size(small), size(factor*small); 10*b > 11*factor*a {
			t.Errorf("%s: size %d at N=%d, %d at N=%d", f.Name, a, small, b, factor*small)
		}
	}
}

func TestBuildGivesUp(t *testing.T) {
	f := workload.Families()[1]
	if _, err := buildFamily(t.Context(), t, f, 2000, 1000); !errors.Is(err, system.ErrTooLarge) {
		t.Errorf("past its work: got %v", err)
	}
	cause := errors.New("interrupted")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(cause)
	if _, err := buildFamily(ctx, t, f, 2000, 1<<40); !errors.Is(err, cause) {
		t.Errorf("cancelled: got %v", err)
	}
}
