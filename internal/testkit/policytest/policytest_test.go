package policytest

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/policy/model"
)

func TestGeneratorsAreValidReproducibleAndCoverCPL(t *testing.T) {
	for name, generate := range map[string]func(uint64) []byte{"Random": Random, "RandomFormulaPolicy": RandomFormulaPolicy} {
		var all []byte
		for seed := range uint64(500) {
			text := generate(seed)
			if len(Load(t, text).Checks) == 0 || !bytes.Equal(text, generate(seed)) {
				t.Fatalf("%s(%d) has no checks, or differs from call to call", name, seed)
			}
			all = append(all, text...)
		}
		for _, syntax := range []string{
			" iff ", " implies ", " or ", "not (", " not in ", "exists(x2", "forall(x2", "size(s'.", "only(o.", " & ", " > ", " != ",
			"{s'.", "true", "false", `\"`, "⊈", "∪", "¬", `"define"`, `"order"`, `"chain"`, `"range"`, `"create_object"`,
		} {
			if !bytes.Contains(all, []byte(syntax)) {
				t.Errorf("%s never writes %s", name, syntax)
			}
		}
	}
}

func TestRandomStatesMakeRulesComeOutBothWays(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(100) {
		p, random := Load(t, RandomFormulaPolicy(seed)), rand.New(rand.NewPCG(seed, 0))
		for _, rule := range p.Rules[model.ModifyObject] {
			object := RandomState(random, p.ObjectAttrs)
			outcomes[cpl.Holds(rule.Body, &cpl.Frame{
				model.Subject: RandomState(random, p.SubjectAttrs), model.Object: object, model.NextObject: NearbyState(random, p.ObjectAttrs, object),
			})]++
		}
	}
	if outcomes[true]*5 < outcomes[false] || outcomes[false]*5 < outcomes[true] {
		t.Errorf("lopsided outcomes: %v", outcomes)
	}
}

func TestPoliciesWithNumbersLoad(t *testing.T) {
	wide := 0
	for seed := range uint64(40) {
		for _, generate := range []func(uint64) []byte{RandomNumbers, RandomWideNumbers, RandomNumberFormulaPolicy} {
			if slices.ContainsFunc(Load(t, generate(seed)).Scopes, (*model.Scope).IsWide) {
				wide++
			}
		}
	}
	if wide < 50 || wide > 80 {
		t.Errorf("%d policies have a wide range", wide)
	}
}
