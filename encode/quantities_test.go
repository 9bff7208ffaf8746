package encode_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/internal/system/circuit/circuittest"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

// quantityRules change sets and numbers in the ways for which proofs have facts of their own.
var quantityRules = []string{
	"o'.a == o.a + {o.x} and only(o.a)",
	"o'.a == {o.y} + (o.a - {o.x, 2}) and only(o.a)",
	"o'.a == o.a + {1} - {o'.x} + {3, o'.y} and only(o.a, o.x, o.y)",
	"o'.a == o.a - {o'.x} and o'.b == o.b + {o'.x} and size(o'.b) <= size(o.a + {o.y}) and only(o.a, o.b, o.x)",
	"o'.a == o.b + {o.x} and o'.b == o.a and only(o.a, o.b)",
	"o'.b == o'.a - {o.y} and o'.a == o.a + {o.x, o.y} and only(o.a, o.b)",
	"exists(i in o.a, exists(j in item - o.a, o'.a == o.a - {i} + {j})) and only(o.a)",
	"exists(i in o.a, exists(j in o.b, o'.a == o.a - {i} + {j} and o'.b == o.b - {j} + {i})) and only(o.a, o.b)",
	"o'.a <= o.a + {o.x} and only(o.a)",
	"o'.b >= o.b - {o'.x} and only(o.b, o.x)",
	"size(o'.a) <= size(o.a) and only(o.a)",
	"size(o'.a - o.a) <= 2 and size(o.a - o'.a) >= 1 and only(o.a)",
	"size(o'.a - o.a) <= size(o.a - o'.a) and only(o.a)",
	"size(o.a - o'.a) <= 2 and only(o.a, o.b)",
	"o'.a == {o.x, o.y} and only(o.a)",
	"o'.m > o.m and o'.n == o.m and only(o.m, o.n)",
	"o'.m in {o.n, 7} and only(o.m)",
	"o'.n == 5 and only(o.n)",
}

func quantityPolicy(random *rand.Rand, items int) string {
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	size := func() string {
		return "size(" + pick("o.a", "o.a", "o.b", "o.a - o.b", "o.a & o.b", "o.a + o.b", "item - o.a", "o.a - {1, 2}", "o.a & {o.x}", "o.b + {o.y}") + ")"
	}
	var text strings.Builder
	fmt.Fprintf(&text, `
version: 1
scopes: {item: {range: [1, %d]}, amount: {range: [3, %s]}}
attributes: {object: {a: set of item, b: set of item, x: item, y: item, m: amount, n: amount}}
users: {ann: {}}
subjects: {me: {id: ann}}
objects: {it: {x: 1, y: 1, m: 3, n: 3}}
rules:
  modify_object:
`, items, pick("9", "10", "9223372036854775807"))
	for _, i := range random.Perm(len(quantityRules))[:4] {
		fmt.Fprintf(&text, "    r%d: %q\n", i, quantityRules[i])
	}
	text.WriteString("permissions:\n")
	for i := range 12 {
		relation := pick(" < ", " <= ", " > ", " >= ")
		fmt.Fprintf(&text, "  p%d: %s\n", i, pick(size()+relation+size(), size()+relation+fmt.Sprint(random.IntN(items+1)),
			size()+relation+fmt.Sprint(items/2), "o.m"+relation+pick("o.n", "6"), "o.n"+relation+"5"))
	}
	return text.String()
}

// valuation draws a state, and inputs that propose one close to it.
func valuation(random *rand.Rand, sys *system.System) circuittest.Values {
	var inputs []circuit.Lit
	density := []float64{0.5, 0.5, random.Float64()}[random.IntN(3)]
	for _, v := range sys.Vars {
		for _, bit := range v.Bits {
			inputs = append(inputs, bit.NotIf(random.IntN(2) == 0))
		}
		for i, fact := range sys.FactsOf(v) {
			if v.OneHot || v.Input {
				break
			}
			holds := random.Float64() < density && (!v.IsNumber || i < 2+random.IntN(2))
			inputs = append(inputs, fact.Lit.NotIf(!holds))
			if v.Proposal != nil {
				flips := random.IntN(v.Len) < 2 && (!v.IsNumber || i < 3)
				inputs = append(inputs, sys.FactsOf(v.Proposal)[i].Lit.NotIf(holds == flips))
			}
		}
	}
	return circuittest.Evaluate(sys.Circuit, inputs)
}

