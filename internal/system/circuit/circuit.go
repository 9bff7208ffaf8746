package circuit

import (
	"maps"
	"math"
	"slices"
)

// Node indexes a node of a circuit. Node 0 is the constant.
type Node uint32

// Lit is a node or its negation.
type Lit uint32

// The constant literals.
const (
	False Lit = 0
	True  Lit = 1
)

// Const is the literal of a truth value.
func Const(value bool) Lit { return True.NotIf(!value) }

// Lit is the node's positive literal.
func (n Node) Lit() Lit { return Lit(n << 1) }

// Node is the literal's node.
func (l Lit) Node() Node { return Node(l >> 1) }

// Negated tells whether the literal negates its node.
func (l Lit) Negated() bool { return l&1 != 0 }

// Not negates the literal.
func (l Lit) Not() Lit { return l ^ 1 }

// NotIf negates the literal if asked to.
func (l Lit) NotIf(negate bool) Lit {
	if negate {
		return l ^ 1
	}
	return l
}

// IsConst tells whether the literal is True or False.
func (l Lit) IsConst() bool { return l <= True }

// Kind tells nodes apart.
type Kind uint8

// The kinds of node. All but the first two are the conjunction of their arguments.
const (
	Constant   Kind = iota
	Input           // a free bit
	Gate            // a plain AND
	Option          // one of a group of which exactly one holds: see OneOf
	Threshold       // at least so many of a Tally's literals hold
	Comparison      // one number is above another: see Above
	// A Counter is an output of the circuit that counts a Tally. That circuit is large and seldom
	// matters, so a solver does well to leave it out at first.
	Counter
)

type node struct {
	start, count uint32 // its arguments in Circuit.args
	weight       uint16
	kind         Kind
}

// Circuit is a growing set of nodes. It is not safe for concurrent change.
type Circuit struct {
	nodes      []node
	args       []Lit
	gates      []Node // open-addressed hash table of the plain gates
	gateCount  int
	scratch    []Lit
	tallies    map[uint64][]*Tally
	thresholds map[Node]threshold
	counted    int // operands of all thresholds
	links      []Link

	inequalities map[Node]Inequality
	comparisons  map[Lit]Lit // by definition
}

// New returns a circuit that holds only the constant.
func New() *Circuit {
	return &Circuit{
		nodes:      []node{{kind: Constant}},
		gates:      make([]Node, 1<<8),
		tallies:    map[uint64][]*Tally{},
		thresholds: map[Node]threshold{},

		inequalities: map[Node]Inequality{},
		comparisons:  map[Lit]Lit{},
	}
}

// Clone returns a copy that can grow on its own. Nodes never change once they are built, so the two
// share them until either grows.
func (c *Circuit) Clone() *Circuit {
	clone := &Circuit{
		nodes:      slices.Clip(c.nodes),
		args:       slices.Clip(c.args),
		gates:      slices.Clone(c.gates),
		gateCount:  c.gateCount,
		tallies:    make(map[uint64][]*Tally, len(c.tallies)),
		thresholds: make(map[Node]threshold, len(c.thresholds)),
		counted:    c.counted,
		links:      slices.Clip(c.links),

		inequalities: maps.Clone(c.inequalities),
		comparisons:  maps.Clone(c.comparisons),
	}
	for hash, bucket := range c.tallies {
		for _, t := range bucket {
			clone.tallies[hash] = append(clone.tallies[hash], t.cloneInto(clone))
		}
	}
	return clone
}

// Len is the number of nodes.
func (c *Circuit) Len() int { return len(c.nodes) }

// Size is the number of nodes and edges.
func (c *Circuit) Size() int { return len(c.nodes) + len(c.args) + c.counted }

// Kind is the kind of a node.
func (c *Circuit) Kind(n Node) Kind { return c.nodes[n].kind }

// Args lists the literals whose conjunction defines a node. The caller must not change them.
func (c *Circuit) Args(n Node) []Lit {
	at := c.nodes[n]
	return c.args[at.start : at.start+at.count : at.start+at.count]
}

// Weight estimates the size of a node's cone, counted as a tree, up to 65,535. An option counts as a
// leaf, a threshold by the literals that it counts, and a counter by their number.
func (c *Circuit) Weight(n Node) int { return int(c.nodes[n].weight) }

// Input adds a free bit.
func (c *Circuit) Input() Lit { return c.add(Input, nil) }

// OneOf adds n options of which exactly one holds, whatever the values of the new bits that
// select among them. Each bit halves the remaining options, the lower half on false.
func (c *Circuit) OneOf(n int) (options, bits []Lit) {
	for 1<<len(bits) < n {
		bits = append(bits, c.Input())
	}
	options = make([]Lit, 0, n)
	var split func(n, depth int, path ...Lit)
	split = func(n, depth int, path ...Lit) {
		if n == 1 {
			options = append(options, c.add(Option, path))
			return
		}
		for i, size := range [2]int{(n + 1) / 2, n / 2} {
			if bit := bits[depth].NotIf(i == 0); depth == 0 {
				split(size, 1, bit)
			} else {
				split(size, depth+1, c.And(path...), bit)
			}
		}
	}
	if n > 0 {
		split(n, 0)
	}
	return options, bits
}

// Selection gives values of OneOf's bits, the first in the lowest place, that select option i of n.
func Selection(n, i int) (code uint) {
	for depth := 0; n > 1; depth++ {
		if lower := (n + 1) / 2; i < lower {
			n = lower
		} else {
			code, n, i = code|1<<depth, n-lower, i-lower
		}
	}
	return code
}

func (c *Circuit) weightOver(lits []Lit, own int) uint16 {
	for _, l := range lits {
		own += c.Weight(l.Node())
	}
	return uint16(min(own, math.MaxUint16))
}

func (c *Circuit) add(kind Kind, args []Lit) Lit {
	added := node{start: uint32(len(c.args)), count: uint32(len(args)), weight: 1, kind: kind}
	if kind == Gate || kind == Comparison {
		added.weight = c.weightOver(args, 1)
	}
	c.nodes = append(c.nodes, added)
	c.args = append(c.args, args...)
	return Node(len(c.nodes) - 1).Lit()
}

// Operands gives a node's meaning as "at least need of these literals", which for a threshold skips
// its definition. Constants, inputs and options have none.
func (c *Circuit) Operands(n Node) (lits []Lit, need int) {
	switch c.Kind(n) {
	case Gate, Comparison, Counter:
		return c.Args(n), len(c.Args(n))
	case Threshold:
		at := c.thresholds[n]
		return at.tally.lits, at.bound
	case Constant, Input, Option:
	}
	return nil, 0
}
