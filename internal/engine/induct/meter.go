package induct

import (
	"context"
	"math"

	"github.com/abacsym/abacsym/internal/engine/portfolio"
)

// Work is counted in the ticks of the built-in solver. These are the prices of what else takes time.
const (
	clauseWork = 8
	queryWork  = 50
	// reportEvery is the work between two reports, which may switch coroutines.
	reportEvery = 4000
)

// meter reports work, and decides when to stop.
type meter struct {
	ctx      context.Context
	pace     portfolio.Pace
	work     int // since Start
	reported int
	limit    int // the work at which TryEnter gives up
	stopped  bool
	tooLarge bool
}

// Start begins a search. Once ctx ends or pace gives false, every query answers Unknown.
func (s *Solver) Start(ctx context.Context, pace portfolio.Pace) {
	s.meter = meter{ctx: ctx, pace: pace, limit: math.MaxInt}
}

// Spend counts work, and tells whether the search may go on.
func (s *Solver) Spend(work int) bool {
	s.work += work
	if s.work-s.reported >= reportEvery && !s.stopped {
		s.stopped = !s.pace(s.work-s.reported) || s.ctx.Err() != nil
		s.reported = s.work
	}
	return !s.stopped && s.work < s.limit
}

// Work is the work done since Start.
func (s *Solver) Work() int { return s.work }

// Stopped tells that a query has answered Unknown, or that the next one will.
func (s *Solver) Stopped() bool { return s.stopped }

// TooLarge tells that the search has stopped because a query would take too much memory.
func (s *Solver) TooLarge() bool { return s.tooLarge }
