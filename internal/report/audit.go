package report

import (
	"context"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/abacsym/abacsym/internal/analysis/audit"
	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/report/escape"
	"github.com/abacsym/abacsym/internal/report/page"
	"github.com/abacsym/abacsym/internal/report/terminal"
)

// CSV is the format that only an audit has. It is untyped so that other reports need no case for it.
const CSV = "csv"

// Audit writes what audit finds: call Object for each object as it is finished, and then Close.
type Audit struct {
	Options
	Out     io.Writer
	Aside   io.Writer // for what CSV has no place for: the notes, and why some rows are unknown
	Format  Format
	Version string // of abacsym
	File    string
	Loaded  *load.Loaded
	// Verify is the start of the command that shows the trace for a triple, one word an item.
	Verify []string

	rows    *auditRows
	visited int   // triples, by untilCut
	cut     error // why triples were left out, if any were
}

// Streams tells whether Object writes anything.
func (a *Audit) Streams() bool { return a.Format == CSV || a.Format == JSON }

// Close writes the rest of the report. If that was cut short, the error wraps a limit.StoppedError.
func (a *Audit) Close(ctx context.Context, m *audit.Matrix) (err error) {
	switch a.Format {
	case CSV:
		err = a.closeCSV(m)
	case JSON:
		err = a.closeJSON(m)
	case HTML:
		err = a.writeHTML(ctx, m)
	case Text:
		err = a.writeText(ctx, m)
	default:
		err = fmt.Errorf("an audit has no format %q", a.Format)
	}
	return writeError(err, a.cut)
}

// untilCut yields triples until ctx ends, and records it if any are left.
func (a *Audit) untilCut(ctx context.Context, triples iter.Seq2[audit.Triple, audit.Status]) iter.Seq2[audit.Triple, audit.Status] {
	const stride = 64 // looking only now and then is faster, and never cuts a report that is tiny
	return func(yield func(audit.Triple, audit.Status) bool) {
		for t, status := range triples {
			a.visited++
			if a.visited%stride == 0 && ctx.Err() != nil {
				a.cut = context.Cause(ctx)
				return
			}
			if !yield(t, status) {
				return
			}
		}
	}
}

// notes lists what the statuses do not show.
func (a *Audit) notes(m *audit.Matrix) []string {
	p, notes := m.Policy, slices.Clone(NotesOnWhole(a.Loaded))
	if len(p.AttackRules()) == 0 && !p.Sliced {
		notes = append(notes, "no rule lets anything change, so this audit describes only today's state")
	}
	var gone []string
	for _, id := range audit.Departed(p) {
		if !slices.Contains(m.Users, id) {
			gone = append(gone, p.UId.Text(id))
		}
	}
	if len(gone) > 0 {
		notes = append(notes, "these users are gone but still have subjects, whose access only --user lists: "+a.set(gone))
	}
	return notes
}

func auditSummary(m *audit.Matrix, counts audit.Counts) string {
	summary := fmt.Sprintf("%s: %d reachable, %d now, %d never",
		Count(m.Size(), "triple"), counts[audit.Reachable], counts[audit.Now], counts[audit.Never])
	if counts[audit.Unknown] > 0 {
		summary += fmt.Sprintf(", %d unknown (%s)", counts[audit.Unknown], m.Reason)
	}
	return summary
}

// notability picks the colour of a summary: nothing in an audit fails, but reachable access is worth a look.
func notability(counts audit.Counts) verify.Outcome {
	if counts[audit.Reachable]+counts[audit.Unknown] > 0 {
		return verify.Undecided
	}
	return verify.Passed
}

// access words a triple around a verb.
func access(user, verb, object, permission string) string {
	return fmt.Sprintf("%s %s %s on %s", name(user), verb, name(permission), name(object))
}

