package certificate

import (
	"encoding/json"
	"io"
	"strconv"

	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/evidence/obligation"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// Claim is a check with its answer.
type Claim struct {
	Check     *model.Check
	Semantics model.Semantics
	Answer    verdict.Answer
}

// HasEvidence tells whether a certificate can cover the claim: it takes a proof or a real trace.
func (c Claim) HasEvidence() bool { return c.Answer.Proof != nil || c.Answer.Trace != nil }

// Write writes a certificate for the claims that have evidence.
func Write(w io.Writer, p *model.Policy, claims []Claim) error {
	content := fileJSON{Format: formatName, Encoding: obligation.Encoding, Claims: []claimJSON{}}
	for _, claim := range claims {
		if claim.HasEvidence() {
			content.Claims = append(content.Claims, writeClaim(p, claim))
		}
	}
	content.Version = content.lowestVersion()
	data, err := json.Marshal(content)
	if err != nil {
		return err
	}
	data = append(data, '\n')
	if err := checkSize(data); err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}

func writeClaim(p *model.Policy, claim Claim) claimJSON {
	q := claim.Check.Query
	out := claimJSON{
		Check: claim.Check.Name, Object: q.Object.Name, Permission: q.Permission.Name,
		Semantics: claim.Semantics, Verdict: claim.Answer.Verdict,
	}
	if q.Subject != nil {
		out.Subject = &q.Subject.Name
	} else {
		out.User = new(p.UId.Text(q.SoleID()))
	}
	if proof := claim.Answer.Proof; proof != nil {
		out.Invariant = writeInvariant(&proof.Invariant)
		out.Proofs = &proofsJSON{string(proof.Initiation), string(proof.Consecution), string(proof.Safety)}
		return out
	}
	out.Attack = &attackJSON{Holder: claim.Answer.Trace.Holder, Trace: mapped(claim.Answer.Trace.Steps, writeStep)}
	return out
}

// mapped never returns nil, so that an empty list is written as [].
func mapped[From, To any](items []From, convert func(From) To) []To {
	out := make([]To, len(items))
	for i, item := range items {
		out[i] = convert(item)
	}
	return out
}

func writeStep(step trace.Step) stepJSON {
	out := stepJSON{
		Op: step.Op.String(), Rule: step.Rule.Name, Actor: step.Actor, Target: step.Target,
		Set: map[string]string{}, Add: map[string][]string{}, Remove: map[string][]string{},
	}
	for _, change := range step.Changes {
		text := func(value int) string { return change.Attr.Scope.Text(value) }
		if !change.Attr.IsSet {
			out.Set[change.Attr.Name] = text(change.Atom)
		}
		if len(change.Add) > 0 {
			out.Add[change.Attr.Name] = mapped(change.Add, text)
		}
		if len(change.Remove) > 0 {
			out.Remove[change.Attr.Name] = mapped(change.Remove, text)
		}
	}
	return out
}

func entityName(e *model.Entity) string { return e.Name }

// componentName is the "of" of a fact.
func componentName(abstraction system.Abstraction, component system.Component) string {
	switch component.Kind {
	case system.HolderComponent:
		return "holder"
	case system.TrackedComponent:
		return "subject " + abstraction.Tracked[component.Index].Name
	case system.PoolComponent:
		return "pool " + strconv.Itoa(component.Index+1)
	case system.ObjectComponent:
	}
	return "object"
}

func writeInvariant(inv *invariant.Invariant) *invariantJSON {
	var writeFact func(invariant.Fact) factJSON
	writeFact = func(fact invariant.Fact) factJSON {
		if fact.All != nil {
			return factJSON{All: new(mapped(*fact.All, writeFact)), Not: fact.Negated}
		}
		out := factJSON{Of: componentName(inv.Abstraction, fact.Component), Not: fact.Negated}
		if fact.Attr != nil {
			out.Attribute, out.Value = fact.Attr.Name, fact.Attr.Scope.Text(fact.Value)
		}
		return out
	}
	writeCondition := func(c invariant.Condition) conditionJSON {
		out := conditionJSON{factJSON: factJSON{Not: c.Negated}}
		switch above := c.Above; {
		case c.IsFact():
			out.factJSON = writeFact(c.Fact())
		case above == nil:
			out.AtLeast, out.Facts = &c.AtLeast, mapped(c.Facts, writeFact)
			out.Minus = append(out.Minus, mapped(c.Minus, writeFact)...)
		default:
			out.Of, out.Attribute = componentName(inv.Abstraction, above.Left.Component), above.Left.Attr.Name
			out.Above = &boundJSON{Value: above.Left.Attr.Scope.Text(int(above.Gap))}
			if right := above.Right; right.Attr != nil {
				out.Above = &boundJSON{Of: componentName(inv.Abstraction, right.Component), Attribute: right.Attr.Name, Plus: above.Gap}
			}
		}
		return out
	}
	out := &invariantJSON{
		Tracked: mapped(inv.Abstraction.Tracked, entityName),
		Pools: mapped(inv.Abstraction.Pools, func(pool system.Pool) poolJSON {
			return poolJSON{mapped(pool.Users, entityName), mapped(pool.Subjects, entityName)}
		}),
		Never: mapped(inv.Lemmas, func(lemma invariant.Lemma) []conditionJSON { return mapped(lemma, writeCondition) }),
	}
	for _, scope := range inv.Abstraction.Numbers {
		out.Numbers = append(out.Numbers, scope.Name)
	}
	return out
}
