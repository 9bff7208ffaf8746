package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/abacsym/abacsym/internal/evidence/verdict"
)

const (
	// growthStep is the factor in N over which growth is measured.
	growthStep = 10
	// The floors are the least time, in seconds, that the target counts validate as taking, since a
	// short file can pose a hard question. The ratio without a floor is always printed too.
	validateFloor, teamsFloor = 0.2, 0.5
	// rivalAllowance is the seconds by which a verdict may lag behind ABC and the explicit engine.
	rivalAllowance = 1
	// searching is the time, in seconds, beyond which that of IC3 or ABC is worth comparing.
	searching = 0.2
	// spareSteps is by how much an attack may be longer than the known one.
	spareSteps = 2
	// slowABC is the time, in seconds, from which ABC's is mostly search and not starting up.
	slowABC  = 1
	mebibyte = 1 << 20
)

// figure is a number worked out for one row. One that is not known is NaN, and so is all that is
// worked out from it.
type figure struct {
	row   *row
	value float64
	bound bool // the true value is greater: a time in it is a time-out
}

// target is a limit on some figures.
type target struct {
	title    string
	column   string // in a table of series; empty for a target that is not about series
	headline bool   // the column is in the first of those tables
	unit     string
	whole    bool    // the figures are counts
	limit    float64 // 0 for figures that are only reported
	atLeast  bool
	ofMean   bool // the limit is on the geometric mean, and not on each figure
	figures  []figure
}

// known is the value, or NaN if it is not ok or is the 0 that stands for no measurement.
func known(value float64, ok bool) float64 {
	if !ok || value == 0 {
		return math.NaN()
	}
	return value
}

func (r *row) seconds(t tool) float64 { return known(r.by[t].seconds, r.by[t].status == measured) }

func (r *row) verdictSeconds() float64 { return r.seconds(symbolic) }

func (r *row) verdictMebibytes() float64 {
	return known(float64(r.by[symbolic].peak)/mebibyte, r.by[symbolic].status == measured)
}

func (r *row) certificateBytes() float64 { return known(float64(r.certificateSize), true) }

// steps is the length of the default engine's attack.
func (r *row) steps() float64 {
	return known(float64(r.by[symbolic].steps), r.by[symbolic].status == measured)
}

// rivalSeconds is the time of ABC or of the explicit engine, whichever decides the row first.
func (r *row) rivalSeconds() float64 {
	if r.by[abc].status != measured || r.seconds(explicit) < r.seconds(abc) {
		return r.seconds(explicit)
	}
	return r.seconds(abc)
}

func (r *row) hasKnownAttack() bool { return r.isTeam() && r.verdict == verdict.Unsafe }

// largest lists the last row of each generated series.
func (r *Report) largest() (rows []*row) {
	for i, row := range r.rows {
		if row.n > 0 && (i+1 == len(r.rows) || r.rows[i+1].series() != row.series()) {
			rows = append(rows, row)
		}
	}
	return rows
}

