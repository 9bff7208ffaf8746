package explain

import (
	"cmp"
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/invariant"
)

// The work allowed for simplifying, in steps of a search. Ordinary lemmas take a small part of it. When
// it is spent the lemmas are left as they are by then, which is as true and only longer.
const (
	workPerLiteral = 500
	leastWork      = 1 << 20
)

// longCube is the length from which a clause waits until the shorter ones are done. Its cost is cubic
// in its length, so it may use up the work.
const longCube = 32

// A cube is literals that all hold, in the order of compareLiterals, with none that another implies.
type cube []literal

// cubeOf puts literals in that form, or returns false if they cannot all hold. A statement about a
// pool's attributes is read "for every subject", and so says nothing while the pool has had none. The
// cube says so too, so that nothing is concluded from it that the statement would not show.
func cubeOf(literals []literal) (c cube, ok bool) {
	all := slices.Clone(literals)
	for _, l := range literals {
		all = append(all, l.pools...)
	}
	slices.SortFunc(all, compareLiterals)
	first := 0 // in c, the strongest literal of the current quantity
	for _, l := range all {
		switch {
		case len(c) == 0 || c[first].quantity != l.quantity:
			first, c = len(c), append(c, l)
		case c[first].implies(l.not()):
			return nil, false
		case !c[first].implies(l) && !c[len(c)-1].implies(l):
			c = append(c, l)
		}
	}
	return c, true
}

// A clause is a lemma being simplified: it says that its cube never holds.
type clause struct {
	cube
	lemma invariant.Lemma // as it was given
	given []literal       // for each condition of lemma
	node  *trie           // where it is filed; nil once it is dropped
}

// A trie files clauses by their literals, the points first, so that those which a cube implies are found without
// looking at the others.
type trie struct {
	clause             *clause
	hasNext, hasRanges bool
}

// An edge leads on from a node of the trie. All lie in one map, as most nodes have only one.
type edge struct {
	from *trie
	literal
}

type simplifier struct {
	root trie
	next map[edge]*trie
	// ranges lists the literals of a node's edges that are not points, under their quantity alone. A
	// cube may imply them without having them.
	ranges map[edge][]literal
	due    []*quantity
	work   int
}

// simplify returns lemmas that allow the same states, in the order of those that they come from. It
// repeats two steps until neither changes anything. A lemma is dropped if another one subsumes it. A
// condition is dropped from a lemma if the rest of that lemma is also ruled out whenever the condition
// fails: by one other lemma, or for an atom by one for each of its other values.
func simplify(lemmas []invariant.Lemma) (simplified []invariant.Lemma) {
	s, all := &simplifier{next: make(map[edge]*trie, 2*len(lemmas)), ranges: map[edge][]literal{}, work: leastWork}, newQuantities(lemmas)
	var clauses []*clause
	for _, lemma := range lemmas {
		literals := make([]literal, len(lemma))
		for i, c := range lemma {
			literals[i] = all.literalOf(c)
		}
		if c, ok := cubeOf(literals); ok {
			clauses = append(clauses, &clause{cube: c, lemma: lemma, given: literals})
			s.work += workPerLiteral * len(c)
		}
	}
	for _, c := range clauses {
		s.file(c)
		for _, l := range c.cube {
			l.uses = append(l.uses, c)
		}
	}
	s.reduceAll(clauses, longCube)
	if slices.ContainsFunc(clauses, func(c *clause) bool { return len(c.cube) > longCube }) {
		s.reduceAll(clauses, math.MaxInt)
	}
	for _, c := range clauses {
		if c.node != nil {
			simplified = append(simplified, c.conditions())
		}
	}
	return simplified
}

// reduceAll reduces the clauses up to some length, in rounds, until nothing changes.
func (s *simplifier) reduceAll(round []*clause, longest int) {
	for len(round) > 0 && s.work > 0 {
		s.work -= len(round)
		for _, c := range round {
			for reduced := true; reduced && c.node != nil && len(c.cube) <= longest; {
				reduced = s.reduce(c)
			}
		}
		round = nil
		for _, q := range s.due {
			q.isDue, q.possible = false, nil
			round = append(round, q.uses...)
		}
		s.due = nil
	}
}

// file adds a clause to the trie, or drops it if an equal one is there.
func (s *simplifier) file(c *clause) {
	node := &s.root
	for _, points := range []bool{true, false} {
		for _, l := range c.cube {
			if l.isPoint() == points {
				node = s.child(node, l)
			}
		}
	}
	if node.clause == nil {
		node.clause, c.node = c, node
	}
}

// child follows an edge, and makes it if need be.
func (s *simplifier) child(node *trie, l literal) *trie {
	next := s.next[edge{node, l}]
	if next == nil {
		next = &trie{}
		s.next[edge{node, l}], node.hasNext = next, true
		if key := (edge{node, literal{quantity: l.quantity}}); !l.isPoint() {
			s.ranges[key], node.hasRanges = append(s.ranges[key], l), true
		}
	}
	return next
}

