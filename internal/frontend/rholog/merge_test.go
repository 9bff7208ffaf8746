package rholog_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/frontend/frontendtest"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

// The answers of this type depend on which ids there are, and on which of them are users.
const teamType = `DeclareCfgType["Team", {"UA" -> {"id", "rank"}, "SA" -> {"id", "rank"}, "OA" -> {"id", "seen by"},
  "Scope" -> {"rank" -> ["level", "Elem"], "seen by" -> ["UId", "Subset"]},
  "Rules" -> {"create_subject" -> "s.rank < u.rank", "modify_subject" -> "s'.rank <= u.rank",
    "modify_object" -> "forall(x in level, x <= s.rank) and o'.id == o.id or o'.id == s.id and only(o.id)"},
  "Permissions" -> {"read" -> "size(o.\"seen by\") > 2 and s.id == o.id", "write" -> "o.\"seen by\" == UId"}}]
`

// randomConfiguration draws its users from a few names, so that configurations share some of them.
func randomConfiguration(random *rand.Rand, title string) string {
	ids := []string{"u1", "u2", "u3", "u4"}
	random.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
	ids = ids[:2+random.IntN(2)]
	ranges := map[string][]string{"UId": ids, "level": []string{"2", "1", "10"}[:2+random.IntN(2)], "roleId": {"a", "b"}}
	one := func(name, scope string) string {
		return fmt.Sprintf(`"%s"[%s]`, name, ranges[scope][random.IntN(len(ranges[scope]))])
	}
	some := func(name, scope string) string {
		from := random.IntN(len(ranges[scope]) + 1)
		return fmt.Sprintf(`"%s"[{%s}]`, name, strings.Join(ranges[scope][from:min(from+2, len(ranges[scope]))], ", "))
	}
	typeName := []string{"DAC", "MAC", "RBAC", "Team"}[random.IntN(4)]
	person := func() string {
		return map[string]string{
			"MAC": ", " + one("clearance", "level"), "RBAC": ", " + some("role", "roleId"), "Team": ", " + one("rank", "level"),
		}[typeName]
	}
	object := func() string {
		return "O[" + map[string]string{
			"DAC":  one("id", "UId") + ", " + some("r", "UId") + ", " + some("w", "UId"),
			"MAC":  one("sensitivity", "level"),
			"RBAC": some("rrole", "roleId") + ", " + some("wrole", "roleId"),
			"Team": one("id", "UId") + ", " + some("seen by", "UId"),
		}[typeName] + "]"
	}
	var users []string
	for _, id := range ids[:1+random.IntN(len(ids))] {
		users = append(users, fmt.Sprintf(`%s -> U["id"[%s]%s]`, id, id, person()))
	}
	return fmt.Sprintf(`DeclareConfiguration["%s", {"CfgType" -> %s, "Users" -> {%s},
  "Range" -> {"UId" -> {%s}, "level" -> {%s}, "roleId" -> {a, b}},
  "Subjects" -> {S[%s%s]}, "Objects" -> {%s, %s}}]`+"\n",
		title, typeName, strings.Join(users, ", "), strings.Join(ids, ", "), strings.Join(ranges["level"], ", "),
		one("id", "UId"), person(), object(), object())
}

// answers decides every question about the objects whose names have the prefix. It leaves out the
// safe ones, so that policies with different users can be compared.
func answers(t *testing.T, p *model.Policy, prefix string) map[string]bool {
	askers := map[string]model.Query{}
	for id, name := range p.UId.Texts() {
		askers["user "+name] = model.Query{Users: []int{id}}
	}
	for _, s := range p.Subjects {
		askers["subject "+strings.TrimPrefix(s.Name, prefix)] = model.Query{Subject: s}
	}
	unsafe := map[string]bool{}
	for _, o := range p.Objects {
		object, ok := strings.CutPrefix(o.Name, prefix)
		if !ok {
			continue
		}
		for asker, q := range askers {
			for _, permission := range p.Permissions {
				q.Object, q.Permission = o, permission
				if frontendtest.Decide(t, p, q).Verdict == verdict.Unsafe {
					unsafe[asker+" "+permission.Name+" "+object] = true
				}
			}
		}
	}
	return unsafe
}

// Alone, DAC, MAC and RBAC use the loader's presets, so this also keeps the importer's copy of their
// rules in step.
func TestMergingKeepsEveryAnswer(t *testing.T) {
	unsafe := 0
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 2))
		titles := []string{"a-b", "a_b", "Configuration"}[:2+seed%2]
		var parts []string
		for _, title := range titles {
			parts = append(parts, randomConfiguration(random, title))
		}
		text := teamType + strings.Join(parts, "")
		merged := frontendtest.BothWays(t, "wl", text)[seed/2%2]
		for i, title := range titles {
			want := answers(t, frontendtest.Load(t, "wl", teamType+parts[i]).Policy, "")
			if got := answers(t, merged, title+"."); fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("%s merged: %v\nalone: %v\n%s", title, got, want, text)
			}
			unsafe += len(want)
		}
	}
	if unsafe < 500 {
		t.Errorf("only %d answers are UNSAFE", unsafe)
	}
}

// No answer depends on the creation of objects, so its guards are tested on their own.
func TestNewObjectsStayInTheirConfiguration(t *testing.T) {
	p := frontendtest.Load(t, "wl", frontendtest.Text(t, policytest.RepoFile("examples/rholog.wl"))).Policy
	for _, c := range []struct{ subject, like, want string }{
		{"DAC-Cfg01.s1", "DAC-Cfg01.o1", "DAC-Cfg01"},
		{"DAC-Cfg01.s2", "DAC-Cfg01.o1", ""},
		{"MAC-Cfg01.s1", "MAC-Cfg01.o2", "MAC-Cfg01"},
		{"MAC-Cfg01.s1", "MAC-Cfg01.o1", ""},
		{"MAC-Cfg01.s1", "DAC-Cfg01.o1", ""},
	} {
		got := ""
		if rule := cpl.FirstHolding(p.Rules[model.CreateObject], &cpl.Frame{
			model.Subject: policytest.Named(t, p.Subjects, c.subject).State,
			model.Object:  policytest.Named(t, p.Objects, c.like).State,
		}); rule != nil {
			got = rule.Name
		}
		if got != c.want {
			t.Errorf("%s creates a copy of %s by %q, want %q", c.subject, c.like, got, c.want)
		}
	}
}
