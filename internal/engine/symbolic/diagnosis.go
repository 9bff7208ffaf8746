package symbolic

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// diagnosis is what a Search notes about its own course, for statistics and for the reason of an UNKNOWN.
type diagnosis struct {
	ledger  portfolio.Ledger
	method  string    // that has ended the search
	current *encoding // on which it ended, or else the last one made
	// costliest is the rule that has taken the most work in the last encoding that was given up.
	costliest *model.Rule
	listed    atomic.Bool // the explicit engine has found the query SAFE
}

func (d *diagnosis) stats() *verdict.Stats {
	stats := &verdict.Stats{Method: d.method, Times: d.ledger.Times()}
	if d.current == nil {
		return stats
	}
	sys := d.current.sys
	stats.Actions, stats.Gates = len(sys.Actions), sys.Circuit.Len()
	stats.Tracked, stats.Pools = len(sys.Abstraction.Tracked), len(sys.Abstraction.Pools)
	for _, v := range sys.Vars {
		if v.Input {
			stats.Inputs += v.Len
		} else {
			stats.Facts += v.Len
		}
	}
	return stats
}

// difficulty says what kept the first query undecided, or is "" if nothing is known of that.
func (s *Search) difficulty() string {
	switch {
	case s.method != "":
		return s.method + " found an invariant, but its proof was not finished"
	case s.listed.Load():
		return "the explicit engine finds it SAFE, but no proof was finished"
	case s.views[0].encoding == nil && s.costliest != nil:
		return "the hardest to encode was " + ruleAt(s.costliest)
	case s.views[0].encoding == nil:
		return ""
	}
	e := s.views[0].encoding
	const mostShown = 3
	var attrs []string
	vars := slices.DeleteFunc(append(e.hardest(0), largestChanging(e.sys)...), func(v *system.Var) bool { return v.Attr == nil })
	for _, v := range vars {
		if name := attributeOf(v); len(attrs) < mostShown && !slices.Contains(attrs, name) {
			attrs = append(attrs, name)
		}
	}
	if len(attrs) == 0 {
		return ""
	}
	text := "the search was mostly about " + strings.Join(attrs, ", ")
	if rule := heaviestRule(e.sys, vars[0]); rule != nil {
		text += ", and about " + ruleAt(rule)
	}
	return text
}

// largestChanging lists the variables that some action changes, those with the most facts first.
func largestChanging(sys *system.System) []*system.Var {
	changes := make([]bool, len(sys.Vars))
	for _, u := range sys.Updates {
		changes[u.Var.Index] = true
	}
	vars := slices.DeleteFunc(slices.Clone(sys.Vars), func(v *system.Var) bool { return !changes[v.Index] })
	slices.SortStableFunc(vars, func(a, b *system.Var) int { return b.Len - a.Len })
	return vars
}

func attributeOf(v *system.Var) string {
	party := model.Subject
	if v.Component.Kind == system.ObjectComponent {
		party = model.Object
	}
	kind := "one of"
	if v.Attr.IsSet {
		kind = "a set of"
	}
	return fmt.Sprintf("%s.%s (%s %s)", party, v.Attr.Name, kind, v.Attr.Scope.Name)
}

// heaviestRule is the one with the largest circuit among those that change a variable, or nil.
func heaviestRule(sys *system.System, v *system.Var) (heaviest *model.Rule) {
	weights := map[*model.Rule]int{}
	for _, u := range sys.Updates {
		for _, a := range u.Actions {
			if u.Var != v || a.Rule == nil {
				continue
			}
			weights[a.Rule] += sys.Circuit.Weight(a.Guard.Node()) + len(u.Effects)
			if weights[a.Rule] > weights[heaviest] {
				heaviest = a.Rule
			}
		}
	}
	return heaviest
}

func ruleAt(rule *model.Rule) string {
	if rule.Name == "" {
		return "the rule at " + rule.Pos.String()
	}
	return fmt.Sprintf("the rule %s at %s", rule.Name, rule.Pos)
}
