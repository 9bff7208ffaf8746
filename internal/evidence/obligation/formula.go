package obligation

import (
	"github.com/abacsym/abacsym/internal/evidence/lrat"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Formula is an obligation in CNF, unsatisfiable exactly when the obligation is met. Its clauses
// are one for each premise, one for all the faults, then the Tseitin clauses of the nodes under
// them: for each argument "the node implies it", then "the arguments imply the node".
type Formula struct {
	CNF *lrat.CNF
	// FaultsID is the id of the clause of the faults. Premise i has the id i+1.
	FaultsID int32

	variables []int32 // by node
	firstIDs  []int32 // by node
}

// Formula writes the obligation as CNF.
func (o *Obligation) Formula(c *circuit.Circuit) *Formula {
	f := &Formula{CNF: &lrat.CNF{}, variables: make([]int32, c.Len()), firstIDs: make([]int32, c.Len())}
	var nodes []circuit.Node
	var clause []int32
	add := func(l circuit.Lit) {
		if f.variables[l.Node()] == 0 {
			nodes = append(nodes, l.Node())
			f.variables[l.Node()] = int32(len(nodes))
		}
		clause = append(clause, f.Literal(l))
	}
	end := func() {
		f.CNF.Add(clause...)
		clause = clause[:0]
	}
	for _, cube := range o.Premises {
		for _, l := range cube {
			add(l.Not())
		}
		end()
	}
	for _, fault := range o.Faults {
		add(fault)
	}
	end()
	f.FaultsID = int32(f.CNF.Len())
	for i := 0; i < len(nodes); i++ {
		n := nodes[i]
		f.firstIDs[n] = int32(f.CNF.Len()) + 1
		switch c.Kind(n) {
		case circuit.Input:
		case circuit.Constant:
			add(circuit.True)
			end()
		case circuit.Gate, circuit.Option, circuit.Threshold, circuit.Comparison, circuit.Counter:
			for _, arg := range c.Args(n) {
				add(n.Lit().Not())
				add(arg)
				end()
			}
			add(n.Lit())
			for _, arg := range c.Args(n) {
				add(arg.Not())
			}
			end()
		}
	}
	return f
}

// Literal is the DIMACS literal for a literal of the circuit that lies under the obligation.
func (f *Formula) Literal(l circuit.Lit) int32 {
	if l.Negated() {
		return -f.variables[l.Node()]
	}
	return f.variables[l.Node()]
}

// DefinitionID is the id of the ith clause that defines a node.
func (f *Formula) DefinitionID(n circuit.Node, i int32) int32 { return f.firstIDs[n] + i }
