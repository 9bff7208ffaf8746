package system

import (
	"cmp"
	"slices"

	"github.com/abacsym/abacsym/internal/system/circuit"
)

// Step is an action with the input literals that it needs.
type Step struct {
	Action *Action
	Inputs []circuit.Lit
}

// Cause is an update that can give a fact literal the value true, and the condition for it.
type Cause struct {
	Update *Update
	When   circuit.Lit
}

// AddAction appends an action, and those of its updates that no earlier action has.
func (s *System) AddAction(a *Action) {
	a.Index = len(s.Actions)
	s.Actions = append(s.Actions, a)
	slices.SortFunc(a.Updates, func(x, y *Update) int { return cmp.Compare(x.Var.Index, y.Var.Index) })
	for _, u := range a.Updates {
		if u.Actions == nil {
			u.Index = len(s.Updates)
			s.Updates = append(s.Updates, u)
		}
		u.Actions = append(u.Actions, a)
	}
}

// Seal indexes the effects. It must be called once every action is there, and before Causes, Clearing
// or Entering.
func (s *System) Seal() {
	s.causes = make([][]Cause, 2*len(s.Facts))
	s.clearing = make([][]*Update, len(s.Vars))
	s.sparing = make([][]*Update, len(s.Facts))
	for _, u := range s.Updates {
		if u.Clear {
			s.clearing[u.Var.Index] = append(s.clearing[u.Var.Index], u)
		}
		for _, e := range u.Effects {
			now := s.Facts[e.Fact].Lit
			if !s.Circuit.Excludes(now.Not(), e.Next) {
				s.causes[2*e.Fact] = append(s.causes[2*e.Fact], Cause{u, e.Next})
			}
			if u.Clear {
				s.sparing[e.Fact] = append(s.sparing[e.Fact], u)
			} else if !s.Circuit.Excludes(now, e.Next.Not()) {
				s.causes[2*e.Fact+1] = append(s.causes[2*e.Fact+1], Cause{u, e.Next.Not()})
			}
		}
	}
}

// Causes lists the updates that can turn a fact literal from false to true. For a negated literal,
// the Clearing updates of its variable can too.
func (s *System) Causes(l circuit.Lit) []Cause {
	id, _ := s.FactAt(l.Node())
	return s.causes[2*int(id)+int(l&1)]
}

// Clearing lists the updates of a variable that have Clear set.
func (s *System) Clearing(v *Var) []*Update { return s.clearing[v.Index] }

// Entering lists, in order, every action that can step from outside a cube into it, and maybe some
// that cannot. Such a step turns one of the cube's literals true, and so one of its Support.
func (s *System) Entering(cube Cube) []*Action {
	var updates []*Update
	var cleared []*Var
	turnsTrue := func(l circuit.Lit) {
		for _, cause := range s.Causes(l) {
			updates = append(updates, cause.Update)
		}
		if v := s.varAt(l); l.Negated() && !slices.Contains(cleared, v) {
			cleared = append(cleared, v)
		}
	}
	for _, l := range cube {
		s.Support(l, turnsTrue)
	}
	for _, v := range cleared {
		updates = append(updates, s.ClearingInto(cube, v)...)
	}
	slices.SortFunc(updates, func(x, y *Update) int { return cmp.Compare(x.Index, y.Index) })
	var actions []*Action
	for _, u := range slices.Compact(updates) {
		actions = append(actions, u.Actions...)
	}
	slices.SortFunc(actions, func(x, y *Action) int { return cmp.Compare(x.Index, y.Index) })
	return slices.Compact(actions)
}

// ClearingInto lists the Clearing updates of a variable that may end in a cube. If the cube needs a
// fact of that variable, an update without an effect on that fact makes it false, and is left out.
func (s *System) ClearingInto(cube Cube, v *Var) []*Update {
	for _, l := range cube {
		if id, isFact := s.FactAt(l.Node()); isFact && !l.Negated() && s.Facts[id].Var == v {
			return s.sparing[id]
		}
	}
	return s.Clearing(v)
}

func (s *System) varAt(l circuit.Lit) *Var { return s.Facts[s.factAt[l.Node()]].Var }

// Next is a fact's value after the update, given its literal before.
func (u *Update) Next(fact FactID, now circuit.Lit) circuit.Lit {
	next, found := effectOn(u.Effects, fact)
	switch {
	case found:
		return next
	case u.Clear:
		return circuit.False
	}
	return now
}

func effectOn(effects []Effect, fact FactID) (circuit.Lit, bool) {
	i, found := slices.BinarySearchFunc(effects, fact, func(e Effect, f FactID) int { return cmp.Compare(e.Fact, f) })
	if !found {
		return circuit.False, false
	}
	return effects[i].Next, true
}

// Enters appends to into the literals whose conjunction says that an action fires and ends in
// a cube. It returns false if that is plainly impossible.
func (s *System) Enters(a *Action, cube Cube, into []circuit.Lit) ([]circuit.Lit, bool) {
	for _, l := range cube {
		next := s.After(a, l)
		if next == circuit.False {
			return into, false
		}
		if next != circuit.True {
			into = append(into, next)
		}
	}
	return append(into, a.Guard), true
}

// After is the value that a cube's literal has after an action, as a literal over the state before it
// and the inputs. It may extend the circuit.
func (s *System) After(a *Action, l circuit.Lit) circuit.Lit {
	id, isFact := s.FactAt(l.Node())
	if !isFact {
		return s.compoundAfter(a, l)
	}
	fact := s.Facts[id]
	i, found := slices.BinarySearchFunc(a.Updates, fact.Var.Index, func(u *Update, index int) int {
		return cmp.Compare(u.Var.Index, index)
	})
	if !found {
		return l
	}
	return a.Updates[i].Next(id, fact.Lit).NotIf(l.Negated())
}

func (s *System) compoundAfter(a *Action, l circuit.Lit) circuit.Lit {
	c, n := s.Circuit, l.Node()
	switch c.Kind(n) {
	case circuit.Threshold:
		return s.thresholdAfter(a, l)
	case circuit.Comparison:
		inequality := c.InequalityOf(n)
		return c.Above(s.eachAfter(a, inequality.Left), s.eachAfter(a, inequality.Right), inequality.Gap).NotIf(l.Negated())
	case circuit.Constant:
		return l
	default: // a gate that a threshold counts
		return c.And(s.eachAfter(a, c.Args(n))...).NotIf(l.Negated())
	}
}

func (s *System) eachAfter(a *Action, lits []circuit.Lit) []circuit.Lit {
	after := make([]circuit.Lit, len(lits))
	for i, l := range lits {
		after[i] = s.After(a, l)
	}
	return after
}
