package explicit

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/abacsym/abacsym/internal/engine/portfolio"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Work is counted in units of a few nanoseconds rather than timed, so that an answer does not
// depend on the machine. A higher state limit raises the limits on work and memory in proportion.
const (
	defaultStateLimit = 500_000
	highestStateLimit = 1<<31 - 1 // as many as a stateID can number
	workPerState      = 2_000     // a few seconds at the default limit
	bytesPerState     = 400       // 200 MB at the default limit
	workBetweenPolls  = 100_000   // of the context and the pace: under a millisecond
	momentOfWork      = 4_000_000 // a few hundredths of a second
	workPerPaceUnit   = 4         // a unit of the portfolio's work takes about as long as so many of these

	goalCost   = 12 // looking at one part of a rule
	lookupCost = 60 // building a key and finding it in a map
)

// budget is what one call may still use up.
type budget struct {
	ctx                context.Context
	pace               portfolio.Pace // may be nil
	stateLimit, states int            // states counts up
	work, bytes        int64          // count down
	worked, polled     int64          // the work done so far, and that done at the last poll
	err                error          // why the search must stop; it stays set
}

func newBudget(ctx context.Context, stateLimit int, pace portfolio.Pace) *budget {
	if stateLimit <= 0 {
		stateLimit = defaultStateLimit
	}
	stateLimit = min(stateLimit, highestStateLimit)
	scale := int64(max(stateLimit, defaultStateLimit))
	return &budget{ctx: ctx, pace: pace, stateLimit: stateLimit, work: scale * workPerState, bytes: scale * bytesPerState, err: context.Cause(ctx)}
}

var errStopped = errors.New("the explicit engine was stopped")

// limitWork lowers the work that is left.
func (b *budget) limitWork(work int64) { b.work = min(b.work, work) }

// spend pays for work in advance, and tells whether the search may go on.
func (b *budget) spend(work int) bool {
	b.work -= int64(work)
	b.worked += int64(work)
	if since := b.worked - b.polled; since >= workBetweenPolls && b.err == nil {
		b.polled, b.err = b.worked, context.Cause(b.ctx)
		if b.err == nil && b.pace != nil && !b.pace(int(since/workPerPaceUnit)) {
			b.err = errStopped
		}
	}
	if b.work < 0 {
		b.giveUp("work")
	}
	return b.err == nil
}

// hold accounts for memory, or with a negative number gives it back. It tells whether the search
// may go on.
func (b *budget) hold(bytes int) bool {
	b.bytes -= int64(bytes)
	if b.bytes < 0 {
		b.giveUp("memory")
	}
	return b.err == nil
}

// store accounts for one more state, of the given size.
func (b *budget) store(bytes int) {
	b.states++
	if b.states > b.stateLimit && b.err == nil {
		b.err = fmt.Errorf("too large for the explicit engine: more than %d states", b.stateLimit)
	}
	b.hold(bytes)
}

func (b *budget) giveUp(resource string) {
	if b.err == nil {
		b.err = fmt.Errorf("too large for the explicit engine: its limit on %s was reached after %d states", resource, b.states)
	}
}

// giveUpOn names the rule that lets an attribute take too many values.
func (b *budget) giveUpOn(op model.Op, rule *model.Rule, attr *model.Attribute) {
	if b.err == nil {
		b.err = fmt.Errorf("too large for the explicit engine: %s lets %s.%s take more than %d values",
			strings.TrimSpace(op.String()+" "+rule.Name), op.After(), attr.Name, b.stateLimit)
	}
}
