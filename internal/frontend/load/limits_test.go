package load_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/internal/frontend/load"
)

const manyRoles = `version: 1
scopes: {role: {range: [0, 9999]}}
attributes: {subject: {roles: set of role}}
`

func permission(formula string) string { return "permissions:\n  read: " + formula + "\n" }

func defines(n int, each, last string) string {
	return fmt.Sprintf("define:\n%s\n  d%d: %s\n", joined(n, "  d%d: "+each, "\n"), n, last)
}

func nested(n int, opening, core string) string {
	return joined(n, opening, "") + core + strings.Repeat(")", n)
}

func TestInputPastALimitIsRefused(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"YAML nesting":   {"version: 1\nusers: " + strings.Repeat("[", 200) + strings.Repeat("]", 200), "nested deeper"},
		"YAML abyss":     {"version: 1\nusers: " + strings.Repeat("[", 100_000), "nested deeper"},
		"JSON nesting":   {`{"users": ` + strings.Repeat("[", 100_000), "nested deeper"},
		"YAML values":    {"users: [" + strings.Repeat("a,", 5_000_001) + "]", "5000000 values"},
		"aliases":        {"a0: &a0 [x]\n" + joined(40, "a%next: &a%next [*a%d, *a%d]", "\n"), "aliases expand"},
		"merged aliases": {"a0: &a0 {x: y}\n" + joined(80, "a%next: &a%next {<<: [*a%d, *a%d]}", "\n"), "aliases expand"},
		"parentheses":    {manyRoles + permission(nested(100_000, "(", "true")), "nested deeper"},
		"negations":      {manyRoles + permission(strings.Repeat("not ", 100_000)+"true"), "nested deeper"},
		"define chain":   {manyRoles + defines(10_000, "d%next", "true") + permission("d0"), "nested deeper"},
		"deep defines":   {manyRoles + defines(100, nested(100, "not (", "d%next"), "true") + permission("d0"), "nested deeper"},
		"formula bomb":   {manyRoles + defines(80, "d%next and d%next", "1 in s.roles") + permission("d0"), "defines written out"},
		"set bomb":       {manyRoles + defines(80, "d%next + d%next", "s.roles") + permission("1 in d0"), "defines written out"},
		"literal bomb":   {manyRoles + defines(80, "d%next + d%next", `"{1}"`) + permission("size(d0) == 1"), "defines written out"},
		"variable bomb": {
			manyRoles + defines(80, "exists(x in role, d%next) or exists(x in role, d%next) or"+strings.Repeat(" ", 1000)+"x == 1", "x == 1") +
				permission("exists(x in role, d0)"), "depend on where they are used",
		},
		"forall":         {manyRoles + permission(nested(3, "forall(x%d in role, ", "x0 == x2")), "quantifiers"},
		"negated exists": {manyRoles + permission("not "+nested(3, "exists(x%d in role, ", "x0 == x2")), "quantifiers"},
		"exists":         {manyRoles + permission(nested(12, "exists(x%d in role, ", "x0 == x2")), "quantifiers"},
		"small forall":   {manyRoles + permission(nested(40, "forall(x%d in {1, 2}, ", "x0 == x2")), "quantifiers"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := load.Bytes("-", []byte(c.text), load.Options{})
			if found := mistakesOf(t, err); len(found) != 1 || !strings.Contains(found.Error(), c.want) {
				t.Errorf("got %.500v, want one error with %q", err, c.want)
			}
		})
	}
}

func TestTooMuchStateIsRefused(t *testing.T) {
	text := "version: 1\nscopes: {n: {range: [1, 1000000]}}\nattributes: {user: {a: set of n}}\nusers:\n" + joined(50_000, "  u%d: {a: [1000000]}", "\n")
	_, err := load.Bytes("p.yaml", []byte(text), load.Options{})
	if found := mistakesOf(t, err); len(found) != 1 || !strings.Contains(found.Error(), "attribute values") {
		t.Errorf("got %.500v", err)
	}
}

func TestIncludeBombIsRefused(t *testing.T) {
	dir := t.TempDir()
	for i := range 60 {
		writeFile(t, filepath.Join(dir, fmt.Sprint(i, ".yaml")), fmt.Sprintf("version: 1\ninclude: [%d.yaml, %[1]d.yaml]", i+1))
	}
	writeFile(t, filepath.Join(dir, "60.yaml"), "users: {ann: {}}")
	_, err := load.File(filepath.Join(dir, "0.yaml"), load.Options{})
	if found := mistakesOf(t, err); len(found) != 1 || !strings.Contains(found.Error(), "includes more than the limit") {
		t.Errorf("got %.500v", err)
	}
}

func TestLargeRealUseLoads(t *testing.T) {
	for name, text := range map[string]string{
		"disjunction":   manyRoles + permission(strings.Repeat("1 in s.roles or ", 100_000)+"false"),
		"implications":  manyRoles + permission(strings.Repeat("1 in s.roles implies ", 100_000)+"false"),
		"union":         manyRoles + permission("1 in "+strings.Repeat("s.roles + {1} + ", 50_000)+"{}"),
		"mixed sum":     manyRoles + permission("1 in "+strings.Repeat("s.roles - {1} + ", 50_000)+"{}"),
		"parentheses":   manyRoles + permission(nested(1_000, "(false or true and ", "true")),
		"three exists":  manyRoles + "rules:\n  modify_subject: " + nested(3, "exists(x%d in role, ", "s'.roles == s.roles + {x0, x1} - {x2}"),
		"two forall":    manyRoles + permission(nested(2, "forall(x%d in s.roles, ", "x0 == x1")),
		"shared define": manyRoles + "define: {all: '{" + joined(10_000, "%d", ", ") + "}', n: size(all)}\n" + permission("\n"+joined(10_000, "    - exists(x in all, x == %d) and n > 1", "\n")),
	} {
		t.Run(name, func(t *testing.T) { mustLoad(t, "p.yaml", text) })
	}
}

func BenchmarkLoad(b *testing.B) {
	rules := joined(10_000, `"take_%d": "r%d in s.roles and r%next in u.roles and s'.roles == s.roles + {r%next}"`, ",\n")
	for name, text := range map[string]string{
		"10000 rules": `{"version": 1, "scopes": {"role": [` + joined(10_001, `"r%d"`, ", ") + `]},
			"attributes": {"user": {"roles": "set of role"}, "subject": {"roles": "set of role"}}, "rules": {"modify_subject": {` + rules + `}}}`,
		"1000000 values": `{"version": 1, "scopes": {"role": [` + joined(1_000_000, `"r%d"`, ",\n") + `]}}`,
	} {
		for _, format := range []string{"json", "yaml"} {
			b.Run(name+"/"+format, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					mustLoad(b, "p."+format, text)
				}
			})
		}
	}
}
