// Package clausify keeps a circuit in an incremental SAT solver, for many queries that share most of
// their cones. Package cone is for the opposite case, many small queries all over a large circuit.
//
// A gate gets its clauses when a query first needs it, and only in the polarity that is needed
// (Plaisted and Greenbaum, "A Structure-preserving Clause Form Translation", 1986). The built-in solver
// then assigns only what it takes to justify the query, so the gates of other queries cost little.
//
// Large counting circuits are left out until the caller asks for them (counters.go).
//
// Leaving clauses out only adds models, so Unsat is final. After Sat, every literal that the loader
// [Loader.Shows] follows from the inputs and the postponed counters that are assigned. The package is not trusted: proofs that rest
// on it go to the LRAT checker.
package clausify
