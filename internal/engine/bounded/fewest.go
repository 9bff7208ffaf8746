package bounded

import (
	"github.com/abacsym/abacsym/internal/engine/plan"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Fewest is a lower bound on the steps of a run to a goal. A restart is no step. It needs nothing
// to hold before, so it accounts for at most the first layer of the relaxation.
func Fewest(sys *system.System, graph *plan.Graph, goal circuit.Lit) int {
	layers := graph.Earliest(goal)
	if hasRestarts(sys) {
		layers--
	}
	return max(layers, byCounting(sys, goal))
}

// byCounting makes up for the relaxation, which takes all steps of a layer at once. If a goal needs so many
// more of some facts, and no action gives more than a few of them, that takes steps in proportion.
func byCounting(sys *system.System, goal circuit.Lit) (steps int) {
	operands, missing := sys.Circuit.Operands(goal.Node())
	if goal.Negated() {
		return 0
	}
	gains, most := map[*system.Action]int{}, 1
	for _, l := range operands {
		_, isFact := sys.FactAt(l.Node())
		if !isFact || l.Negated() || !sys.IsState(l) || sys.HoldsInitially(system.Cube{l}) {
			missing-- // it may come free
			continue
		}
		for _, cause := range sys.Causes(l) {
			for _, a := range cause.Update.Actions {
				if a.Restart != nil {
					return 0
				}
				gains[a]++
				most = max(most, gains[a])
			}
		}
	}
	return (missing + most - 1) / most
}
