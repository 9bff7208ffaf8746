package explicit

import "github.com/abacsym/abacsym/internal/policy/model"

// highestCost keeps sums and products of costs from overflowing.
const highestCost = 1 << 30

// usage is what evaluating a formula or a term takes. The cost of a set term is for one word of it.
type usage struct {
	reads [model.PartyCount]model.Set // attributes, by index
	cost  int                         // at worst
}

func (u usage) plus(other usage) usage {
	for party, attrs := range other.reads {
		if !isSubset(attrs, u.reads[party]) {
			u.reads[party] = union(u.reads[party], attrs)
		}
	}
	u.cost = int(min(int64(u.cost)+int64(other.cost), highestCost))
	return u
}

func (u usage) times(factor int) usage {
	u.cost = int(min(int64(u.cost)*int64(factor), highestCost))
	return u
}

func reading(party model.Party, attr *model.Attribute) usage {
	u := usage{cost: 1}
	u.reads[party] = model.SetOf(attr.Index)
	return u
}

// usages works out usages, once for each node that defines share.
type usages struct {
	policy *model.Policy
	known  map[model.Node]usage
}

func newUsages(p *model.Policy) *usages { return &usages{p, map[model.Node]usage{}} }

// usageOf is the sum over a node's operands, and then what the node itself adds or repeats.
func (s *usages) usageOf(n model.Node) usage {
	u, known := s.known[n]
	if known {
		return u
	}
	model.Operands(n, nil, func(operand model.Node, _ *model.Scope) { u = u.plus(s.usageOf(operand)) })
	switch n := n.(type) {
	case *model.Truth, *model.Constant, *model.Bound, *model.WholeScope:
		u.cost = 1
	case *model.AtomRef:
		u = reading(n.Party, n.Attr)
	case *model.SetRef:
		u = reading(n.Party, n.Attr)
	case *model.Not, *model.And, *model.Or, *model.Iff:
		u = u.plus(usage{cost: 2})
	case *model.SetLiteral:
		u = u.plus(usage{cost: 2 + min(len(n.Constants), wordBits)/2})
	case *model.CompareSets:
		u = u.times(scopeWords(n.Scope))
	case *model.CompareSizes:
		u = s.size(n.Left).plus(s.size(n.Right))
	case *model.Quantifier:
		u = s.usageOf(n.Body).times(n.Var.Scope.Len()).plus(s.usageOf(n.Domain).times(scopeWords(n.Var.Scope)))
	case *model.Only:
		u = s.usageOf(&model.And{Args: keptEqualities(s.policy, n)})
	}
	s.known[n] = u
	return u
}

func (s *usages) size(size model.Size) usage {
	if size.Set == nil {
		return usage{cost: 1}
	}
	return s.usageOf(size.Set).times(scopeWords(size.Scope))
}
