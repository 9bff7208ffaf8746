// Package bench times abacsym, and other tools where they are installed, on generated policies of
// growing size. Every measurement is a process of its own, and every verdict is checked.
package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"
)

// Options say what to measure. Only Binary is required.
type Options struct {
	// Binary is the abacsym executable. Z3Binary is one built with Z3, if Binary is not.
	Binary, Z3Binary string
	// ReleasedBinary, if set, is an earlier abacsym, whose runs alternate with those of Binary.
	ReleasedBinary string
	// Families are names of families, "standard", "teams" or "all", which is all but the teams. The
	// default is the standard six, or none if there are Files or Irregular policies.
	Families []string
	// Sizes default to 10, 100, 1,000 and 10,000, or for one of the teams to its full size and a tenth.
	Sizes []int
	// Irregular is a number of random policies, on which all tools must agree.
	Irregular int
	// Seed, unless it is 0, renames and shuffles the values and rules of the families. The seeds of the
	// irregular policies start one above it.
	Seed uint64
	// Files are further policies. Each of their checks is measured, and all tools must agree on it.
	Files []string
	// Tools are among validate, symbolic, certificate, check, explicit, z3, abc, ic3 and released. The
	// default is all that are installed, but ic3 only with Irregular policies.
	Tools []string
	// Repeats, 3 by default, is the number of runs behind a median. Runs that have taken half of
	// Timeout together, or a tenth for abc, z3, explicit and ic3, are not repeated.
	Repeats int
	// Timeout limits one process, to 10 s by default. Budget, unless it is 0, is the time after
	// which no more measurements start; those of abc, z3, explicit and ic3 come last.
	Timeout, Budget time.Duration
	// Progress, if set, is told of each measurement before it starts.
	Progress func(status string)
}

// Report holds the measurements of a run.
type Report struct {
	options  Options
	tools    []tool
	absent   []string // why tools are left out
	rows     []*row
	hardware string
}

// Run measures. If ctx ends, it returns the report so far along with the cause.
func Run(ctx context.Context, o Options) (*Report, error) {
	if o.Binary == "" || o.Repeats < 0 || o.Irregular < 0 || o.Timeout < 0 || o.Budget < 0 {
		return nil, errors.New("a benchmark needs a binary, and counts and time limits that are not negative")
	}
	o.Z3Binary, o.Repeats, o.Timeout = cmp.Or(o.Z3Binary, o.Binary), cmp.Or(o.Repeats, 3), cmp.Or(o.Timeout, 10*time.Second)
	rows, err := planRows(o)
	if err != nil {
		return nil, err
	}
	o.Binary, err = locate(o.Binary)
	if err != nil {
		return nil, err
	}
	directory, err := os.MkdirTemp("", "abacsym-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(directory) //nolint:errcheck // scratch files
	s := &sweep{Report: &Report{options: o, rows: rows, hardware: describeHardware()}, directory: directory}
	if err := s.chooseTools(ctx); err != nil {
		return nil, err
	}
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	return s.Report, context.Cause(ctx)
}

// Err lists the wrong verdicts, and the runs of this abacsym that ended in an error.
func (r *Report) Err() error {
	var faults []error
	for _, row := range r.rows {
		for _, t := range r.tools {
			if m := row.by[t]; m.status == wrong || m.status == failed && t != abc && t != released {
				faults = append(faults, fmt.Errorf("%s, %s: %s", row, t, m.detail))
			}
		}
	}
	return errors.Join(faults...)
}

func (r *Report) has(tools ...tool) bool {
	return !slices.ContainsFunc(tools, func(t tool) bool { return !slices.Contains(r.tools, t) })
}
