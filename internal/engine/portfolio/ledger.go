package portfolio

import (
	"slices"
	"sync"
	"time"

	"github.com/abacsym/abacsym/internal/evidence/verdict"
)

// Ledger adds up the time that goes into each method, for people to read. No decision depends on it.
// It is safe for concurrent use, and a nil Ledger keeps nothing.
type Ledger struct {
	mutex sync.Mutex
	times []verdict.Time
}

// Since books the time from start until now. It suits a defer.
func (l *Ledger) Since(start time.Time, name string) {
	if l == nil {
		return
	}
	spent := time.Since(start)
	l.mutex.Lock()
	defer l.mutex.Unlock()
	i := slices.IndexFunc(l.times, func(t verdict.Time) bool { return t.Name == name })
	if i < 0 {
		i, l.times = len(l.times), append(l.times, verdict.Time{Name: name})
	}
	l.times[i].Spent += spent
}

// Times lists the methods in the order in which they were first booked.
func (l *Ledger) Times() []verdict.Time {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return slices.Clone(l.times)
}
