// Package casting chooses the few people among thousands who are likely to carry out a short attack.
//
// # The problem
//
// A bounded search can afford a component for a few dozen people. One pool for everybody is small too,
// but its delete relaxation lends one person's job to another's groups, and so cannot tell who is of use.
//
// # The method
//
// The relaxation is solved for each actor, a user or an initial subject, and for all of them at once. The
// part of the system that the goal depends on becomes an AND/OR graph (graph.go), in which a node holds
// for a set of actors (crowd.go). A subject's fact holds for those who have achieved it, and an
// object's fact for everybody as soon as one has. Layer by layer the sets grow (relax.go), which gives
// each actor the heuristic h_max of Bonet and Geffner, "Planning as Heuristic Search", 2001. Most sets
// are one person, one group or all but those, and take a few words. So the cost follows the people and
// their memberships, and not people times groups.
//
// A relaxed plan is then extracted backwards from the goal, as in Hoffmann and Nebel, "The FF Planning
// System: Fast Plan Generation Through Heuristic Search", 2001, and its actors come first (rank.go).
// The relaxation overlooks conflicts, so the extraction goes on with the alternatives, the nearest
// first: other ways to a subgoal, other actors for the same way, and what may have to be done again.
// People who could do their parts on one and the same state of the object rank high too (venue.go).
// The facts that turn up on the way rank the values of wide scopes.
//
// # What checks it
//
// Nothing rests on the choice. A poor one only makes the bounded search fail, or find a longer attack.
package casting
