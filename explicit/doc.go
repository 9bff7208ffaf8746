// Package explicit decides safety by listing states one by one. Its functions take abacsym's
// internal types; other modules should use the root package.
//
// # The problem
//
// The symbolic engine's proofs are about a circuit, so they cannot show that the circuit means what
// the policy says. This engine is the second opinion. On purpose it imports neither encode nor
// solver: it shares only the policy model, the concrete evaluator, the types of evidence, and the
// shortening of an attack that has been found. It is meant for small policies, and answers UNKNOWN
// when its budget of states, memory or work is spent (budget.go).
//
// # The method
//
// The decoupled semantics is the algorithm published with the RhoLog safety checker for ABACα,
// which docs/semantics.md describes: three least fixpoints, of the states of the subject asked
// about, of all subjects, and of the object (closure.go, decoupled.go). It over-approximates the
// real system, so its SAFE is final. Its counterexample is final if it can be concretized into one
// run. Otherwise a breadth-first search of the real system decides, with subjects in the same state
// treated as interchangeable (exact.go).
//
// A rule is a relation between states, and trying all 2ⁿ values of a set as its successor is out of
// the question. So the successors are found by branch and prune, as in a constraint solver. The
// rule becomes a constraint on the next state (constraint.go), which narrows a box of candidate
// states (box.go, compare.go), which is split until single states remain (successors.go). The
// candidates for a single value are intervals (candidates.go), so a range may have any width as long
// as each rule leaves few of its values open.
//
// # Why it is sound
//
// The evaluator confirms each successor, so every step found is allowed, and UNSAFE comes with
// evidence that can be replayed. SAFE has no certificate. It rests on narrowing never losing a
// state that meets the rule, which the tests compare with brute force, and on every search that
// stops short leaving an error behind, which turns the answer into UNKNOWN.
package explicit
