package bench

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/report/escape"
)

// headings are those of each tool's columns in the table of measurements. The first is its time.
var headings = [toolCount][]string{
	{"validate"}, {"symbolic", "MiB"}, {"released"}, {"with certificate", "KiB"}, {"check"}, {"AIGER export"}, {"ABC"}, {"Z3"}, {"explicit"}, {"IC3"},
}

// WriteMarkdown writes the hardware, the ratios that the measurements give, and the measurements.
func (r *Report) WriteMarkdown(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "Hardware: %s.\n", markdown(r.hardware))
	if len(r.absent) > 0 {
		fmt.Fprintf(out, "Not installed: %s.\n", strings.Join(r.absent, ", "))
	}
	targets := r.targets()
	if len(targets) > 0 {
		lines := [][]string{{"Figure", "Target", "Met by", "Geometric mean", "Worst"}}
		for _, t := range targets {
			lines = append(lines, t.summary())
		}
		writeTable(out, "Targets", r.scopeOfTargets(), lines, 1)
	}
	// The series' own times stand beside the ratios, so that a reader can check those.
	headlines := []target{
		{column: "validate", unit: " s", figures: r.atLargest(func(r *row) float64 { return r.seconds(validate) }, validate)},
		{column: "Verdict", unit: " s", figures: r.atLargest((*row).verdictSeconds, symbolic)},
	}
	var details []target
	for _, t := range targets {
		if t.headline {
			headlines = append(headlines, t)
		} else if t.column != "" {
			details = append(details, t)
		}
	}
	headlines = append(headlines,
		target{column: "Steps", whole: true, figures: r.figures(r.largest(), (*row).hasKnownAttack, (*row).steps, symbolic)},
		target{column: "Known attack", whole: true,
			figures: r.figures(r.largest(), (*row).hasKnownAttack, func(r *row) float64 { return float64(r.family.Attack) }, symbolic)})
	r.writeSeries(out, "At the largest N", headlines)
	r.writeSlowestFile(out)
	r.writeIrregular(out)
	// `abacsym bench --update` leaves out of its page everything from this heading on.
	legend := fmt.Sprintf("Seconds for the whole process, the median of up to %d runs. A tool that passes %s or gives up "+
		"is not run at a larger N; – marks what was not run.", r.options.Repeats, r.options.Timeout)
	writeTable(out, "Measurements", legend, r.measurementTable(), 2)
	r.writeSeries(out, "Memory and growth at the largest N", details)
	return out.Flush()
}

// scopeOfTargets says which measurements the targets are about, for the kinds of row that the run has.
func (r *Report) scopeOfTargets() string {
	var sentences []string
	say := func(applies func(*row) bool, sentence string) {
		if slices.ContainsFunc(r.rows, applies) {
			sentences = append(sentences, sentence)
		}
	}
	say(func(r *row) bool { return !r.isTeam() && !r.isIrregular() }, "ABC and Z3 are compared at every N and on files.")
	say((*row).isTeam, "Steps and the acceptance of certificates are judged at every N.")
	say(func(r *row) bool { return r.n > 0 }, "The rest is at the largest N, and growth is from a tenth of it.")
	say((*row).isIrregular, "The verdict is compared on the irregular policies that ABC or the explicit engine decides. "+
		"IC3 ÷ ABC is on those that either decides, and the other's run without a verdict counts as the time-out.")
	return strings.Join(sentences, " ")
}

// writeSeries writes a line for each series, and a column for each target that has figures.
func (r *Report) writeSeries(out *bufio.Writer, title string, targets []target) {
	targets = slices.DeleteFunc(targets, func(t target) bool { return len(t.figures) == 0 })
	if len(targets) == 0 {
		return
	}
	lines := [][]string{{"Workload"}}
	for _, t := range targets {
		lines[0] = append(lines[0], t.column)
	}
	for _, row := range r.largest() {
		line := []string{row.String()}
		for _, t := range targets {
			text := "–"
			if i := slices.IndexFunc(t.figures, func(f figure) bool { return f.row == row }); i >= 0 {
				text = t.show(t.figures[i])
			}
			line = append(line, text)
		}
		lines = append(lines, line)
	}
	writeTable(out, title, "", lines, 1)
}

// writeSlowestFile sums up the checks of files, which have no series.
func (r *Report) writeSlowestFile(out *bufio.Writer) {
	files := slices.DeleteFunc(slices.Clone(r.rows), func(row *row) bool { return row.n > 0 || row.isIrregular() })
	decided := slices.DeleteFunc(slices.Clone(files), func(row *row) bool { return row.by[symbolic].status != measured })
	if len(decided) > 0 {
		slowest := slices.MaxFunc(decided, func(a, b *row) int { return cmp.Compare(a.verdictSeconds(), b.verdictSeconds()) })
		fmt.Fprintf(out, "\nChecks in files: %d of %d decided, the slowest in %s s (%s).\n",
			len(decided), len(files), significant(slowest.verdictSeconds()), markdown(slowest.name))
	}
}

