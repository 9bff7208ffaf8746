package explicit

import "github.com/abacsym/abacsym/internal/policy/model"

// Estimated sizes in bytes.
const (
	mapEntryBytes = 64
	valueBytes    = 32
	wordBytes     = 8
	edgeBytes     = 16
	stepBytes     = 200
)

// stateID is a state's place in its table.
type stateID int32

const noState stateID = -1

// table numbers the states of subjects, or those of the object.
type table struct {
	*budget
	ids    map[string]stateID
	states []model.State
}

func newTable(b *budget) table { return table{budget: b, ids: map[string]stateID{}} }

// intern gives a state's number, and stores the state if it is new.
func (t *table) intern(state model.State) stateID {
	key := state.Key()
	t.spend(lookupCost + stateWords(state))
	id, known := t.ids[key]
	if !known {
		id = stateID(len(t.states))
		t.ids[key], t.states = id, append(t.states, state)
		t.store(2*mapEntryBytes + len(key) + valueBytes*len(state) + wordBytes*stateWords(state))
	}
	return id
}

// list gives the states that have some numbers.
func (t *table) list(ids []stateID) []model.State {
	states := make([]model.State, len(ids))
	for i, id := range ids {
		states[i] = t.states[id]
	}
	return states
}

// distinct keeps one representative, the first, of each class of states that agree on the given
// attributes.
func (t *table) distinct(ids []stateID, attrs model.Set) []stateID {
	var firsts []stateID
	seen := map[string]bool{}
	for _, id := range ids {
		if !t.spend(lookupCost + stateWords(t.states[id])) {
			break
		}
		if key := project(nil, t.states[id], attrs).Key(); !seen[key] {
			seen[key], firsts = true, append(firsts, id)
		}
	}
	return firsts
}

// project appends the values that a state has for some attributes.
func project(values, state model.State, attrs model.Set) model.State {
	for i := range attrs.All() {
		values = append(values, state[i])
	}
	return values
}

func stateWords(state model.State) int {
	words := 0
	for _, value := range state {
		words += 1 + len(value.Set)
	}
	return words
}