// targets works out those for which the run has the tools and the sizes.
func (r *Report) targets() []target {
	overLoading := func(r *row) float64 { return r.verdictSeconds() / r.seconds(validate) }
	certificateCost := func(r *row) float64 { return (r.seconds(certificate) + r.seconds(check)) / r.verdictSeconds() }
	return slices.DeleteFunc([]target{
		{title: "Verdict ÷ validate", column: "÷ validate", headline: true, unit: "×", figures: r.atLargest(overLoading, symbolic, validate)},
		r.floored(validateFloor, false),
		r.floored(teamsFloor, true),
		{title: "Verdict ÷ the released binary's", column: "÷ released", headline: true, unit: "×", limit: 1.25,
			figures: r.figures(r.largest(), func(r *row) bool { return r.by[released].status == measured },
				func(r *row) float64 { return r.verdictSeconds() / r.seconds(released) }, symbolic)},
		{title: "Peak memory", column: "Peak memory", unit: " MiB", limit: 1024,
			figures: r.atLargest((*row).verdictMebibytes, symbolic)},
		r.growth("time", "Time growth", (*row).verdictSeconds, symbolic),
		r.growth("memory", "Memory growth", (*row).verdictMebibytes, symbolic),
		r.attacks("Steps ÷ the known attack's", 0, 0),
		r.attacks(fmt.Sprintf("Steps ÷ (the known attack's + %d)", spareSteps), 1, spareSteps),
		{title: "Certificate accepted by check", unit: " s", limit: r.options.Timeout.Seconds(),
			figures: r.figures(r.rows, (*row).isTeam, func(r *row) float64 { return r.seconds(check) }, check)},
		{title: "(Verdict with certificate + check) ÷ verdict", column: "Certificate cost", unit: "×", limit: 5,
			figures: r.atLargest(certificateCost, symbolic, check)},
		r.growth("certificate size", "Certificate growth", (*row).certificateBytes, certificate),
		r.growth("check time", "Check growth", func(r *row) float64 { return r.seconds(check) }, check),
		r.speedup("ABC ÷ verdict where ABC needs a second or more", 10, abc, slowABC, math.Inf(1)),
		r.speedup("ABC ÷ verdict elsewhere", 1, abc, 0, slowABC),
		r.speedup("Verdict with Z3 ÷ with the built-in solver", 1, z3, 0, math.Inf(1)),
		r.lag("Verdict ÷ the faster of ABC and explicit", 0, 0),
		r.lag(fmt.Sprintf("Verdict ÷ (the faster of ABC and explicit + %d s)", rivalAllowance), 1, rivalAllowance),
		r.generalSearch(),
	}, func(t target) bool { return len(t.figures) == 0 })
}

// figures has one for each wanted row, if the run has the tools that value needs.
func (r *Report) figures(rows []*row, wanted func(*row) bool, value func(*row) float64, needs ...tool) (figures []figure) {
	for _, row := range rows {
		if r.has(needs...) && wanted(row) {
			figures = append(figures, figure{row: row, value: value(row)})
		}
	}
	return figures
}

// atLargest has a figure for each series.
func (r *Report) atLargest(value func(*row) float64, needs ...tool) []figure {
	return r.figures(r.largest(), func(*row) bool { return true }, value, needs...)
}

// floored compares the verdict with loading, for the teams or else for the other families.
func (r *Report) floored(floor float64, teams bool) target {
	column := fmt.Sprintf("÷ max(validate, %g s)", floor)
	ratio := func(r *row) float64 { return r.verdictSeconds() / max(r.seconds(validate), floor) }
	return target{title: "Verdict " + column, column: column, headline: true, unit: "×", limit: 10,
		figures: r.figures(r.largest(), func(r *row) bool { return r.isTeam() == teams }, ratio, symbolic, validate)}
}

// attacks compares the length of each attack, at every size, with that of the known one.
func (r *Report) attacks(title string, limit float64, spare int) target {
	ratio := func(r *row) float64 { return r.steps() / float64(r.family.Attack+spare) }
	return target{title: title, unit: "×", limit: limit, figures: r.figures(r.rows, (*row).hasKnownAttack, ratio, symbolic)}
}

// growth allows half as much again as linear growth, for each series that has a tenth of its largest size.
func (r *Report) growth(what, column string, value func(*row) float64, needs tool) target {
	t := target{title: "Growth of " + what, column: column, unit: "×", limit: 1.5 * growthStep}
	for _, large := range r.atLargest(value, needs) {
		isTenth := func(small *row) bool {
			return small.n == large.row.n/growthStep && small.series() == large.row.series()
		}
		if i := slices.IndexFunc(r.rows, isTenth); i >= 0 {
			t.figures = append(t.figures, figure{row: large.row, value: large.value / value(r.rows[i])})
		}
	}
	return t
}

// speedup compares another tool with the symbolic engine, on the rows where the other's time in
// seconds is from shortest up to longest. The teams and the irregular policies have other targets.
func (r *Report) speedup(title string, limit float64, other tool, shortest, longest float64) target {
	t := target{title: title, unit: "×", limit: limit, atLeast: true}
	for _, row := range r.rows {
		if row.isTeam() || row.isIrregular() {
			continue
		}
		m := row.by[other]
		if r.has(symbolic) && (m.status == measured || m.status == timedOut) && shortest <= m.seconds && m.seconds < longest {
			t.figures = append(t.figures, figure{row, m.seconds / row.verdictSeconds(), m.status == timedOut})
		}
	}
	return t
}

