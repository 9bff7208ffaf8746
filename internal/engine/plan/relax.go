package plan

import (
	"slices"

	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// relaxation builds the relaxed planning graph, in time linear in the system. Both literals of a
// fact are fluents, and neither is ever deleted. Layer 0 has the initial state and both values of
// every input. A gate literal is in the first layer that has enough of its operands, and an action
// whose guard is in one layer puts its effects into the next.
type relaxation struct {
	*Graph
	current   int32             // the layer being built
	queue     []circuit.Lit     // reached in this layer, and not yet propagated
	later     []circuit.Lit     // reached in the next
	reached   []int32           // by gate literal: how many of the operands that agree with it are reached
	enabled   []bool            // by update: the guard of one of its actions is reached
	uncleared [][]system.FactID // by variable: the facts that no enabled update with Clear makes false

	// Linked lists of what waits for each literal. An index of 0 ends a list.
	first   []int32 // by literal
	waiters []waiter
}

// waiter is an action that waits for its guard or, if action is nil, the result of a conditional
// effect that waits for its condition.
type waiter struct {
	action *system.Action
	result circuit.Lit
	next   int32
}

func (g *Graph) relax() {
	lits := 2 * g.c.Len()
	g.layer = slices.Repeat([]int32{never}, lits)
	g.flipLayer = slices.Clone(g.layer)
	r := relaxation{
		Graph: g, reached: make([]int32, lits), first: make([]int32, lits), waiters: []waiter{{}},
		enabled: make([]bool, len(g.sys.Updates)), uncleared: make([][]system.FactID, len(g.sys.Vars)),
	}
	r.later = append(r.later, circuit.True)
	for id, fact := range g.sys.Facts {
		r.later = append(r.later, fact.Lit.NotIf(!fact.Initial))
		// No lemma can speak of a number's bit, so the relaxation must not rely on one either.
		if fact.Var.Input || fact.Var.IsNumber {
			r.later = append(r.later, fact.Lit.NotIf(fact.Initial))
		}
		if !fact.Var.Input {
			r.uncleared[fact.Var.Index] = append(r.uncleared[fact.Var.Index], system.FactID(id))
		}
	}
	for _, a := range g.sys.Actions {
		r.await(a.Guard, waiter{action: a})
	}
	for ; len(r.later) > 0; r.current++ {
		for _, l := range r.later {
			r.reach(l)
		}
		r.later = r.later[:0]
		for len(r.queue) > 0 {
			l := r.queue[len(r.queue)-1]
			r.queue = r.queue[:len(r.queue)-1]
			r.propagate(l)
		}
	}
}

// reach puts a literal into the current layer, unless an earlier one has it.
func (r *relaxation) reach(l circuit.Lit) {
	if r.layer[l] == never {
		r.layer[l] = r.current
		r.queue = append(r.queue, l)
	}
}

// cause notes that an action of the current layer makes a fact literal true.
func (r *relaxation) cause(l circuit.Lit) {
	if r.flipLayer[l] == never {
		r.flipLayer[l] = r.current + 1
		r.later = append(r.later, l)
	}
}

// await wakes w as soon as l is reached.
func (r *relaxation) await(l circuit.Lit, w waiter) {
	if r.layer[l] != never {
		r.wake(w)
	} else if l != circuit.False {
		w.next, r.first[l] = r.first[l], int32(len(r.waiters))
		r.waiters = append(r.waiters, w)
	}
}

// propagate passes a literal that has been reached on to the gates that read it and to its waiters.
func (r *relaxation) propagate(l circuit.Lit) {
	for _, edge := range r.fanoutOf(l.Node()) {
		gate := edge.NotIf(l.Negated())
		r.reached[gate]++
		if r.reached[gate] == r.required(gate) {
			r.reach(gate)
		}
	}
	for i := r.first[l]; i != 0; i = r.waiters[i].next {
		r.wake(r.waiters[i])
	}
}

// wake causes the result of an effect, or enables the updates of an action.
func (r *relaxation) wake(w waiter) {
	if w.action == nil {
		r.cause(w.result)
		return
	}
	for _, u := range w.action.Updates {
		if r.enabled[u.Index] {
			continue
		}
		r.enabled[u.Index] = true
		for _, e := range u.Effects {
			for _, negate := range [2]bool{false, true} {
				// An effect whose condition needs the result to hold already flips nothing.
				result, condition := r.sys.Facts[e.Fact].Lit.NotIf(negate), e.Next.NotIf(negate)
				if r.flipLayer[result] == never && !r.c.Excludes(result.Not(), condition) {
					r.await(condition, waiter{result: result})
				}
			}
		}
		if u.Clear {
			r.uncleared[u.Var.Index] = slices.DeleteFunc(r.uncleared[u.Var.Index], func(id system.FactID) bool {
				now := r.sys.Facts[id].Lit
				falls := u.Next(id, now) == circuit.False
				if falls {
					r.cause(now.Not())
				}
				return falls
			})
		}
	}
}
