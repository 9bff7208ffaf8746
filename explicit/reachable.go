package explicit

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// Reachable is what a search that ended in SAFE has listed. It describes a set of states of the whole
// system that has the initial one, that no step leaves, and in which the permission is never held:
// those in which
//
//   - every subject that the query is about is in one of Asked;
//   - every subject is in one of Subjects, unless that is nil;
//   - the object is in one of Objects, unless that is nil;
//   - and, unless Configurations is nil, one of them matches as described there.
//
// No list has a state twice. The state of a subject includes its id, which never changes.
type Reachable struct {
	// Asked is Desc(s): all that the checked subject, or any subject of the checked users, can reach.
	Asked []model.State
	// Subjects is all that any initial or created subject can reach, and Objects all that the object
	// can. Either is nil only if the verdict does not depend on it and it proved too large to list.
	Subjects, Objects []model.State

	// The rest is set only if the lists above, taken independently, do not rule out the permission.

	// Fresh is all that created subjects can reach. Any number of subjects may be in these states
	// in any configuration, and a subject that is in one never leaves them.
	Fresh []model.State
	// Scarce are the initial subjects, but for the checked one, that do not start in a Fresh state.
	// All other subjects but the checked one are always in Fresh.
	Scarce         []*model.Entity
	Configurations []Configuration
}

// Configuration matches a state of the system if that has the same Object and the same Checked
// subject, and if each scarce subject is either in a Fresh state or has an entry of Scarce to itself.
type Configuration struct {
	Object  model.State
	Checked model.State   // nil for a query about users
	Scarce  []model.State // as many as there are scarce subjects, in no particular order, and none Fresh
}

// reachableApart lists the decoupled sets, after they have ruled out the permission. It completes
// those that this did not need, if that takes little more than as much work again.
func (e *engine) reachableApart(q model.Query, sets decoupledSets) *Reachable {
	r := &Reachable{Asked: e.subjects.list(sets.asked.order)}
	e.limitWork(e.worked + 5*momentOfWork)
	if sets.all == nil || !e.policy.HasRules(model.ModifyObject) {
		sets.all = e.closeSubjects(e.policy.Subjects, e.policy.Users, never)
	}
	if e.err == nil {
		r.Subjects = e.subjects.list(sets.all.order)
	}
	if sets.object == nil && e.err == nil {
		if object := e.closeObject(q.Object, sets.all, never); e.err == nil {
			sets.object = object
		}
	}
	if sets.object != nil {
		r.Objects = e.objects.list(sets.object.order)
	}
	return r
}

// reachable lists what a complete search of the real system has found.
func (x *exactSystem) reachable(q model.Query) *Reachable {
	r := &Reachable{Fresh: x.subjects.list(x.fresh.order), Scarce: x.tracked[x.checked:]}
	var checked, objects []stateID
	subjects := slices.Clone(x.fresh.order)
	for _, c := range x.reached {
		listed := Configuration{Object: x.objects.states[c.object], Scarce: x.subjects.list(c.subjects[x.checked:])}
		if q.Subject != nil {
			listed.Checked, checked = x.subjects.states[c.subjects[0]], append(checked, c.subjects[0])
		}
		r.Configurations = append(r.Configurations, listed)
		subjects, objects = append(subjects, c.subjects...), append(objects, c.object)
	}
	once := func(ids []stateID) []stateID { slices.Sort(ids); return slices.Compact(ids) }
	r.Asked, r.Subjects, r.Objects = x.subjects.list(once(checked)), x.subjects.list(once(subjects)), x.objects.list(once(objects))
	if q.Subject == nil {
		r.Asked = slices.DeleteFunc(slices.Clone(r.Subjects), func(s model.State) bool { return !q.Covers("", s) })
	}
	return r
}
