package certificate_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/internal/evidence/certificate"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

func TestLemmasAboutQuantities(t *testing.T) {
	text, err := os.ReadFile(policytest.RepoFile("testdata/released/v1/quantities.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	p := policytest.Load(t, text)
	forEachItem := func(fact string) string {
		var facts []string
		for item := range 30 {
			facts = append(facts, strings.ReplaceAll(fact, "ITEM", fmt.Sprint(item+1)))
		}
		return "[" + strings.Join(facts, ",") + "]"
	}
	const granted, asked = `{"of":"object","attribute":"granted","value":"ITEM"}`, `{"of":"object","attribute":"asked","value":"ITEM"}`
	short := strings.NewReplacer(
		"SPENT", `"of":"object","attribute":"spent"`, "BUDGET", `"of":"object","attribute":"budget"`, "LIMIT", `"of":"pool 1","attribute":"limit"`,
		"GRANTED", forEachItem(granted), "UNASKED", forEachItem(`{"all":[`+granted+","+strings.Replace(asked, "}", `,"not":true}`, 1)+"]}"), "ASKED", forEachItem(asked))
	const within, capped = `[{SPENT,"above":{BUDGET}}]`, `[{BUDGET,"above":{"value":"5000000000"}}],[{LIMIT,"above":{"value":"5000000000"}}]`
	for _, c := range []struct{ check, lemmas, refusal string }{
		{"overspent", within, ""},
		{"overspent", `[{SPENT,"above":{BUDGET,"plus":"1"}}]`, "safety"},
		{"overspent", within + `,[{BUDGET,"above":{SPENT,"plus":"4"}}]`, "initiation"},
		{"overspent", within + `,[{BUDGET,"above":{SPENT,"plus":"5"}}]`, "consecution"},
		{"overspent", within + `,[{BUDGET,"above":{"value":"-1"},"not":true}],[{SPENT,"value":"7"}]`, ""},
		{"lavish", within + "," + capped, ""},
		{"large", within + "," + capped, "safety"},
		{"large", within + "," + strings.ReplaceAll(capped, "5000000000", "4999999999"), "consecution"},
		{"surplus", `[{"at_least":1,"facts":GRANTED,"minus":ASKED}]`, ""},
		{"surplus", `[{"at_least":0,"facts":ASKED,"minus":GRANTED,"not":true}]`, ""},
		{"surplus", `[{"at_least":2,"facts":GRANTED,"minus":ASKED}]`, "consecution|safety"},
		{"surplus", `[{"at_least":-30,"facts":GRANTED,"minus":ASKED}]`, "asks for -30"},
		{"unasked", `[{"at_least":4,"facts":UNASKED}]`, ""},
		{"unasked", `[{"at_least":3,"facts":UNASKED}]`, "consecution"},
		{"lavish", `[{SPENT,"above":{"value":"-6"}}]`, `"-6"`},
		{"lavish", `[{SPENT,"above":{BUDGET,"value":"1"}}]`, "both a value and an attribute"},
		{"lavish", `[{SPENT,"above":{"of":"object","attribute":"asked"}}]`, "different scopes"},
		{"lavish", `[{"of":"object","attribute":"asked","above":{"value":"1"}}]`, "not a number"},
		{"lavish", `[{"at_least":1,"facts":ASKED,"above":{BUDGET}}]`, "both a fact and a count"},
		{"lavish", `[{SPENT,"all":[]}]`, "both plain and a conjunction"},
	} {
		file := fmt.Sprintf(`{"format":"abacsym-certificate","version":2,"encoding":2,"claims":[{"check":%q,"user":"ann","object":"order",
			"permission":%[1]q,"semantics":"exact","verdict":"SAFE","proofs":{"initiation":"","consecution":"","safety":""},
			"invariant":{"tracked":[],"pools":[{"users":["ann","bob"],"subjects":[]}],"never":[%s]}}]}`, c.check, short.Replace(c.lemmas))
		o := reproving
		o.Only = []string{c.check}
		got := check(t, p, []byte(file), o)[0]
		if (got.Status == certificate.Confirmed) != (c.refusal == "") || !regexp.MustCompile(c.refusal).MatchString(got.Reason) {
			t.Errorf("%s by %s is %s: %s", c.check, c.lemmas, got.Status, got.Reason)
		}
		_, err := certificate.Read("old", strings.NewReader(strings.Replace(file, `"version":2`, `"version":1`, 1)))
		if err == nil || !strings.Contains(err.Error(), "version 1 lacks") {
			t.Errorf("%s in version 1: %v", c.lemmas, err)
		}
	}
}

func TestAScopeIsANumberOnlyOnce(t *testing.T) {
	text, err := os.ReadFile(policytest.RepoFile("testdata/released/v1/quantities.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	p := policytest.Load(t, text)
	for numbers, refusal := range map[string]string{`["amount","amount"]`: "twice", `["item"]`: "cannot be kept as numbers", `["cost"]`: "cost"} {
		forged := strings.ReplaceAll(string(certify(t, p, model.Exact)), `"numbers":["amount"]`, `"numbers":`+numbers)
		if got := check(t, p, []byte(forged), asStored)[0]; got.Status != certificate.Refused || !strings.Contains(got.Reason, refusal) {
			t.Errorf("with the numbers %s it is %s: %s", numbers, got.Status, got.Reason)
		}
	}
}
