package explain

import (
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
)

// describePools says of each pool which subjects it stands for, in words that follow "every subject".
func (w *wording) describePools() []string {
	pools := map[int]int{} // by id: how many pools have subjects with it
	for _, pool := range w.abstraction.Pools {
		for _, id := range w.ids(pool) {
			pools[id]++
		}
	}
	tracked := map[int][]int{} // by id
	for i, subject := range w.abstraction.Tracked {
		tracked[subject.ID()] = append(tracked[subject.ID()], i)
	}
	texts := make([]string, len(w.abstraction.Pools))
	for i, pool := range w.abstraction.Pools {
		ids := w.ids(pool)
		if slices.ContainsFunc(ids, func(id int) bool { return pools[id] > 1 }) {
			texts[i] = w.byOrigin(pool)
			continue
		}
		var apart []int
		for _, id := range ids {
			apart = append(apart, tracked[id]...)
		}
		texts[i] = "of " + w.users(ids)
		if len(apart) > 0 {
			texts[i] += " (other than " + w.List(len(apart), "subjects", func(i int) string {
				return (&sentence{wording: w}).entity(system.Component{Kind: system.TrackedComponent, Index: apart[i]})
			}) + ")"
		}
	}
	return texts
}

// byOrigin describes a pool that has only some of the subjects of its users.
func (w *wording) byOrigin(pool system.Pool) string {
	var origins []string
	if ids := w.ids(system.Pool{Users: pool.Users}); len(ids) > 0 {
		origins = append(origins, "newly created by "+w.users(ids))
	}
	if len(pool.Subjects) > 0 {
		origins = append(origins, "named "+w.List(len(pool.Subjects), "subjects", func(i int) string { return w.Quoted(pool.Subjects[i].Name) }))
	}
	return strings.Join(origins, " or ")
}

// ids lists, ascending, the ids that a pool's subjects can have.
func (w *wording) ids(pool system.Pool) (ids []int) {
	var creators []*model.Entity
	if w.policy.HasRules(model.CreateSubject) {
		creators = pool.Users
	}
	for _, entity := range slices.Concat(creators, pool.Subjects) {
		ids = append(ids, entity.ID())
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (w *wording) users(ids []int) string {
	if len(ids) > 1 && len(ids) == w.policy.UId.Len() {
		return "any user"
	}
	return w.List(len(ids), "users", func(i int) string { return w.Value(w.policy.UId, ids[i]) })
}
