package plan

import (
	"math"
	"slices"

	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Graph is the part of a system's circuit that goals, guards and effects use, with the solution of
// its delete relaxation. ANDs and thresholds are both gates of the form "at least need of width
// operands hold". Nothing changes a Graph once it is built.
type Graph struct {
	sys *system.System
	c   *circuit.Circuit

	gates []circuit.Node // ascending, so operands come first
	need  []int32        // by node
	width []int32        // by node; 0 unless it is among gates

	// The gates that read node n are fanout[start[n]:start[n+1]], each negated if it reads n negated.
	start  []int32
	fanout []circuit.Lit
	// Lazy gates are the narrow ones that no gate reads, such as guards. A simulation evaluates them
	// on demand, so that a condition shared by thousands of rules is cheap to flip. In the fanout of
	// node n they come last, from eagerEnd[n] on.
	lazy     []bool
	eagerEnd []int32

	// layer gives for each literal the first layer of the relaxed planning graph that has it, or
	// never.
	layer []int32
	// flipLayer gives for each fact literal the first layer in which an action can turn it from false
	// to true. It differs from layer for a literal that holds initially, and says what it costs to get
	// that one back.
	flipLayer []int32

	watches
}

// never is the layer of a literal that the relaxation does not reach.
const never = -1

// NewGraph prepares to plan for some goals.
func NewGraph(sys *system.System, goals []system.Goal) *Graph {
	c := sys.Circuit
	g := &Graph{sys: sys, c: c, start: make([]int32, c.Len()+2), need: make([]int32, c.Len()), width: make([]int32, c.Len())}
	used := make([]bool, c.Len())
	for _, goal := range goals {
		used[goal.Lit.Node()] = true
		for _, holder := range goal.Holders {
			used[holder.Lit.Node()] = true
		}
	}
	for _, a := range sys.Actions {
		used[a.Guard.Node()] = true
	}
	for _, u := range sys.Updates {
		for _, e := range u.Effects {
			used[e.Next.Node()] = true
		}
	}
	// Going down from the last node visits each gate before its operands. The size of each fanout is
	// counted two places up in start, so that the sums below leave its beginning one place up.
	for n := circuit.Node(c.Len() - 1); n > 0; n-- {
		if !used[n] {
			continue
		}
		operands, need := c.Operands(n)
		g.need[n], g.width[n] = int32(need), int32(len(operands))
		for _, l := range operands {
			used[l.Node()] = true
			g.start[l.Node()+2]++
		}
		if len(operands) > 0 {
			g.gates = append(g.gates, n)
		}
	}
	slices.Reverse(g.gates)
	for n := 2; n < len(g.start); n++ {
		g.start[n] += g.start[n-1]
	}
	g.link()
	g.relax()
	return g
}

// link fills in fanout. Beforehand start[n+1] is where the fanout of node n begins. It serves as
// the cursor, and so ends up where that of n+1 begins.
func (g *Graph) link() {
	g.watch()
	g.lazy = make([]bool, g.c.Len())
	for _, n := range g.gates {
		g.lazy[n] = g.width[n] <= narrow && g.start[n+1] == g.start[n+2] && g.entries[n] == nil
	}
	g.fanout = make([]circuit.Lit, g.start[len(g.start)-1])
	for _, lazy := range [2]bool{false, true} {
		if lazy {
			g.eagerEnd = slices.Clone(g.start[1:])
		}
		for _, n := range g.gates {
			if g.lazy[n] != lazy {
				continue
			}
			operands, _ := g.c.Operands(n)
			for _, l := range operands {
				g.fanout[g.start[l.Node()+1]] = n.Lit().NotIf(l.Negated())
				g.start[l.Node()+1]++
			}
		}
	}
}

func (g *Graph) fanoutOf(n circuit.Node) []circuit.Lit { return g.fanout[g.start[n]:g.start[n+1]] }

// required is how many operands must agree with a gate literal for it to hold: be true if it is
// positive, and false if it is negated.
func (g *Graph) required(l circuit.Lit) int32 {
	if l.Negated() {
		return g.width[l.Node()] - g.need[l.Node()] + 1
	}
	return g.need[l.Node()]
}

// needsAll tells whether a gate literal is a conjunction: it requires all of its operands.
func (g *Graph) needsAll(l circuit.Lit) bool { return g.required(l) == g.width[l.Node()] }

// Size measures the graph and its system.
func (g *Graph) Size() int { return len(g.fanout) + len(g.sys.Facts) + len(g.sys.Actions) }

// Possible is false only if a fact literal, guard or goal holds in no reachable state. Of a node
// outside the graph nothing is known: it is too new, or neither of its literals has a layer.
func (g *Graph) Possible(l circuit.Lit) bool {
	return int(l) >= len(g.layer) || g.layer[l] != never || g.layer[l.Not()] == never
}

// Earliest is a lower bound on the steps after which a literal can hold, even if steps of different
// components are taken at once. It is math.MaxInt for one that is not Possible.
func (g *Graph) Earliest(l circuit.Lit) int {
	switch {
	case !g.Possible(l):
		return math.MaxInt
	case int(l) >= len(g.layer):
		return 0
	}
	return max(0, int(g.layer[l]))
}
