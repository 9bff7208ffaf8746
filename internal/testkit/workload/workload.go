// Package workload generates policies: families of any size whose verdicts follow from how they are
// built, and irregular ones whose verdicts are left to chance.
package workload

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// Family is a kind of policy with a scope of N values, in a safe and an unsafe form. The text of a
// policy is linear in N. It has one check, main, whose expect is its exact verdict.
type Family struct {
	Name string
	MinN int // the smallest N that Policy accepts
	// Standard marks the six families that the published figures are about.
	Standard bool
	// NeedsExact is set if the safe form is UNSAFE under the decoupled semantics.
	NeedsExact bool
	// FullN and Attack are set for Teams only. They are the size that the targets are about, and the
	// steps of the attack that is built in. Other people may happen to allow a shorter one.
	FullN, Attack int

	build  func(instance) object
	byUser bool // the check is about checkedUser, and not about the subject me
}

// Families lists the families whose attacks are at most linear in N, the standard ones first.
func Families() []Family {
	families := []Family{
		{Name: "dac", Standard: true, build: dac},                // only the owner edits the access lists
		{Name: "duty", Standard: true, build: byEquality.duty},   // roles come in conflicting pairs
		{Name: "chain", Standard: true, build: byEquality.chain}, // each role requires the one before it
		{Name: "sharing", Standard: true, build: sharing},        // readers share a document with vetted users
		{Name: "lattice", Standard: true, build: lattice},        // levels and compartments that officers may lower
		{Name: "quota", Standard: true, MinN: 5, build: quota},   // a session holds only so many roles
		{Name: "wall", build: wall},                              // one company from each conflict class
		{Name: "approval", build: approval},                      // stages approved and revoked in order, each by its own user
		{Name: "keepers", NeedsExact: true, build: keepers},      // scarce subjects that are spent by opening a lock
		{Name: "relay", build: relay},                            // a chain whose roles must be given up on the way
		{Name: "relay-quota", build: relayQuota},                 // a chain climbed under a limit on the number of roles
		{Name: "ring", MinN: 5, build: ring},                     // one role traded for the next, around a circle
		{Name: "delegation", build: delegation},                  // each reader adds a deputy, and no two users are alike
		{Name: "pipeline", build: pipeline},                      // a document signed and moved on, stage by stage
		{Name: "duty-iff", build: byIff.duty},                    // duty, worded with forall and iff
		{Name: "duty-bounds", build: byBounds.duty},              // duty, worded with subset bounds
		{Name: "duty-exists", build: byExists.duty},              // duty, worded as one exists rule
		{Name: "chain-iff", build: byIff.chain},                  // chain, worded with forall and iff
		{Name: "chain-bounds", build: byBounds.chain},            // chain, worded with subset bounds
		{Name: "chain-exists", build: byExists.chain},            // chain, worded as one exists rule
	}
	for i := range families {
		families[i].MinN = max(families[i].MinN, usualMinN)
	}
	return families
}

// Teams lists the families that resemble what teams write: N unlike people, amounts up to N, and sets
// over N values that are counted. Their attacks are short at any size.
func Teams() []Family {
	return []Family{
		{Name: "drive", MinN: 3, FullN: 10_000, Attack: 3, build: drive},
		{Name: "firm", MinN: 5, FullN: 10_000, Attack: 12, build: firm},
		{Name: "clinic", MinN: 4, FullN: 10_000, Attack: 8, build: clinic},
		{Name: "expenses", MinN: 3, FullN: 10_000, Attack: 6, build: expenses, byUser: true},
		{Name: "review", MinN: 3, FullN: 10_000, Attack: 7, build: review, byUser: true},
		{Name: "purchase", MinN: 20, FullN: 1_000_000_000, Attack: 7, build: purchase},
		{Name: "budget", MinN: 4, FullN: 1_000_000_000, Attack: 5, build: budget},
		{Name: "lease", MinN: 4, FullN: math.MaxInt, Attack: 3, build: lease},
		{Name: "swap", MinN: 4, FullN: 10_000, Attack: 1, build: swap},
		{Name: "balance", MinN: 4, FullN: 1000, Attack: 1, build: balance},
		{Name: "seats", MinN: 4, FullN: 1000, Attack: 6, build: seats},
		{Name: "keyring", MinN: 5, FullN: 1000, Attack: 4, build: keyring},
		{Name: "backlog", MinN: 4, FullN: 1000, Attack: 6, build: backlog},
		{Name: "escort", MinN: 4, FullN: 1000, Attack: 7, build: escort},
		{Name: "quorum", MinN: 4, FullN: 1000, Attack: 3, build: quorum},
	}
}

const checkedUser = "kim"

// usualMinN is the MinN of a family that names none.
const usualMinN = 4

// Counter counts in binary over a set of N values. Its shortest attack has 2^(N-1) steps.
func Counter() Family {
	return Family{Name: "counter", MinN: usualMinN, build: counter} // a set that counts in binary
}

// Find returns one of Families or Teams, or Counter, by name.
func Find(name string) (Family, error) {
	var names []string
	for _, f := range append(slices.Concat(Families(), Teams()), Counter()) {
		if f.Name == name {
			return f, nil
		}
		names = append(names, f.Name)
	}
	return Family{}, fmt.Errorf("there is no family %q; the families are %s", name, strings.Join(names, ", "))
}

// Policy writes a policy of the family as JSON. A seed other than 0 renames the N values and
// shuffles rules, values and entities, which leaves the verdict as it is.
func (f Family) Policy(n int, safe bool, seed uint64) ([]byte, error) {
	if n < f.MinN {
		return nil, fmt.Errorf("family %s needs at least %d values, not %d", f.Name, f.MinN, n)
	}
	in := instance{n: n, safe: safe}
	if seed != 0 {
		in.random = rand.New(rand.NewPCG(seed, 0))
	}
	check := object{
		{"subject", text("me")}, {"object", text("it")}, {"permission", text("read")},
		{"expect", text(ifSafe(in, "safe", "unsafe"))},
	}
	if f.byUser {
		check[0] = member{"user", text(checkedUser)}
	}
	return document(f.build(in), check, in.random), nil
}

// document writes a policy with its one check.
func document(sections, check object, random *rand.Rand) []byte {
	policy := slices.Concat(object{{"version", number(1)}}, sections, object{{"checks", object{{"main", check}}}})
	var out bytes.Buffer
	_ = json.Indent(&out, []byte(policy.toJSON(random)), "", " ") // toJSON writes only valid JSON
	return out.Bytes()
}

// instance is the policy asked for. Random is nil if nothing is to be shuffled.
type instance struct {
	n      int
	safe   bool
	random *rand.Rand
}

func ifSafe[T any](in instance, safe, unsafe T) T {
	if in.safe {
		return safe
	}
	return unsafe
}

// names gives the N values, in the order in which the family uses them.
func (in instance) names(prefix string) []string {
	names := make([]string, in.n)
	for i := range names {
		names[i] = prefix + strconv.Itoa(i)
	}
	return shuffled(names, in.random)
}

// braces writes a set literal.
func (in instance) braces(values ...string) string {
	return "{" + strings.Join(shuffled(values, in.random), ", ") + "}"
}

func shuffled[T any](items []T, random *rand.Rand) []T {
	if random != nil {
		items = slices.Clone(items)
		random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	}
	return items
}
