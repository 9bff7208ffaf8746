package minimize

import (
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Work is counted in units of very roughly a nanosecond. The estimates need only be in proportion.
const (
	nodeCost   = 15  // evaluating one node of a formula
	stepCost   = 300 // checking and applying a step, apart from its changes and its rule
	memberCost = 10  // adding or removing one member of a set
)

// longestNamingLiteral is the most constants of a set literal that count as named by a rule. A
// longer literal is a domain to choose from rather than a list of values that the rule needs.
const longestNamingLiteral = 16

// setCost is the cost of one operation on a set, which has a word for every 64 values.
func setCost(scope *model.Scope) int {
	if scope.IsWide() { // it has single values only
		return nodeCost
	}
	return nodeCost + scope.Len()/64
}

func applyCost(step *trace.Step) int {
	cost := stepCost
	for _, c := range step.Changes {
		cost += 2*setCost(c.Attr.Scope) + memberCost*(len(c.Add)+len(c.Remove))
	}
	return cost
}

type scopeValue struct {
	scope *model.Scope
	value int
}

// profile is what minimization needs to know about a rule.
type profile struct {
	cost  int          // of one evaluation
	named []scopeValue // the values that it mentions
}

// profileOf profiles a rule when it is first needed. An attack may use few of very many.
func (m *minimizer) profileOf(rule *model.Rule) *profile {
	if m.profiles[rule] == nil {
		m.profiles[rule] = &profile{}
		model.Walk(m.profiles[rule].count, rule.Body)
	}
	return m.profiles[rule]
}

func (m *minimizer) costOf(rules []*model.Rule) (total int) {
	for _, rule := range rules {
		total += m.profileOf(rule).cost
	}
	return total
}

// scanCost is the cost of trying every rule of an operation.
func (m *minimizer) scanCost(op model.Op) int {
	if m.scanCosts[op] == 0 {
		m.scanCosts[op] = m.costOf(m.Policy.Rules[op])
	}
	return m.scanCosts[op]
}

// count adds one node of a rule, and tells whether its operands count as well.
func (p *profile) count(n model.Node, scope *model.Scope) bool {
	switch n := n.(type) {
	case *model.Constant:
		p.named = append(p.named, scopeValue{scope, n.Value})
	case *model.Member:
		// Looking one value up does not depend on the size of the set.
		p.cost += nodeCost
		p.count(n.Elem, n.Scope)
		return false
	case *model.Quantifier:
		p.cost += nodeCost + n.Var.Scope.Len()
	case model.Formula:
		p.cost += nodeCost
	case *model.SetLiteral:
		p.cost += setCost(scope)
		if len(n.Constants) <= longestNamingLiteral {
			for _, value := range n.Constants {
				p.named = append(p.named, scopeValue{scope, value})
			}
		}
	case model.SetTerm:
		p.cost += setCost(scope)
	}
	return true
}
