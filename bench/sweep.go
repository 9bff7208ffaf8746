package bench

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/testkit/workload"
)

// status is how a measurement ended. Those after measured are the ways in which a run goes badly.
type status uint8

const (
	skipped status = iota
	measured
	timedOut
	gaveUp
	failed
	wrong
)

func (s status) String() string {
	return [...]string{"skipped", "ok", "timeout", "gave up", "failed", "wrong"}[s]
}

// measurement has the medians of its runs, or else the figures of the run that went badly.
type measurement struct {
	status                    status
	detail                    string
	runs                      int
	seconds, fastest, slowest float64
	peak                      int64
	steps                     int // of the longest attack that a run gave
}

// sweep is a run in progress.
type sweep struct {
	*Report
	directory string // for generated policies, and the files that tools pass on
}

// task is the runs of one tool on a row, or of two that take turns, so that the machine's drift
// affects both alike.
type task struct {
	row   *row
	tools []tool
}

// round keeps all tools together on an irregular policy, where their times are compared closely.
func (t task) round() tool {
	if t.row.isIrregular() {
		return check.round()
	}
	return t.tools[0].round()
}

// tasks lists the measurements round by round, and within a round by ascending size, so that a budget
// cuts off the comparisons and the large sizes first.
func (s *sweep) tasks() (tasks []task) {
	for _, r := range s.rows {
		for _, t := range s.tools {
			if t == released && s.has(symbolic) {
				tasks[len(tasks)-1].tools = []tool{symbolic, released}
			} else {
				tasks = append(tasks, task{r, []tool{t}})
			}
		}
	}
	slices.SortStableFunc(tasks, func(a, b task) int {
		return cmp.Or(cmp.Compare(a.round(), b.round()), cmp.Compare(a.row.n, b.row.n))
	})
	return tasks
}

func (s *sweep) run(ctx context.Context) error {
	start, tasks := time.Now(), s.tasks()
	for i, next := range tasks {
		if ctx.Err() != nil {
			break
		}
		r := next.row
		tools := slices.DeleteFunc(next.tools, func(t tool) bool {
			r.by[t].detail = s.obstacle(r, t, time.Since(start))
			return r.by[t].detail != ""
		})
		if len(tools) == 0 {
			continue
		}
		if s.options.Progress != nil {
			s.options.Progress(fmt.Sprintf("%d of %d: %s, %s", i+1, len(tasks), r, tools[0]))
		}
		if err := s.generate(r); err != nil {
			return err
		}
		if err := s.measure(ctx, r, tools); err != nil {
			return err
		}
	}
	return nil
}

// obstacle says why a measurement is not worth starting, if it is not.
func (s *sweep) obstacle(r *row, t tool, spent time.Duration) string {
	if s.options.Budget > 0 && spent > s.options.Budget {
		return "out of budget"
	}
	if producer, ok := producers[t]; ok && r.by[producer].status != measured {
		return "no output from " + producer.String()
	}
	for _, smaller := range s.rows {
		if smaller.n >= r.n || smaller.series() != r.series() {
			continue
		}
		// An export that ABC will not read is not worth making.
		if smaller.by[t].status > measured || t == export && smaller.by[abc].status > measured {
			return "stopped at N=" + grouped(smaller.n)
		}
	}
	return ""
}

// generate writes a row's policy, unless it has one.
func (s *sweep) generate(r *row) error {
	if r.path != "" {
		return nil
	}
	if r.isIrregular() {
		r.path = filepath.Join(s.directory, fmt.Sprintf("irregular-%d.json", r.seed))
		return os.WriteFile(r.path, workload.Irregular(r.seed), 0o600)
	}
	text, err := r.family.Policy(r.n, r.verdict == verdict.Safe, s.options.Seed)
	if err != nil {
		return err
	}
	r.path = filepath.Join(s.directory, fmt.Sprintf("%s-%s-%d.json", r.name, r.verdict, r.n))
	return os.WriteFile(r.path, text, 0o600)
}

// timeout is the limit of one run. The explicit engine needs seconds to give up on most irregular
// policies. So once ABC has decided one, it gets only the time in which it could still make the
// verdict miss its target, or enough to confirm the smallest.
func (s *sweep) timeout(r *row, t tool) time.Duration {
	const confirming = 0.25 // seconds
	if t != explicit || !r.isIrregular() || r.by[abc].status != measured || r.by[symbolic].status != measured {
		return s.options.Timeout
	}
	return min(s.options.Timeout, time.Duration(max(confirming, r.verdictSeconds()-rivalAllowance)*float64(time.Second)))
}

// patience is the time after which a tool's runs on a row are not repeated. The tools of later rounds
// are slow by wide margins where they are slow at all, so that repeats would add nothing.
func (s *sweep) patience(t tool) time.Duration {
	if t.round() > check.round() {
		return s.options.Timeout / 10
	}
	return s.options.Timeout / 2
}

// measure runs tools on a row in turn, and records how it went. If ctx ends, those that have runs left
// stay unmeasured.
func (s *sweep) measure(ctx context.Context, r *row, turns []tool) error {
	var runs [toolCount][]process
	var spent [toolCount]time.Duration
	for ; len(turns) > 0; turns = turns[1:] {
		t := turns[0]
		p, err := execute(ctx, s.directory, s.command(t, r), s.timeout(r, t))
		if err != nil || ctx.Err() != nil {
			return err
		}
		runs[t], spent[t] = append(runs[t], p), spent[t]+p.elapsed
		switch status, detail := r.judge(t, p); {
		case status != measured:
			r.by[t] = summarize(status, detail, p)
		case len(runs[t]) < s.options.Repeats && spent[t] <= s.patience(t):
			turns = append(turns, t)
		default:
			r.by[t] = summarize(status, detail, runs[t]...)
			if info, err := os.Stat(filepath.Join(s.directory, certificateFile)); err == nil && t == certificate {
				r.certificateSize = info.Size()
			}
		}
	}
	return nil
}

func summarize(status status, detail string, runs ...process) measurement {
	var times []float64
	var peaks []int64
	var steps int
	for _, p := range runs {
		times, peaks, steps = append(times, p.elapsed.Seconds()), append(peaks, p.peak), max(steps, p.steps())
	}
	return measurement{status, detail, len(runs), median(times), slices.Min(times), slices.Max(times), median(peaks), steps}
}

// judge checks the verdict of a run. A row outside a family takes the first verdict as the one to agree with.
func (r *row) judge(t tool, p process) (_ status, detail string) {
	status, said := t.interpret(p)
	r.verdict = cmp.Or(r.verdict, said)
	switch {
	case status == failed:
		return failed, fmt.Sprintf("exit status %d: %s", p.exitCode, p.lastLine())
	case said != "" && said != r.verdict:
		return wrong, fmt.Sprintf("said %s, not %s", said, r.verdict)
	}
	return status, ""
}

func median[T int64 | float64](values []T) T {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
