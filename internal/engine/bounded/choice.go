package bounded

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Wide is the number of values above which a search may be limited to some of them.
const Wide = 128

// Values tells which values of wide scopes a step may choose, by their index. Thousands of values are
// mostly interchangeable or beside the point, and a few are far easier to count.
type Values func(value int) bool

// AllValues leaves every choice.
func AllValues(int) bool { return true }

// choice is what one lane does in one frame.
type choice struct {
	actions []*system.Action
	fires   []circuit.Lit // for each of them
	costs   circuit.Lit   // it fires one that is no restart
	inputs  []inputCopy   // those that the actions read
}

// inputCopy is an input fact of the system, and the variable that stands for it in a choice.
type inputCopy struct {
	fact system.FactID
	lit  circuit.Lit
}

// isOffered tells whether a step may choose a fact. The first is always offered, so that a one-hot
// input has a value.
func (values Values) isOffered(sys *system.System, id system.FactID) bool {
	fact := sys.Facts[id]
	return fact.Var.Len <= Wide || id == fact.Var.First || values(fact.Value)
}

// offered drops the actions that stand for other values, where a rule has one action for each.
func (values Values) offered(sys *system.System) []*system.Action {
	type cases struct {
		rule      *model.Rule
		component system.Component
	}
	count := map[cases]int{}
	for _, a := range sys.Actions {
		count[cases{a.Rule, a.Component}]++
	}
	return slices.DeleteFunc(slices.Clone(sys.Actions), func(a *system.Action) bool {
		return a.Restart == nil && count[cases{a.Rule, a.Component}] > Wide && slices.ContainsFunc(a.Updates, func(u *system.Update) bool {
			return len(u.Effects) == 1 && !values.isOffered(sys, u.Effects[0].Fact)
		})
	})
}

// keptBy gives the member of a set that an input proposes, if that is not offered. The proposal is then
// to keep it as it is, which is also the default in a simulation.
func (u *unrolling) keptBy(input system.FactID) (_ system.FactID, ok bool) {
	v := u.sys.Facts[input].Var
	if !v.Input || v.OneHot || u.values.isOffered(u.sys, input) || u.proposedFor[v] == nil {
		return 0, false
	}
	return u.proposedFor[v].First + input - v.First, true
}

// copyInput gives an input's value in the choice that is being built.
func (u *unrolling) copyInput(id system.FactID) circuit.Lit {
	if kept, ok := u.keptBy(id); ok {
		return u.state[kept]
	} else if !u.values.isOffered(u.sys, id) {
		return circuit.False
	}
	lit := u.c.Input()
	u.building.inputs = append(u.building.inputs, inputCopy{id, lit})
	return lit
}

// closeChoice gives each one-hot input that has been read exactly one value. A fact that has not been
// read stands for all such.
func (u *unrolling) closeChoice() {
	inputs := u.building.inputs
	slices.SortFunc(inputs, func(a, b inputCopy) int { return int(a.fact - b.fact) })
	for len(inputs) > 0 {
		v := u.sys.Facts[inputs[0].fact].Var
		var options []circuit.Lit
		unread := v.First
		for ; len(inputs) > 0 && u.sys.Facts[inputs[0].fact].Var == v; inputs = inputs[1:] {
			options = append(options, inputs[0].lit)
			for unread < inputs[0].fact && !u.values.isOffered(u.sys, unread) {
				unread++
			}
			if unread == inputs[0].fact {
				unread++
			}
		}
		if !v.OneHot {
			continue
		}
		for ; unread < v.First+system.FactID(v.Len); unread++ {
			if u.values.isOffered(u.sys, unread) {
				options = append(options, u.copyInput(unread))
				break
			}
		}
		u.require(u.requireAtMostOne(options))
	}
}

// steps reads the run of the first frames off the solver's model. Within a frame the object's step
// goes first, since it saw its actor as that was before the frame.
func (u *unrolling) steps(frames int) (steps []system.Step) {
	for _, chosen := range slices.Concat(u.frames[:frames]...) {
		i := slices.IndexFunc(chosen.fires, u.holds)
		if i < 0 {
			continue
		}
		step := system.Step{Action: chosen.actions[i]}
		for _, input := range chosen.inputs {
			if fact, holds := u.sys.Facts[input.fact], u.holds(input.lit); holds || !fact.Var.OneHot {
				step.Inputs = append(step.Inputs, fact.Lit.NotIf(!holds))
			}
		}
		steps = append(steps, step)
	}
	return steps
}