// writeIrregular counts the verdicts on the irregular policies, and those of each tool.
func (r *Report) writeIrregular(out *bufio.Writer) {
	count := func(wanted func(*row) bool) int {
		return len(slices.DeleteFunc(slices.Clone(r.rows), func(row *row) bool { return !row.isIrregular() || !wanted(row) }))
	}
	with := func(v verdict.Verdict) int { return count(func(row *row) bool { return row.verdict == v }) }
	if !slices.ContainsFunc(r.rows, (*row).isIrregular) {
		return
	}
	var decided []string
	for _, t := range []tool{symbolic, ic3, abc, explicit} {
		if tried := count(func(row *row) bool { return row.by[t].status != skipped }); tried > 0 {
			decided = append(decided, fmt.Sprintf("%d of %d by %s", count(func(row *row) bool { return row.by[t].status == measured }), tried, t))
		}
	}
	fmt.Fprintf(out, "\nIrregular policies: %d safe, %d unsafe, %d without a verdict. Decided: %s.\n",
		with(verdict.Safe), with(verdict.Unsafe), with(""), cmp.Or(strings.Join(decided, ", "), "none"))
}

func (r *Report) measurementTable() [][]string {
	lines := [][]string{{"Policy", "Verdict", "N"}}
	for _, t := range r.tools {
		lines[0] = append(lines[0], headings[t]...)
	}
	for _, row := range r.rows {
		line := []string{row.name, string(row.verdict), strings.TrimPrefix(grouped(row.n), "0")}
		for _, t := range r.tools {
			line = append(line, r.cells(row, t)...)
		}
		lines = append(lines, line)
	}
	return lines
}

// cells has one for each of a tool's headings.
func (r *Report) cells(row *row, t tool) []string {
	time := significant(row.seconds(t))
	if status := row.by[t].status; status == timedOut {
		time = fmt.Sprintf("over %g", math.Round(row.by[t].seconds*1000)/1000)
	} else if status > measured {
		time = status.String()
	}
	switch t {
	case symbolic:
		return []string{time, significant(row.verdictMebibytes())}
	case certificate:
		return []string{time, significant(row.certificateBytes() / 1024)}
	default:
		return []string{time}
	}
}

// writeTable aligns the first few columns to the left and the others to the right.
func writeTable(out *bufio.Writer, title, legend string, lines [][]string, left int) {
	fmt.Fprintf(out, "\n### %s\n\n", title)
	if legend != "" {
		fmt.Fprintf(out, "%s\n\n", legend)
	}
	widths := slices.Repeat([]int{len("---")}, len(lines[0]))
	for _, line := range lines {
		for i := range line {
			line[i] = markdown(line[i])
			widths[i] = max(widths[i], len([]rune(line[i])))
		}
	}
	rule := make([]string, len(widths))
	for i, width := range widths {
		rule[i] = strings.Repeat("-", width-1) + ":"
		if i < left {
			rule[i], widths[i] = strings.Repeat("-", width), -width
		}
	}
	for _, line := range slices.Insert(lines, 1, rule) {
		for i, text := range line {
			fmt.Fprintf(out, "| %*s ", widths[i], text)
		}
		out.WriteString("|\n")
	}
}

var markdownSyntax = strings.NewReplacer(`\`, `\\`, "|", `\|`, "<", `\<`, "[", `\[`, "*", `\*`, "`", "\\`", "&", `\&`)

func markdown(text string) string { return markdownSyntax.Replace(escape.Terminal(text)) }

// WriteCSV writes one line for each measurement.
func (r *Report) WriteCSV(w io.Writer) error {
	records := [][]string{{
		"policy", "verdict", "n", "tool", "status", "runs", "seconds", "fastest", "slowest", "peak_bytes", "certificate_bytes", "detail", "steps",
	}}
	// What was not measured is 0, and its cell stays empty.
	whole := func(n int64) string { return strings.TrimPrefix(strconv.FormatInt(n, 10), "0") }
	seconds := func(s float64) string { return strings.TrimPrefix(strconv.FormatFloat(s, 'f', 4, 64), "0.0000") }
	for _, row := range r.rows {
		sizes := [toolCount]int64{certificate: row.certificateSize}
		for _, t := range r.tools {
			m := row.by[t]
			records = append(records, []string{
				escape.CSV(row.name), string(row.verdict), whole(int64(row.n)), t.String(), m.status.String(), strconv.Itoa(m.runs),
				seconds(m.seconds), seconds(m.fastest), seconds(m.slowest), whole(m.peak), whole(sizes[t]), escape.CSV(m.detail),
				whole(int64(m.steps)),
			})
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}
