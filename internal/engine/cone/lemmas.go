package cone

import (
	"slices"

	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Level says how sure a lemma is. A query at a level uses the lemmas at that level and above.
type Level int8

// The levels.
const (
	// Dropped lemmas are in no query.
	Dropped Level = iota - 1
	// Assumed lemmas are hypotheses, which a method hopes to prove together.
	Assumed
	// Always is the level of the lemmas that hold in every reachable state.
	Always
)

// LemmaID indexes Lemmas.
type LemmaID int32

// Lemmas is a set of lemmas, each given as the cube that it excludes, with occurrence lists.
type Lemmas struct {
	sys     *system.System
	cubes   []system.Cube
	levels  []Level
	unswept []LemmaID // dropped, but still in byNode
	// byNode lists under a node the lemmas that bear on it: first those that are just one literal of
	// that node, and then all others.
	byNode   [][2][]LemmaID
	compared int // subsumption tests by Excludes, since a Querier last counted them as work
}

// NewLemmas returns an empty set.
func NewLemmas(sys *system.System) *Lemmas { return &Lemmas{sys: sys} }

// End is the ID that the next lemma will get. IDs count up from 0 and are never reused.
func (s *Lemmas) End() LemmaID { return LemmaID(len(s.cubes)) }

// Cube is what a lemma excludes, until it is dropped and swept.
func (s *Lemmas) Cube(id LemmaID) system.Cube { return s.cubes[id] }

// Level is a lemma's level.
func (s *Lemmas) Level(id LemmaID) Level { return s.levels[id] }

// SetLevel raises a lemma, or drops it for good.
func (s *Lemmas) SetLevel(id LemmaID, level Level) {
	if level == Dropped && s.levels[id] != Dropped {
		s.unswept = append(s.unswept, id)
	}
	s.levels[id] = level
}

// Add adds a lemma, whose cube is sorted.
func (s *Lemmas) Add(cube system.Cube, level Level) LemmaID {
	id := s.End()
	s.cubes, s.levels = append(s.cubes, cube), append(s.levels, level)
	s.byNode = extended(s.byNode, s.sys.Circuit.Len())
	s.eachList(id, func(list *[]LemmaID) {
		if len(*list) == 0 || (*list)[len(*list)-1] != id {
			*list = append(*list, id)
		}
	})
	return id
}

// eachList visits the lists that a lemma belongs in, some perhaps twice.
func (s *Lemmas) eachList(id LemmaID, visit func(*[]LemmaID)) {
	c := s.sys.Circuit
	under := func(n circuit.Node, kind int) {
		visit(&s.byNode[n][kind])
		// A lemma about one value of an atomic attribute bears on all its values. The definition of each
		// leads to the first bit that selects among them, so the lemma is listed there too.
		if fact, ok := s.sys.FactAt(n); ok && len(s.sys.Facts[fact].Var.Bits) > 0 {
			visit(&s.byNode[s.sys.Facts[fact].Var.Bits[0].Node()][1])
		}
	}
	// Likewise a lemma about a size bears on the outputs of its counting circuit.
	var seen map[circuit.Node]bool
	var underCounters func(n circuit.Node)
	underCounters = func(n circuit.Node) {
		if c.Kind(n) == circuit.Counter {
			under(n, 1)
		} else if len(c.Args(n)) <= wideGate && !seen[n] {
			seen[n] = true
			for _, arg := range c.Args(n) {
				underCounters(arg.Node())
			}
		}
	}
	for _, l := range s.cubes[id] {
		under(l.Node(), min(len(s.cubes[id])-1, 1))
		kind := c.Kind(l.Node())
		if kind == circuit.Threshold || kind == circuit.Comparison {
			s.sys.Support(l, func(fact circuit.Lit) { under(fact.Node(), 1) })
		}
		if kind == circuit.Threshold || kind == circuit.Gate {
			seen = map[circuit.Node]bool{}
			underCounters(l.Node())
		}
	}
}

// bearingOn lists the lemmas about a node: those that are just that node, and the others. Dropped
// ones are among them until the next Sweep.
func (s *Lemmas) bearingOn(n circuit.Node) (units, others []LemmaID) {
	if int(n) >= len(s.byNode) {
		return nil, nil
	}
	return s.byNode[n][0], s.byNode[n][1]
}

// Sweep forgets the dropped lemmas, which would otherwise slow queries down. IDs stay as they are.
func (s *Lemmas) Sweep() {
	swept := map[*[]LemmaID]bool{}
	for _, dropped := range s.unswept {
		s.eachList(dropped, func(list *[]LemmaID) {
			if !swept[list] {
				swept[list] = true
				*list = slices.DeleteFunc(*list, func(id LemmaID) bool { return s.levels[id] == Dropped })
			}
		})
		s.cubes[dropped] = nil
	}
	s.unswept = s.unswept[:0]
}

// Excludes tells whether one lemma at the level or above excludes all states of a sorted cube. The
// test is syntactic subsumption, and takes no solver.
func (s *Lemmas) Excludes(cube system.Cube, level Level) bool {
	covers := func(id LemmaID) bool {
		s.compared++
		return s.levels[id] >= level && s.subsumes(s.cubes[id], cube)
	}
	// A lemma of several literals is listed under each, so it is still found if one list is skipped.
	longest, most := -1, 0
	for i, l := range cube {
		if _, others := s.bearingOn(l.Node()); len(others) > most {
			longest, most = i, len(others)
		}
	}
	for i, l := range cube {
		units, others := s.bearingOn(l.Node())
		if slices.ContainsFunc(units, covers) || i != longest && slices.ContainsFunc(others, covers) {
			return true
		}
	}
	return false
}

// subsumes tells whether a sorted cube implies each literal of a lemma's cube: it has the literal
// or, for a threshold, enough of its operands.
func (s *Lemmas) subsumes(lemma, cube system.Cube) bool {
	for _, l := range lemma {
		if has(cube, l) {
			continue
		}
		counted, need := s.sys.Circuit.Operands(l.Node())
		if counted == nil || l.Negated() {
			return false
		}
		for _, fact := range cube {
			if has(counted, fact) {
				need--
			}
		}
		if need > 0 {
			return false
		}
	}
	return true
}

// DropSubsumed drops the lemmas whose cubes have all the literals of a given one, unless they are
// at a higher level.
func (s *Lemmas) DropSubsumed(by LemmaID) {
	cube := s.cubes[by]
	// Such a lemma is listed under every literal of the cube, so the shortest list will do.
	units, shortest := s.bearingOn(cube[0].Node())
	for _, l := range cube[1:] {
		if _, others := s.bearingOn(l.Node()); len(others) < len(shortest) {
			shortest = others
		}
	}
	for _, list := range [][]LemmaID{shortest, units} {
		for _, id := range list {
			if id != by && s.levels[id] <= s.levels[by] && isSubset(cube, s.cubes[id]) {
				s.SetLevel(id, Dropped)
			}
		}
	}
}

// isSubset tells whether a sorted cube has every literal of another.
func isSubset(small, sorted system.Cube) bool {
	return !slices.ContainsFunc(small, func(l circuit.Lit) bool { return !has(sorted, l) })
}

func has(sorted []circuit.Lit, l circuit.Lit) bool {
	_, found := slices.BinarySearch(sorted, l)
	return found
}
