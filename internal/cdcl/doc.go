// Package cdcl is an incremental SAT solver that can justify each Unsat answer with an LRAT
// derivation.
//
// # The problem
//
// The prover asks a great many queries, most of a few dozen clauses, and now and then one of
// millions. It needs assumptions, unsat cores, proofs and prompt cancellation, in pure Go, and the
// same answer in every run. So the solver is deterministic, shares nothing between instances, and
// is built to be reused: after Reset, a query that fits the memory already held allocates nothing.
//
// # The method
//
// It is conflict-driven clause learning, with the structure and most of the names of MiniSat (Eén
// and Sörensson, "An Extensible SAT-solver", 2003): two watched literals, first-UIP learning with
// recursive minimization, phase saving, and solving under assumptions. It departs from that as
// follows:
//
//   - Learnt clauses are judged by their glue, also called LBD (reduce.go). See Audemard and Simon,
//     "Predicting Learnt Clauses Quality in Modern SAT Solvers", 2009.
//   - The search alternates between a focused and a stable mode (restart.go). The first orders
//     decisions by a move-to-front queue (queue.go), the second by VSIDS (heap.go). See Biere and
//     Fröhlich, "Evaluating CDCL Variable Scoring Schemes", 2015.
//   - A very long backjump undoes just one level, so the trail need not be sorted by level
//     (trail.go). See Nadel and Ryvchin, "Chronological Backtracking", 2018.
//   - All assumptions share one decision level (assume.go).
//   - Whatever takes time in proportion to the whole formula waits until the search has done work
//     in that proportion, counted in ticks. That keeps large easy formulas linear.
//   - Justify decides only what it takes to explain the literals that are true, as the circuit
//     solvers of test generation do, and leaves the rest of a large formula unassigned (justify.go).
//
// There is no preprocessing, which small queries would not repay.
//
// # What checks it
//
// The solver is not trusted. Every learnt clause follows from earlier ones by unit propagation, and
// proof.go logs it with the clauses that show this. Package lrat checks such a log before any SAFE
// is reported. A wrong Sat could only lead to an attack that fails its replay, or to no answer.
package cdcl