// subsumed tells whether the cube implies that of a clause filed below node. The path to node has
// used no point of the cube from the given index on.
func (s *simplifier) subsumed(node *trie, c cube, from int) bool {
	if node.clause != nil || !node.hasNext || s.work <= 0 {
		return node.clause != nil
	}
	s.work -= len(c)
	for i, l := range c {
		if !l.isCount && (l.negated || i >= from) {
			if next := s.next[edge{node, l}]; next != nil && s.subsumed(next, c, i+1) {
				return true
			}
		}
		if !node.hasRanges || l.negated && !l.isCount { // "not this value" implies only itself
			continue
		}
		ranges := s.ranges[edge{node, literal{quantity: l.quantity}}]
		s.work -= len(ranges)
		if slices.ContainsFunc(ranges, func(r literal) bool { return l.implies(r) && s.subsumed(s.next[edge{node, r}], c, len(c)) }) {
			return true
		}
	}
	return false
}

// rulesOut tells whether some clause says that the cube never holds together with one more literal.
func (s *simplifier) rulesOut(c cube, more literal) bool {
	s.work -= 1 + len(c)
	both, ok := cubeOf(append(slices.Clip(c), more))
	return !ok || s.subsumed(&s.root, both, 0)
}

// possibleValues lists the values of an atom that are not ruled out on their own.
func (s *simplifier) possibleValues(q *quantity) []int {
	if q.possible == nil {
		q.possible = []int{}
		for value := range q.size {
			if !s.rulesOut(nil, literal{q, value, false}) {
				q.possible = append(q.possible, value)
			}
		}
	}
	return q.possible
}

// isNeedless tells whether the rest of a clause's cube is ruled out also where a literal fails.
func (s *simplifier) isNeedless(l literal, rest cube) bool {
	if s.rulesOut(rest, l.not()) {
		return true
	}
	if !l.isAtom() || l.negated {
		return false
	}
	// Each lemma of a family that misses one value would search up to it, so those are tried first.
	isOpen := func(value int) bool { return !s.rulesOut(rest, literal{l.quantity, value, false}) }
	if slices.ContainsFunc(l.open, isOpen) {
		return false
	}
	values := s.possibleValues(l.quantity)
	if i := slices.IndexFunc(values, isOpen); i >= 0 {
		l.open = append(l.open, values[i])
		return false
	}
	return true
}

// isIdle tells whether a cube denies an atom every value that it can have. The cube must speak of more
// than that atom, or it might be the very reason why the atom can have no other value.
func (s *simplifier) isIdle(c cube) bool {
	denied := map[*quantity][]int{}
	for _, l := range c {
		if l.isAtom() && l.negated {
			denied[l.quantity] = append(denied[l.quantity], l.value)
		}
	}
	return slices.ContainsFunc(c, func(l literal) bool {
		values := denied[l.quantity]
		delete(denied, l.quantity)
		return values != nil && len(c) > len(values)+len(l.pools) && !slices.ContainsFunc(s.possibleValues(l.quantity), func(value int) bool {
			_, isDenied := slices.BinarySearch(values, value)
			return !isDenied
		})
	})
}

// reduce drops a clause or one of its literals, and tells whether it could.
func (s *simplifier) reduce(c *clause) bool {
	c.node.clause = nil
	if s.subsumed(&s.root, c.cube, 0) || s.isIdle(c.cube) {
		c.node = nil
		return true
	}
	c.node.clause = c
	for i := 0; i < len(c.cube) && s.work > 0; i++ {
		if q := c.cube[i].quantity; len(q.uses) == 1 && q.size > 1 {
			continue // no other clause could cover its other values
		}
		rest, _ := cubeOf(slices.Delete(slices.Clone(c.cube), i, i+1))
		// A pool's existence comes back if it is still needed. No proved invariant is contradictory,
		// so the empty cube is not tried.
		if len(rest) == len(c.cube) || len(rest) == 0 || !s.isNeedless(c.cube[i], rest) {
			continue
		}
		c.node.clause, c.node, c.cube = nil, nil, rest
		s.file(c)
		// A clause that this one may now help to reduce has all its quantities, and so its rarest. In a
		// tie an atom goes before its pool's existence, as its possible values may have changed.
		rarest := slices.MinFunc(rest, func(a, b literal) int { return cmp.Or(len(a.uses)-len(b.uses), b.size-a.size) })
		if !rarest.isDue {
			rarest.isDue, s.due = true, append(s.due, rarest.quantity)
		}
		return true
	}
	return false
}

// conditions gives what is left of the lemma, in the lemma's own words. The existence of a pool is
// said only if no condition on its attributes says it.
func (c *clause) conditions() (lemma invariant.Lemma) {
	var implied []literal
	for _, l := range c.cube {
		implied = append(implied, l.pools...)
	}
	implied = slices.Compact(implied)
	for _, l := range c.cube {
		switch i := slices.Index(c.given, l); {
		case slices.Contains(implied, l):
		case i >= 0:
			lemma = append(lemma, c.lemma[i])
		default: // the existence of a pool whose attributes have been dropped
			lemma = append(lemma, invariant.Condition{Facts: l.facts, AtLeast: 1})
		}
	}
	return lemma
}
