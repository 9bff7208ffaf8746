// Package system is the transition system of a policy: what the engines search, and what a proof of
// SAFE is about. Package encode builds it. This package is trusted.
//
// # States and steps
//
// A state is a set of Boolean facts: one for each possible member of a set, and for an atomic attribute
// one for each value or, if it is a number, for each bit.
//
// A step fires one action, a guarded command (Dijkstra, "Guarded Commands,
// Nondeterminacy and Formal Derivation of Programs", 1975): its guard must hold under some choice of
// the inputs, and its updates give the next values of a few facts. All other facts keep theirs. So a
// policy of 10,000 rules needs no formula that mentions every fact once for each rule.
//
// # The abstraction of subjects
//
// A real run can create any number of subjects. An [Abstraction] stands for them with a fixed list
// of components:
//
//   - the object of the query;
//   - each tracked subject, which exists once and changes as it really does;
//   - each pool, which holds one subject at a time. It starts empty. At any step it may become a
//     subject that one of its users can create, or start over as one of its initial subjects. In
//     between it is modified and acts like any subject;
//   - the holder, if the query names a subject that is not tracked: a copy of that subject, which is
//     modified but never acts on the object.
//
// An abstraction that places every user and initial subject allows every real run. The reason is
// that a subject's own history depends on nothing but itself and its user, and users never change.
// So whenever a real run has a pooled subject modify the object or hold the permission, the pool can
// first start over as that subject and repeat its history, which touches no other component. The
// other components follow the real run step by step. An operation that changes users, or a rule for
// subjects that reads anything else, would break this argument.
//
// The converse fails only for a scarce subject, one that cannot be created again: a pool can take it
// back to an earlier state, and a real run cannot. Tracking it removes those runs. The engines do so
// on demand, which is counterexample-guided abstraction refinement (Clarke, Grumberg, Jha, Lu and
// Veith, "Counterexample-Guided Abstraction Refinement", 2000).
//
// # What proofs take on trust here
//
// [System.Entering] is the frame rule: only an action that can turn one of a cube's literals true can
// step into the cube, so no proof looks at the others. It may list too many actions, never too few.
// [System.After] gives the value of a literal after an action. For a count it uses facts about
// counting that a SAT solver would take very long to find; swaps.go and threshold.go say why they
// hold. [System.Axioms] may be assumed in every state.
package system