// lag compares the verdict with its rivals, on the irregular policies that one of them decides.
func (r *Report) lag(title string, limit, allowance float64) target {
	decided := func(r *row) bool { return r.isIrregular() && !math.IsNaN(r.rivalSeconds()) }
	ratio := func(r *row) float64 { return r.verdictSeconds() / (r.rivalSeconds() + allowance) }
	return target{title: title, unit: "×", limit: limit, figures: r.figures(r.rows, decided, ratio, symbolic)}
}

// generalSearch compares IC3 with ABC on the irregular policies that at least one of them decides. A
// run without a verdict counts as the time-out.
func (r *Report) generalSearch() target {
	seconds := func(row *row, t tool) float64 {
		if row.by[t].status > measured {
			return r.options.Timeout.Seconds()
		}
		return row.seconds(t)
	}
	compared := func(row *row) bool { // max is NaN if either was not run
		return row.isIrregular() && (row.by[ic3].status == measured || row.by[abc].status == measured) &&
			max(seconds(row, ic3), seconds(row, abc)) > searching
	}
	return target{title: fmt.Sprintf("IC3 ÷ ABC where either needs over %g s", searching), unit: "×", limit: 1, ofMean: true,
		figures: r.figures(r.rows, compared, func(row *row) float64 { return seconds(row, ic3) / seconds(row, abc) })}
}

// isWorse is false if either value is not known.
func (t target) isWorse(value, than float64) bool {
	return t.atLeast && value < than || !t.atLeast && value > than
}

func (t target) show(f figure) string {
	switch {
	case math.IsNaN(f.value):
		return "no result"
	case t.whole:
		return grouped(int(f.value))
	case f.bound:
		return "over " + significant(f.value) + t.unit
	}
	return significant(f.value) + t.unit
}

// summary is the target's line in the table of targets. A figure that is not known does not meet
// the target and counts as the worst, but stays out of the geometric mean.
func (t target) summary() []string {
	var met, open, knowns int
	var logSum float64
	var mean figure
	worst := t.figures[0]
	for _, f := range t.figures {
		if math.IsNaN(f.value) || t.isWorse(f.value, worst.value) {
			worst = f
		}
		switch {
		case math.IsNaN(f.value):
			continue
		case !t.isWorse(f.value, t.limit):
			met++
		case f.bound:
			open++
		}
		knowns++
		logSum += math.Log(f.value)
		mean.bound = mean.bound || f.bound
	}
	mean.value = math.Exp(logSum / float64(knowns))
	count := fmt.Sprintf("%d of %d", met, len(t.figures))
	if open > 0 {
		count += fmt.Sprintf(" (%d left open by the time-out)", open)
	}
	limit := grouped(int(t.limit)) + t.unit
	if t.limit != math.Trunc(t.limit) {
		limit = fmt.Sprintf("%g%s", t.limit, t.unit)
	}
	goal := "at most " + limit
	switch {
	case t.atLeast:
		goal = "at least " + limit
	case t.limit == 0:
		goal, count = "none", "–"
	case t.ofMean && t.isWorse(mean.value, t.limit):
		goal, count = "a mean of "+goal, fmt.Sprintf("not the mean of %d", knowns)
	case t.ofMean:
		goal, count = "a mean of "+goal, fmt.Sprintf("the mean of %d", knowns)
	}
	return []string{t.title, goal, count, t.show(mean), t.show(worst) + " (" + worst.row.String() + ")"}
}

// significant writes three digits and no exponent, or a dash for a value that is not known.
func significant(value float64) string {
	switch {
	case math.IsNaN(value):
		return "–"
	case value < 0.9995: // the bounds are where rounding adds a digit
		return fmt.Sprintf("%.3f", value)
	case value < 99.95:
		return fmt.Sprintf("%#.3g", value)
	}
	return grouped(int(math.Round(value)))
}

// grouped writes a number with commas between its thousands.
func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}
