// Package obligation states what it takes for an invariant to prove a query SAFE. It is trusted, and
// does no search.
//
// The method is induction over the steps of a run. An invariant is a list of lemmas, each of which
// rules out a cube of states, and it has three proof obligations:
//
//	initiation   the initial state lies in none of the cubes
//	consecution  no step leads from a state outside all cubes into one
//	safety       no state outside all cubes has the permission held
//
// Each becomes a CNF formula that is unsatisfiable exactly when the obligation is met, with a variable
// for each gate (Tseitin, "On the Complexity of Derivation in Propositional Calculus", 1968). Package
// lrat checks the refutations.
//
// By induction every reachable state of the system lies outside all cubes, and so lacks the
// permission. [CheckAbstraction] supplies the last link, that the system allows every real run. The
// lemmas need no trust at all: whatever cubes they become must meet the same three obligations.
// The frame rule, the counting facts and the axioms of package system are taken on trust.
package obligation
