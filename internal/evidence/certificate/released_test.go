package certificate_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/internal/evidence/certificate"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/evidence/obligation"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

var update = flag.Bool("update", false, "write the certificates of today's encoding in testdata/released")

const formulasChanged = `If the formulas have changed, raise obligation.Encoding, so that stored certificates are proved again,
and add those of the new encoding: go test ./internal/evidence/certificate -run Released -update`

// released calls visit for each policy and semantics, with the name of its certificate.
func released(t *testing.T, visit func(t *testing.T, p *model.Policy, semantics model.Semantics, name string)) {
	paths, err := filepath.Glob(policytest.RepoFile("testdata/released/v1/*.*"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no policies: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			loaded, err := load.File(path, load.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for _, semantics := range bothSemantics {
				visit(t, loaded.Policy, semantics, fmt.Sprint(filepath.Base(path), ".", semantics, ".cert"))
			}
		})
	}
}

func releasedPath(encoding int, name string) string {
	return policytest.RepoFile(fmt.Sprintf("testdata/released/v1/encoding-%d/%s", encoding, name))
}

// wantAsReleased fails unless every check has the verdict that its policy expects. Only a decoupled
// certificate may leave a check out.
func wantAsReleased(t *testing.T, p *model.Policy, semantics model.Semantics, findings []certificate.Finding, advice string) {
	t.Helper()
	for i, f := range findings {
		expected := f.Status == certificate.Confirmed && (f.Verdict == verdict.Unsafe) == p.Checks[i].ExpectUnsafe
		if !expected && (f.Status != certificate.NotCovered || semantics == model.Exact) {
			t.Errorf("%s, %s: %s %s%s\n%s", f.Name, semantics, f.Status, f.Verdict, f.Reason, advice)
		}
	}
}

func TestReleasedCertificatesAreConfirmed(t *testing.T) {
	var today []byte
	released(t, func(t *testing.T, p *model.Policy, semantics model.Semantics, name string) {
		if path := releasedPath(obligation.Encoding, name); *update {
			if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, certify(t, p, semantics), 0o666)); err != nil {
				t.Fatal(err)
			}
		}
		for encoding := 1; encoding <= obligation.Encoding; encoding++ {
			text, err := os.ReadFile(releasedPath(encoding, name))
			if encoding < obligation.Encoding && errors.Is(err, os.ErrNotExist) {
				continue // the policy was added later
			} else if err != nil {
				t.Fatalf("%v\n%s", err, formulasChanged)
			}
			if encoding == obligation.Encoding {
				today = append(today, text...)
				wantAsReleased(t, p, semantics, check(t, p, text, asStored), formulasChanged)
			}
			wantAsReleased(t, p, semantics, check(t, p, text, reproving), "A stored invariant must stay provable, whatever the encoding.")
		}
	})
	for _, feature := range []string{`"of":"subject `, `"of":"pool `, `"of":"holder"`, `"of":"object"`, `"at_least"`,
		`"numbers"`, `"above"`, `"minus"`, `"all"`, `"user"`, `"set"`, `"add"`, `"remove"`, `"create_subject"`} {
		if !bytes.Contains(today, []byte(feature)) && !t.Failed() {
			t.Errorf("no released certificate has %s", feature)
		}
	}
}

// An encoder may once have had facts for what is now a constant, or a component that is now left out.
func TestLemmasAboutWhatIsNotEncodedAreEvaluated(t *testing.T) {
	p := policytest.Load(t, []byte(`
version: 1
scopes: {UId: [ann, bob, gone], role: [a, b, c], desk: [front, back]}
attributes: {subject: {roles: set of role, badges: set of role, desk: desk}}
rules:
  create_subject: s.roles == {} and s.badges == {a} and s.desk == front
  modify_subject: exists(r in s.badges, s'.roles == s.roles + {r}) and only(s.roles)
permissions: {read: b in s.roles}
users: {ann: {}, bob: {}}
subjects: {me: {id: ann, badges: [c], desk: back}, idle: {id: bob, badges: [b], desk: back}}
objects: {it: {}}
checks: {main: {user: ann, object: it, permission: read}}`))
	claims := decide(t, p, model.Exact)
	claims[0].Answer.Proof = &invariant.Proof{Invariant: invariant.Invariant{
		Abstraction: system.Abstraction{Tracked: p.Subjects, Pools: []system.Pool{{Users: p.Users[:1]}, {Users: p.Users[1:]}}},
	}}
	empty := write(t, p, claims)
	facts := strings.NewReplacer(
		"<", `{"of":"`, ">", `"}`, "!", `","not":true}`, ".", `","attribute":"`, "=", `","value":"`, "@", "subject ", "#", "pool ")
	const needed = "[<@me.roles=b>],[<#1.roles=b>]"
	for lemmas, want := range map[string]certificate.Status{
		needed: certificate.Confirmed,
		"[<@me.roles=b>,<@me.desk=back>,<@me.badges=b!],[<#1.roles=b>,<#1>,<#1.desk=front>]": certificate.Confirmed,
		needed + ",[<@me.badges=b>],[<@me.id=ann!],[<#1.id=gone>],[<#1.badges=a>,<#1!]":      certificate.Confirmed,
		needed + ",[<@idle.roles=a>],[<@idle.desk=front>],[<#2.roles=b>],[<#2.desk=front!]":  certificate.Confirmed,
		needed + `,[{"at_least":2,"facts":[<@me.badges=c>,<@me.badges=a>,<@me.roles=a>]}]`:   certificate.Confirmed,
		needed + `,[{"at_least":2,"facts":[<@me.badges=c>,<@me.badges=a>,<@me.roles=c>]}]`:   certificate.Refused,
		needed + ",[<@me.desk=back>]":                     certificate.Refused,
		needed + ",[<#1.badges=a>]":                       certificate.Refused,
		"[<@me.roles=b>,<@me.desk=front>],[<#1.roles=b>]": certificate.Refused,
		"[<@me.roles=b>],[<#1.roles=b>,<#2.roles=b!]":     certificate.Refused,
	} {
		text := replaced(t, empty, `"never":[]`, `"never":[`+facts.Replace(lemmas)+"]")
		if got := check(t, p, text, reproving)[0]; got.Status != want {
			t.Errorf("%s is %s: %s", lemmas, got.Status, got.Reason)
		}
	}
}
