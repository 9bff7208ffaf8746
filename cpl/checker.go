package cpl

import (
	"fmt"
	"maps"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/document"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// RuleKind decides which parties a formula sees.
type RuleKind string

// The kinds of rule. Those of operations are spelled as their keys in a policy file.
const (
	CreateSubject RuleKind = "create_subject"
	ModifySubject RuleKind = "modify_subject"
	CreateObject  RuleKind = "create_object"
	ModifyObject  RuleKind = "modify_object"
	Permission    RuleKind = "a permission"
)

// operation gives the row of the operation table for any kind but Permission.
func (k RuleKind) operation() (model.Op, bool) { return model.OpNamed(string(k)) }

func (k RuleKind) parties() []model.Party {
	if op, ok := k.operation(); ok {
		return op.Parties()
	}
	return model.PermissionParties
}

// Declarations are the names that formulas may use. A nil scope, a nil map of attributes, an
// attribute without a scope and a define without a value all have a mistake that is reported already.
type Declarations struct {
	Scopes                map[string]*model.Scope
	User, Subject, Object map[string]*model.Attribute
	Defines               []document.Entry
	Incomplete            bool // some scopes or defines could not be read, so an unknown word may be one of them
	// AdmitSets is told of each scope that a formula makes a set of. A message refuses that.
	AdmitSets func(*model.Scope) (message, hint string)
}

// A Checker turns the formulas of one policy into model formulas.
type Checker struct {
	declared Declarations
	scopes   []*model.Scope // those without a mistake, in order of name
	mistakes *document.Mistakes
	defines  map[string]*define
	meter    meter

	reported map[place]bool // where fail has been called
	// For trying hints; see misspelling.go.
	rules      []site         // all so far
	found      map[place]bool // every mistake, and whether it is a word that means nothing
	trialBytes int

	postponed []postponed
	depth     int
	work      int  // spent on checking defines again; see maxDefineWork
	stopped   bool // defines are past a limit, and that is reported
	anyFaulty bool // some rule had a mistake, so shared nodes may be incomplete
	faulty    bool // the current rule has a mistake, reported now or earlier
}

// A place is where in a formula a mistake starts.
type place struct {
	source *document.Node
	start  int
}

// A site is where an expression stands: in which text, in which kind of rule, under which variables.
type site struct {
	source *document.Node
	kind   RuleKind
	bound  *variable
	preset bool // the text is a preset's, which cannot know the policy's values, so a name wins over a value
}

// A variable is a quantifier's, linked to those of the quantifiers around it.
type variable struct {
	node  *model.Bound
	scope *scopeCell // nil if the domain has a mistake
	outer *variable
}

// lookUp finds the innermost variable of a name, or returns nil.
func (s site) lookUp(name string) *variable {
	v := s.bound
	for v != nil && v.node.Name != name {
		v = v.outer
	}
	return v
}

// NewChecker parses the defines. It and the Checker add all that is wrong to mistakes.
func NewChecker(declared Declarations, mistakes *document.Mistakes) *Checker {
	c := &Checker{declared: declared, mistakes: mistakes, reported: map[place]bool{}, found: map[place]bool{}, meter: meter{}}
	for _, name := range slices.Sorted(maps.Keys(declared.Scopes)) {
		if scope := declared.Scopes[name]; scope != nil {
			c.scopes = append(c.scopes, scope)
		}
	}
	c.readDefines()
	return c
}

// Rule checks the formula that is the text of source. It returns nil if that, or an
// earlier rule, has a mistake. preset marks a formula that the policy's author did not write.
func (c *Checker) Rule(kind RuleKind, source *document.Node, preset bool) model.Formula {
	s := site{source: source, kind: kind, preset: preset}
	c.rules = append(c.rules, s)
	e := c.parse(source)
	if e == nil {
		return nil
	}
	c.faulty = false
	f := c.formula(e, s)
	c.buildPostponed()
	c.anyFaulty = c.anyFaulty || c.faulty
	if c.anyFaulty {
		return nil
	}
	if message, hint := c.meter.excess(f); message != "" {
		c.mistakes.Add(source, message, hint)
		return nil
	}
	return f
}

// fail reports a mistake, unless one is known at that place: a define is checked many times.
func (c *Checker) fail(s site, at span, message, hint string) {
	if c.markFailure(s, at) {
		c.report(s.source, at, message, hint)
	}
}

// markFailure marks the rule as faulty and the place as reported, and tells whether that is new.
func (c *Checker) markFailure(s site, at span) bool {
	key := place{s.source, at.start}
	isFirst := !c.reported[key]
	c.faulty, c.reported[key] = true, true
	return isFirst
}

func (c *Checker) report(source *document.Node, at span, message, hint string) {
	c.found[place{source, at.start}] = false
	c.mistakes.AddInside(source, at.start, at.end, message, hint)
}

// quote shows an expression in a message.
func (s site) quote(e *expr) string {
	if e.kind == exprQuoted || e.kind == exprWord {
		return fmt.Sprintf("%.60q", e.text)
	}
	if e.kind == exprCompare || e.end-e.start > 60 {
		return "this"
	}
	return s.source.Text[e.start:e.end]
}

func (c *Checker) attributesOf(party model.Party) map[string]*model.Attribute {
	return [...]map[string]*model.Attribute{
		model.UserKind: c.declared.User, model.SubjectKind: c.declared.Subject, model.ObjectKind: c.declared.Object,
	}[party.Kind()]
}

// attribute resolves a reference such as s.roles, or returns nil.
func (c *Checker) attribute(e *expr, s site) *model.Attribute {
	if seen := s.kind.parties(); !slices.Contains(seen, e.party) {
		hint := "it sees " + seen[0].String()
		for _, party := range seen[1 : len(seen)-1] {
			hint += ", " + party.String()
		}
		hint += " and " + seen[len(seen)-1].String()
		c.fail(s, span{e.start, e.start + len(e.party.String())}, fmt.Sprintf("%s cannot see %s", s.kind, e.party), hint)
		return nil
	}
	attributes := c.attributesOf(e.party)
	name := e.args[0]
	attribute, ok := attributes[name.text]
	if !ok && attributes != nil {
		c.unknownAttribute(e.party, name, s)
	}
	if !ok || attribute.Scope == nil {
		c.faulty = true
		return nil
	}
	return attribute
}
