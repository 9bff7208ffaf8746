package encode

import (
	"context"
	"maps"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Formula adds a formula to a circuit. For each attribute of each party that the formula sees,
// states maps a value to the literal which says that the attribute has it. Values left out are false.
// For a scope among numbers, or a wide one, it maps the place of each bit to that bit.
// The result means something only where each atomic attribute has one value, and s' has the id of s.
func Formula(
	ctx context.Context, c *circuit.Circuit, p *model.Policy, numbers []*model.Scope, f model.Formula, states [model.PartyCount][]map[int]circuit.Lit,
) (circuit.Lit, error) {
	// Without rules, which the encoder would otherwise go through for every formula.
	e := newEncoder(ctx, maxWork, &model.Policy{SubjectAttrs: p.SubjectAttrs, ObjectAttrs: p.ObjectAttrs}, system.Abstraction{Numbers: numbers})
	e.c = c
	var values [model.PartyCount][]vector
	for party, state := range states {
		for i, lits := range state {
			entries := mapped(slices.Sorted(maps.Keys(lits)), func(value int) entry { return entry{value, lits[value]} })
			values[party] = append(values[party], e.listed(e.sizeOf(p.AttrsOf(model.Party(party).Kind())[i].Scope), entries))
		}
	}
	// An only(…) is about the entity that the formula sees twice.
	changing := model.ObjectKind
	if states[model.NextSubject] != nil {
		changing = model.SubjectKind
	}
	e.frame = newFrame(newUsage(noParty, p.DeclaredAttrsOf(changing), nil), values)
	lit := e.formula(f, nil)
	e.check()
	return lit, e.err
}
