package report

import (
	"io"

	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/report/escape"
)

// jsonVersion changes only if a field goes or changes its meaning; fields may be added within it.
const jsonVersion = 1

type jsonReport struct {
	Version int          `json:"version"`
	Results []jsonResult `json:"results"`
	Notes   []string     `json:"notes,omitempty"`
}

type jsonResult struct {
	Check      string          `json:"check"`
	Subject    *string         `json:"subject,omitempty"`
	User       *string         `json:"user,omitempty"`
	Object     string          `json:"object"`
	Permission string          `json:"permission"`
	Verdict    verdict.Verdict `json:"verdict"`
	Expected   verdict.Verdict `json:"expected"`
	Engine     verify.Engine   `json:"engine"`
	Semantics  model.Semantics `json:"semantics"`
	Reason     string          `json:"reason,omitempty"`
	Note       string          `json:"note,omitempty"`
	*jsonAttack
	Shortest   *bool           `json:"shortest,omitempty"`
	Invariant  []string        `json:"invariant,omitzero"`
	CrossCheck *jsonCrossCheck `json:"cross_check,omitempty"`
	Suggestion *jsonSuggestion `json:"suggestion,omitempty"`
	Stats      *jsonStats      `json:"stats,omitempty"`
}

type jsonAttack struct {
	Holder     string          `json:"holder"`
	HolderUser string          `json:"holder_user"`
	GrantedBy  string          `json:"granted_by,omitempty"`
	Trace      []jsonStep      `json:"trace,omitzero"`
	Derivation *jsonDerivation `json:"derivation,omitempty"`
	Narrative  []string        `json:"narrative,omitempty"`
}

type jsonDerivation struct {
	Subject []jsonStep `json:"subject"`
	Object  []jsonLeg  `json:"object"`
}

type jsonLeg struct {
	Actor []jsonStep `json:"actor"`
	Step  jsonStep   `json:"step"`
}

type jsonCrossCheck struct {
	Engine  verify.Engine   `json:"engine"`
	Verdict verdict.Verdict `json:"verdict"`
	Reason  string          `json:"reason,omitempty"`
}

type jsonStep struct {
	Op     string              `json:"op"`
	Rule   string              `json:"rule,omitempty"`
	Actor  string              `json:"actor"`
	User   string              `json:"user"`
	Target string              `json:"target"`
	Set    map[string]string   `json:"set,omitempty"`
	Add    map[string][]string `json:"add,omitempty"`
	Remove map[string][]string `json:"remove,omitempty"`
}

func (v *Verification) writeJSON(w io.Writer) error {
	out := jsonReport{Version: jsonVersion, Results: make([]jsonResult, len(v.Results)), Notes: v.Loaded.Notes}
	for i := range v.Results {
		out.Results[i] = v.jsonResult(&v.Results[i])
	}
	return escape.WriteJSON(w, out)
}

func (v *Verification) jsonResult(r *verify.Result) jsonResult {
	q := r.Check.Query
	out := jsonResult{
		Check: r.Check.Name, Object: q.Object.Name, Permission: q.Permission.Name,
		Verdict: r.Verdict, Expected: r.Expected(), Engine: r.Engine, Semantics: r.Semantics,
		Reason: r.Reason, Note: r.Vacuous, CrossCheck: (*jsonCrossCheck)(r.CrossCheck),
		Suggestion: newJSONSuggestion(v.Suggestions[r.Check]),
	}
	if q.Subject != nil {
		out.Subject = &q.Subject.Name
	} else {
		out.User = new(userName(v.Loaded.Policy, q))
	}
	if a := newAttack(v.Loaded, q, r.Answer); a != nil {
		out.jsonAttack = a.json()
	}
	if r.Shortest != nil {
		out.Shortest = &r.Shortest.Proved
	}
	if v.Stats {
		out.Stats = statsOf(r)
	}
	if v.Explain && r.Proof != nil {
		out.Invariant = append([]string{}, v.invariant(r, true)...)
	}
	return out
}

func (a *attack) json() *jsonAttack {
	out := &jsonAttack{Holder: a.holder, HolderUser: a.holderUser, GrantedBy: a.grant.Name, Narrative: a.narrative}
	if !a.decoupled {
		out.Trace = jsonSteps(a.steps)
		return out
	}
	out.Derivation = &jsonDerivation{Subject: jsonSteps(a.steps), Object: make([]jsonLeg, len(a.legs))}
	for i, leg := range a.legs {
		steps, last := jsonSteps(leg), len(leg)-1
		out.Derivation.Object[i] = jsonLeg{steps[:last], steps[last]}
	}
	return out
}

// jsonSteps never returns nil, so that an attack of no steps is written as [].
func jsonSteps(steps []step) []jsonStep {
	out := make([]jsonStep, len(steps))
	for i, s := range steps {
		out[i] = jsonStep{
			Op: s.Op.String(), Rule: s.Rule.Name, Actor: s.Actor, User: s.user, Target: s.Target,
			Set: map[string]string{}, Add: map[string][]string{}, Remove: map[string][]string{},
		}
		for _, c := range s.Changes {
			if !c.Attr.IsSet {
				out[i].Set[c.Attr.Name] = c.Attr.Scope.Text(c.Atom)
			}
			if len(c.Add) > 0 {
				out[i].Add[c.Attr.Name] = valuesOf(c.Attr, c.Add)
			}
			if len(c.Remove) > 0 {
				out[i].Remove[c.Attr.Name] = valuesOf(c.Attr, c.Remove)
			}
		}
	}
	return out
}