func objectState(p *model.Policy, sys *system.System, holds func(circuit.Lit) bool) (state model.State) {
	for _, attr := range p.ObjectAttrs {
		var holding []int
		for _, fact := range sys.FactsOf(sys.VarOf(objectComponent, attr)) {
			if holds(fact.Lit) {
				holding = append(holding, fact.Value)
			}
		}
		state = append(state, sys.Abstraction.ValueOf(attr, holding))
	}
	return state
}

// Sizes and numbers after a step, the frame rule for them and the axioms are all taken on trust by proofs.
func TestQuantitiesAgreeWithTheEvaluator(t *testing.T) {
	entered, edited, linked := 0, 0, 0
	for seed := range *policies {
		random := rand.New(rand.NewPCG(seed, 11))
		p := policytest.Load(t, []byte(quantityPolicy(random, []int{4, 12, 12, 27}[seed%4])))
		var queries []model.Query
		for _, permission := range p.Permissions {
			queries = append(queries, model.Query{Subject: p.Subjects[0], Object: p.Objects[0], Permission: permission})
		}
		abstraction := system.Abstraction{Tracked: p.Subjects, Numbers: encode.NumberScopes(p, p.Scopes)}
		sys, goals, err := encode.Build(t.Context(), p, abstraction, queries...)
		if err != nil {
			t.Fatal(err)
		}
		random.Shuffle(len(sys.Actions), func(i, j int) { sys.Actions[i], sys.Actions[j] = sys.Actions[j], sys.Actions[i] })
		actions := sys.Actions[:min(8, len(sys.Actions))]
		afters := map[*system.Action][]circuit.Lit{}
		for _, a := range actions {
			for _, goal := range goals {
				afters[a] = append(afters[a], sys.After(a, goal.Lit), sys.After(a, goal.Lit.Not()).Not())
			}
		}
		axioms := sys.Axioms()
		linked += len(sys.Circuit.Links())
		for range 30 {
			values := valuation(random, sys)
			now := objectState(p, sys, values.Holds)
			if slices.ContainsFunc(p.ObjectAttrs, func(attr *model.Attribute) bool { return !attr.Scope.Has(now[attr.Index].Atom) }) {
				continue
			}
			if i := slices.IndexFunc(axioms, func(cube system.Cube) bool { return values.Count(cube) == len(cube) }); i >= 0 {
				t.Fatalf("seed %d: axiom %d is false in %v", seed, i, now)
			}
			for _, a := range actions {
				if !values.Holds(a.Guard) {
					continue
				}
				edited += len(a.Updates[0].Edits)
				next := objectState(p, sys, func(l circuit.Lit) bool { return values.Holds(sys.After(a, l)) })
				inScope := !slices.ContainsFunc(p.ObjectAttrs, func(attr *model.Attribute) bool { return !attr.Scope.Has(next[attr.Index].Atom) })
				if !inScope || !cpl.Holds(a.Rule.Body, &cpl.Frame{model.Object: now, model.NextObject: next}) {
					t.Fatalf("seed %d: %s does not lead from %v to %v", seed, a.Rule.Text, now, next)
				}
				for i, goal := range goals {
					rule := p.Permissions[i].Rules[0]
					held, holds := cpl.Holds(rule.Body, &cpl.Frame{model.Object: now}), cpl.Holds(rule.Body, &cpl.Frame{model.Object: next})
					if values.Holds(goal.Lit) != held || values.Holds(afters[a][2*i]) != holds || values.Holds(afters[a][2*i+1]) != holds {
						t.Fatalf("seed %d: %s is wrong where %s leads from %v to %v", seed, rule.Text, a.Rule.Text, now, next)
					}
					if held != holds && sys.IsState(goal.Lit) {
						entered++
						if !slices.Contains(sys.Entering(system.Cube{goal.Lit.NotIf(held)}), a) {
							t.Fatalf("seed %d: %s changes %s and is not listed", seed, a.Rule.Text, rule.Text)
						}
					}
				}
			}
		}
	}
	if entered == 0 || edited == 0 || linked == 0 {
		t.Errorf("%d steps changed a predicate, %d edits were made, and %d links checked", entered, edited, linked)
	}
}