func (a *Audit) writeText(ctx context.Context, m *audit.Matrix) error {
	out, counts := terminal.NewPrinter(a.Out, a.Colour), m.Counts()
	if a.Quiet && notability(counts) == verify.Passed {
		return nil
	}
	sections := []struct {
		status      audit.Status
		style       terminal.Style
		title, verb string
	}{
		{audit.Reachable, terminal.Red, "not held today, but obtainable by allowed changes", "can get"},
		{audit.Unknown, terminal.Yellow, "not decided", "might get"},
		{audit.Now, terminal.Green, "held today", "has"},
	}
	abridged := false
	for _, s := range sections {
		if counts[s.status] == 0 || a.Quiet && s.status == audit.Now {
			continue
		}
		out.Line(s.style.Of(s.status.String()), terminal.Bold.Of(fmt.Sprintf("  %s %s", Count(counts[s.status], "triple"), s.title)))
		shown := a.printTriples(ctx, out, m, s.status, s.verb, min(counts[s.status], a.limit(maxTextLines)))
		a.printRest(out, counts[s.status]-shown)
		abridged = abridged || shown < counts[s.status]
		out.Line()
	}
	if !a.Quiet {
		if abridged {
			printByPermission(out, m)
		}
		printNotes(out, a.notes(m))
	}
	printNotes(out, withCut(nil, a.cut))
	out.Line(outcomeStyles[notability(counts)].Of(auditSummary(m, counts)))
	return out.Flush()
}

// printTriples lists up to count triples of one status, and returns how many it had time for.
func (a *Audit) printTriples(ctx context.Context, out *terminal.Printer, m *audit.Matrix, wanted audit.Status, verb string, count int) (shown int) {
	for t, status := range a.untilCut(ctx, m.All()) {
		if status != wanted {
			continue
		}
		user, object, permission := m.Names(t)
		out.Text(indent + access(user, verb, object, permission))
		if status != audit.Now {
			command := append(slices.Clip(a.Verify), "--user", user, "--object", object, "--permission", permission)
			out.Line(terminal.Faint.Of(indent + indent + escape.Command(command...)))
		}
		shown++
		if shown == count {
			break
		}
	}
	return shown
}

// printRest stands in for the triples that are left out, if there are any.
func (o Options) printRest(out *terminal.Printer, omitted int) {
	if omitted > 0 {
		out.Line(terminal.Faint.Of(indent + "… " + o.more(omitted, "") + " …"))
	}
}

// more words a number of things that are left out. With --full, only a cut leaves any out.
func (o Options) more(omitted int, what string) string {
	if o.Full {
		return fmt.Sprintf("%d more%s", omitted, what)
	}
	return fmt.Sprintf("%d more%s (--full shows them)", omitted, what)
}

func printByPermission(out *terminal.Printer, m *audit.Matrix) {
	const row = "%10v %10v %10v %10v  %s"
	counts := m.CountsByPermission()
	out.Line(terminal.Bold.Of(fmt.Sprintf(row, audit.Reachable, audit.Now, audit.Never, audit.Unknown, "permission")))
	for _, e := range abridge(counts, maxTextLines) {
		if n := e.Item; e.Omitted == 0 {
			out.Text(fmt.Sprintf(row, n[audit.Reachable], n[audit.Now], n[audit.Never], n[audit.Unknown], name(m.Permissions[e.Number-1].Name)))
		} else {
			out.Text(fmt.Sprintf("%s… %d more permissions …", indent, e.Omitted))
		}
	}
	out.Line()
}

func (a *Audit) writeHTML(ctx context.Context, m *audit.Matrix) error {
	matrix := &page.Matrix{Statuses: a.untilCut(ctx, m.All()), Cut: func() error { return cutShort(a.cut) }, Verify: a.Verify}
	matrix.Users, matrix.Objects, matrix.Permissions = m.Labels()
	counts := m.Counts()
	p := page.Page{
		Command: "audit", File: a.File, Version: a.Version, Notes: a.notes(m),
		Summary: auditSummary(m, counts), Tone: outcomeTones[notability(counts)],
	}
	if m.Size() > 0 {
		p.Matrix = matrix
	}
	return p.Write(a.Out)
}
