// Package ic3 is the general search for an invariant, which decides every goal if it is given the time.
//
// The method is IC3, also called PDR: Bradley, "SAT-Based Model Checking without Unrolling", 2011; Eén,
// Mishchenko and Brayton, "Efficient Implementation of Property Directed Reachability", 2011. It keeps
// a sequence of frames, each a set of lemmas that hold for so many steps. It blocks the goal's states in
// the last frame, and their predecessors in the frames before (ic3.go). Each blocked cube is made as
// large as it can be (generalize.go), with the help of Hassan, Bradley and Somenzi, "Better
// Generalization in IC3", 2013. Lemmas are pushed to later frames until two frames are equal (frames.go).
//
// Two things suit it to policies, whose steps change little. Before a cube is blocked in an early frame, a
// part of it is tried beyond the last one (generalize.go). And a cube that asks for many members of some
// sets is tried as a bound on their size (counting.go, totals.go).
//
// Package induct answers the queries. Nothing here is trusted: an invariant goes through package prove
// and the LRAT checker, and the steps of an attack are replayed.
package ic3
