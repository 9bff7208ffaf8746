package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/diag"
)

// tool is a kind of process to measure. One that reads another's output comes after it.
type tool uint8

const (
	validate tool = iota
	symbolic
	released
	certificate
	check
	export
	abc
	z3
	explicit
	ic3
	toolCount
)

var toolNames = [toolCount]string{"validate", "symbolic", "released", "certificate", "check", "export", "abc", "z3", "explicit", "ic3"}

func (t tool) String() string { return toolNames[t] }

// producers has, for a tool that reads a file, the tool that writes it.
var producers = map[tool]tool{check: certificate, abc: export}

// round orders the sweep: all tools up to check share the first round, and each tool that abacsym
// is compared with has a later one. A producer shares the round of its reader, so that the file is
// read before the next row overwrites it.
func (t tool) round() tool {
	if t == export {
		return abc
	}
	return max(t, check)
}

// The files that tools pass on, in the scratch directory.
const certificateFile, circuitFile = "policy.cert", "f.aig"

const abcProgram = "berkeley-abc"

func (s *sweep) command(t tool, r *row) []string {
	own := func(binary, verb string, more ...string) []string {
		return append([]string{binary, verb, r.path, "--check=" + r.check, "--timeout=0"}, more...)
	}
	binary := s.options.Binary
	switch t {
	case validate:
		return []string{binary, "validate", r.path}
	case certificate:
		return own(binary, "verify", "--certificate", certificateFile)
	case check:
		return own(binary, "check", certificateFile)
	case explicit:
		return own(binary, "verify", "--engine", "explicit")
	case ic3:
		return own(binary, "verify", "--engine", "ic3")
	case released:
		return own(s.options.ReleasedBinary, "verify")
	case z3:
		return own(s.options.Z3Binary, "verify", "--solver", "z3")
	case export:
		return own(binary, "export", "--to", "aiger", "--output", circuitFile)
	case abc:
		return []string{abcProgram, "-c", "read " + circuitFile + "; pdr"}
	default:
		return own(binary, "verify")
	}
}

var (
	verdictLine = regexp.MustCompile(`(?m)^(SAFE|UNSAFE) `)
	attackLine  = regexp.MustCompile(`(?m)^ .* can get .* in ([\d,]+) steps?\b`)
)

// steps is the length of the attack that a process has printed, or 0.
func (p process) steps() (steps int) {
	if found := attackLine.FindStringSubmatch(p.output); found != nil {
		steps, _ = strconv.Atoi(strings.ReplaceAll(found[1], ",", "")) // these are digits
	}
	return steps
}

// interpret says how a process ended, and gives its verdict if the tool gives one.
func (t tool) interpret(p process) (status, verdict.Verdict) {
	const exitUnexpected, exitUndecided = 1, 3
	givesVerdict := t != validate && t != check && t != export
	said := verdictLine.FindStringSubmatch(p.output)
	switch {
	case p.timedOut:
		return timedOut, ""
	case t == abc && strings.Contains(p.output, "Property proved"):
		return measured, verdict.Safe
	case t == abc && strings.Contains(p.output, "was asserted in frame"):
		return measured, verdict.Unsafe
	case t == abc:
		return failed, ""
	case p.exitCode == exitUndecided:
		return gaveUp, ""
	case !givesVerdict && p.exitCode == 0:
		return measured, ""
	case givesVerdict && said != nil && (p.exitCode == 0 || p.exitCode == exitUnexpected):
		return measured, verdict.Verdict(said[1])
	}
	return failed, ""
}

// chooseTools leaves out a tool that is not installed, unless it was asked for by name. It adds the
// producers of those that it takes.
func (s *sweep) chooseTools(ctx context.Context) error {
	asked := s.options.Tools
	for _, name := range asked {
		if !slices.Contains(toolNames[:], name) {
			return fmt.Errorf("there is no tool %q; %s", name, diag.OneOf(toolNames[:]))
		}
	}
	for t := range toolCount {
		named := slices.Contains(asked, t.String()) || t == released && s.options.ReleasedBinary != ""
		usual := t != export && t != released && (t != ic3 || s.options.Irregular > 0)
		if !named && (len(asked) > 0 || !usual) {
			continue
		}
		if err := s.probe(ctx, t); err != nil && named {
			return fmt.Errorf("%s: %w", t, err)
		} else if err != nil {
			s.absent = append(s.absent, t.String())
			continue
		}
		if producer, ok := producers[t]; ok && !s.has(producer) {
			s.tools = append(s.tools, producer)
		}
		s.tools = append(s.tools, t)
	}
	return nil
}

// locate gives a path that still holds in the scratch directory.
func locate(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

// probe says why a tool cannot run. Only a trial tells whether a binary was built with Z3.
func (s *sweep) probe(ctx context.Context, t tool) (err error) {
	switch {
	case t == abc:
		_, err = locate(abcProgram)
	case t == released && s.options.ReleasedBinary == "":
		err = errors.New("no binary is given")
	case t == released:
		s.options.ReleasedBinary, err = locate(s.options.ReleasedBinary)
	}
	if t != z3 {
		return err
	}
	s.options.Z3Binary, err = locate(s.options.Z3Binary)
	if err != nil {
		return err
	}
	const policy = `{"version": 1, "permissions": {"p": "false"}, "users": {"u": {}}, "objects": {"o": {}},
		"checks": {"c": {"user": "u", "object": "o", "permission": "p"}}}`
	trial := &row{path: filepath.Join(s.directory, "trial.json"), check: "c"}
	if err := os.WriteFile(trial.path, []byte(policy), 0o600); err != nil {
		return err
	}
	p, err := execute(ctx, s.directory, s.command(z3, trial), time.Minute)
	if err == nil && p.exitCode != 0 {
		err = errors.New(p.lastLine())
	}
	return err
}
