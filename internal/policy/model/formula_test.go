package model_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

func eachRandomFormula(t *testing.T, test func(p *model.Policy, f model.Formula, random *rand.Rand)) {
	for seed := range uint64(60) {
		p := policytest.Load(t, policytest.RandomFormulaPolicy(seed))
		rules := p.AllRules()
		for _, permission := range p.Permissions {
			rules = append(rules, permission.Rules...)
		}
		for _, f := range model.Bodies(rules) {
			test(p, f, rand.New(rand.NewPCG(seed, 2)))
		}
	}
}

func randomFrame(p *model.Policy, random *rand.Rand) *cpl.Frame {
	var frame cpl.Frame
	for party := range model.PartyCount {
		attrs := p.AttrsOf(party.Kind())
		frame[party] = policytest.RandomState(random, attrs)
		if party != party.Unprimed() {
			frame[party] = policytest.NearbyState(random, attrs, frame[party.Unprimed()])
		}
	}
	return &frame
}

// reachable finds nodes by reflection, so it cannot forget a field as a switch can. It follows only
// fields of an interface type, which leaves out scopes, attributes and a variable's declaration.
func reachable(v reflect.Value, found map[model.Node]bool) {
	switch v.Kind() {
	case reflect.Interface:
		if n, ok := reflect.TypeAssert[model.Node](v); ok && !found[n] {
			found[n] = true
			reachable(v.Elem().Elem(), found)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			reachable(v.Field(i), found)
		}
	case reflect.Slice:
		for i := range v.Len() {
			reachable(v.Index(i), found)
		}
	default:
	}
}

// fits tells whether a node can be of a scope, as far as the node itself shows.
func fits(n model.Node, scope *model.Scope) bool {
	switch n := n.(type) {
	case model.Formula:
		return scope == nil
	case *model.AtomRef:
		return scope == n.Attr.Scope
	case *model.SetRef:
		return scope == n.Attr.Scope
	case *model.Bound:
		return scope == n.Scope
	case *model.WholeScope:
		return scope == n.Scope
	case *model.Constant:
		return scope != nil && n.Value < scope.Len()
	}
	return scope != nil
}

func TestWalkVisitsEveryNodeOnceWithItsScope(t *testing.T) {
	kinds := map[reflect.Type]bool{}
	eachRandomFormula(t, func(_ *model.Policy, f model.Formula, _ *rand.Rand) {
		want, got := map[model.Node]bool{}, map[model.Node]bool{}
		reachable(reflect.ValueOf(&f).Elem(), want)
		model.Walk(func(n model.Node, scope *model.Scope) bool {
			if got[n] || !fits(n, scope) {
				t.Fatalf("a %T is visited again, or with the wrong scope", n)
			}
			got[n], kinds[reflect.TypeOf(n)] = true, true
			return true
		}, f, f)
		if !maps.Equal(got, want) {
			t.Fatalf("%d of %d nodes are visited", len(got), len(want))
		}
	})
	if len(kinds) != 18 {
		t.Errorf("the formulas had only the nodes %v", slices.Collect(maps.Keys(kinds)))
	}
}

func TestSharedNodesAreWalkedAndRewrittenOnce(t *testing.T) {
	const depth = 100 // as a tree, this would never end
	var f model.Formula = &model.Truth{}
	for range depth {
		f = &model.Iff{Left: f, Right: f}
	}
	count := func(f model.Formula, most int) (visited int) {
		model.Walk(func(model.Node, *model.Scope) bool { visited++; return visited < most }, f)
		return visited
	}
	copied := model.NewRewriter(func(n model.Node) model.Node { return n }).Formula(f)
	if count(f, 1000) != depth+1 || count(copied, 1000) != depth+1 || count(f, 3) != 3 {
		t.Errorf("%d nodes, %d in the copy, %d when stopped at 3", count(f, 1000), count(copied, 1000), count(f, 3))
	}
}

