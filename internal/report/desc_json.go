package report

import (
	"io"
	"slices"

	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/report/escape"
)

type jsonDescendants struct {
	Version   int             `json:"version"`
	Subject   *string         `json:"subject,omitempty"`
	Object    *string         `json:"object,omitempty"`
	Engine    verify.Engine   `json:"engine"`
	Semantics model.Semantics `json:"semantics"`
	Verdict   verdict.Verdict `json:"verdict,omitempty"`
	Reason    string          `json:"reason,omitempty"`
	*jsonCounted
	Notes []string `json:"notes,omitempty"`
}

type jsonCounted struct {
	Count       string                   `json:"count"`
	Confirmed   bool                     `json:"confirmed"`
	Fixed       map[string]jsonFixed     `json:"fixed"`
	Description []string                 `json:"description"`
	Conditions  []string                 `json:"conditions"`
	Exact       bool                     `json:"conditions_exact"`
	Members     []jsonState              `json:"members,omitempty"`
	CrossCheck  *jsonDescendantsCompared `json:"cross_check,omitempty"`
}

type jsonFixed struct {
	Value  *string  `json:"value,omitempty"`
	Always []string `json:"always,omitempty"`
	Never  []string `json:"never,omitempty"`
}

// jsonState maps the name of an attribute to a string or a list of them, as a policy file does.
type jsonState map[string]any

type jsonDescendantsCompared struct {
	Engine verify.Engine `json:"engine"`
	Agrees bool          `json:"agrees,omitempty"`
	Reason string        `json:"reason,omitempty"`
}

func (d *Descendants) writeJSON(w io.Writer) error {
	out := jsonDescendants{Version: jsonVersion, Engine: d.Engine, Semantics: d.Semantics, Reason: d.Reason, Notes: d.Notes}
	if d.IsObject {
		out.Object = &d.Entity.Name
	} else {
		out.Subject = &d.Entity.Name
	}
	if d.Count == nil {
		out.Verdict = verdict.Unknown
	} else {
		out.jsonCounted = d.counted()
	}
	return escape.WriteJSON(w, out)
}

func (d *Descendants) counted() *jsonCounted {
	full := Descendants{Options: Options{Full: true}, Result: d.Result}
	out := &jsonCounted{
		Count: d.Count.String(), Confirmed: d.Confirmed, Fixed: map[string]jsonFixed{},
		Description: append([]string{}, slices.Concat(full.fixed(), full.varying())...),
		Conditions:  d.Description.Conditions(), Exact: d.Description.Exact(),
	}
	texts := func(attr *model.Attribute, values []int) []string {
		all := make([]string, len(values))
		for i, value := range values {
			all[i] = attr.Scope.Text(value)
		}
		return all
	}
	for _, a := range d.Description.Attributes {
		if value, ok := a.Fixed(); ok {
			out.Fixed[a.Name] = jsonFixed{Value: new(a.Scope.Text(value))}
		} else if len(a.Always)+len(a.Never) > 0 {
			out.Fixed[a.Name] = jsonFixed{Always: texts(a.Attribute, a.Always), Never: texts(a.Attribute, a.Never)}
		}
	}
	for _, state := range d.Members {
		member := jsonState{}
		for _, attr := range d.Attrs {
			if value := state[attr.Index]; attr.IsSet {
				member[attr.Name] = texts(attr, slices.Collect(value.Set.All()))
			} else {
				member[attr.Name] = attr.Scope.Text(value.Atom)
			}
		}
		out.Members = append(out.Members, member)
	}
	if other := d.CrossCheck; other != nil {
		out.CrossCheck = &jsonDescendantsCompared{other.Engine, other.Reason == "", other.Reason}
	}
	return out
}
