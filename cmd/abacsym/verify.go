package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/abacsym/abacsym/internal/analysis/suggest"
	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/host/atomicfile"
	"github.com/abacsym/abacsym/internal/host/limit"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/report"
)

type verifyCmd struct {
	work
	selection   verify.Selection
	shard       verify.Shard
	search      verify.Options
	certificate string
	suggest     bool
}

func verifyCommand() *cobra.Command {
	var c verifyCmd
	cmd := &cobra.Command{
		Use:   "verify FILE",
		Short: "Decide whether a permission can ever be obtained",
		Long: `Decide the policy's checks, or a query: can any sequence of allowed changes give the subject
the permission on the object? The answer is SAFE, UNSAFE with the steps, or UNKNOWN with a reason.
If the flags of a query are repeated, every combination is asked.

` + fileHelp,
		Example: `  abacsym verify policy.yaml
  abacsym verify policy.yaml --user bob --object report --permission write
  abacsym verify policy.yaml --explain --certificate policy.cert
  abacsym verify policy.yaml --format html > report.html`,
		Args:    arguments("FILE"),
		PreRunE: c.validate,
		RunE:    c.withPolicy(c.run),
	}
	namesFlag(cmd, &c.selection.Checks, "check", "run only the check of this `name`; may be repeated")
	queryFlags(cmd, &c.selection, "; may be repeated")
	shardFlag(cmd, &c.shard)
	engineFlags(cmd, &c.search, verify.IC3)
	cmd.Flags().StringVar(&c.certificate, "certificate", "", "write the evidence for the verdicts to this `path`")
	cmd.Flags().BoolVar(&c.display.Explain, "explain", false, "show the invariant behind each SAFE")
	cmd.Flags().BoolVar(&c.search.Shortest, "shortest", false, "go on after each UNSAFE until no attack is shorter")
	cmd.Flags().BoolVar(&c.display.Stats, "stats", false, "show the size of the system, the method that decided, and where the time went")
	cmd.Flags().BoolVar(&c.suggest, "suggest", false, "name, for each UNSAFE, a minimal set of rules whose removal makes it SAFE")
	fullFlag(cmd, &c.display)
	c.addFlags(cmd, searchTimeout, "show only checks that failed or are UNKNOWN, and no progress", report.JSON, report.SARIF, report.JUnit, report.HTML)
	return cmd
}

func (c *verifyCmd) validate(*cobra.Command, []string) error {
	switch {
	case c.certificate != "" && c.search.Engine == verify.Explicit:
		return errors.New("--certificate needs the symbolic engine: the explicit one writes no proofs")
	case c.search.Shortest && c.search.Semantics != model.Exact:
		return errors.New("--shortest needs the exact semantics: a decoupled derivation is not one run")
	case c.display.Stats && c.format != report.Text && c.format != report.JSON:
		return errors.New("--stats needs the format text or json")
	case c.certificate == standardStream:
		return errors.New("--certificate needs a file, since the report goes to standard output")
	}
	return nil
}

func (c *verifyCmd) run(args []string, loaded *load.Loaded) error {
	checks, err := c.selection.Resolve(loaded.Policy)
	if err != nil {
		return err
	}
	if c.certificate != "" {
		if err := atomicfile.Check(c.certificate, inputFiles(loaded, args[0])...); err != nil {
			return err
		}
	}
	checks = verify.Take(c.shard, checks)
	c.warnIfEmpty(c.shard, len(checks), "checks")
	c.search.Progress = func(finished, total int) {
		c.progress.Set(fmt.Sprintf("verifying: %d of %s finished", finished, report.Count(total, "check")))
	}
	results, err := verify.Checks(c.ctx, loaded.Policy, checks, c.search)
	if err != nil {
		return err
	}
	verification := report.Verification{
		Options: c.display, Version: c.cmd.Root().Version, File: displayName(args[0]), Loaded: loaded, Results: results,
	}
	if c.suggest {
		c.progress.Set("looking for rules to remove")
		verification.Suggestions, err = suggest.All(c.ctx, loaded.Policy, results, c.search)
		if err != nil {
			return err
		}
	}
	status := c.finish(verification.Write, verify.Worst(results))
	if _, reported := errors.AsType[exitStatus](status); !reported || c.certificate == "" {
		return status
	}
	err = c.writeCertificate(loaded.Policy, results)
	if errors.Is(status, exitFailed) && errors.Is(err, limit.ErrInterrupted) {
		return failure{err} // a failed check outranks an interrupt
	}
	return cmp.Or(err, status)
}

// writeCertificate is outside the limits, so that a run that reached one keeps what it decided.
func (c *verifyCmd) writeCertificate(p *model.Policy, results []verify.Result) error {
	unlimited := &work{display: c.display}
	unlimited.start(c.cmd)
	uncovered, err := stage(unlimited, "writing "+c.certificate, func() (uncovered []string, err error) {
		err = atomicfile.Write(unlimited.ctx, atomicfile.File{Path: c.certificate, Write: func(out io.Writer) (err error) {
			uncovered, err = verify.WriteCertificate(out, p, results)
			return err
		}})
		return uncovered, err
	})
	unlimited.stop()
	if err != nil {
		return err
	}
	return report.WriteUncovered(c.cmd.ErrOrStderr(), uncovered)
}
