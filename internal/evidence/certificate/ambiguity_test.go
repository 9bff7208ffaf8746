package certificate_test

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/internal/evidence/certificate"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/policy/textfile"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

// everyField has each field of the format. It can be read, though it proves nothing.
const everyField = `{"format":"abacsym-certificate","version":1,"encoding":1,"claims":[
{"check":"a","subject":"s","object":"o","permission":"p","semantics":"exact","verdict":"UNSAFE","attack":{"holder":"s","trace":[
{"op":"modify_object","rule":"r","actor":"s","target":"o","set":{"X":"v"},"add":{"X":["v"]},"remove":{"X":["v"]}}]}},
{"check":"b","user":"u","verdict":"SAFE","invariant":{"tracked":["s"],"pools":[{"users":["u"],"subjects":[]}],"never":[[
{"not":true,"at_least":1,"facts":[{"of":"object","attribute":"X","value":"v","not":false}]}]]},
"proofs":{"initiation":"","consecution":"","safety":""}}]}`

func wantAmbiguous(t *testing.T, text string, offset int, problem string) {
	t.Helper()
	line, column := 1+strings.Count(text[:offset], "\n"), offset-strings.LastIndex(text[:offset], "\n")
	place := fmt.Sprintf("test.cert:%d:%d: ", line, column)
	_, err := read([]byte(text))
	if !errors.Is(err, certificate.ErrMalformed) || !strings.Contains(err.Error(), "readers may disagree") ||
		!strings.HasPrefix(err.Error(), place) || !strings.Contains(err.Error(), problem) {
		t.Errorf("got %v, want %s%s for %.40s", err, place, problem, text[offset:])
	}
}

func escaped(text string) (all string) {
	for _, r := range text {
		all += fmt.Sprintf(`\u%04X`, r)
	}
	return all
}

func TestEveryKeyMustBeThereOnceAndInItsOwnCase(t *testing.T) {
	keys := regexp.MustCompile(`"(\w+)":`).FindAllStringSubmatchIndex(everyField, -1)
	for _, at := range keys {
		before, key, after := everyField[:at[0]], everyField[at[2]:at[3]], everyField[at[1]:]
		if _, err := read([]byte(before + `"` + escaped(key) + `" :` + after)); err != nil {
			t.Errorf("%s in escapes, which all readers take alike: %v", key, err)
		}
		for _, first := range []string{`"` + key + `":"x",`, `"` + escaped(key) + `":[{}],`} {
			wantAmbiguous(t, before+first+everyField[at[0]:], at[0]+len(first), "is repeated")
		}
		if key == "X" {
			continue
		}
		for _, folded := range []string{
			strings.ToUpper(key), strings.ToUpper(key[:1]) + key[1:], strings.Replace(key, "k", "\u212a", 1), strings.Replace(key, "s", "\u017f", 1),
		} {
			if folded != key {
				wantAmbiguous(t, before+`"`+folded+`":`+after, at[0], "lower-case")
				wantAmbiguous(t, before+`"`+escaped(folded)+`":`+after, at[0], "lower-case")
			}
		}
	}
	if len(keys) < 35 {
		t.Errorf("only %d keys were tried", len(keys))
	}
}

func TestAKeyIsRememberedToTheEndOfItsObject(t *testing.T) {
	for _, last := range []string{`"version":99`, `"format":"other"`, `"claims":[]`} {
		wantAmbiguous(t, strings.TrimSuffix(everyField, "}")+","+last+"}", len(everyField), "is repeated")
	}
	text := strings.Replace(everyField, `"proofs"`, `"verdict":"UNSAFE","proofs"`, 1)
	wantAmbiguous(t, text, strings.LastIndex(text, `"verdict"`), `"verdict" is repeated`)
}

func TestNullIsNoValue(t *testing.T) {
	for old, replacement := range map[string]string{
		`"user":"u"`:    `"user":"u","subject":null`,
		`"proofs"`:      `"attack":null,"proofs"`,
		`"subjects":[]`: `"subjects":null`,
		`["u"]`:         `["u",null]`,
		`{"X":"v"}`:     `{"X":null}`,
		`true`:          `null`,
		`"claims":[`:    `"claims":[null,`,
		`"version":1`:   `"version":null`,
	} {
		text := string(replaced(t, []byte(everyField), old, replacement))
		wantAmbiguous(t, text, strings.Index(text, "null"), "null stands")
	}
}

