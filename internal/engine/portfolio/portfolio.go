// Package portfolio runs several engines against one another, so that a question takes not much
// longer than its best engine would by itself.
//
// The engines take turns on one core. Each reports the work that it does, in units that are the same
// on every machine, and the next turn goes to the one that has had the least. No clock has a say, so
// with one job the same engine wins in every run and the evidence is reproducible. With a core to
// spare, an engine that has run for a while may go on by itself.
package portfolio

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/abacsym/abacsym/internal/host/fault"
)

// Pace is how a long search reports its work, in units that are the same on every machine, and
// lets another take a turn. The search stops when it returns false.
type Pace func(work int) bool

// Engine is a search that ends with a result. It calls pace every so often, and returns as soon as
// pace gives false or ctx ends. The portfolio discards the result of an engine that it has stopped.
type Engine[Result any] func(ctx context.Context, pace Pace) Result

// Terms say how an engine shares the time with the others. The zero value is an equal share.
type Terms struct {
	// Name is what the manual calls the method.
	Name string
	// Delay is the work that each of the others does before this one starts.
	Delay int
	// Price is what one unit of its work counts for, where its units take longer. Zero means 1.
	Price int
	// Parallel lets it have a goroutine of its own, if the portfolio has more than one job.
	Parallel bool
}

// inTurnsFor is the work for which engines take turns even with a core to spare, so that a small
// policy gets the same evidence whatever the number of jobs. It takes a few milliseconds.
const inTurnsFor = 200_000

// Portfolio is a changing set of engines. It is for one goroutine, which must Close it.
type Portfolio[Result any] struct {
	// Ledger, if set, is told how long each member has run.
	Ledger *Ledger
	// Ended is the name of the member whose result Next gave last.
	Ended string

	jobs    int
	members []*Member[Result]
	now     int           // the work that has been reached by every member that takes turns
	woken   chan struct{} // tells that some parallel member has ended
}

// Member is an engine in a portfolio.
type Member[Result any] struct {
	Terms
	engine       Engine[Result]
	joined, work int

	// The rest is set once it has started. The engine runs as a coroutine that each pace suspends.
	resume       func() (work int, running bool)
	stop, cancel func()
	result       Result
	ended        chan struct{} // nil while it takes turns; closed when its goroutine ends
	crash        error
}

// New returns a portfolio without engines.
func New[Result any](jobs int) *Portfolio[Result] {
	return &Portfolio[Result]{jobs: jobs, woken: make(chan struct{}, 1)}
}

// Add enters an engine. Among engines that have had equally much, the one added first goes first.
func (p *Portfolio[Result]) Add(engine Engine[Result], terms Terms) *Member[Result] {
	m := &Member[Result]{Terms: terms, engine: engine, joined: p.now, work: p.now + terms.Delay}
	p.members = append(p.members, m)
	return m
}

// IsEmpty tells that no engine is left.
func (p *Portfolio[Result]) IsEmpty() bool { return len(p.members) == 0 }

// Next runs the engines until one of them ends, removes that one and gives its result. The others
// carry on in the next call. The portfolio must not be empty. The error is the cause of ctx, or a fault.
func (p *Portfolio[Result]) Next(ctx context.Context) (none Result, _ error) {
	for ctx.Err() == nil {
		m := p.due()
		if m == nil {
			select {
			case <-p.woken:
			case <-ctx.Done():
			}
			continue
		}
		ended := m.hasEnded() || p.giveTurn(ctx, m)
		// An engine that ends along with ctx may have been cut short.
		if ended && (ctx.Err() == nil || m.crash != nil) {
			p.Remove(m)
			p.Ended = m.Name
			return m.result, m.crash
		}
	}
	return none, context.Cause(ctx)
}

// due finds a parallel member that has ended, or else the member whose turn it is, if any takes turns.
func (p *Portfolio[Result]) due() (due *Member[Result]) {
	for _, m := range p.members {
		if m.hasEnded() {
			return m
		}
		if m.ended == nil && (due == nil || m.work < due.work) {
			due = m
		}
	}
	return due
}

// giveTurn runs a member up to its next pace, or sends it off to run in parallel.
func (p *Portfolio[Result]) giveTurn(ctx context.Context, m *Member[Result]) (ended bool) {
	p.now = m.work
	if m.resume == nil {
		ctx, m.cancel = context.WithCancel(ctx)
		m.resume, m.stop = iter.Pull(func(yield func(int) bool) { m.result = m.engine(ctx, yield) })
	}
	if m.Parallel && p.jobs > 1 && m.work-m.joined > inTurnsFor {
		m.ended = make(chan struct{})
		go func() {
			start := time.Now()
			m.crash = fault.Catch(func() error {
				for running := true; running; {
					_, running = m.resume()
				}
				return nil
			})
			p.Ledger.Since(start, m.Name)
			close(m.ended)
			select {
			case p.woken <- struct{}{}:
			default: // another member has woken the portfolio already
			}
		}()
		return false
	}
	defer p.Ledger.Since(time.Now(), m.Name)
	work, running := m.resume()
	m.work += work * max(m.Price, 1)
	return !running
}

func (m *Member[Result]) hasEnded() bool {
	select {
	case <-m.ended:
		return true
	default:
		return false
	}
}

// Remove stops some members and waits until they have returned, so that what they worked on may be
// used again. Removing a member twice does no harm.
func (p *Portfolio[Result]) Remove(members ...*Member[Result]) {
	for _, m := range members {
		if m.resume != nil {
			m.cancel()
			if m.ended != nil {
				<-m.ended
			}
			m.stop()
		}
	}
	p.members = slices.DeleteFunc(slices.Clone(p.members), func(m *Member[Result]) bool { return slices.Contains(members, m) })
}

// Close removes every member.
func (p *Portfolio[Result]) Close() { p.Remove(p.members...) }
