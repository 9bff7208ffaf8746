package cpl_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// The subjects "before" and "after" stand for s and s' in the rule under test.
const samplePolicy = `version: 1
scopes:
  role: [a, b, c, team-a, role, 'say "hi"', é]
  tag: [a, z]
  level: {range: [-1, 10]}
  grade: {values: [bot, left, right, top], order: [[bot, left], [bot, right], [left, top], [right, top]]}
  flag: [true, false, 1.0, size]
attributes:
  user: {roles: set of role}
  subject: {roles: set of role, tags: set of tag, level: level, grade: grade, flag: flag, in: flag, odd-name: flag}
define:
  just_a: "{a}"
  first: a
  limit: 2
  count: size(s.roles)
  mine: s.roles
  held: x in mine
  held_too: held
  nothing_else: only(mine, s.level)
users: {ann: {roles: [a, b, c]}}
subjects:
  before: {id: ann, roles: [a, b], tags: [a], level: 9, grade: left, flag: true, in: 1.0, odd-name: size}
  after: {id: ann, roles: [a, b, team-a], tags: [a], level: 10, grade: left, flag: true, in: 1.0, odd-name: size}
rules:
  modify_subject: `

func loadRule(policy, formula string) (*model.Policy, error) {
	quoted, err := json.Marshal(formula)
	if err != nil {
		return nil, err
	}
	loaded, err := load.Bytes("p.yaml", append([]byte(policy), quoted...), load.Options{})
	if err != nil {
		return nil, err
	}
	return loaded.Policy, nil
}

func mustLoadRule(t testing.TB, policy, formula string) *model.Policy {
	t.Helper()
	p, err := loadRule(policy, formula)
	if err != nil {
		t.Fatalf("%s: %v", formula, err)
	}
	return p
}

func frameOf(p *model.Policy) *cpl.Frame {
	return &cpl.Frame{model.User: p.Users[0].State, model.Subject: p.Subjects[0].State, model.NextSubject: p.Subjects[1].State}
}

var meanings = map[string]bool{
	"true or true and false":                     true,
	"not false and false":                        false,
	"not a in s.roles":                           false,
	"false implies false implies false":          true,
	"(false implies false) implies false":        false,
	"true or false implies false":                false,
	"false implies false iff false":              false,
	"s.roles - {a} + {a} == s.roles":             true,
	"s.roles + {a} - {a} == {b}":                 true,
	"s.roles - {a} - {b} == {}":                  true,
	"s.roles - ({a} - {a}) == s.roles":           true,
	"{c} + s.roles & {a} == {a, c}":              true,
	"s.roles < s'.roles and s'.roles > s.roles":  true,
	"s.roles < s.roles":                          false,
	"s.roles <= u.roles and u.roles >= s.roles":  true,
	"s'.roles <= u.roles or s'.roles >= u.roles": false,

	"s.level < s'.level and s.level > -1 and s.level >= \"9\"": true,
	"s.grade < top and bot < s.grade and s.grade <= left":      true,
	"s.grade < right or s.grade <= right or s.grade > right":   false,
	"s.grade >= right": false,
	`"team-a" in s'.roles and "role" not in s.roles`:                         true,
	`"say \"hi\"" in role and é in role`:                                     true,
	`s.flag == true and s.in == 1.0 and s."odd-name" == size`:                true,
	"a ∈ s.roles ∧ c ∉ s.roles ∧ ¬(s.roles ⊂ {a, b}) ∧ s.roles ⊆ {a, b}":     true,
	"s.roles ⊈ u.roles ∨ s.level ≥ 10 ∨ s.level ≤ 8 ∨ s.level ≠ 9":           false,
	"s.roles ∪ {c} == u.roles and s.roles ∩ {b, c} == {b}":                   true,
	"size(s.roles) == 2 and 3 > size(s.roles) and size(s.tags) < size(role)": true,
	"size(s.roles) < 99999999999999999999":                                   true,
	"size({s.id, u.id, ann}) == 1":                                           true,

	"only(s.roles, s'.level)": true,
	"only(s.roles)":           false,
	"only()":                  false,
	"nothing_else":            true,

	"just_a <= s.roles and just_a == s.tags":                                true,
	"first in s.roles and first in s.tags":                                  true,
	"count == limit and s.level > limit":                                    true,
	"exists(x in {a}, held_too) and not exists(x in {c}, held_too)":         true,
	"forall(x in s.roles, exists(y in role, held))":                         true,
	"exists(mine in {c}, mine not in s.roles)":                              true,
	"exists(x in s.tags, exists(x in {c}, x in u.roles) and x in s.tags)":   true,
	"exists(x in {c}, exists(x in {x, a}, x in u.roles - s.roles))":         true,
	"exists(x in {a, z}, exists(y in {z}, x == y and y not in s.tags))":     true,
	"forall(x in {9, 10}, exists(y in {10}, x <= y) and x >= s.level)":      true,
	"forall(x in {}, false) and not exists(x in s.roles - u.roles, true)":   true,
	"size({a, b, a}) == 2 and exists(x in {a, b}, x == a) and a in {a, z}":  true,
	"{} == {} and {a} < {a, b} and a != b and bot < top and 9 < 10":         true,
	"limit < 100 and 500 != 600 and size(just_a) < limit and size({}) == 0": true,
	"left < right or right < left":                                          false,
}

func TestMeanings(t *testing.T) {
	for formula, want := range meanings {
		p := mustLoadRule(t, samplePolicy, formula)
		if got := cpl.Holds(p.Rules[model.ModifySubject][0].Body, frameOf(p)); got != want {
			t.Errorf("%s is %v", formula, got)
		}
	}
}

