// Package infer guesses an inductive invariant that excludes a goal, for policies that need thousands of
// lemmas. It may also come upon the steps that reach the goal.
//
// # The problem
//
// An invariant is a set of lemmas, each the negation of a cube (a conjunction of state literals).
// It must hold in the initial state, be preserved by every action, and exclude the goal. Package ic3
// can always find one, but it learns lemmas one at a time, and a policy of 10,000 roles needs 10,000 of
// them. Such a policy is mostly safe for a reason that can be read off its text.
//
// # The methods
//
// The facts that the [Relaxation] shows never to change are lemmas from the start. Then come:
//
//   - Houdini (houdini.go), which finds the largest inductive subset of some candidate invariants.
//     The files candidates*.go derive those from the goal and the rules. See Flanagan and Leino,
//     "Houdini, an Annotation Assistant for ESC/Java", 2001.
//   - Backward reachability (backward.go), which closes the goal under predecessors. It suits long
//     chains of consequences, for which IC3 would need one frame a link.
//
// They have one store of lemmas, so what one proves helps the other, and later goals too. Each gives up
// after work in proportion to the system, and on any query that is hard.
//
// A step is one of many small actions, and only one that makes a literal of a cube true can enter that
// cube. So a relative induction query (induction.go) is one small SAT query for each such action, with
// the action's effects substituted into the cube. Package cone answers those, and lifts their models to
// cubes.
//
// # Why it is sound
//
// Nothing here is trusted. Package prove derives an invariant's proof anew and has the LRAT checker
// confirm it, and the steps to a goal become a trace that is replayed. A wrong candidate therefore
// costs time, and a bug ends as an internal error, not as a wrong verdict.
package infer
