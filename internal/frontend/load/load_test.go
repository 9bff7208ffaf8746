package load_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/unicode/norm"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/policy/diag"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/policy/textfile/textfiletest"
)

func mustLoad(t testing.TB, name, text string) *model.Policy {
	t.Helper()
	loaded, err := load.Bytes(name, []byte(text), load.Options{})
	if err != nil {
		t.Fatalf("%.2000v", err)
	}
	return loaded.Policy
}

func samePolicy(t *testing.T, want, got *model.Policy) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.IgnoreTypes(diag.Pos{}), cmpopts.IgnoreUnexported(model.Scope{}), cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("the policies differ (-want +got):\n%s", diff)
	}
}

func checksComeOutAsExpected(t *testing.T, p *model.Policy) {
	t.Helper()
	for _, check := range p.Checks {
		want := verdict.Safe
		if check.ExpectUnsafe {
			want = verdict.Unsafe
		}
		if got := explicit.Decide(context.Background(), p, check.Query, model.Exact, 0); got.Verdict != want {
			t.Errorf("%s is %v, want %v", check.Name, got.Verdict, want)
		}
	}
}

const clean = `version: 1
scopes:
  role: [médecin, caïd]
attributes:
  subject: {roles: set of role}
permissions:
  read: médecin in s.roles
users:
  zoé: {}
subjects:
  s1: {id: zoé, roles: [caïd]}
  s2: {id: zoé, roles: [caïd]}
`

const cleanJSON = `{"version": 1, "scopes": {"role": ["médecin", "cai\u0308d"]},
	"attributes": {"user": null, "subject": {"roles": "set of role"}},
	"permissions": {"read": "m\u00e9decin in s.roles"}, "users": {"zoé": {}},
	"subjects": {"s1": {"id": "zoé", "roles": ["caïd"]}, "s2": {"id": "zoé", "roles": ["caïd"]}}}
`

func TestFilesAsPeopleSaveThem(t *testing.T) {
	replaced := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	want := mustLoad(t, "p.yaml", clean)
	for file, text := range map[string]string{"P.YML": clean, "P.JSON": cleanJSON, "-": cleanJSON, "<stdin>": clean} {
		for name, saved := range textfiletest.Saved(t, text) {
			t.Run(name, func(t *testing.T) { samePolicy(t, want, mustLoad(t, file, saved)) })
		}
	}
	for name, rewrite := range map[string]func(string) string{
		"empty sections": replaced("attributes:\n", "define:\nrules: ~\nattributes:\n  user:\n", "zoé: {}", "zoé:"),
		"markers":        replaced("version", "%YAML 1.2\n---\nversion", "s2: {id: zoé, roles: [caïd]}\n", "s2: {id: zoé, roles: [caïd]}\n---\n"),
		"tabbed comment": replaced("users:\n", "users:\n\t# people\n"),
		"alias":          replaced("s1: ", "s1: &s ", "s2: {id: zoé, roles: [caïd]}", "s2: *s"),
		"merge keys":     replaced("s1: ", "s1: &s ", "s2: {id: zoé, roles: [caïd]}", "s2: {id: zoé, <<: [{id: x}, *s, {roles: []}]}"),
	} {
		t.Run(name, func(t *testing.T) { samePolicy(t, want, mustLoad(t, "p.yaml", rewrite(clean))) })
	}
}

