// Package circuit is the Boolean circuit in which guards, effects and proof obligations are written.
// It is trusted.
//
// A circuit is an and-inverter graph with structural hashing (Kuehlmann, Paruthi, Krohm and Ganai,
// "Robust Boolean Reasoning for Equivalence Checking and Functional Property Verification", 2002),
// whose AND gates take any number of arguments. Nodes lie in one array and their arguments in
// another, and a node's arguments always come before it.
//
// More kinds of node keep a meaning that plain gates would hide. An option is one of a group of which
// exactly one holds; a tree of input bits selects it, so "exactly one" needs no constraint. A
// comparison says that one binary number is above another. A threshold says that at least so many of
// some literals hold; it is defined by a totalizer (Bailleux and Boufkhad, "Efficient CNF Encoding of
// Boolean Cardinality Constraints", 2003) or, for a high bound or a difference of two counts, by
// adders. All are the AND of their arguments like any gate, so CNF and AIGER need no special cases,
// while a simulation may use the meaning and skip the definition.
//
// Every simplification is an equivalence that holds for all inputs: constants are folded, equal gates
// are one node, and a gate of two arguments looks one level down for absorption and contradiction.
// The tests that only look, such as [Circuit.Excludes], may miss a fact but never state a false one.
//
// The same calls give the same nodes in the same order on every machine. Stored proofs depend on
// that, so any change to what is built needs a new obligation.Encoding.
package circuit