func TestRewritingAPartyIntoConstantsKeepsTheMeaning(t *testing.T) {
	outcomes := map[bool]int{}
	eachRandomFormula(t, func(p *model.Policy, f model.Formula, random *rand.Rand) {
		for range 6 {
			frame := randomFrame(p, random)
			party := model.Party(random.IntN(int(model.PartyCount)))
			want := cpl.Holds(f, frame)
			rewritten := model.NewRewriter(func(n model.Node) model.Node {
				if ref, ok := n.(*model.AtomRef); ok && ref.Party == party {
					return &model.Constant{Value: frame[party][ref.Attr.Index].Atom}
				}
				if ref, ok := n.(*model.SetRef); ok && ref.Party == party {
					return &model.SetLiteral{Constants: slices.Collect(frame[party][ref.Attr.Index].Set.All())}
				}
				return n
			}).Formula(f)
			if cpl.Holds(rewritten, frame) != want || cpl.Holds(f, frame) != want {
				t.Fatalf("with %s written out, the formula is not %t for %v", party, want, *frame)
			}
			for ref := range model.MentionsOf(rewritten).References {
				if ref.Party == party {
					t.Fatalf("%s.%s is still read", party, ref.Attr.Name)
				}
			}
			outcomes[want]++
		}
	})
	if outcomes[true] < 100 || outcomes[false] < 100 {
		t.Errorf("the outcomes %v are too one-sided", outcomes)
	}
}

func TestRewritingKeepsTheConstantsOfASetInOrder(t *testing.T) {
	kept := &model.Bound{}
	original := &model.SetLiteral{Constants: []int{2, 5, 9}[:2], Others: []model.Atom{&model.Constant{Value: 5}, kept, &model.Constant{Value: 1}}}
	want := &model.Member{Elem: kept, Set: &model.SetLiteral{Constants: []int{1, 2, 5}, Others: []model.Atom{kept}}}
	got := model.NewRewriter(func(n model.Node) model.Node { return n }).Formula(&model.Member{Elem: kept, Set: original})
	if !reflect.DeepEqual(got, want) || !slices.Equal(original.Constants[:3], []int{2, 5, 9}) {
		t.Errorf("got %+v, and the original has %v", got, original.Constants[:3])
	}
}

func TestBrokenFormulasAreNotPassedOver(t *testing.T) {
	for name, misuse := range map[string]func(){
		"walking a missing operand":   func() { model.MentionsOf(&model.Not{}) },
		"rewriting a missing operand": func() { model.NewRewriter(nil).Formula(&model.Not{}) },
		"an atom for a formula": func() {
			model.NewRewriter(func(model.Node) model.Node { return &model.Constant{} }).Formula(&model.Truth{})
		},
	} {
		if panics(misuse) == "" {
			t.Errorf("%s went unnoticed", name)
		}
	}
}

func TestWhatIsNotMentionedDoesNotMatter(t *testing.T) {
	eachRandomFormula(t, func(p *model.Policy, f model.Formula, random *rand.Rand) {
		mentions := model.MentionsOf(f)
		for range 6 {
			frame, other := randomFrame(p, random), randomFrame(p, random)
			for party := range model.PartyCount {
				framed := slices.ContainsFunc(mentions.Onlys, func(only *model.Only) bool { return only.Party.Kind() == party.Kind() })
				for _, attr := range p.AttrsOf(party.Kind()) {
					if framed || mentions.Has(party, attr) {
						other[party][attr.Index] = frame[party][attr.Index]
					}
				}
			}
			if cpl.Holds(f, frame) != cpl.Holds(f, other) {
				t.Fatalf("%v and %v agree on all that is mentioned", *frame, *other)
			}
		}
	})
}

func TestMentionsHasTheConstantsOfEachScope(t *testing.T) {
	p := policytest.Load(t, []byte(`
version: 1
scopes: {v: [a, b, c, d], w: [x, y], unused: [z]}
attributes: {object: {one: v, some: set of v, other: w}}
permissions: {read: "o.one == c and o.some <= {d, a} and o.other == o.other"}`))
	got := map[string]string{}
	for scope, literals := range model.MentionsOf(p.Permissions[0].Rules[0].Body).Literals {
		got[scope.Name] = fmt.Sprint(literals)
	}
	if want := map[string]string{"v": "[[2] [0 3]]", "w": "[]"}; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
