// Package report presents the results of a run as text, JSON, SARIF, JUnit XML or HTML. It decides
// nothing: verdicts and their evidence have been checked before they get here.
//
// An UNSAFE takes three stages. attack.go follows its trace, timeline.go words and abridges the
// steps, and a file for each format lays them out. JSON skips the second stage, and so has everything.
//
// Names come from the policy and may hold any character. The code here builds plain text, and the
// packages terminal, page and sarif escape it for where it goes.
package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/analysis/suggest"
	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/report/explain"
)

// Format is a kind of output.
type Format string

// The formats.
const (
	Text  Format = "text"
	JSON  Format = "json"
	SARIF Format = "sarif"
	JUnit Format = "junit"
	HTML  Format = "html"
)

// Options say how much a report shows.
type Options struct {
	Colour  bool // text: use colour
	Quiet   bool // text: leave out what came out as expected
	Full    bool // do not abridge long sets, traces and invariants; JSON never does
	Explain bool // text, JSON and JUnit: give the invariant behind each SAFE; HTML always does
	Stats   bool // text and JSON: give the size of the system, the deciding method and the times
}

// Verification is what verify found.
type Verification struct {
	Options
	Version string // of abacsym
	File    string
	Loaded  *load.Loaded
	Results []verify.Result
	// Suggestions has one for each UNSAFE result, if they were asked for.
	Suggestions map[*model.Check]*suggest.Suggestion
}

// Write writes the report in a format.
func (v *Verification) Write(w io.Writer, format Format) error {
	return writers{Text: v.writeText, JSON: v.writeJSON, SARIF: v.writeSARIF, JUnit: v.writeJUnit, HTML: v.writeHTML}.write(w, format)
}

// writers are the formats that a report has.
type writers map[Format]func(io.Writer) error

func (all writers) write(w io.Writer, format Format) error {
	if all[format] == nil {
		return fmt.Errorf("unknown format %q", format)
	}
	return all[format](w)
}

// invariant is the reason for a SAFE in the policy's terms, or nil where the engine gives none.
func (v *Verification) invariant(r *verify.Result, full bool) []string {
	if r.Proof == nil {
		return nil
	}
	return explain.Invariant(v.Loaded.Policy, r.Check.Query, &r.Proof.Invariant, full)
}

// tally counts results by outcome.
func (v *Verification) tally() (counts [verify.Failed + 1]int) {
	for i := range v.Results {
		counts[v.Results[i].Outcome()]++
	}
	return counts
}

func (v *Verification) summary() string {
	if len(v.Results) == 0 {
		return "no checks"
	}
	t := v.tally()
	return Count(len(v.Results), "check") + ": " + joinCounts(
		fmt.Sprint(t[verify.Passed], " as expected"), fmt.Sprint(t[verify.Undecided], " unknown"), fmt.Sprint(t[verify.Failed], " failed"))
}

// joinCounts makes a list of phrases such as "2 failed", without those that count nothing.
func joinCounts(phrases ...string) string {
	return strings.Join(slices.DeleteFunc(phrases, func(phrase string) bool { return strings.HasPrefix(phrase, "0 ") }), ", ")
}
