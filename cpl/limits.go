package cpl

import (
	"fmt"

	"github.com/abacsym/abacsym/internal/policy/model"
)

const (
	maxNesting    = 2_000       // parentheses, operators and defines inside one another
	maxDefineWork = 5_000_000   // roughly, the words of defines that could not be shared, in one policy
	maxExpanded   = 5_000_000   // nodes of one rule with its defines written out
	maxCases      = 500_000_000 // comparisons of one rule with its quantifiers written out
	maxChosen     = 3           // nested positive exists that need only a witness, not a copy for each value
)

var (
	tooDeep           = fmt.Sprintf("the formula is nested deeper than the limit of %d", maxNesting)
	tooMuchDefineWork = fmt.Sprintf("defines that depend on where they are used expand to more than the limit of %d terms", maxDefineWork)
)

// A measure is the size of a formula as a tree. Floats cannot wrap around, whatever the blow-up.
type measure struct {
	nodes, cases float64
	depth        int
}

func (m *measure) add(part measure) {
	m.nodes += part.nodes
	m.cases += part.cases
	m.depth = max(m.depth, part.depth+1)
}

// A stance says how a subformula is used: whether under a negation, and how many more nested
// quantifiers that amount to an exists can be encoded by choosing one witness (see maxChosen).
type stance struct {
	negated bool
	choices int
}

type measured struct {
	node   model.Node
	stance stance
}

// A meter remembers the measures of the nodes that defines share.
type meter map[measured]*measure

// share marks a node that a define gave, and that may so be met many times. The mark is an entry with
// a stance that cannot occur.
func (m meter) share(n model.Node) { m[measured{n, stance{choices: -1}}] = nil }

func (m meter) remember(key measured, compute func() measure) measure {
	if _, shared := m[measured{key.node, stance{choices: -1}}]; !shared {
		return compute()
	}
	if m[key] == nil {
		m[key] = new(compute())
	}
	return *m[key]
}

// excess says which limit a rule is past, if any.
func (m meter) excess(f model.Formula) (message, hint string) {
	switch size := m.node(f, stance{choices: maxChosen}); {
	case size.depth > 4*maxNesting: // one level of parentheses can be four of operators
		return tooDeep, ""
	case size.nodes > maxExpanded:
		return fmt.Sprintf("with its defines written out, this rule is larger than the limit of %d terms", maxExpanded), ""
	case size.cases > maxCases:
		return fmt.Sprintf("the quantifiers of this rule expand to more than the limit of %d comparisons", maxCases),
			"nest fewer quantifiers, or say it with set operators such as <= and &"
	}
	return "", ""
}

func (m meter) node(n model.Node, at stance) measure {
	return m.remember(measured{n, at}, func() measure {
		total := measure{nodes: 1}
		switch n := n.(type) {
		case *model.SetLiteral:
			return measure{nodes: float64(1 + len(n.Others))}
		case *model.Quantifier:
			total.add(m.quantifier(n, at))
		default:
			model.Operands(n, nil, func(operand model.Node, _ *model.Scope) {
				if _, isAtom := operand.(model.Atom); !isAtom {
					total.add(m.node(operand, at.within(n)))
				}
			})
		}
		if _, isFormula := n.(model.Formula); isFormula {
			total.cases = max(total.cases, 1)
		}
		return total
	})
}

// within gives the stance of the operands of n.
func (at stance) within(n model.Node) stance {
	switch n.(type) {
	case *model.Not:
		return stance{!at.negated, at.choices}
	case *model.And, *model.Or:
		return at
	}
	return stance{}
}

// quantifier counts the body once if a witness is chosen, and otherwise once for each value.
func (m meter) quantifier(q *model.Quantifier, at stance) measure {
	values := q.Var.Scope.Len()
	if literal, ok := q.Domain.(*model.SetLiteral); ok {
		values = min(values, len(literal.Constants)+len(literal.Others))
	}
	var body measure
	if q.Universal == at.negated && at.choices > 0 {
		body = m.node(q.Body, stance{at.negated, at.choices - 1})
	} else {
		body = m.node(q.Body, stance{negated: at.negated})
		body.cases *= float64(max(values, 1))
	}
	domain := m.node(q.Domain, stance{})
	body.nodes += domain.nodes
	body.depth = max(body.depth, domain.depth)
	return body
}
