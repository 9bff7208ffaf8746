//go:build unix

package bench

import (
	"context"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/abacsym/abacsym/internal/report/escape"
)

// pretend writes a shell script to measure in place of abacsym. The policy's path is its $2.
func pretend(t *testing.T, script string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "pretend")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

const honest = `case $2 in *UNSAFE*) echo 'UNSAFE  main';; *) echo 'SAFE  main';; esac`

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var text strings.Builder
	if err := write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// outcomes gives the verdict, size, tool, status and runs of each line of the CSV.
func outcomes(t *testing.T, r *Report) (lines []string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(written(t, r.WriteCSV))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		lines = append(lines, strings.Join(record[1:6], " "))
	}
	return lines
}

func TestOutcomes(t *testing.T) {
	for _, c := range []struct {
		name, script, tool, fault string
		timeout                   time.Duration
		want                      []string
	}{
		{"right", honest, "symbolic", "", time.Minute,
			[]string{"SAFE 5 symbolic ok 2", "SAFE 9 symbolic ok 2", "UNSAFE 5 symbolic ok 2", "UNSAFE 9 symbolic ok 2"}},
		{"wrong", "echo 'SAFE  main'", "symbolic", "chain unsafe N=5, symbolic: said SAFE, not UNSAFE", time.Minute,
			[]string{"SAFE 5 symbolic ok 2", "SAFE 9 symbolic ok 2", "UNSAFE 5 symbolic wrong 1", "UNSAFE 9 symbolic skipped 0"}},
		{"silent", "echo oops", "symbolic", "exit status 0: oops", time.Minute,
			[]string{"SAFE 5 symbolic failed 1", "SAFE 9 symbolic skipped 0", "UNSAFE 5 symbolic failed 1", "UNSAFE 9 symbolic skipped 0"}},
		{"undecided", "case $2 in *UNSAFE*) exit 3;; esac; " + honest, "explicit", "", time.Minute,
			[]string{"SAFE 5 explicit ok 2", "SAFE 9 explicit ok 2", "UNSAFE 5 explicit gave up 1", "UNSAFE 9 explicit skipped 0"}},
		{"slow", "exec sleep 60", "symbolic", "", 20 * time.Millisecond,
			[]string{"SAFE 5 symbolic timeout 1", "SAFE 9 symbolic skipped 0", "UNSAFE 5 symbolic timeout 1", "UNSAFE 9 symbolic skipped 0"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			r, err := Run(t.Context(), Options{
				Binary: pretend(t, c.script), Families: []string{"chain"}, Sizes: []int{9, 5}, Tools: []string{c.tool}, Repeats: 2, Timeout: c.timeout,
			})
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(c.want, outcomes(t, r)); diff != "" {
				t.Error(diff)
			}
			if m := r.rows[0].by[symbolic]; m.status == timedOut && m.seconds != c.timeout.Seconds() {
				t.Errorf("a time-out counts as %g s", m.seconds)
			}
			if err := r.Err(); (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
				t.Errorf("the fault is %v, want %q", err, c.fault)
			}
		})
	}
}

func TestFaultsOfFilesAndCertificates(t *testing.T) {
	script := `case "$*" in check*) exit 1;; *explicit*) echo 'SAFE  c';; *) echo 'UNSAFE  c'; exit 1;; esac`
	r, err := Run(t.Context(), Options{Binary: pretend(t, script), Files: []string{"../examples/expenses.arbac"}, Tools: []string{"check", "explicit"}})
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"UNSAFE  certificate ok 3", "UNSAFE  check failed 1", "UNSAFE  explicit wrong 1"}
	if diff := cmp.Diff(want, outcomes(t, r)); diff != "" || r.Err() == nil {
		t.Error(diff, r.Err())
	}
}

func TestStoppingEarly(t *testing.T) {
	o := Options{Binary: pretend(t, honest), Families: []string{"dac"}, Sizes: []int{5}, Tools: []string{"symbolic"}, Repeats: 1}
	ctx, cancel := context.WithCancel(t.Context())
	o.Progress = func(status string) {
		if strings.HasPrefix(status, "2 of 2: dac unsafe") {
			cancel()
		}
	}
	want := []string{"SAFE 5 symbolic ok 1", "UNSAFE 5 symbolic skipped 0"}
	if r, err := Run(ctx, o); !errors.Is(err, context.Canceled) || !slices.Equal(outcomes(t, r), want) {
		t.Errorf("an interrupted run gave %v and %v", outcomes(t, r), err)
	}
	o.Budget = time.Nanosecond
	if r, err := Run(t.Context(), o); err != nil || !strings.Contains(written(t, r.WriteCSV), "out of budget") {
		t.Errorf("a run past its budget gave %v and %v", outcomes(t, r), err)
	}
}

