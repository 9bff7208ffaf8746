// Package induct answers the questions of which a search for an inductive invariant is made. Under the
// lemmas so far, can the goal hold? Can a step enter this cube? Package ic3 asks them frame by frame.
//
// # The problem
//
// A search asks some tens of questions for each lemma, all about the same few facts. So each must cost
// little more than the part of the circuit that explains its answer. And lemmas about single bits say
// too little: "this set is larger than that one" takes exponentially many.
//
// # The method
//
// One incremental solver holds the gates and the lemmas (solver.go, load.go), through package clausify. A
// literal switches on the lemmas of each level. The transition relation is built one literal at a time,
// from the actions that can change that literal, and one query covers all of them (step.go).
//
// A model is lifted to a cube by justification (lift.go). That stops at predicates, which are bounds on
// a number or a size, or on the difference of two (bound.go). So the search runs on an implicit
// predicate abstraction: Cimatti, Griggio, Mover and Tonetta, "IC3 Modulo Theories via Implicit
// Predicate Abstraction", 2014. Numbers among the inputs are projected away, along the model, as in
// Komuravelli, Gurfinkel and Chaki, "SMT-Based Model Checking for Recursive Programs", 2014. An attack
// therefore gets its inputs only at the end (attack.go). The solver is told how the bounds on one
// difference are ordered (ladder.go), and large counting circuits stay undefined until a model needs them
// (counts.go).
//
// # What checks it
//
// Nothing here is trusted. An invariant (invariant.go) goes through package prove and the LRAT checker,
// and the steps of an attack are replayed.
package induct