func TestOnlyOrderedScopesWithoutSetsAreNumbers(t *testing.T) {
	p := policytest.Load(t, []byte(`
version: 1
scopes: {plain: [a, b], fine: {chain: [c, d, e]}, held: {chain: [f, g]}, quantified: {chain: [h, i]}, asked: {chain: [j, k]}, one: {chain: [l]}}
attributes: {object: {p: plain, f: fine, h: set of held, q: quantified, a: asked}}
rules: {modify_object: "o'.f in {c, o.f} and exists(x in quantified, o'.q > x)"}
permissions: {read: "size({o.a, k}) == 1"}
users: {ann: {}}
objects: {it: {p: a, f: c, q: h, a: j}}
checks: {main: {user: ann, object: it, permission: read}}`))
	for _, scope := range p.Scopes {
		abstraction := system.Abstraction{Numbers: []*model.Scope{scope}}
		if _, _, err := encode.Build(t.Context(), p, abstraction, p.Checks[0].Query); (err == nil) != (scope.Name == "fine") {
			t.Errorf("%s as a number: %v", scope.Name, err)
		}
	}
}

// Creation rules are first solved on free bits outside the system. An engine would misread a guard that kept one.
func TestGuardsReadOnlyFacts(t *testing.T) {
	p := policytest.Load(t, []byte(`
version: 1
scopes: {role: [a, b, c]}
attributes: {user: {roles: set of role}, subject: {pick: role, active: set of role}, object: {held: set of role}}
rules:
  create_subject: s.pick in {a, b} and s.active == u.roles + {s.pick} - {a, b}
  modify_object: size(o'.held) <= size(s.active)
permissions: {read: size(s.active) == 1}
users: {ann: {roles: [c]}}
objects: {it: {}}
checks: {main: {user: ann, object: it, permission: read}}`))
	sys, goals, err := encode.Build(t.Context(), p, system.Abstraction{Pools: []system.Pool{{Users: p.Users}}}, p.Checks[0].Query)
	if err != nil {
		t.Fatal(err)
	}
	if exists := sys.Facts[sys.VarOf(poolComponent, nil).First].Lit; goals[0].Lit != exists {
		t.Error("the size of a constant set is not a constant")
	}
	for _, a := range sys.Actions {
		sys.Support(a.Guard, func(leaf circuit.Lit) {
			if _, isFact := sys.FactAt(leaf.Node()); !isFact && !leaf.IsConst() {
				t.Errorf("the guard of %s reads a bit that is no fact", a.Rule.Text)
			}
		})
	}
}

func TestBoundsOnTheNumbersOfUsersHoldForEveryUser(t *testing.T) {
	var users []string
	for i := range 40 {
		users = append(users, fmt.Sprintf("u%d: {limit: %d}", i, 1024+7*i))
	}
	p := policytest.Load(t, fmt.Appendf(nil, `
version: 1
scopes: {money: {range: [0, 1000000000]}, UId: [gone, %s]}
attributes: {user: {limit: money}, subject: {limit: money}}
rules: {create_subject: s.limit <= u.limit and s.limit != 0, modify_subject: s'.limit <= u.limit and s.limit < 1094}
permissions: {read: s.limit > 1297 or s.limit == 1000}
users: {%s}
subjects: {left: {id: gone, limit: 3}}
objects: {it: {}}
checks: {main: {user: u0, object: it, permission: read}}`, regexp.MustCompile(`: \{.*?\}`).ReplaceAllString(strings.Join(users, ", "), ""), strings.Join(users, ", ")))
	sys, _, err := encode.Build(t.Context(), p, system.Abstraction{Pools: []system.Pool{{Users: p.Users, Subjects: p.Subjects}}}, p.Checks[0].Query)
	if err != nil || len(sys.Circuit.Links()) < 10 {
		t.Fatalf("got few links, or the error %v", err)
	}
	id := sys.VarOf(poolComponent, p.SubjectAttrs[model.IDIndex])
	for i := range id.Len {
		values := circuittest.Evaluate(sys.Circuit, slices.Concat(selecting(sys, sys.FactsOf(id)[i].Lit), selecting(sys, sys.FactsOf(id.Proposal)[i].Lit)))
		for _, link := range sys.Circuit.Links() {
			if values.Holds(link.Unary) != values.Holds(link.Binary) {
				t.Fatalf("the sides of a link disagree for %s", p.UId.Text(i))
			}
		}
	}
}