func TestPeakIsTheChildsOwn(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux passes a peak on to a child")
	}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector never gives its memory back")
	}
	const size = 256 << 20
	runtime.KeepAlive(slices.Repeat([]byte{1}, size))
	if p, err := execute(t.Context(), ".", []string{pretend(t, "")}, time.Minute); err != nil || p.peak == 0 || p.peak >= size {
		t.Errorf("an empty script peaked at %d bytes: %v", p.peak, err)
	}
}

func TestQuotaStopsEarly(t *testing.T) {
	rows, err := planRows(Options{Families: []string{"quota"}})
	if err != nil {
		t.Fatal(err)
	}
	var sizes []int
	for _, r := range rows[:len(rows)/2] {
		sizes = append(sizes, r.n)
	}
	if !slices.Equal(sizes, []int{10, 100, 200, 1000, 2000}) {
		t.Error(sizes)
	}
}

func TestRatiosAndPlot(t *testing.T) {
	rows, err := planRows(Options{Families: []string{"dac"}, Sizes: []int{1000, 10_000}})
	if err != nil {
		t.Fatal(err)
	}
	took := func(seconds float64, peak int64) measurement {
		return measurement{status: measured, seconds: seconds, peak: peak << 20}
	}
	late := measurement{status: timedOut, seconds: 10}
	rows[0].by = [toolCount]measurement{validate: took(0.01, 1), symbolic: took(0.1, 20), check: took(0.1, 1), abc: took(0.05, 1)}
	rows[1].by = [toolCount]measurement{validate: took(0.1, 1), symbolic: took(2, 100), certificate: took(3, 1), check: took(1, 1), abc: late}
	rows[2].by = [toolCount]measurement{symbolic: took(0.1, 10), check: took(0.1, 1), abc: took(2, 1)}
	rows[3].by = [toolCount]measurement{validate: took(0.4, 1), symbolic: took(1, 50), certificate: took(7, 1), check: late}
	rows[0].certificateSize, rows[1].certificateSize, rows[2].certificateSize, rows[3].certificateSize = 100, 1200, 100, 300
	r := &Report{options: Options{Timeout: 10 * time.Second}, rows: rows, hardware: "<a & b>", tools: []tool{validate, symbolic, certificate, check, abc}}
	var got []string
	for _, target := range r.targets() {
		got = append(got, strings.Join(target.summary()[1:], "; "))
	}
	want := []string{
		"none; –; 7.07×; 20.0× (dac safe N=10,000)",
		"at most 10×; 2 of 2; 5.00×; 10.0× (dac safe N=10,000)",
		"at most 1,024 MiB; 2 of 2; 70.7 MiB; 100 MiB (dac safe N=10,000)",
		"at most 15×; 1 of 2; 14.1×; 20.0× (dac safe N=10,000)",
		"at most 15×; 2 of 2; 5.00×; 5.00× (dac safe N=10,000)",
		"at most 5×; 1 of 2; 2.00×; no result (dac unsafe N=10,000)",
		"at most 15×; 2 of 2; 6.00×; 12.0× (dac safe N=10,000)",
		"at most 15×; 1 of 2; 10.0×; no result (dac unsafe N=10,000)",
		"at least 10×; 1 of 2 (1 left open by the time-out); over 10.0×; over 5.00× (dac safe N=10,000)",
		"at least 1×; 0 of 1; 0.500×; 0.500× (dac safe N=1,000)",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if table := written(t, r.WriteMarkdown); !strings.Contains(table, "| over 10 |") || strings.Contains(table, "NaN") {
		t.Error(table)
	}
	var plot struct {
		Panels []struct {
			Points []struct{} `xml:"circle"`
		} `xml:"g"`
	}
	if err := xml.Unmarshal([]byte(written(t, r.WriteSVG)), &plot); err != nil || len(plot.Panels) != 1 || len(plot.Panels[0].Points) != 9 {
		t.Errorf("the plot is %v: %v", plot, err)
	}
}

// The times and sizes are tiny, so that a floor on either side of any ratio would show.
func TestEveryPrintedRatioIsTheTrueOne(t *testing.T) {
	rows, err := planRows(Options{Families: []string{"dac"}, Sizes: []int{10, 100}})
	if err != nil {
		t.Fatal(err)
	}
	took := func(milliseconds float64) measurement {
		return measurement{status: measured, seconds: milliseconds / 1000, peak: int64(milliseconds)}
	}
	rows[0].by = [toolCount]measurement{symbolic: took(2), check: took(1)}
	rows[1].by = [toolCount]measurement{validate: took(1), symbolic: took(16), certificate: took(32), check: took(16), abc: took(64), z3: took(8)}
	rows[0].certificateSize, rows[1].certificateSize = 1, 2
	file := &row{name: "roles.arbac", by: [toolCount]measurement{symbolic: took(4)}}
	r := &Report{rows: []*row{rows[0], rows[1], file, {name: "hard.arbac"}}, tools: []tool{validate, symbolic, certificate, check, abc, z3}}
	text := strings.Join(strings.Fields(written(t, r.WriteMarkdown)), " ")
	for _, want := range []string{
		"| Verdict ÷ validate | none | – | 16.0× | 16.0× ",
		"| Verdict ÷ max(validate, 0.2 s) | at most 10× | 1 of 1 | 0.080× | 0.080× ",
		"| Growth of time | at most 15× | 1 of 1 | 8.00× | 8.00× ",
		"| Growth of memory | at most 15× | 1 of 1 | 8.00× | 8.00× ",
		"| (Verdict with certificate + check) ÷ verdict | at most 5× | 1 of 1 | 3.00× | 3.00× ",
		"| Growth of certificate size | at most 15× | 1 of 1 | 2.00× | 2.00× ",
		"| Growth of check time | at most 15× | 0 of 1 | 16.0× | 16.0× ",
		"| ABC ÷ verdict elsewhere | at least 1× | 1 of 1 | 4.00× | 4.00× ",
		"| Verdict with Z3 ÷ with the built-in solver | at least 1× | 0 of 1 | 0.500× | 0.500× ",
		"| Workload | validate | Verdict | ÷ validate | ÷ max(validate, 0.2 s) |",
		"| dac safe N=100 | 0.001 s | 0.016 s | 16.0× | 0.080× |",
		"| 8.00× | 8.00× | 3.00× | 2.00× | 16.0× |",
		"Checks in files: 1 of 2 decided, the slowest in 0.004 s (roles.arbac).",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
		text = strings.Replace(text, want, "|", 1)
	}
	if strings.Contains(text, "×") {
		t.Errorf("a ratio is not tested: %s", text)
	}
}

// wantLines looks for pieces of the tables, whatever their padding.
func wantLines(t *testing.T, r *Report, lines ...string) {
	t.Helper()
	text := strings.Join(strings.Fields(written(t, r.WriteMarkdown)), " ")
	for _, want := range lines {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func took(seconds float64) measurement { return measurement{status: measured, seconds: seconds} }

func TestTargetsOfTeams(t *testing.T) {
	rows, err := planRows(Options{Families: []string{"lease"}})
	if err != nil {
		t.Fatal(err)
	}
	for i, r := range rows {
		r.by = [toolCount]measurement{validate: took(0.1), symbolic: took(float64(1 + 5*(i%2))), check: took(2)}
	}
	rows[0].by[check] = measurement{status: failed}
	rows[2].by[symbolic].steps, rows[3].by[symbolic].steps = 5, 6
	wantLines(t, &Report{options: Options{Timeout: 10 * time.Second}, rows: rows, tools: []tool{validate, symbolic, certificate, check}},
		"| Verdict ÷ validate | none | – | 60.0× |",
		"| Verdict ÷ max(validate, 0.5 s) | at most 10× | 0 of 2 | 12.0× |",
		"| Growth of time | at most 15× | 2 of 2 | 6.00× |",
		"| Steps ÷ the known attack's | none | – | 1.83× | 2.00× ",
		"| Steps ÷ (the known attack's + 2) | at most 1× | 1 of 2 | 1.10× | 1.20× ",
		"| Certificate accepted by check | at most 10 s | 3 of 4 | 2.00 s | no result (lease safe ",
		"| 60.0× | 12.0× | 6 | 3 |")
}

func TestTargetsOfIrregularPolicies(t *testing.T) {
	rows, err := planRows(Options{Irregular: 5, Seed: 10})
	if err != nil {
		t.Fatal(err)
	}
	late, unknown := measurement{status: timedOut, seconds: 10}, measurement{status: gaveUp, seconds: 1}
	rows[0].by = [toolCount]measurement{symbolic: took(1), abc: took(0.1), explicit: unknown, ic3: took(0.2)}
	rows[1].by = [toolCount]measurement{symbolic: took(4), abc: took(5), explicit: took(1), ic3: unknown}
	rows[2].by = [toolCount]measurement{symbolic: took(1), abc: late, explicit: took(3), ic3: took(1.25)}
	rows[3].by = [toolCount]measurement{symbolic: late, abc: late, explicit: unknown, ic3: late}
	rows[0].verdict, rows[1].verdict, rows[2].verdict = "SAFE", "SAFE", "UNSAFE"
	r := &Report{options: Options{Timeout: 10 * time.Second}, rows: rows, tools: []tool{symbolic, abc, explicit, ic3}}
	wantLines(t, r,
		"| Verdict ÷ the faster of ABC and explicit | none | – | 2.37× | 10.0× (irregular 11) |",
		"| Verdict ÷ (the faster of ABC and explicit + 1 s) | at most 1× | 2 of 3 | 0.769× | 2.00× (irregular 12) |",
		"| IC3 ÷ ABC where either needs over 0.2 s | a mean of at most 1× | the mean of 2 | 0.500× | 2.00× (irregular 12) |",
		"2 safe, 1 unsafe, 2 without a verdict. Decided: 3 of 4 by symbolic, 2 of 4 by ic3, 2 of 4 by abc, 2 of 4 by explicit.")
	for i, want := range []time.Duration{250 * time.Millisecond, 3 * time.Second, 10 * time.Second} {
		if got := (&sweep{Report: r}).timeout(rows[i], explicit); got != want {
			t.Errorf("the explicit engine gets %s on %s, want %s", got, rows[i], want)
		}
	}
	rows[0].by[symbolic], rows[2].by[ic3] = late, took(8)
	wantLines(t, r, "| 1 of 3 | 0.707× | no result (irregular 11) |", "| not the mean of 2 | 1.26× |")
}

func TestToolsMustAgreeOnIrregularPolicies(t *testing.T) {
	script := `case "$*" in *ic3*) echo 'SAFE  main';; *) echo 'UNSAFE  main'; exit 1;; esac`
	r, err := Run(t.Context(), Options{Binary: pretend(t, script), Irregular: 1, Tools: []string{"symbolic", "ic3"}})
	if err != nil {
		t.Fatal(err)
	}
	if err := r.Err(); err == nil || err.Error() != "irregular 1, ic3: said SAFE, not UNSAFE" {
		t.Errorf("the fault is %v", err)
	}
}

func TestTheReleasedBinaryTakesTurns(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	logging := func(word, script string) string { return pretend(t, "printf "+word+" >>'"+log+"'; "+script) }
	r, err := Run(t.Context(), Options{
		Binary: logging("a", honest), ReleasedBinary: logging("b", "case $2 in *UNSAFE*) exit 2;; esac; "+honest),
		Families: []string{"dac"}, Sizes: []int{5}, Tools: []string{"symbolic"}, Timeout: time.Minute,
	})
	if err != nil {
		t.Fatal(err)
	}
	if turns, err := os.ReadFile(log); err != nil || string(turns) != "ababab"+"abaa" || r.Err() != nil {
		t.Errorf("the turns are %s: %v, %v", turns, err, r.Err())
	}
	r.rows[0].by[symbolic], r.rows[0].by[released] = took(3), took(2)
	wantLines(t, r, "| Verdict ÷ the released binary's | at most 1.25× | 0 of 1 | 1.50× | 1.50× (dac safe N=5) |")
}

func TestNamesOfFilesAreNoFormulas(t *testing.T) {
	for _, name := range []string{"=1+1.yaml", " @a.yaml", "-a;=1+1;.yaml", "+a\t=b\n.yaml"} {
		r := &Report{tools: []tool{symbolic}, rows: []*row{{name: name, by: [toolCount]measurement{symbolic: {status: failed, detail: name}}}}}
		records, err := csv.NewReader(strings.NewReader(written(t, r.WriteCSV))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for _, cell := range []string{records[1][0], records[1][11]} {
			if cell != escape.CSV(name) || !strings.HasPrefix(cell, "'") {
				t.Errorf("%q became %q", name, cell)
			}
		}
	}
}
