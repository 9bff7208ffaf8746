package load

import (
	"encoding/json"
	"fmt"

	"github.com/abacsym/abacsym/internal/frontend/preset"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// A schema is the part of JSON Schema that describing a policy takes.
type schema struct {
	Dialect     string             `json:"$schema,omitempty"`
	Title       string             `json:"title,omitempty"`
	Description string             `json:"description,omitempty"`
	Ref         string             `json:"$ref,omitempty"`
	Type        []string           `json:"type,omitempty"`
	Enum        []json.RawMessage  `json:"enum,omitempty"`
	Pattern     string             `json:"pattern,omitempty"`
	Items       *schema            `json:"items,omitempty"`
	MinItems    int                `json:"minItems,omitempty"`
	MaxItems    int                `json:"maxItems,omitempty"`
	Properties  map[string]*schema `json:"properties,omitempty"`
	Required    []string           `json:"required,omitempty"`
	Patterns    map[string]*schema `json:"patternProperties,omitempty"`
	Additional  *bool              `json:"additionalProperties,omitempty"`
	AnyOf       []*schema          `json:"anyOf,omitempty"`
	OneOf       []*schema          `json:"oneOf,omitempty"`
	Definitions map[string]*schema `json:"definitions,omitempty"`
}

func (s schema) about(description string) *schema {
	s.Description = description
	return &s
}

func ofType(types ...string) *schema   { return &schema{Type: types} }
func reference(name string) *schema    { return &schema{Ref: "#/definitions/" + name} }
func anyOf(choices ...*schema) *schema { return &schema{AnyOf: choices} }
func listOf(item *schema) *schema      { return &schema{Type: []string{"array", "null"}, Items: item} }

func pairOf(item *schema) *schema {
	return &schema{Type: []string{"array"}, Items: item, MinItems: 2, MaxItems: 2}
}

func mapOf(value *schema) *schema {
	return &schema{Type: []string{"object", "null"}, Patterns: map[string]*schema{`[\s\S]`: value}, Additional: new(false)}
}

// record is a map with fixed keys. It may be left empty unless some key is required.
func record(properties map[string]*schema, required ...string) *schema {
	s := &schema{Type: []string{"object"}, Properties: properties, Required: required, Additional: new(false)}
	if len(required) == 0 {
		s.Type = append(s.Type, "null")
	}
	return s
}

func oneWordOf(words []string) *schema {
	s := &schema{}
	for _, word := range words {
		s.Enum = append(s.Enum, fmt.Appendf(nil, "%q", word))
	}
	return s
}

var operationHelp = [model.OpCount]string{
	model.CreateSubject: "When user u may create subject s.",
	model.ModifySubject: "When user u may change its subject from s to s'.",
	model.CreateObject:  "When subject s may create object o.",
	model.ModifyObject:  "When subject s may change an object from o to o'.",
}

// Schema returns the JSON Schema of policy files, which gives editors completion. It covers the
// shape of a file; names and formulas are checked only by loading it.
func Schema() ([]byte, error) {
	text, rule, entities := reference("text"), anyOf(reference("rule")), mapOf(reference("entity"))
	attributes := mapOf(text.about("SCOPE for one value, or set of SCOPE for a subset."))
	rules := map[string]*schema{}
	for op := range model.OpCount {
		rules[op.String()] = rule.about(operationHelp[op])
	}
	policy := record(map[string]*schema{
		"version": {Description: "The version of the format.", Enum: []json.RawMessage{fmt.Append(nil, formatVersion), fmt.Appendf(nil, `"%d"`, formatVersion)}},
		"preset":  anyOf(oneWordOf(preset.Names), ofType("null")).about("Ready-made attributes, rules and permissions to build on."),
		"include": anyOf(listOf(ofType("string")), ofType("string")).about("Files to build on, relative to this one."),
		"scopes":  mapOf(reference("scope")).about("The finite sets that attributes take their values from."),
		"attributes": record(map[string]*schema{"user": attributes, "subject": attributes, "object": attributes}).
			about("The attributes of each kind of entity. Users and subjects also have id."),
		"define":      mapOf(text).about("Named formulas and terms."),
		"rules":       record(rules).about("What may change. An operation with no rule is never allowed."),
		"permissions": mapOf(rule).about("When subject s holds each permission on object o."),
		"users":       entities.about("The users, which never change."),
		"subjects":    entities.about("The subjects at the start. Each names its creator in id."),
		"objects":     entities.about("The objects at the start."),
		"checks":      mapOf(reference("check")).about("Questions of whether a permission can ever be held."),
	}, "version")
	policy.Dialect, policy.Title, policy.Definitions = "http://json-schema.org/draft-07/schema#", "abacsym policy", definitions()
	data, err := json.MarshalIndent(policy, "", "  ")
	return append(data, '\n'), err
}

func definitions() map[string]*schema {
	text := reference("text")
	values := listOf(text)
	formula := ofType("string", "boolean")
	check := record(map[string]*schema{
		"subject":    anyOf(text).about("Ask about this subject."),
		"user":       anyOf(text).about("Ask about every subject that this user has or can create."),
		"object":     text,
		"permission": text,
		"expect":     oneWordOf(expectations).about("The expected verdict; safe by default."),
	}, "object", "permission")
	check.OneOf = []*schema{{Required: []string{"subject"}}, {Required: []string{"user"}}}
	return map[string]*schema{
		"text":   ofType("string", "number", "boolean", "null"),
		"rule":   anyOf(formula, listOf(formula), mapOf(formula)).about("A formula, or a list or map of formulas of which one must hold."),
		"entity": mapOf(anyOf(text, values)).about("Attribute values. A set that is left out is empty."),
		"check":  check,
		"scope": anyOf(
			&schema{Description: "Values without an order.", Type: []string{"array"}, Items: text},
			record(map[string]*schema{"chain": values.about("Values in a total order, lowest first.")}, "chain"),
			record(map[string]*schema{
				"range": pairOf(&schema{Type: []string{"integer", "string"}, Pattern: `^-?[0-9]+$`}).about("The integers between two 64-bit ends, both included. Sets need a range of at most 4,000,000 values."),
			}, "range"),
			record(map[string]*schema{"values": values, "order": listOf(pairOf(text)).about("Pairs [lower, higher] of a partial order.")}, "values"),
		),
	}
}
