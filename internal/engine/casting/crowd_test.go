package casting

import (
	"math/rand/v2"
	"slices"
	"testing"
)

const population = 1500

// randomCrowd is a few people, a range or many, or all but those, with the same as a table.
func randomCrowd(random *rand.Rand) (crowd, []bool) {
	var members []int
	switch from := random.IntN(population); random.IntN(3) {
	case 0:
		members = random.Perm(population)[:random.IntN(4)]
	case 1:
		for actor := from; actor < population && random.IntN(300) > 0; actor++ {
			members = append(members, actor)
		}
	default:
		members = random.Perm(population)[:from]
	}
	c, inverted := crowdOf(members...), random.IntN(2) == 0
	table := slices.Repeat([]bool{inverted}, population)
	for _, actor := range members {
		table[actor] = !inverted
	}
	if inverted {
		c = c.complement()
	}
	return c, table
}

func TestCrowdsAgreeWithTables(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		var crowds []crowd
		counts := make([]int, population)
		for range 1 + random.IntN(6) {
			c, table := randomCrowd(random)
			crowds = append(crowds, c)
			for actor, in := range table {
				if in {
					counts[actor]++
				}
			}
		}
		for need := range len(crowds) + 2 {
			var want []int
			got := inAtLeast(need, crowds)
			for actor, count := range counts {
				if count >= need {
					want = append(want, actor)
				}
				if got.has(actor) != (count >= need) {
					t.Fatalf("actor %d is in %d crowds, and wrong for %d", actor, count, need)
				}
			}
			if !slices.Equal(slices.Collect(got.below(population)), want) || len(want) > 0 && got.first() != want[0] {
				t.Fatalf("%v does not list %v", got, want)
			}
			// The relaxation tells by this that a crowd has stopped growing.
			if again := got.without(crowds[0]).or(got.and(crowds[0])); !slices.Equal(again, got) {
				t.Fatalf("one crowd has the forms %v and %v", got, again)
			}
		}
	}
}
