package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/abacsym/abacsym/bench"
	"github.com/abacsym/abacsym/internal/host/atomicfile"
	"github.com/abacsym/abacsym/internal/host/fault"
)

type benchCmd struct {
	work    // without its flags: the limits of bench are for the processes that it starts
	options bench.Options
	output  string
	page    benchPage
}

func benchCommand() *cobra.Command {
	c := benchCmd{options: bench.Options{Repeats: 3, Timeout: 10 * time.Second}}
	cmd := &cobra.Command{
		Use:   "bench [FILE]...",
		Short: "Measure time and memory on generated policies of growing size",
		Long: `Time abacsym, and Z3 and ABC where they are installed, on generated policies and on the checks of
each FILE. Every measurement is a process of its own, and every verdict is checked. The tables go
to standard output and, with a CSV file and a plot, to a directory.`,
		Example: `  abacsym bench --family chain,duty --size 100,1000 --tool validate,symbolic
  abacsym bench --family all --seed 7 --budget 10m
  abacsym bench --family teams --tool validate,symbolic,check
  abacsym bench --irregular 300 --tool symbolic,ic3,abc,explicit --repeats 1
  abacsym bench policy.yaml roles.arbac`,
		RunE: c.limited(c.run),
	}
	flags, o := cmd.Flags(), &c.options
	flags.StringSliceVar(&o.Families, "family", nil, "`names` of families, standard, teams or all (default standard, or none with a FILE or --irregular)")
	flags.IntSliceVar(&o.Sizes, "size", nil, "`sizes` of the large scope (default 10,100,1000,10000; for teams, the full size and a tenth)")
	flags.Var(positive(&o.Irregular), "irregular", "also measure this many random policies")
	flags.Uint64Var(&o.Seed, "seed", 0, "rename and shuffle values and rules by this `number`, and draw other irregular policies")
	flags.StringSliceVar(&o.Tools, "tool", nil, "`names` among validate, symbolic, certificate, check, explicit, z3, abc, ic3 (default all installed; ic3 only with --irregular)")
	flags.StringVar(&o.Z3Binary, "z3-binary", "", "`path` of an abacsym built with Z3 (default this one)")
	flags.StringVar(&o.ReleasedBinary, "released-binary", "", "`path` of an earlier abacsym to compare with")
	flags.Var(positive(&o.Repeats), "repeats", "runs behind each median")
	flags.Var(duration(&o.Timeout), "timeout", "time limit for each process")
	flags.Var(duration(&o.Budget), "budget", "start no measurement after this time, or 0 for no limit")
	flags.StringVar(&c.output, "output", "bench-results", "`directory` for bench.md, bench.csv and bench.svg")
	flags.StringVar(&c.page.path, "update", "", "replace the part between the bench markers of this Markdown `page`")
	flags.StringVar(&c.page.part, "part", "", "with --update, use the markers that have this `name`, and write no plot beside the page")
	flags.BoolVarP(&c.display.Quiet, "quiet", "q", false, "show no progress")
	return cmd
}

// prepare finds, before the long work, whatever would keep its results from being written.
func (c *benchCmd) prepare() (err error) {
	if c.options.Timeout == 0 {
		return errors.New("bench needs a --timeout, since some tools never finish on large policies")
	}
	if c.page.path != "" {
		if _, _, err := c.page.split(); err != nil {
			return err
		}
	} else if c.page.part != "" {
		return errors.New("--part needs a page to --update")
	}
	c.options.Binary, err = os.Executable()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(atomicfile.Follow(filepath.Clean(c.output)), 0o777); err != nil {
		return err
	}
	return atomicfile.Check(filepath.Join(c.output, "bench.md"), c.options.Files...)
}

func (c *benchCmd) run(files []string) error {
	c.options.Files = files
	if err := c.prepare(); err != nil {
		return err
	}
	c.options.Progress = c.progress.Set
	results, stopped := bench.Run(c.ctx, c.options)
	c.stop()
	if results == nil {
		return stopped
	}
	outputs := []atomicfile.File{
		{Path: filepath.Join(c.output, "bench.md"), Write: results.WriteMarkdown},
		{Path: filepath.Join(c.output, "bench.csv"), Write: results.WriteCSV},
		{Path: filepath.Join(c.output, "bench.svg"), Write: results.WriteSVG},
	}
	faults := results.Err()
	if c.page.path != "" && stopped == nil && faults == nil {
		command := portableCommand(append([]string{c.cmd.Root().Name()}, os.Args[1:]...))
		outputs = append(outputs, c.page.files(command, results.WriteMarkdown, results.WriteSVG)...)
	}
	// An interrupted run keeps what it has measured.
	written := errors.Join(results.WriteMarkdown(c.cmd.OutOrStdout()), atomicfile.Write(context.WithoutCancel(c.ctx), outputs...))
	if faults != nil {
		return fault.Errorf("%w", faults)
	}
	return errors.Join(written, stopped)
}
