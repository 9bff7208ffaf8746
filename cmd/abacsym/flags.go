package main

import (
	"github.com/spf13/cobra"

	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/report"
)

// The flags that some commands share, beyond those of work.addFlags. Each function adds flags that fill in its target.

func semanticsFlag(cmd *cobra.Command, semantics *model.Semantics) {
	*semantics = model.Exact
	choiceFlag(cmd, semantics, "semantics", "what counts as reachable", model.Exact, model.Decoupled)
}

// engineFlags offers the engines that every command has, and some more.
func engineFlags(cmd *cobra.Command, o *verify.Options, more ...verify.Engine) {
	o.Engine, o.Solver = verify.Auto, verify.Builtin
	choiceFlag(cmd, &o.Engine, "engine", "how to search", append([]verify.Engine{verify.Auto, verify.Symbolic, verify.Explicit}, more...)...)
	choiceFlag(cmd, &o.Solver, "solver", "SAT solver of the symbolic engine", verify.Builtin, verify.Z3)
	semanticsFlag(cmd, &o.Semantics)
	jobsFlag(cmd, &o.Jobs)
	cmd.Flags().BoolVar(&o.CrossCheck, "cross-check", false, "also run the other engine, and exit 4 if they disagree")
}

func jobsFlag(cmd *cobra.Command, jobs *int) {
	cmd.Flags().VarP(positive(jobs), "jobs", "j", "cores to use (default all)")
}

func shardFlag(cmd *cobra.Command, shard *verify.Shard) {
	cmd.Flags().Var(shard, "shard", "do only part i of n, to split the work across machines")
}

func fullFlag(cmd *cobra.Command, o *report.Options) {
	cmd.Flags().BoolVar(&o.Full, "full", false, "do not abridge long sets, traces and invariants")
}

// nameFlag adds a flag that takes a name from the policy.
func nameFlag(cmd *cobra.Command, target *string, flag, usage string) {
	cmd.Flags().StringVar(target, flag, "", usage)
	complete(cmd, flag, cobra.NoFileCompletions)
}

// namesFlag adds a flag that takes a name from the policy each time that it is given.
func namesFlag(cmd *cobra.Command, names *[]string, flag, usage string) {
	cmd.Flags().StringArrayVar(names, flag, nil, usage)
	complete(cmd, flag, cobra.NoFileCompletions)
}

// queryFlags ends the help of each flag with a remark.
func queryFlags(cmd *cobra.Command, s *verify.Selection, remark string) {
	namesFlag(cmd, &s.Subjects, "subject", "ask about the subject of this `name`"+remark)
	namesFlag(cmd, &s.Users, "user", "ask about every subject of the user of this `name`"+remark)
	namesFlag(cmd, &s.Objects, "object", "`name` of the object to ask about"+remark)
	namesFlag(cmd, &s.Permissions, "permission", "`name` of the permission to ask about"+remark)
}
