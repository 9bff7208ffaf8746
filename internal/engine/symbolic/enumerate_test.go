package symbolic

import (
	"fmt"
	"maps"
	"testing"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

// Other members nearly always win on small policies, so this takes the explicit engine's part by itself.
func TestEveryExplicitSafeBecomesAProof(t *testing.T) {
	policies := map[string]*model.Policy{}
	for i, c := range policytest.Corpus(t) {
		if i%4 == 0 || !maps.Equal(c.Exact, c.Decoupled) {
			policies[c.Name] = c.Policy
		}
		if i%8 == 0 {
			policies[fmt.Sprint("numbers ", i)] = policytest.Load(t, policytest.RandomWideNumbers(uint64(i)))
		}
	}
	goOn := func(int) bool { return true }
	apart, together := 0, 0
	for name, p := range policies {
		for i, check := range p.Checks {
			semantics := model.Exact
			if i == 1 {
				semantics = model.Decoupled
			}
			_, reachable := explicit.DecideInTurns(t.Context(), p, check.Query, semantics, 0, goOn)
			s, err := NewSearch(t.Context(), p, []model.Query{check.Query}, Options{Semantics: semantics})
			if err != nil {
				t.Fatal(err)
			}
			if reachable == nil || s.RulesOut(0) {
				continue
			}
			found := s.closeOver(t.Context(), goOn, s.views[0].encoding, 0, reachable)
			if !found.proved || found.err != nil {
				t.Fatalf("%s, %s: no invariant: %v", name, check.Name, found.err)
			}
			if _, err := s.prove(t.Context(), found.view.encoding, 0); err != nil {
				t.Fatalf("%s, %s: %v", name, check.Name, err)
			}
			if reachable.Configurations == nil {
				apart++
			} else {
				together++
			}
		}
	}
	if apart < 20 || together < 3 {
		t.Errorf("%d proofs came from independent sets, and %d from configurations", apart, together)
	}
}
