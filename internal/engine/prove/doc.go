// Package prove turns an invariant into a proof that the trusted code can check.
//
// Package obligation says what must be shown (initiation, consecution and safety), each as premises
// that contradict a disjunction of faults. Handing one such formula to a solver would take time
// quadratic in the policy. So each fault is refuted by a query of its own, from scratch in package cone
// or on a persistent solver (ways.go). Those refutations are written
// one after another, as a single proof in LRAT: Cruz-Filipe, Heule, Hunt,
// Kaufmann and Schneider-Kamp, "Efficient Certified RAT Verification", 2017.
//
// Nothing from the search is reused but the lemmas, and this package is not trusted either. No
// proof leaves it before package lrat has checked it against the formula from package obligation.
package prove
