// Package encode turns a policy into a transition system over a Boolean circuit. Its functions take
// the module's internal types, so other modules reach it through package abacsym and the command line.
//
// A rule is a relation between the state before a step and the state after it. Written out as one, it
// would cost a gate for every value of every attribute, in each of thousands of rules. The size stays
// linear in the policy because of four things:
//
//   - A term is a vector with one literal for each value of its scope, kept as a shared base plus a
//     few exceptions. `s.roles + {x}` therefore costs one entry, however large the scope (vector.go,
//     pointwise.go).
//   - A rule is split into cases (cases.go), and each case is solved for its primed attributes
//     (solve.go). That gives an action: a guarded command with sparse effects, as package system
//     describes. What the rule leaves open is read from an input.
//   - A value of a large ordered scope is a number, with one literal for each bit (number.go), and the
//     size of a set that gains or loses a few members follows from the size before (size.go).
//   - A positive exists becomes one action a value while that is cheap, and otherwise one action
//     with an element that an input chooses.
//
// # Why it is sound
//
// This package is trusted: a step that the system lacks is a step that no proof considers.
//
// The cases of a rule together are equivalent to it. The guard of a case is the whole case, evaluated
// on the solved values, so an action allows no step that the rule forbids however the solving went.
// Solving only has to keep every allowed next state possible. It does, because it fixes a value only
// where the case forces that value, and leaves the rest to inputs. The limits on work choose between
// encodings that allow the same steps, or end in an error.
//
// Three things are left out. Users never change, so their attributes are constants (creator.go). An
// attribute of subjects that every rule keeps has facts only for the values that it can start with
// (fixed.go). If no rule modifies objects, subjects that cannot hold the permission have no
// component (subjects.go). The tests compare steps and goals with the concrete evaluator of package cpl.
//
// Stored proofs refer to the exact shape of the circuit, which also depends on how work is counted.
// Any change to either needs a new obligation.Encoding.
package encode
