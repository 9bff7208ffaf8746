package report

import (
	"fmt"
	"io"
	"strconv"

	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/report/terminal"
)

const indent = "  "

var outcomeStyles = [...]terminal.Style{verify.Passed: terminal.Green, verify.Undecided: terminal.Yellow, verify.Failed: terminal.Red}

func (v *Verification) writeText(w io.Writer) error {
	out := terminal.NewPrinter(w, v.Colour)
	worst := verify.Worst(v.Results)
	if v.Quiet && worst == verify.Passed {
		return nil
	}
	if !v.Quiet && len(v.Loaded.Notes) > 0 {
		printNotes(out, v.Loaded.Notes)
		out.Line()
	}
	for i := range v.Results {
		if r := &v.Results[i]; !v.Quiet || r.Outcome() != verify.Passed {
			v.printResult(out, r)
			out.Line()
		}
	}
	out.Line(outcomeStyles[worst].Of(v.summary()))
	return out.Flush()
}

func (v *Verification) printResult(out *terminal.Printer, r *verify.Result) {
	style := outcomeStyles[r.Outcome()]
	heading := []terminal.Span{style.Of(string(r.Verdict)), terminal.Bold.Of("  " + name(r.Check.Name))}
	if text := expectation(r); text != "" {
		heading = append(heading, style.Of("  ("+text+")"))
	}
	out.Line(heading...)
	a := newAttack(v.Loaded, r.Check.Query, r.Answer)
	out.Text(indent + finding(v.Loaded.Policy, r, a))
	if a != nil {
		a.print(out, r.Check.Query, v.Options)
	}
	if sentence, rules := v.advice(r, maxTextLines); sentence != "" {
		out.Line(terminal.Bold.Of(indent + sentence))
		printIndented(out, rules)
	}
	if v.Explain && r.Verdict == verdict.Safe {
		v.printInvariant(out, r)
	}
	for _, remark := range remarks(r, a) {
		out.Text(indent + "note: " + remark)
	}
	if v.Stats {
		for _, line := range statsOf(r).lines() {
			out.Line(terminal.Faint.Of(indent + line))
		}
	}
}

func (v *Verification) printInvariant(out *terminal.Printer, r *verify.Result) {
	if r.Proof == nil {
		out.Text(fmt.Sprintf("%snote: the %s engine gives no invariant", indent, r.Engine))
		return
	}
	out.Text(indent + "because:")
	printIndented(out, v.abridgeLines(v.invariant(r, v.Full), maxTextLines, "line"))
}

func printIndented(out *terminal.Printer, lines []string) {
	for _, line := range lines {
		out.Text(indent + indent + line)
	}
}

// print writes the steps of the attack, and the rule that grants the permission after them.
func (a *attack) print(out *terminal.Printer, q model.Query, o Options) {
	for _, t := range a.timelines(o, maxTextLines) {
		if t.title != "" {
			out.Text(indent + t.title)
		}
		printEvents(out, t.events)
	}
	if len(a.narrative) == 0 {
		out.Text(indent + a.conclusion(q))
		out.Line(terminal.Faint.Of(fmt.Sprintf("%s%s: %s", indent+indent, a.grant.Pos, o.ruleText(a.grant))))
	}
}

func printEvents(out *terminal.Printer, events []event) {
	width := 0
	for _, e := range events {
		width = max(width, len(strconv.Itoa(e.number)))
	}
	for _, e := range events {
		number, style := fmt.Sprintf("%*d. ", width, e.number), terminal.Plain
		if e.number == 0 {
			number = ""
		}
		if e.number == 0 || e.isRoutine() {
			style = terminal.Faint
		}
		out.Line(terminal.Faint.Of(indent+indent+number), style.Of(e.sentence()))
	}
}