func TestCharactersMustBeWhole(t *testing.T) {
	for name, whole := range map[string]bool{
		`\ud83d\ude00`: true, `\uD83D\uDE00\ud83d\ude00`: true, `\\ud800`: true, `\ufffd`: true, `null \" {: \\`: true,
		`\ud800`: false, `\uDC00`: false, `\ud800x`: false, `\ud800\n`: false, `\ude00\ud83d`: false, `\ud83d\ud83d\ude00`: false, `\\\ud800`: false,
	} {
		for _, old := range []string{`"a"`, `"X"`} {
			text := replaced(t, []byte(everyField), old, `"`+name+`"`)
			if !whole {
				wantAmbiguous(t, string(text), strings.Index(everyField, old), "broken character")
			} else if _, err := read(text); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

// A smaller file with such a byte is taken as Windows-1252, or refused as mixed.
func TestALargeFileMustBeUTF8(t *testing.T) {
	if testing.Short() {
		t.Skip("reads 64 MiB")
	}
	text := strings.Replace(everyField, `"a"`, "\"\xe9\"", 1) + strings.Repeat(" ", textfile.MaxSize)
	wantAmbiguous(t, text, strings.Index(everyField, `"a"`), "broken character")
}

func TestOtherKindsOfFileAreCalledWhatTheyAre(t *testing.T) {
	for text, want := range map[string]string{
		`{"Version":"2012-10-17","Statement":null}`: `its "format" is not`,
		`null`: `its "format" is not`,
		`{"format":"abacsym-certificate","version":99,"claims":[{"users":{"Ann":null}}]}`: "upgrade",
	} {
		if _, err := read([]byte(text)); !errors.Is(err, certificate.ErrMalformed) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestAttributesMayDifferOnlyInCaseOrBeNamedLikeFields(t *testing.T) {
	p := policytest.Load(t, []byte(`
version: 1
scopes: {v: [a, b]}
attributes: {object: {level: v, Level: v, op: v, tags: set of v, TAGS: set of v, add: set of v}}
rules: {modify_object: "true"}
permissions: {read: "o.level == b and o.Level == b and o.op == b and o.tags == {b} and o.TAGS == {b} and o.add == {b}"}
users: {ann: {}}
subjects: {me: {id: ann}}
objects: {it: {level: a, Level: a, op: a, tags: [a], TAGS: [a], add: [a]}}
checks: {main: {subject: me, object: it, permission: read}}`))
	text := certify(t, p, model.Exact)
	if !bytes.Contains(text, []byte(`"remove":{"TAGS":["a"],"add":["a"],"tags":["a"]}`)) {
		t.Fatalf("the attack is not one step: %s", text)
	}
	wantConfirmed(t, "as written", check(t, p, text, asStored))
}

func TestKeysThatDoNotBelongTogetherRefuseTheClaim(t *testing.T) {
	p := clinic(t)
	text := certify(t, p, model.Exact)
	for _, change := range [][2]string{
		{`"verdict":"SAFE"`, `"verdict":"SAFE","attack":{}`},
		{`"verdict":"UNSAFE"`, `"verdict":"UNSAFE","invariant":{}`},
		{`"verdict":"UNSAFE"`, `"verdict":"UNSAFE","proofs":{}`},
		{`"verdict":"UNSAFE"`, `"verdict":"unsafe"`},
		{`"verdict":"UNSAFE",`, ``},
		{`"user":"noor"`, `"user":"noor","subject":""`},
		{`{"of":"pool `, `{"at_least":0,"of":"pool `},
		{`{"of":"pool `, `{"facts":[],"of":"pool `},
	} {
		findings := check(t, p, replaced(t, text, change[0], change[1]), asStored)
		if !slices.ContainsFunc(findings, func(f certificate.Finding) bool { return f.Status == certificate.Refused }) {
			t.Errorf("nothing is refused with %s for %s", change[1], change[0])
		}
	}
}
