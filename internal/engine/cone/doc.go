// Package cone answers SAT queries about a large circuit at the cost of the small part that
// matters.
//
// # The problem
//
// Houdini and the proofs ask about every lemma and every action that can break it. A policy of N rules takes
// some N queries, so a query that pays for the whole circuit and all lemmas makes the proof
// quadratic. Even a query's cone of influence is too much, since one gate may span a whole scope.
// Yet nearly every query is refuted by a dozen clauses.
//
// # The method
//
// A query is answered in rounds. Each empties the solver and loads clauses breadth first from the
// goals, until a budget of clauses is spent (load.go). A gate is defined only in the polarity in
// which it is needed, as in Plaisted and Greenbaum, "A Structure-preserving Clause Form
// Translation", 1986. A lemma is loaded once the facts that it mentions have turned up (lemmas.go).
// If the answer is Sat and clauses were left out, the next round has a larger budget, and the last
// has none.
//
// Three things keep the rounds small:
//
//   - Of a wide AND, only the arguments that share a leaf with what is loaded come in (wide.go).
//   - A large OR is refuted one argument at a time, each as a small query (cases.go).
//   - A gate whose value follows from the unit lemmas is loaded as one unit clause (fixed.go).
//
// After Sat, the model is lifted to a cube (lift.go). After Unsat, the refutation can be restated
// in terms of the circuit (proof.go).
//
// # Why it is sound
//
// Every clause that is loaded is a part of the query, a gate's definition or a lemma, or follows
// from those. Leaving clauses out only adds models, so Unsat is final at any budget. Sat is final
// only if nothing was left out, or if the model can be justified from the clauses that were loaded;
// see [Effort]. The package is not trusted all the same: the proofs that it writes go to the LRAT
// checker.
package cone
