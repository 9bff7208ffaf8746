package casting_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/engine/casting"
	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/engine/pooling"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

// office has 600 people in 200 departments. Each job is in many of them, and only the last has all.
// The highest limit is that of u419. Only u433 is high in both limit and years, and only u300 is an admin.
func office(t *testing.T, rules, read string) string {
	t.Helper()
	var users []string
	for i := range 600 {
		dept, job, limit, years := i%199, []string{"clerk", "manager", "auditor"}[i%199%3], i, 600-i
		switch {
		case i >= 597:
			dept, job = 199, []string{"clerk", "manager", "auditor"}[i-597]
		case i == 419:
			limit = 1000
		case i == 433:
			limit, years = 500, 500
		case i == 300:
			job = "admin"
		}
		users = append(users, fmt.Sprintf("u%d: {dept: d%d, job: %s, limit: %d, years: %d}", i, dept, job, limit, years))
	}
	var depts []string
	for i := range 200 {
		depts = append(depts, fmt.Sprint("d", i))
	}
	return fmt.Sprintf(`
version: 1
scopes: {dept: [%s], job: [clerk, manager, auditor, admin], number: {range: [0, 1000]}, stage: {range: [0, 3]}}
attributes:
  user: {dept: dept, job: job, limit: number, years: number}
  subject: {dept: dept, job: job, limit: number, years: number}
  object: {dept: dept, stage: stage, readers: set of UId}
rules:
  create_subject: s.dept == u.dept and s.job == u.job and s.limit <= u.limit and s.years <= u.years
  modify_object: [%s]
permissions: {read: %s}
users: {%s}
objects: {it: {dept: d0, stage: 0}}
checks: {main: {user: u0, object: it, permission: read}}`, strings.Join(depts, ", "), rules, read, strings.Join(users, ", "))
}

func TestTheFewWhoMatterComeFirst(t *testing.T) {
	for name, c := range map[string]struct {
		rules, read string
		people      []string
		values      []int
	}{
		"job and department go together": {
			`"s.job == auditor and s.dept == d199 and only(o.stage)"`, "o.stage == 1", []string{"u599"}, []int{199}},
		"all in one department": {
			`"s.job == clerk and o'.dept == s.dept and o'.stage == 1 and only(o.dept, o.stage)",
			"s.job == manager and s.dept == o.dept and o.stage == 1 and o'.stage == 2 and only(o.stage)",
			"s.job == auditor and s.dept == o.dept and o.stage == 2 and o'.stage == 3 and only(o.stage)"`,
			"o.stage == 3", []string{"u597", "u598", "u599"}, []int{199}},
		"a guard that the relaxation meets by another input": {
			`"(o'.readers & {u0, u1} == {} or s.job == admin) and only(o.readers)"`, "s.id in o.readers", []string{"u300"}, nil},
		"the highest limit":   {`"s.limit > 900 and only(o.stage)"`, "o.stage == 1", []string{"u419"}, nil},
		"high in two numbers": {`"s.limit >= 450 and s.years >= 450 and only(o.stage)"`, "o.stage == 1", []string{"u433"}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			p := policytest.Load(t, []byte(office(t, c.rules, c.read)))
			q := p.Checks[0].Query
			sys, goals, err := encode.Build(t.Context(), p, pooling.Choose(p, nil, q.Users...), q)
			if err != nil {
				t.Fatal(err)
			}
			goOn := func(int) bool { return true }
			cast := casting.Rank(p, q, sys, plan.NewGraph(sys, goals), goals[0], goOn).Best(16, goOn)
			var names []string
			for _, actor := range cast.Actors {
				names = append(names, actor.Name)
			}
			for _, person := range append(c.people, "u0") {
				if len(names) > 16 || !slices.Contains(names, person) {
					t.Errorf("the cast is %v; want at most 16, with %s", names, person)
				}
			}
			for _, value := range c.values {
				if !cast.Values.Has(value) {
					t.Errorf("the value %d is left out", value)
				}
			}
		})
	}
}
