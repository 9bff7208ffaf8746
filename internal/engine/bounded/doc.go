// Package bounded looks for short runs of a transition system with a SAT solver.
//
// # The problem
//
// The planner takes one subgoal at a time. Where subgoals interact, or hinge on numbers, it fails or
// makes detours. Such attacks are seldom long, and a solver can consider all short runs at once.
//
// # The method
//
// It is bounded model checking: Biere, Cimatti, Clarke and Zhu, "Symbolic Model Checking without
// BDDs", 1999. The system is unrolled into a fresh circuit, one frame after another (unroll.go), which
// goes into one incremental solver (formula.go). Only the goal's cone of influence is unrolled
// (influence.go), and the initial state and the delete relaxation make most of the early frames constant.
// The caller may leave the steps only a few values of wide scopes to choose from (choice.go).
//
// A frame has parallel steps, as in Kautz and Selman, "Pushing the Envelope: Planning, Propositional
// Logic, and Stochastic Search", 1996. The object and each subject may take one step in it. They do not
// interfere, since a subject's step reads only that subject, and the object's goes first. So people log
// in side by side, and the depth is little more than the number of the object's steps. A cardinality
// constraint limits the steps themselves. Several depths share the work (search.go), as in Rintanen,
// "Evaluation Strategies for Planning as Satisfiability", 2004.
//
// To show that no run has so few steps, the solver would have to refute every way of spreading them over
// the frames. A serial search takes one step in a frame, in the one order that normal.go argues is enough.
//
// # What checks it
//
// The package is not trusted. A run is simulated, and then replayed on the policy. That there is no
// short run is never a reason for SAFE. It is the reason for calling an attack the shortest, which the
// tests of package symbolic compare with a breadth-first search.
package bounded