func TestValuesStayAsTyped(t *testing.T) {
	p := mustLoad(t, "p.yaml", "version: 1\nscopes: {v: [no, 010, 1.0, null, ~, 0x1F, 2001-01-01, true, '<<'], n: {range: [-1, 1]}}")
	q := mustLoad(t, "p.json", `{"version": 1, "scopes": {"v": [8, 1.50, 1e3, false]}}`)
	got := slices.Concat(p.Scopes[0].Texts(), p.Scopes[1].Texts(), q.Scopes[0].Texts())
	if want := "no 010 1.0 null ~ 0x1F 2001-01-01 true << -1 0 1 8 1.50 1e3 false"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

func TestDefaultUserIDsAreInNaturalOrder(t *testing.T) {
	p := mustLoad(t, "p.yaml", "version: 1\nusers: {u10: {}, v: {}, u2: {}, u02: {}, u: {}, u2a: {}}")
	if got, want := strings.Join(p.UId.Texts(), " "), "u u02 u2 u2a u10 v"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for id, user := range p.UserByID {
		if user.Name != p.UId.Text(id) {
			t.Errorf("user %d is %s", id, user.Name)
		}
	}
}

func ruleTexts(rules []*model.Rule) string {
	var texts []string
	for _, r := range rules {
		texts = append(texts, fmt.Sprintf("%s=%s@%s:%d", r.Name, r.Text, filepath.Base(r.Pos.File), r.Pos.Line))
	}
	return strings.Join(texts, "; ")
}

func TestLaterLayersReplaceEntries(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "a.yaml"), "scopes: {roleId: [r]}\npermissions: {own: true, list: [true, false]}\nrules: {create_object: {x: true}}")
	writeFile(t, filepath.Join(dir, norm.NFD.String("bé.JSON")), `{"permissions": {"own": "false"}}`)
	p := mustLoad(t, filepath.Join(dir, "p.yaml"),
		"version: 1\npreset: rbac\ninclude: [a.yaml, bé.JSON]\npermissions: {write: false}\nrules: {create_object: {y: false}}")
	got := []string{ruleTexts(p.Rules[model.CreateObject])}
	for _, permission := range p.Permissions {
		got = append(got, permission.Name+": "+norm.NFC.String(ruleTexts(permission.Rules)))
	}
	want := []string{
		"y=false@p.yaml:5",
		"read: =exists(r in s.role, r in o.rrole)@p.yaml:2",
		"write: =false@p.yaml:4",
		"own: =false@bé.JSON:1",
		"list: 1=true@a.yaml:2; 2=false@a.yaml:2",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestAnInventoryCanBeExtended(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "staff.ABAC"), `userAttrib(ann, position=clerk)
userAttrib(bob, position=boss)
resourceAttrib(memo, type=note)
rule(position [ {boss}; type [ {note}; {read}; )
`)
	checksComeOutAsExpected(t, mustLoad(t, filepath.Join(dir, "p.yaml"), `version: 1
include: [staff.ABAC]
attributes: {object: {shared: set of UId}}
rules:
  modify_object: s.id == bob and o'.shared == {ann} and only(o.shared)
permissions: {peek: s.id in o.shared}
checks:
  a: {user: ann, object: memo, permission: read}
  b: {user: ann, object: memo, permission: peek, expect: unsafe}
  c: {user: bob, object: memo, permission: peek}
  d: {subject: bob, object: memo, permission: read, expect: unsafe}
`))
}

func TestStarters(t *testing.T) {
	for _, preset := range []string{"", "dac", "mac", "rbac"} {
		text, _ := load.Starter(preset)
		p := mustLoad(t, preset+".yaml", string(text))
		checksComeOutAsExpected(t, p)
		if !slices.ContainsFunc(p.Checks, func(c *model.Check) bool { return !c.ExpectUnsafe }) {
			t.Errorf("the starter %q has no SAFE check", preset)
		}
	}
	if _, ok := load.Starter("plain"); ok {
		t.Error("a starter for a preset that does not exist")
	}
}

func TestUnreadableInput(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "empty.yaml"), "# nothing\n")
	writeFile(t, filepath.Join(dir, "huge.yaml"), "")
	if err := os.Truncate(filepath.Join(dir, "huge.yaml"), 1<<30); err != nil {
		t.Fatal(err)
	}
	writeFile(t, filepath.Join(dir, "space.yaml"), "version: 1\nusers:\n\u00a0\u00a0ann: {}")
	writeFile(t, filepath.Join(dir, "edge.yaml"), "version: 1\nscopes: {a: [b,\u00a0c]}")
	writeFile(t, filepath.Join(dir, "break.yaml"), "version: 1 # \u2028preset: dac")
	writeFile(t, filepath.Join(dir, "colon.yaml"), "version:\u00a01\nusers: {}")
	for _, c := range []struct{ file, format, want string }{
		{"absent.yaml", "", "absent.yaml: "},
		{"empty.yaml", "", "holds no policy"},
		{"empty.yaml", "xml", `unknown format "xml"`},
		{"empty.yaml", "json", "invalid JSON"},
		{"huge.yaml", "", "limit of 64 MiB"},
		{"space.yaml", "", ":3:1: this line is indented with a no-break space"},
		{"colon.yaml", "", `:1:9: YAML needs a space after ":", and this is a no-break space`},
		{"edge.yaml", "", "no-break space at its edge"},
		{"break.yaml", "", ":1:14: the control character U+2028"},
	} {
		_, err := load.File(filepath.Join(dir, c.file), load.Options{Format: c.format})
		if found := mistakesOf(t, err); len(found) != 1 || !strings.Contains(found.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.file, err, c.want)
		}
	}
}

func TestTheManualsExample(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/policy-format.md")
	if err != nil {
		t.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(manual), "```yaml")
	example, _, _ := strings.Cut(rest, "```")
	checksComeOutAsExpected(t, mustLoad(t, "p.yaml", example))
}
