// Package symbolic decides queries on the transition system of package encode.
//
// The problem: a run may create any number of subjects, and a transition system has room for few.
//
// The method is counterexample-guided abstraction refinement (Clarke, Grumberg, Jha, Lu and Veith,
// 2000). The search starts with pools standing in for all subjects but the checked one. Such an
// abstraction allows every real run and some more, so a proof on it is final. So is a counterexample
// that real subjects can carry out. A spurious one has a pool start an initial subject over, though
// that subject is scarce: it exists once, and cannot be created again. The scarce subjects are then
// tracked, and the search goes on. This ends, since an abstraction that tracks every initial subject
// has no spurious runs.
//
// On each abstraction a planner looks for a counterexample (attackers.go) while the provers look for an
// invariant (provers.go). A finer abstraction has more constants, which often makes it easier though it is
// larger, so one joins in if the first takes a while. A bounded search (cast.go) and the explicit engine
// (enumerate.go) work beside them, and need no refinement. All of these are members of one portfolio.
//
// Nothing here is trusted. An attack is reported only once the concrete evaluator has replayed it,
// and SAFE only once the LRAT checker has accepted the proofs of an invariant.
package symbolic
