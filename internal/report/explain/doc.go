// Package explain puts an invariant into words, for --explain and the reports.
//
// A prover leaves lemmas that say the same twice, or that go through every value of an attribute to say
// what does not depend on it. simplify.go removes these by subsumption and self-subsuming resolution
// (Eén and Biere, "Effective Preprocessing in SAT through Variable and Clause Elimination", 2005),
// extended to attributes with many values. Each step drops only what the remaining lemmas imply, or
// puts in a lemma's place a stronger one that they imply, so the whole keeps its meaning.
//
// A proof may still have a lemma for each of 10,000 values, where a person would make one statement about
// them all. So lemmas are grouped by their shape, which is all but their values, and a group is
// written once, with a variable in each place where its lemmas differ (explain.go). Statements that
// differ only in their attribute are folded in the same way (attributes.go). A lemma about a pool
// becomes a statement about every subject that the pool stands for (pools.go). Numbers and sizes
// are compared as a policy compares them, with "+" for a gap or a sum (relation.go).
//
// Nothing here is trusted: a certificate holds the lemmas themselves. But the statements must mean
// what the lemmas do, so the tests read them back and compare the two on random states.
package explain
