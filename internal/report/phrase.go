package report

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/report/escape"
)

// The wording that all formats share.

const decoupledCaveat = "under the decoupled semantics these derivations need not fit into one run, " +
	"so the attack may not be real; --semantics exact decides that"

// Count puts a number before a noun with a regular plural.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// name writes a name as the policy has it, in quotes if it could be mistaken for the words around it.
// Nothing that can be seen is escaped, so that a search for CORP\bob finds it; a name with quotes of
// its own gets another kind. What cannot be seen is spelled out.
func name(text string) string {
	odd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) && !strings.ContainsRune(`_-./@\`, r)
	}
	switch {
	case text != "" && !strings.ContainsFunc(text, odd):
		return escape.Terminal(text)
	case strings.Contains(text, `"`):
		return "“" + escape.Terminal(text) + "”"
	}
	return `"` + escape.Terminal(text) + `"`
}

func userName(p *model.Policy, q model.Query) string { return p.UId.Text(q.SoleID()) }

// parties words the two halves of a query. The check is the one that asks it, if any does.
func parties(p *model.Policy, q model.Query, check *model.Check) (who, access string) {
	if check != nil && check.Wording != nil {
		return check.Wording.Who, check.Wording.Access
	}
	who = "user " + name(userName(p, q))
	if q.Subject != nil {
		who = "subject " + name(q.Subject.Name)
	}
	return who, name(q.Permission.Name) + " on " + name(q.Object.Name)
}

// finding is a result in one sentence. The attack is nil unless the result is UNSAFE.
func finding(p *model.Policy, r *verify.Result, a *attack) string {
	who, access := parties(p, r.Check.Query, r.Check)
	switch {
	case r.Verdict == verdict.Safe:
		return fmt.Sprintf("%s can never get %s", who, access)
	case r.Verdict == verdict.Unknown:
		return fmt.Sprintf("not decided whether %s can get %s: %s", who, access, r.Reason)
	case a.immediate():
		return fmt.Sprintf("%s already has %s", who, access)
	case a.decoupled:
		return fmt.Sprintf("%s may be able to get %s", who, access)
	case len(a.narrative) > 0: // the steps of the translation need not be as many as the narrative's
		return fmt.Sprintf("%s can get %s", who, access)
	}
	return fmt.Sprintf("%s can get %s in %s", who, access, Count(len(a.steps), "step"))
}

// expectation compares the verdict with the expected one, where that is not plain from the verdict.
func expectation(r *verify.Result) string {
	switch {
	case r.Outcome() == verify.Failed:
		return "FAILED: expected " + string(r.Expected())
	case r.Verdict == verdict.Unsafe:
		return "as expected"
	}
	return ""
}

// remarks are the things to know about a verdict besides its evidence.
func remarks(r *verify.Result, a *attack) []string {
	var all []string
	if r.Vacuous != "" {
		all = append(all, r.Vacuous)
	}
	if a != nil && a.decoupled && !a.immediate() {
		all = append(all, decoupledCaveat)
	}
	switch shortest := r.Shortest; {
	case shortest == nil:
	case !shortest.Proved:
		all = append(all, "a shorter attack may exist: "+shortest.Reason)
	case len(a.narrative) > 0:
		all = append(all, "no attack on the translated policy is shorter")
	default:
		all = append(all, "no attack is shorter")
	}
	switch other := r.CrossCheck; {
	case other == nil:
	case other.Verdict == verdict.Unknown:
		all = append(all, "not cross-checked: "+other.Reason)
	default:
		all = append(all, fmt.Sprintf("cross-checked: the %s engine agrees", other.Engine))
	}
	return all
}

// set writes values in braces.
func (o Options) set(values []string) string {
	var shown []string
	for _, e := range abridge(values, o.limit(maxSetValues)) {
		if e.Omitted > 0 {
			shown = append(shown, fmt.Sprintf("… %d more …", e.Omitted))
		} else {
			shown = append(shown, name(e.Item))
		}
	}
	return "{" + strings.Join(shown, ", ") + "}"
}

// ruleText is a rule's formula on one line.
func (o Options) ruleText(rule *model.Rule) string {
	text := []rune(strings.Join(strings.Fields(rule.Text), " "))
	if limit := o.limit(maxRuleLength); len(text) > limit {
		return string(text[:limit]) + "…"
	}
	return string(text)
}
