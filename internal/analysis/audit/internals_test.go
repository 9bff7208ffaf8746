package audit

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

func randomState(random *rand.Rand, attrs []*model.Attribute) model.State {
	state := make(model.State, len(attrs))
	for i, attr := range attrs {
		if !attr.IsSet {
			state[i].Atom = random.IntN(attr.Scope.Len())
			continue
		}
		for value := range attr.Scope.Len() {
			if random.IntN(2) == 0 {
				state[i].Set = state[i].Set.Changed([]int{value}, nil)
			}
		}
	}
	return state
}

func TestPinnedPermissionsMeanTheSame(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(300) {
		p, random := policytest.Load(t, policytest.Random(seed)), rand.New(rand.NewPCG(seed, 0))
		// Rules for creating objects see the same parties, and use more of CPL.
		for _, permission := range append(p.Permissions, &model.Permission{Rules: p.Rules[model.CreateObject]}) {
			for range 20 {
				subject, object := randomState(random, p.SubjectAttrs), randomState(random, p.ObjectAttrs)
				want := cpl.FirstHolding(permission.Rules, &cpl.Frame{model.Subject: subject, model.Object: object}) != nil
				if got := cpl.FirstHolding(onObject(permission, object).Rules, &cpl.Frame{model.Subject: subject}) != nil; got != want {
					t.Fatalf("seed %d, permission %q: got %v, want %v", seed, permission.Name, got, want)
				}
				outcomes[want]++
			}
		}
	}
	if len(outcomes) != 2 {
		t.Errorf("only %v came up", outcomes)
	}
}

func TestAlikeUsersAndObjectsAreDecidedOnce(t *testing.T) {
	p := policytest.Load(t, []byte(`version: 1
preset: dac
scopes: {colour: [red, blue]}
attributes: {user: {colour: colour}, object: {colour: colour}}
users: {owner: {colour: red}, a: {colour: red}, b: {colour: blue}, c: {colour: red}, d: {colour: red}}
objects:
  x: {id: owner, r: [c, d], colour: red}
  y: {id: owner, r: [c, d], colour: blue}
  z: {id: owner, r: [c], colour: red}
`))
	m, err := Run(t.Context(), p, Whole(p), Options{KeepTraces: true})
	if err != nil {
		t.Fatal(err)
	}
	x, y, z := m.columns[0], m.columns[1], m.columns[2]
	if x != y || !slices.Equal(x.representative, []int32{0, 1, 1, 3, 3}) || !slices.Equal(z.representative, []int32{0, 1, 1, 3, 1}) {
		t.Errorf("x and y are alike: %v; users on x: %v; on z: %v", x == y, x.representative, z.representative)
	}
	for triple := range m.All() {
		if _, err := m.Trace(t.Context(), triple); err != nil {
			t.Errorf("%v: %v", triple, err)
		}
	}
}
