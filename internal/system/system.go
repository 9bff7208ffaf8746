package system

import (
	"errors"
	"slices"
	"sort"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

// MaxCircuitSize limits the nodes and edges of a circuit.
const MaxCircuitSize = 60_000_000

// ErrTooLarge says that a policy cannot be encoded within the limits.
var ErrTooLarge = errors.New("the policy is too large to encode")

// CostError is why an encoding was given up, with the rule that had cost the most by then.
type CostError struct {
	Err  error
	Rule *model.Rule
}

func (e *CostError) Error() string { return e.Err.Error() }
func (e *CostError) Unwrap() error { return e.Err }

// System is a transition system with one initial state.
type System struct {
	Circuit     *circuit.Circuit
	Abstraction Abstraction
	Vars        []*Var // state and inputs
	Facts       []Fact
	Actions     []*Action
	Updates     []*Update

	factAt    []FactID // by node; noFact elsewhere
	byName    map[varName]*Var
	constants map[varName]model.Value
	readers   map[*circuit.Tally]readers // the cache of readersOf

	// Seal fills these in.
	causes   [][]Cause   // at 2·fact what makes the fact true, at 2·fact+1 what makes it false
	clearing [][]*Update // by variable
	sparing  [][]*Update // by fact: the clearing updates that have an effect on it
}

type varName struct {
	component Component
	attr      *model.Attribute
}

// Var is a group of facts: an attribute of one component, a pool's flag, or inputs.
type Var struct {
	Index     int
	Component Component
	Attr      *model.Attribute // nil for the flag that a pool has had a subject, and for inputs
	// Input variables take any value at each step.
	Input bool
	// Proposal is the input from which this variable takes a value that a rule leaves open.
	Proposal *Var
	// Exactly one fact of a OneHot variable holds; Bits select it.
	OneHot bool
	Bits   []circuit.Lit
	// The facts of a number are its bits, each with its place as its Value. They never stand in a cube.
	IsNumber bool
	// Its facts are the Len from First on.
	First FactID
	Len   int
}

// FactID indexes System.Facts.
type FactID int32

const noFact FactID = -1

// Fact is one bit of a variable. The facts of a variable ascend by Value.
type Fact struct {
	Lit     circuit.Lit
	Var     *Var
	Value   int
	Initial bool
}

// Effect gives a fact's value after a step.
type Effect struct {
	Fact FactID
	Next circuit.Lit
}

// Update is what some actions do to one variable. Facts without an effect become false if Clear
// is set and keep their value otherwise.
type Update struct {
	Index   int
	Var     *Var
	Clear   bool
	Effects []Effect // ascending by fact
	// Edits, if there are any, say the same as Effects in another way, from which sizes follow.
	Edits   []Edit
	Actions []*Action
}

// Edit adds a member to a set, or removes one. Where has, ascending by fact, the condition under which
// it is that fact's member. At most one of those holds, whatever the state and the inputs.
type Edit struct {
	Adds  bool
	Where []Effect
}

// Action is one case of one rule for one component.
type Action struct {
	Index int
	Op    model.Op
	Rule  *model.Rule
	// Restart, if set, is the initial subject that a pool starts over as. Such an action puts a subject
	// into the pool as a creation does, so its Op is CreateSubject, but it needs no rule.
	Restart   *model.Entity
	Component Component // the subject that changes, or that changes the object
	Guard     circuit.Lit
	Updates   []*Update // ascending by variable
}

// Goal is the set of states in which a query's permission is held.
type Goal struct {
	Lit     circuit.Lit
	Holders []Holder
}

// Holder is a component that may hold the permission, and when it does.
type Holder struct {
	Component Component
	Lit       circuit.Lit
}

// Cube is a conjunction of literals, each over a state fact or a predicate: see IsState.
type Cube []circuit.Lit

// New returns a system without variables or actions.
func New(abstraction Abstraction) *System {
	return &System{Circuit: circuit.New(), Abstraction: abstraction, byName: map[varName]*Var{}, constants: map[varName]model.Value{}}
}

// Fork returns the same system on a copy of the circuit, which the caller may extend.
func (s *System) Fork() *System {
	fork := *s
	fork.Circuit, fork.readers = s.Circuit.Clone(), nil
	return &fork
}

// AddVar completes v with one fact for each of the values, which must ascend, and adds it.
func (s *System) AddVar(v *Var, values []int) *Var {
	var lits []circuit.Lit
	if v.OneHot {
		lits, v.Bits = s.Circuit.OneOf(len(values))
	} else {
		for range values {
			lits = append(lits, s.Circuit.Input())
		}
	}
	v.Index, v.First, v.Len = len(s.Vars), FactID(len(s.Facts)), len(values)
	s.factAt = slices.Grow(s.factAt, s.Circuit.Len()-len(s.factAt))
	for len(s.factAt) < s.Circuit.Len() {
		s.factAt = append(s.factAt, noFact)
	}
	s.Facts = slices.Grow(s.Facts, len(values))
	for i, value := range values {
		s.factAt[lits[i].Node()] = FactID(len(s.Facts))
		s.Facts = append(s.Facts, Fact{Lit: lits[i], Var: v, Value: value})
	}
	s.Vars = append(s.Vars, v)
	if !v.Input {
		s.byName[varName{v.Component, v.Attr}] = v
	}
	return v
}

// SetInitial gives a variable its value in the initial state.
func (s *System) SetInitial(v *Var, value model.Value) {
	facts := s.FactsOf(v)
	for i, fact := range facts {
		facts[i].Initial = fact.HoldsOf(value)
	}
}

// SetConstant records the value of an attribute that has no variable, as it never has another.
func (s *System) SetConstant(component Component, attr *model.Attribute, value model.Value) {
	s.constants[varName{component, attr}] = value
}

// InitialValue is what a component's attribute holds in the initial state.
func (s *System) InitialValue(component Component, attr *model.Attribute) model.Value {
	v := s.VarOf(component, attr)
	if v == nil {
		return s.constants[varName{component, attr}]
	}
	var holding []int
	for _, fact := range s.FactsOf(v) {
		if fact.Initial {
			holding = append(holding, fact.Value)
		}
	}
	return s.Abstraction.ValueOf(attr, holding)
}

// HoldsOf tells whether the fact holds when its variable has a value.
func (f Fact) HoldsOf(value model.Value) bool {
	switch {
	case f.Var.IsNumber:
		return value.Atom>>f.Value&1 != 0
	case f.Var.OneHot:
		return value.Atom == f.Value
	}
	return value.Set.Has(f.Value)
}

// ValueOf is an attribute's value, given the values of its facts that hold.
func (a Abstraction) ValueOf(attr *model.Attribute, holding []int) (value model.Value) {
	switch {
	case attr.IsSet || len(holding) == 0:
		value.Set = model.SetOf(holding...)
	case a.IsNumber(attr.Scope):
		for _, place := range holding {
			value.Atom |= 1 << place
		}
	default:
		value.Atom = holding[0]
	}
	return value
}

// NumberOf gives the bits of a variable that is a number.
func (s *System) NumberOf(v *Var) circuit.Number {
	number := make(circuit.Number, v.Len)
	for i, fact := range s.FactsOf(v) {
		number[i] = fact.Lit
	}
	return number
}

// VarOf finds the variable of a component's attribute, or with a nil attribute a pool's flag.
// It is nil if the system does not have it.
func (s *System) VarOf(component Component, attr *model.Attribute) *Var {
	return s.byName[varName{component, attr}]
}

// FactsOf lists a variable's facts.
func (s *System) FactsOf(v *Var) []Fact { return s.Facts[v.First : int(v.First)+v.Len] }

// FactFor finds the fact of a variable for a value of its scope. A value that the variable can never
// have may have none.
func (s *System) FactFor(v *Var, value int) (FactID, bool) {
	facts := s.FactsOf(v)
	// Most variables have a fact for every value, and need no search.
	if value >= 0 && value < len(facts) && facts[value].Value == value {
		return v.First + FactID(value), true
	}
	i := sort.Search(len(facts), func(i int) bool { return facts[i].Value >= value })
	return v.First + FactID(i), i < len(facts) && facts[i].Value == value
}

// FactAt finds the fact, of state or input, that a node stands for.
func (s *System) FactAt(n circuit.Node) (FactID, bool) {
	if int(n) >= len(s.factAt) {
		return noFact, false
	}
	return s.factAt[n], s.factAt[n] != noFact
}
