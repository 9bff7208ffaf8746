package certificate_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/internal/engine/symbolic"
	"github.com/abacsym/abacsym/internal/evidence/certificate"
	"github.com/abacsym/abacsym/internal/evidence/lrat"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/policy/document"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/policy/textfile/textfiletest"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
	"github.com/abacsym/abacsym/internal/testkit/workload"
)

var (
	asStored  = certificate.Options{}
	reproving = certificate.Options{Reprove: symbolic.Prove, AlwaysReprove: true}
	bothWays  = []certificate.Options{asStored, reproving}

	bothSemantics = []model.Semantics{model.Exact, model.Decoupled}
)

func decide(t testing.TB, p *model.Policy, semantics model.Semantics) (claims []certificate.Claim) {
	t.Helper()
	for _, check := range p.Checks {
		answer, err := symbolic.Decide(t.Context(), p, check.Query, symbolic.Options{Semantics: semantics, Jobs: 1})
		if err != nil {
			t.Fatal(err)
		}
		claims = append(claims, certificate.Claim{Check: check, Semantics: semantics, Answer: answer})
	}
	return claims
}

func write(t testing.TB, p *model.Policy, claims []certificate.Claim) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := certificate.Write(&text, p, claims); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func certify(t testing.TB, p *model.Policy, semantics model.Semantics) []byte {
	t.Helper()
	return write(t, p, decide(t, p, semantics))
}

func read(text []byte) (*certificate.File, error) {
	return certificate.Read("test.cert", bytes.NewReader(text))
}

func check(t testing.TB, p *model.Policy, text []byte, o certificate.Options) []certificate.Finding {
	t.Helper()
	file, err := read(text)
	if err != nil {
		t.Fatal(err)
	}
	return certificate.Check(t.Context(), p, file, o)
}

func wantConfirmed(t testing.TB, what string, findings []certificate.Finding) {
	t.Helper()
	if len(findings) == 0 {
		t.Errorf("%s: no findings", what)
	}
	for _, f := range findings {
		if f.Status != certificate.Confirmed {
			t.Errorf("%s: %s is %s: %s", what, f.Name, f.Status, f.Reason)
		}
	}
}

func family(t testing.TB, f workload.Family, n int, safe bool, seed uint64) *model.Policy {
	t.Helper()
	text, err := f.Policy(n, safe, seed)
	if err != nil {
		t.Fatal(err)
	}
	return policytest.Load(t, text)
}

func TestCorpusRoundTrips(t *testing.T) {
	for _, c := range policytest.Corpus(t) {
		for _, semantics := range bothSemantics {
			text := certify(t, c.Policy, semantics)
			for _, o := range bothWays {
				for i, got := range check(t, c.Policy, text, o) {
					asked := c.Policy.Checks[i]
					want := certificate.Finding{Name: asked.Name, Status: certificate.Confirmed, Query: got.Query, Verdict: c.Want(asked, semantics), Semantics: semantics}
					want.Reproved = o.AlwaysReprove && want.Verdict == verdict.Safe
					if want.Verdict == verdict.Unsafe && semantics == model.Decoupled {
						want = certificate.Finding{Name: asked.Name, Status: certificate.NotCovered, Reason: got.Reason}
					}
					if !reflect.DeepEqual(got, want) {
						t.Errorf("%s: got %+v, want %+v", c.Name, got, want)
					}
				}
			}
		}
	}
}

func TestWorkloadsAreConfirmedButNotForTheirTwins(t *testing.T) {
	for _, f := range workload.Families() {
		for seed, n := range []int{8, 40} {
			twins := map[bool]*model.Policy{true: family(t, f, n, true, uint64(seed)), false: family(t, f, n, false, uint64(seed))}
			for safe, p := range twins {
				text, name := certify(t, p, model.Exact), fmt.Sprint(f.Name, " ", n, " safe=", safe)
				for _, o := range bothWays {
					wantConfirmed(t, name, check(t, p, text, o))
					if got := check(t, twins[!safe], text, o)[0]; got.Status != certificate.Refused {
						t.Errorf("%s: %s for its twin", name, got.Status)
					}
				}
			}
		}
	}
}

// reversed copies a document with the keys of every map in the opposite order.
func reversed(n *document.Node) *document.Node {
	out := *n
	out.Entries = slices.Clone(n.Entries)
	for i, entry := range out.Entries {
		out.Entries[i].Value = reversed(entry.Value)
	}
	slices.Reverse(out.Entries)
	return &out
}

