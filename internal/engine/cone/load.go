package cone

import (
	"slices"

	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// wideGate is the number of arguments from which a gate is not loaded whole on a budget.
const wideGate = 20

// longThreshold is the number of operands above which only the last round loads a threshold's
// counting circuit.
const longThreshold = 48

// loader is the state of one round of one query. Entries by node or lemma count only if they are
// stamped with the current round, so beginning a round takes constant time.
type loader struct {
	round     uint32
	budget    int  // in clauses
	truncated bool // some clause that bears on the query was left out

	marks       []mark         // by node
	lemmaRounds []uint32       // by lemma: the round in which it was last loaded
	nodes       []circuit.Node // by variable of the solver
	sources     []Source       // by clause of the solver
	queue       []circuit.Lit  // the literals to define, in breadth-first order
	leaves      []circuit.Node // the needed nodes that lemmas can mention: all but plain gates
	wide        []openGate
	deferred    []LemmaID // bear on the query, but would bring new facts in

	indexes     map[circuit.Node]*wideIndex // kept from round to round
	clause      []solver.Lit                // scratch space
	assumptions []solver.Lit                // by goal
}

// mark is what a round knows about a node.
type mark struct {
	round     uint32
	variable  solver.Var
	needed    [2]bool // by polarity: it has been queued
	defined   [2]bool // by polarity: all clauses for it are loaded
	justified bool    // lift has been here
}

// begin starts a round with an empty solver.
func (q *Querier) begin(budget int) {
	q.sat.Reset()
	q.round++
	q.witness = nil
	q.budget, q.truncated = budget, false
	q.nodes, q.sources, q.queue, q.leaves = q.nodes[:0], q.sources[:0], q.queue[:0], q.leaves[:0]
	q.wide, q.deferred = q.wide[:0], q.deferred[:0]
	q.marks = extended(q.marks, q.c.Len())
	q.lemmaRounds = extended(q.lemmaRounds, len(q.lemmas.cubes))
	q.propagateConstants()
}

// extended pads items with zeros to a length of at least n.
func extended[T any](items []T, n int) []T { return append(items, make([]T, max(0, n-len(items)))...) }

// isNew tells that a literal would bring a new unknown into the query.
func (q *Querier) isNew(l circuit.Lit) bool {
	return q.marks[l.Node()].round != q.round && !q.isFixed(l.Node())
}

// satLit translates a literal for the solver, and gives its node a variable if it has none this
// round.
func (q *Querier) satLit(l circuit.Lit) solver.Lit {
	m := &q.marks[l.Node()]
	if m.round != q.round {
		*m = mark{round: q.round, variable: solver.Var(len(q.nodes))}
		q.nodes = append(q.nodes, l.Node())
	}
	if l.Negated() {
		return m.variable.Lit().Not()
	}
	return m.variable.Lit()
}

// addNegated adds the clause that lits and more do not all hold.
func (q *Querier) addNegated(source Source, lits []circuit.Lit, more ...circuit.Lit) {
	q.clause = q.clause[:0]
	for _, l := range lits {
		q.clause = append(q.clause, q.satLit(l.Not()))
	}
	for _, l := range more {
		q.clause = append(q.clause, q.satLit(l.Not()))
	}
	q.sat.Add(q.clause...)
	q.sources = append(q.sources, source)
}

// exclude adds the negation of a cube, and asks for the definitions that it rests on.
func (q *Querier) exclude(cube system.Cube, source Source) {
	q.addNegated(source, cube)
	for _, l := range cube {
		q.need(l.Not())
	}
}

// need asks for the clauses by which a literal implies its definition.
func (q *Querier) need(l circuit.Lit) {
	q.satLit(l)
	m := &q.marks[l.Node()]
	if m.needed[l&1] {
		return
	}
	kind := q.c.Kind(l.Node())
	// A unit clause replaces the definition of a fixed gate. An option or a threshold that a lemma has
	// fixed still needs its definition, which passes the constraint on to the facts below it.
	if q.isFixed(l.Node()) && (kind == circuit.Gate || kind == circuit.Counter || kind == circuit.Constant) {
		m.needed = [2]bool{true, true}
		q.addNegated(Source{Kind: fixedUnit, Node: l.Node()}, nil, q.fixedLit(l.Node()).Not())
		return
	}
	if kind != circuit.Gate && m.needed == [2]bool{} {
		q.leaves = append(q.leaves, l.Node())
	}
	m.needed[l&1] = true
	if kind != circuit.Input {
		q.queue = append(q.queue, l)
	}
}

// impliesArg adds the clause that a gate implies its argument i.
func (q *Querier) impliesArg(n circuit.Node, i int) {
	q.addNegated(Source{Definition, int32(i), n}, nil, n.Lit(), q.c.Args(n)[i].Not())
}

// impliedByArgs adds the clause that a gate's arguments together imply it.
func (q *Querier) impliedByArgs(n circuit.Node) {
	q.addNegated(Source{Definition, int32(len(q.c.Args(n))), n}, q.c.Args(n), n.Lit().Not())
}

// expand loads what is needed until nothing is left or the budget is spent. The cases of the switch
// are in order of how likely their clauses are to matter.
func (q *Querier) expand() {
	var defined, matched, pulled int
	for {
		switch {
		case len(q.sources) > q.budget:
			q.truncated = true
			return
		case matched < len(q.leaves):
			q.loadLemmas(q.leaves[matched])
			matched++
		case defined < len(q.queue):
			q.define(q.queue[defined])
			defined++
		case q.loadWideArgs():
		case pulled < len(q.deferred) && q.budget >= secondBudget:
			q.loadLemma(q.deferred[pulled])
			pulled++
		default:
			q.truncated = q.truncated || slices.ContainsFunc(q.deferred[pulled:], q.isPending)
			return
		}
	}
}

// define loads the clauses by which a literal implies its definition, and asks for its arguments in
// turn. If the budget is too small for the node, it loads less and sets q.truncated.
func (q *Querier) define(l circuit.Lit) {
	n, limited := l.Node(), q.budget < allButThresholds
	args := q.c.Args(n)
	switch q.c.Kind(n) {
	case circuit.Counter:
		if q.budget < noBudget && q.c.Weight(n) > min(q.budget/8, longThreshold) {
			q.truncated = true
			return
		}
	case circuit.Option:
		// An option's definition only says that it excludes the other values of its attribute. For an
		// attribute of many values, the first round does without that.
		if fact, _ := q.sys.FactAt(n); q.budget < secondBudget && q.sys.Facts[fact].Var.Len > wideGate {
			q.truncated = true
			return
		}
	case circuit.Gate:
		if limited && len(args) > max(wideGate, q.budget/8) {
			q.truncated = true
			if !l.Negated() {
				q.openWide(n)
			}
			return
		}
	case circuit.Constant, circuit.Input, circuit.Threshold, circuit.Comparison:
	}
	q.marks[n].defined[l&1] = true
	if l.Negated() {
		q.impliedByArgs(n)
	}
	for i, arg := range args {
		if !l.Negated() {
			q.impliesArg(n, i)
		}
		q.need(arg.NotIf(l.Negated()))
	}
}

// isPending tells whether a lemma belongs to the query and is not loaded yet.
func (q *Querier) isPending(id LemmaID) bool {
	return q.lemmas.levels[id] >= q.query.Level && q.lemmaRounds[id] != q.round
}

func (q *Querier) loadLemma(id LemmaID) {
	if q.isPending(id) {
		q.lemmaRounds[id] = q.round
		q.exclude(q.lemmas.cubes[id], Source{Kind: Lemma, Index: int32(id)})
	}
}

// loadLemmas loads those lemmas about a new leaf that mention only what is loaded already, and
// defers the others.
func (q *Querier) loadLemmas(leaf circuit.Node) {
	units, others := q.lemmas.bearingOn(leaf)
	for _, id := range units {
		q.loadLemma(id)
	}
	// Going through a very long list would cost more than the round itself.
	if len(others) > 2*q.budget {
		q.truncated = true
		return
	}
	q.Work += len(others) / 8
	for _, id := range others {
		if !q.isPending(id) {
			continue
		}
		if slices.ContainsFunc(q.lemmas.cubes[id], q.isNew) {
			q.deferred = append(q.deferred, id)
		} else {
			q.loadLemma(id)
		}
	}
}
