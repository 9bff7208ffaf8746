package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/analysis/desc"
	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/report/terminal"
)

const (
	maxDigits   = 1000 // of a count that is shown without --full
	unconfirmed = "the solver gave up on confirming that no step leaves this set; the decision diagram alone shows it"
)

// Descendants is what desc found.
type Descendants struct {
	Options
	*desc.Result
	Notes []string
}

// Write writes the report as text or JSON.
func (d *Descendants) Write(w io.Writer, format Format) error {
	if format == JSON {
		return d.writeJSON(w)
	}
	out := terminal.NewPrinter(w, d.Colour)
	printNotes(out, d.Notes)
	if len(d.Notes) > 0 {
		out.Line()
	}
	who := "subject " + name(d.Entity.Name)
	if d.IsObject {
		who = "object " + name(d.Entity.Name)
	}
	if d.Count == nil {
		out.Line(terminal.Yellow.Of(string(verdict.Unknown)), terminal.Bold.Of("  "+who))
		out.Text(indent + "its states were not counted: " + d.Reason)
		return out.Flush()
	}
	out.Line(terminal.Bold.Of(who), terminal.Plain.Of(" can be in "+d.size()))
	section := func(title string, lines []string) {
		if len(lines) > 0 {
			out.Line()
			out.Line(terminal.Bold.Of(title))
		}
		for _, line := range lines {
			out.Text(indent + line)
		}
	}
	section("never changes:", d.abridged(d.fixed(), "line"))
	section("varies, each part independently of the others:", d.abridged(d.varying(), "line"))
	section(d.membersTitle(), d.members())
	for i, remark := range d.remarks() {
		if i == 0 {
			out.Line()
		}
		out.Text("note: " + remark)
	}
	return out.Flush()
}

func (d *Descendants) abridged(lines []string, noun string) (shown []string) {
	for _, e := range abridge(lines, d.limit(maxTextLines)) {
		if e.Omitted > 0 {
			e.Item = e.gap(noun)
		}
		shown = append(shown, e.Item)
	}
	return shown
}

func (d *Descendants) number(n *big.Int) string {
	digits := n.String()
	if len(digits) > d.limit(maxDigits) {
		return fmt.Sprintf("%s… (%d digits)", digits[:20], len(digits))
	}
	return digits
}

// size gives the count, and also its factors where those are easier to read.
func (d *Descendants) size() string {
	const readable = 20 // bits of a count that needs no factors
	if d.Count.BitLen() == 1 {
		return "1 state, its initial one"
	}
	powers := map[string]int{}
	for _, a := range d.Description.Attributes {
		if len(a.Free) > 0 && a.IsSet {
			powers["2"] += len(a.Free)
		} else if len(a.Free) > 0 {
			powers[fmt.Sprint(len(a.Free))]++
		}
	}
	for _, f := range d.Description.Families {
		powers[f.Combinations.String()] += f.Groups
	}
	var factors []string
	for _, base := range slices.SortedFunc(maps.Keys(powers), byNumber) {
		factors = append(factors, strings.TrimSuffix(fmt.Sprintf("%s^%d", base, powers[base]), "^1"))
	}
	if product := strings.Join(factors, " × "); d.Count.BitLen() > readable && len(product) < min(len(d.Count.String()), maxRuleLength) {
		return product + " states: " + d.number(d.Count)
	}
	return d.number(d.Count) + " states"
}

// byNumber orders decimal numbers of any length.
func byNumber(a, b string) int {
	return cmp.Or(len(a)-len(b), strings.Compare(a, b))
}

func (d *Descendants) values(attr *model.Attribute, values []int) string {
	return d.Description.Showing(d.limit(maxSetValues)).Values(attr, values)
}

func (d *Descendants) fixed() (lines []string) {
	for _, a := range d.Description.Attributes {
		ref := d.Description.Ref(a.Attribute)
		if value, ok := a.Fixed(); ok {
			lines = append(lines, ref+" == "+d.Description.Value(a.Scope, value))
			continue
		}
		if a.IsSet && len(a.Free)+len(a.Tied) == 0 {
			lines = append(lines, ref+" == "+d.values(a.Attribute, a.Always))
			continue
		}
		if len(a.Always) > 0 {
			lines = append(lines, ref+" always has "+d.values(a.Attribute, a.Always))
		}
		if len(a.Never) > 0 {
			lines = append(lines, ref+" has none of "+d.values(a.Attribute, a.Never))
		}
	}
	return lines
}

func (d *Descendants) varying() (lines []string) {
	for _, a := range d.Description.Attributes {
		if len(a.Free) > 0 {
			verb := " is any of "
			if a.IsSet {
				verb = " has any subset of "
			}
			lines = append(lines, d.Description.Ref(a.Attribute)+verb+d.values(a.Attribute, a.Free))
		}
	}
	for _, f := range d.Description.Families {
		lines = append(lines, d.heading(f))
		for _, s := range f.Statements {
			lines = append(lines, indent+d.Description.Showing(d.limit(maxSetValues)).Sentence(s))
		}
	}
	return lines
}

// heading says which values a family is about, and how far its statements can be trusted.
func (d *Descendants) heading(f *desc.Family) string {
	var parts []string
	for _, cover := range f.Covers {
		ref := d.Description.Ref(cover.Attr)
		switch {
		case !cover.Attr.IsSet:
			ref += " in " + d.values(cover.Attr, d.Description.Attributes[cover.Attr.Index].Tied)
		case len(cover.Members) < cover.Attr.Scope.Len():
			ref += " & " + d.values(cover.Attr, cover.Members)
		}
		parts = append(parts, ref)
	}
	text := strings.Join(parts, " and ") + ": " + d.number(f.Combinations) + " combinations"
	if f.Groups > 1 {
		text += fmt.Sprintf(" in each of %d like groups", f.Groups)
	}
	switch {
	case f.Exact:
		return text + ", exactly those where"
	case len(f.Statements) == 0:
		return text + ", for which no short description was found"
	}
	return text + "; only a bound, as not all that meet it are reachable:"
}

func (d *Descendants) membersTitle() string {
	if listed := big.NewInt(int64(len(d.Members))); listed.Cmp(d.Count) < 0 {
		return fmt.Sprintf("%v of the states, the initial one first:", listed)
	}
	return "all states, the initial one first:"
}

func (d *Descendants) members() (lines []string) {
	for _, state := range d.Members {
		var parts []string
		for _, attr := range d.Attrs {
			value := d.values(attr, slices.Collect(state[attr.Index].Set.All()))
			if !attr.IsSet {
				value = d.Description.Value(attr.Scope, state[attr.Index].Atom)
			}
			parts = append(parts, attr.Name+" = "+value)
		}
		if len(parts) == 0 {
			parts = []string{"(no attributes)"}
		}
		lines = append(lines, strings.Join(parts, "; "))
	}
	return lines
}

func (d *Descendants) remarks() (all []string) {
	if d.IsObject && d.Semantics == model.Decoupled {
		all = append(all, "under the decoupled semantics some of these states may occur in no real run")
	}
	if d.Engine == verify.Symbolic && !d.Confirmed {
		all = append(all, unconfirmed)
	}
	switch other := d.CrossCheck; {
	case other == nil:
	case other.Reason != "":
		all = append(all, "not cross-checked: "+other.Reason)
	default:
		all = append(all, fmt.Sprintf("cross-checked: the %s engine finds the same states", other.Engine))
	}
	return all
}