func TestFirstHolding(t *testing.T) {
	no, yes := &model.Rule{Body: &model.Truth{}}, &model.Rule{Body: &model.Truth{Value: true}}
	later := *yes
	if got := cpl.FirstHolding([]*model.Rule{no, yes, &later}, &cpl.Frame{}); got != yes {
		t.Errorf("got %p, want %p", got, yes)
	}
	if got := cpl.FirstHolding([]*model.Rule{no}, &cpl.Frame{}); got != nil {
		t.Errorf("got %v, want none", got)
	}
}

func TestUsesOfADefineShareTheirNodes(t *testing.T) {
	p := mustLoadRule(t, samplePolicy, "just_a <= s.roles and (just_a <= u.roles and exists(x in role, just_a <= {x}))")
	and, _ := p.Rules[model.ModifySubject][0].Body.(*model.And)
	if and == nil || len(and.Args) != 3 {
		t.Fatalf("not one flat conjunction: %#v", p.Rules[model.ModifySubject][0].Body)
	}
	q, _ := and.Args[2].(*model.Quantifier)
	distinct := map[model.SetTerm]bool{}
	for _, f := range []model.Formula{and.Args[0], and.Args[1], q.Body} {
		comparison, _ := f.(*model.CompareSets)
		distinct[comparison.Left] = true
	}
	if len(distinct) != 1 {
		t.Errorf("%d copies of the define", len(distinct))
	}
	for _, d := range p.Defines {
		if d.Used != (d.Name == "just_a") {
			t.Errorf("%s: Used is %v", d.Name, d.Used)
		}
	}
}

func TestEvaluationUnderABinding(t *testing.T) {
	p := mustLoadRule(t, samplePolicy, "exists(x in role, u.roles == s.roles + {x})")
	q, _ := p.Rules[model.ModifySubject][0].Body.(*model.Quantifier)
	comparison, _ := q.Body.(*model.CompareSets)
	for value := range q.Var.Scope.Len() {
		bound := &cpl.Binding{Var: q.Var, Value: value}
		if got := cpl.SetValue(comparison.Right, comparison.Scope, frameOf(p), bound); !got.Equal(model.SetOf(0, 1, value)) {
			t.Errorf("x = %d: the set is %b", value, got)
		}
		if got := cpl.HoldsUnder(q.Body, frameOf(p), bound); got != (value == 2) {
			t.Errorf("x = %d: the body is %v", value, got)
		}
	}
}

func wideChange(after string) string {
	return fmt.Sprintf(`version: 1
scopes: {role: {range: [0, 9999]}}
attributes: {subject: {roles: set of role}}
users: {ann: {}}
subjects: {before: {id: ann, roles: [5, 9000]}, after: {id: ann, roles: %s}}
rules:
  modify_subject: `, after)
}

const threeDeep = "exists(x in role, exists(y in role, exists(z in role, s'.roles == s.roles + {x, y} - {z})))"

func TestNestedQuantifiersOverALargeScopeEnd(t *testing.T) {
	for after, want := range map[string]bool{"[5, 7000, 9999]": true, "[5, 9000]": true, "[5, 9000, 9001, 9002, 9003]": false, "[]": false} {
		p := mustLoadRule(t, wideChange(after), threeDeep)
		if got := cpl.Holds(p.Rules[model.ModifySubject][0].Body, frameOf(p)); got != want {
			t.Errorf("to %s: got %v", after, got)
		}
	}
}

func BenchmarkHolds(b *testing.B) {
	for name, formula := range map[string]string{
		"member":          "9000 in s.roles and 9999 not in s.roles",
		"equal":           "s'.roles == s.roles + {9999}",
		"exists true":     "exists(r in role, s'.roles == s.roles + {r})",
		"exists false":    "exists(r in role, s'.roles == s.roles - {r})",
		"3 exists, false": "exists(x in role, exists(y in role, exists(z in role, s'.roles == s.roles - {x, y, z})))",
	} {
		p := mustLoadRule(b, wideChange("[5, 9000, 9999]"), formula)
		frame := frameOf(p)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				cpl.Holds(p.Rules[model.ModifySubject][0].Body, frame)
			}
		})
	}
}

// FuzzFormula demands that whatever passes the checker can be evaluated, as can its negation.
func FuzzFormula(f *testing.F) {
	for formula := range meanings {
		f.Add(formula)
	}
	f.Add(`a && "b = s’.x' -1 ∃ {(`)
	f.Fuzz(func(t *testing.T, formula string) {
		p, err := loadRule(samplePolicy, formula)
		if err != nil || len(formula) > 200 {
			return
		}
		negated := mustLoadRule(t, samplePolicy, "not ("+formula+")")
		if cpl.Holds(p.Rules[model.ModifySubject][0].Body, frameOf(p)) == cpl.Holds(negated.Rules[model.ModifySubject][0].Body, frameOf(negated)) {
			t.Fatal("a formula agrees with its negation")
		}
	})
}

// In each of these only the value 9000 decides, and only the part shown sets it apart from the rest.
func TestQuantifiersSkipNoValueThatStandsOut(t *testing.T) {
	for _, body := range []string{
		"x in s.roles", "x in {9000}", "x == 9000", "9000 == x", "9000 in {x}", "8999 < x and x < 9001",
		"{x} <= s.roles", "s.roles & {x} != {}", "s.roles - {x} < s.roles", "not (x in s.roles iff false)",
		"size(s.roles - {x}) < 2", "0 < size(s.roles & {x})",
		"exists(y in s.roles, y == x)", "exists(y in role, y == x and y in s.roles)",
	} {
		p := mustLoadRule(t, wideChange("[5, 9000]"), "exists(x in role - {5}, "+body+")")
		if !cpl.Holds(p.Rules[model.ModifySubject][0].Body, frameOf(p)) {
			t.Errorf("no value found for %s", body)
		}
	}
}
