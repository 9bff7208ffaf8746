// Package desc finds the descendants of a subject or an object, the states that it can be modified
// into, and describes them in the policy's terms.
//
// # Finding the set
//
// There may be 2^10,000 descendants, so they are held in a binary decision diagram (package bdd) over
// the bits of the encoder's transition system. The set is the least one that holds the initial state
// and that no step leaves:
//
//   - step.go and split.go turn the system's actions into steps that each change few bits.
//   - order.go, ties.go and arrange.go put bits that are used together next to each other, since the
//     size of a diagram depends on the order of its variables.
//   - exits.go asks a SAT solver for a step that leaves the set so far. fixpoint.go then closes the
//     set under that step's whole operation, by saturation. An operation that never leads out is
//     never built as a diagram, which is often the costly part.
//
// For an object, subjects are abstracted into pools as for verify. That can add states if a subject
// is scarce: it cannot be created again, yet a pool offers its states again and again. Leaving such
// subjects out can only lose states. search.go tracks more and more of them until the two bounds agree.
//
// A diagram can blow up on the way to a small set, and has no room for a wide range. The explicit
// engine's list of states then stands in for the search (desc.go).
//
// # Describing the set
//
// describe.go cuts the set into independent factors. For each, group.go and relations.go try
// conditions, simplest first, and keep those that every member meets. The diagram of their
// conjunction is compared with the set's, so a description is called exact only if it is.
//
// # Trust
//
// No verdict rests on this package, and its result has no certificate. Two things check it. The solver
// confirms that no step leaves the set, from the circuit and without the diagram's image operation.
// A cross-check compares the set, state by state, with the explicit engine's.
package desc