func TestLayoutDoesNotMatter(t *testing.T) {
	texts := map[string][]byte{}
	for _, c := range sampleOfCorpus(t) {
		texts[c.Name] = c.JSON
	}
	for seed := range uint64(60) {
		texts[fmt.Sprint("seed ", seed)] = policytest.Random(seed)
	}
	for name, text := range texts {
		loaded, err := load.Bytes("policy.json", text, load.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var yaml, indented bytes.Buffer
		if err := errors.Join(document.Write(&yaml, reversed(loaded.Document)), json.Indent(&indented, certify(t, loaded.Policy, model.Exact), "", "\t")); err != nil {
			t.Fatal(err)
		}
		commented := "# reviewed\n\n" + strings.ReplaceAll(yaml.String(), " and ", "   and  ") + "\n# the end\n"
		wantConfirmed(t, name, check(t, policytest.Load(t, []byte(commented)), append([]byte("\uFEFF"), indented.Bytes()...), asStored))
	}
}

func clinic(t testing.TB) *model.Policy {
	t.Helper()
	text, err := os.ReadFile(policytest.RepoFile("examples/clinic.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return policytest.Load(t, text)
}

func replaced(t testing.TB, text []byte, old, replacement string) []byte {
	t.Helper()
	if !bytes.Contains(text, []byte(old)) {
		t.Fatalf("there is no %s in %.2000s", old, text)
	}
	return bytes.Replace(text, []byte(old), []byte(replacement), 1)
}

func TestMalformedFiles(t *testing.T) {
	text := certify(t, clinic(t), model.Exact)
	for want, bad := range map[string][]byte{
		"the file is empty":              nil,
		"cut short":                      text[:len(text)/2],
		"cannot have '“' here":           []byte(`{“format”: 1}`),
		"byte 1:":                        []byte("version: 1"),
		`its "format" is not`:            []byte(`{"version": 1}`),
		"upgrade":                        replaced(t, text, `"version":1`, `"version":99,"new":0`),
		"from a later abacsym":           replaced(t, text, `"encoding":`, `"encoding":999`),
		"must be at least 1":             replaced(t, text, `"version":1`, `"version":0`),
		`unknown field "cnf"`:            replaced(t, text, `"safety"`, `"cnf"`),
		"cannot be a JSON number":        replaced(t, text, `"exact"`, `1`),
		"more after its end":             slices.Concat(text, text),
		`two claims about "nurses-never`: replaced(t, text, "billing-never-reads-restricted", "nurses-never-write"),
	} {
		if _, err := read(bad); !errors.Is(err, certificate.ErrMalformed) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for end := range len(bytes.TrimSpace(text)) {
		if _, err := read(text[:end]); !errors.Is(err, certificate.ErrMalformed) {
			t.Fatalf("cut after %d bytes: %v", end, err)
		}
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	p := clinic(t)
	text := certify(t, p, model.Exact)
	for want, change := range map[string][2]string{
		"about another subject":             {`"permission":"read"`, `"permission":"write"`},
		"either a subject or a user":        {`"user":"noor"`, `"user":"noor","subject":"bill-desk"`},
		`has no object "chart-18"`:          {`"chart-17"`, `"chart-18"`},
		`there is no semantics "loose"`:     {`"exact"`, `"loose"`},
		`not that for a verdict of "SAFE"`:  {`"UNSAFE"`, `"SAFE"`},
		`for a verdict of "UNSAFE"`:         {`"SAFE"`, `"UNSAFE"`},
		`no operation "delete"`:             {`"modify_object"`, `"delete"`},
		`no modify_subject rule "promote"`:  {`"activate_role"`, `"promote"`},
		`has no subject attribute "colour"`: {`"add":{`, `"add":{"colour":["red"],`},
		`has no set attribute "id"`:         {`"add":{`, `"add":{"id":["noor"],`},
		`the holder "nobody" does not`:      {`"holder":"bill-desk"`, `"holder":"nobody"`},
		`leaves out the user "noor"`:        {`"users":["noor"]`, `"users":[]`},
		`leaves out the subject "bill-desk`: {`["bill-desk"]`, `[]`},
		`places "bill-desk" twice`:          {`"tracked":[]`, `"tracked":["bill-desk"]`},
		"more pools than":                   {`"pools":[`, `"pools":[{},{},{},{},`},
		`has no component "pool 9"`:         {`"never":[`, `"never":[[{"of":"pool 9"}],`},
		`"object" names no attribute`:       {`"never":[`, `"never":[[{"of":"object"}],`},
		`no value "x" in the scope ward`:    {`"never":[`, `"never":[[{"of":"object","attribute":"ward","value":"x"}],`},
		"it is false in every state":        {`"never":[`, `"never":[[],`},
		"asks for 2 of 1 facts":             {`"never":[`, `"never":[[{"at_least":2,"facts":[{"of":"pool 1"}]}],`},
		"both a fact and a count":           {`"never":[`, `"never":[[{"of":"pool 1","at_least":1}],`},
		"safety: proof line 1":              {`"safety":"`, `"safety":"99999 0 0\n`},
	} {
		if !slices.ContainsFunc(check(t, p, replaced(t, text, change[0], change[1]), asStored), func(f certificate.Finding) bool {
			return f.Status == certificate.Refused && strings.Contains(f.Reason, want)
		}) {
			t.Errorf("nothing was refused with %q", want)
		}
	}
}

func TestCancellingConfirmsNothing(t *testing.T) {
	p := clinic(t)
	file, err := read(certify(t, p, model.Exact))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("out of time"))
	for _, f := range certificate.Check(ctx, p, file, asStored) {
		if f.Status != certificate.Unfinished || f.Reason != "out of time" {
			t.Errorf("got %+v", f)
		}
	}
}

func TestOnlyTheNamedClaimsAreChecked(t *testing.T) {
	p := clinic(t)
	text := replaced(t, certify(t, p, model.Exact), "nurses-never-write", "renamed")
	for want, only := range map[string][]string{
		"billing-never-reads-restricted confirmed, nurses-never-write not covered, renamed confirmed": nil,
		"renamed confirmed, other not covered":                                                        {"renamed", "other"},
	} {
		var got []string
		for _, f := range check(t, p, text, certificate.Options{Only: only}) {
			got = append(got, f.Name+" "+string(f.Status))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

func TestExportedObligationsAreRefutedByTheirOwnProofs(t *testing.T) {
	p := clinic(t)
	text := certify(t, p, model.Exact)
	export := func(text []byte, only ...string) ([]certificate.Obligation, error) {
		file, err := read(text)
		if err != nil {
			t.Fatal(err)
		}
		return certificate.Obligations(t.Context(), p, file, certificate.Options{Only: only})
	}
	all, err := export(text)
	if err != nil || len(all) != 3 {
		t.Fatalf("%d obligations (%v)", len(all), err)
	}
	for i, name := range []string{"initiation", "consecution", "safety"} {
		if err := lrat.Check(t.Context(), all[i].CNF, all[i].Proof); err != nil || all[i].Name != name || all[i].Check != "nurses-never-write" {
			t.Errorf("%s of %s: %v", all[i].Name, all[i].Check, err)
		}
	}
	if none, err := export(text, "billing-never-reads-restricted"); err != nil || len(none) > 0 {
		t.Errorf("an attack has %d obligations (%v)", len(none), err)
	}
	for _, change := range [][2]string{{`"user":"noor"`, `"user":"nobody"`}, {`"users":["noor"]`, `"users":[]`}} {
		if _, err := export(replaced(t, text, change[0], change[1])); err == nil {
			t.Errorf("a claim with %s is exported", change[1])
		}
	}
}

func TestFilesAreReadAsPeopleSaveThem(t *testing.T) {
	p := clinic(t)
	text := replaced(t, certify(t, p, model.Exact), "nurses-never-write", "séance")
	for way, saved := range textfiletest.Saved(t, string(text)) {
		wantConfirmed(t, way, check(t, p, []byte(saved), certificate.Options{Only: []string{"séance"}}))
	}
	if _, err := read(replaced(t, text, "billing", "\xe9")); !errors.Is(err, certificate.ErrMalformed) || !strings.Contains(err.Error(), "line 1: the file mixes") {
		t.Errorf("two encodings: got %v", err)
	}
}

func TestOddNamesAreReadAsTheyWereWritten(t *testing.T) {
	for _, name := range []string{`a\0b`, `a\uFFFDb`, `\U0001F600`, `\\ud800`, `line\n\u0303`, `<\u0327`} {
		p := policytest.Load(t, fmt.Appendf(nil, `
version: 1
permissions: {read: "false"}
users: {"%s": {}}
objects: {it: {}}
checks: {"%[1]s": {user: "%[1]s", object: it, permission: read}}`, name))
		wantConfirmed(t, name, check(t, p, certify(t, p, model.Exact), asStored))
	}
}
