package audit

import (
	"context"
	"iter"
	"sync"

	"github.com/abacsym/abacsym/internal/engine/symbolic"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/host/fault"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Status says whether a user can have a permission on an object.
type Status uint8

// The statuses.
const (
	Unknown Status = iota
	Never
	Now
	Reachable
)

func (s Status) String() string {
	return [...]string{Unknown: "unknown", Never: "never", Now: "now", Reachable: "reachable"}[s]
}

// Obtainable tells whether the permission is held now or can be later.
func (s Status) Obtainable() bool { return s == Now || s == Reachable }

// Triple is a place in each of the lists of a Scope.
type Triple struct{ User, Object, Permission int }

// Counts is the number of triples of each status.
type Counts [Reachable + 1]int

// Matrix is the status of every triple of a scope.
type Matrix struct {
	Scope
	Policy *model.Policy
	// Reason says why some triples are Unknown. It is empty if none is.
	Reason string

	symmetry *symmetry
	columns  []*column // by object; the objects of a symmetry class share one
}

// goal is a user and a permission, as user·len(Permissions) + permission.
type goal int

// column holds the statuses of one object. One worker at a time changes it, until it is sealed.
type column struct {
	object *model.Entity
	misses map[goal]int // how often an open goal has run out of time

	mutex          sync.Mutex
	sealed         bool
	representative []int32    // by user: the first user of its symmetry class on this object
	statuses       []Status   // by goal, for the representatives only; nil until the column is evaluated
	witnesses      []template // by goal, where traces are kept
	open           int        // the number of goals that are Unknown
}

// seal makes a column safe to read, even if a worker that ignores its context is still at it.
func (c *column) seal() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.sealed = true
}

func (m *Matrix) goalOf(user, permission int) goal { return goal(user*len(m.Permissions) + permission) }

func (m *Matrix) parts(g goal) (user, permission int) {
	return int(g) / len(m.Permissions), int(g) % len(m.Permissions)
}

// Status looks a triple up.
func (m *Matrix) Status(t Triple) Status {
	c := m.columns[t.Object]
	if c.statuses == nil {
		return Unknown
	}
	return c.statuses[m.goalOf(int(c.representative[t.User]), t.Permission)]
}

// On yields the triples of one object, by user and then by permission.
func (m *Matrix) On(object int) iter.Seq2[Triple, Status] {
	return func(yield func(Triple, Status) bool) {
		for user := range m.Users {
			for permission := range m.Permissions {
				if t := (Triple{user, object, permission}); !yield(t, m.Status(t)) {
					return
				}
			}
		}
	}
}

// All yields every triple, object by object.
func (m *Matrix) All() iter.Seq2[Triple, Status] {
	return func(yield func(Triple, Status) bool) {
		for object := range m.Objects {
			for t, status := range m.On(object) {
				if !yield(t, status) {
					return
				}
			}
		}
	}
}

// CountsByPermission counts the triples of each permission.
func (m *Matrix) CountsByPermission() []Counts {
	counts, objects := make([]Counts, len(m.Permissions)), m.objectsByColumn()
	// Counting each class of users once keeps this far cheaper than the audit, which matters after a limit.
	classSizes := make([]int, len(m.Users)) // by representative
	for c, n := range objects {
		if c.statuses == nil {
			for permission := range counts {
				counts[permission][Unknown] += n * len(m.Users)
			}
			continue
		}
		clear(classSizes)
		for _, first := range c.representative {
			classSizes[first]++
		}
		for user, size := range classSizes {
			for permission := 0; size > 0 && permission < len(counts); permission++ {
				counts[permission][c.statuses[m.goalOf(user, permission)]] += n * size
			}
		}
	}
	return counts
}

// Counts counts the triples.
func (m *Matrix) Counts() (total Counts) {
	for _, counts := range m.CountsByPermission() {
		for status, n := range counts {
			total[status] += n
		}
	}
	return total
}

// objectsByColumn counts the objects that share each column.
func (m *Matrix) objectsByColumn() map[*column]int {
	objects := map[*column]int{}
	for _, c := range m.columns {
		objects[c]++
	}
	return objects
}

// Query is the question that a triple answers.
func (m *Matrix) Query(t Triple) model.Query {
	return model.Query{Users: m.Users[t.User : t.User+1], Object: m.Objects[t.Object], Permission: m.Permissions[t.Permission]}
}

// Names gives the names of a triple's parts.
func (m *Matrix) Names(t Triple) (user, object, permission string) {
	return m.Policy.UId.Text(m.Users[t.User]), m.Objects[t.Object].Name, m.Permissions[t.Permission].Name
}

// Trace gives a minimized and replayed trace for an obtainable triple. The audit must have kept traces.
func (m *Matrix) Trace(ctx context.Context, t Triple) (*trace.Trace, error) {
	c, q, status := m.columns[t.Object], m.Query(t), m.Status(t)
	end := m.symmetry.start(q.Object)
	switch {
	case status == Reachable && c.witnesses != nil:
		first := int(c.representative[t.User])
		decided := m.symmetry.follow(c.witnesses[m.goalOf(first, t.Permission)], m.Users[first], c.object)
		end = m.symmetry.follow(template{&attack{steps: decided.steps, user: m.Users[first]}, swapped}, q.SoleID(), q.Object)
	case status != Now:
		return nil, fault.Errorf("the audit has no trace for a triple that is %s", status)
	}
	return symbolic.Confirm(ctx, m.Policy, q, m.symmetry.granting(end, q))
}

// Labels gives the names in each list of the scope.
func (m *Matrix) Labels() (users, objects, permissions []string) {
	for _, id := range m.Users {
		users = append(users, m.Policy.UId.Text(id))
	}
	for _, object := range m.Objects {
		objects = append(objects, object.Name)
	}
	for _, permission := range m.Permissions {
		permissions = append(permissions, permission.Name)
	}
	return users, objects, permissions
}
