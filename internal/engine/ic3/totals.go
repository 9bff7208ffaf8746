package ic3

import (
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// fewMembers is the most facts whose total is not worth a trial, as lemmas about single ones are few.
const fewMembers = 4

// total is how many of some possible members of sets are there or, if lacked is set, are not.
type total struct {
	members []circuit.Lit // ascending
	sets    []*system.Var // that they belong to
	lacked  bool
	initial int
	// The lowest bound that it is known never to reach, and the highest that has been tried in vain.
	proved, failed int
}

// totalsOf lists the totals that actions may conserve, like the place invariants of a Petri net: of the
// sets that they trade members between, of each set alone, and of just the members that they trade.
func totalsOf(sys *system.System) (totals []*total) {
	bySet, byMember := newPartition(len(sys.Facts)), newPartition(len(sys.Facts))
	alone := newPartition(len(sys.Facts))
	for _, v := range sys.Vars {
		for i := 0; i < v.Len && isSet(v); i++ {
			bySet.join(v.First, v.First+system.FactID(i))
			alone.join(v.First, v.First+system.FactID(i))
		}
	}
	for _, trade := range tradesOf(sys) {
		bySet.join(trade[0], trade[1])
		byMember.join(trade[0], trade[1])
	}
	seen := map[uint64]bool{}
	for _, classes := range []partition{bySet, alone, byMember} {
		for _, class := range classes.largerThan(fewMembers) {
			held := total{proved: math.MaxInt}
			for _, id := range class {
				fact := sys.Facts[id]
				held.members, held.sets = append(held.members, fact.Lit), append(held.sets, fact.Var)
				if fact.Initial {
					held.initial++
				}
			}
			if hash := circuit.Hash(held.members); !seen[hash] {
				seen[hash], held.sets = true, slices.Clone(slices.Compact(held.sets))
				lacked := held
				lacked.lacked, lacked.initial = true, len(class)-held.initial
				totals = append(totals, &held, &lacked)
			}
		}
	}
	return totals
}

func isSet(v *system.Var) bool { return v.Attr != nil && v.Attr.IsSet }

// tradesOf links the members over one scope that an action changes, if it can both add and remove some.
func tradesOf(sys *system.System) (trades [][2]system.FactID) {
	adds, removes, linked := make([]bool, len(sys.Updates)), make([]bool, len(sys.Updates)), make([]bool, len(sys.Updates))
	for i, u := range sys.Updates {
		for _, e := range u.Effects {
			if now := sys.Facts[e.Fact].Lit; isSet(u.Var) && !u.Clear {
				adds[i] = adds[i] || !sys.Circuit.Refutes([]circuit.Lit{now.Not()}, e.Next)
				removes[i] = removes[i] || !sys.Circuit.Refutes([]circuit.Lit{now}, e.Next.Not())
			}
		}
	}
	for _, a := range sys.Actions {
		for _, u := range a.Updates {
			if !adds[u.Index] && !removes[u.Index] {
				continue
			}
			first := func(does []bool) int {
				return slices.IndexFunc(a.Updates, func(other *system.Update) bool { return does[other.Index] && other.Var.Attr.Scope == u.Var.Attr.Scope })
			}
			adding, effects := first(adds), u.Effects
			if adding < 0 || first(removes) < 0 {
				continue
			}
			if linked[u.Index] { // many actions may share a long update
				effects = effects[:1]
			}
			linked[u.Index] = true
			for _, e := range effects {
				trades = append(trades, [2]system.FactID{a.Updates[adding].Effects[0].Fact, e.Fact})
			}
		}
	}
	return trades
}

// partition is a union-find forest over facts, with path halving.
type partition []system.FactID

func newPartition(facts int) partition {
	p := make(partition, facts)
	for id := range p {
		p[id] = system.FactID(id)
	}
	return p
}

func (p partition) find(id system.FactID) system.FactID {
	for p[id] != id {
		p[id], id = p[p[id]], p[id]
	}
	return id
}

func (p partition) join(a, b system.FactID) { p[p.find(b)] = p.find(a) }

// largerThan lists the classes of more than some size, each ascending.
func (p partition) largerThan(size int) [][]system.FactID {
	classes := make([][]system.FactID, len(p))
	for id := range system.FactID(len(p)) {
		classes[p.find(id)] = append(classes[p.find(id)], id)
	}
	return slices.DeleteFunc(classes, func(class []system.FactID) bool { return len(class) <= size })
}
