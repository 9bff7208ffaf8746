package circuit_test

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/internal/system/circuit/circuittest"
)

func inputs(c *circuit.Circuit, n int) []circuit.Lit {
	lits := make([]circuit.Lit, n)
	for i := range lits {
		lits[i] = c.Input()
	}
	return lits
}

// assignment gives input i the value of bit i.
func assignment(c *circuit.Circuit, lits []circuit.Lit, code uint) circuittest.Values {
	var holding []circuit.Lit
	for i, l := range lits {
		if code>>i&1 != 0 {
			holding = append(holding, l)
		}
	}
	return circuittest.Evaluate(c, holding)
}

func TestSimplificationKeepsTruthTables(t *testing.T) {
	columns := []uint16{0xaaaa, 0xcccc, 0xf0f0, 0xff00}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		c := circuit.New()
		free := inputs(c, len(columns))
		lits, tables := append([]circuit.Lit{circuit.False}, free...), append([]uint16{0}, columns...)
		for range 60 {
			var args []circuit.Lit
			table := uint16(0xffff)
			for range random.IntN(4) {
				// Recent literals, so that gates are often built on their own arguments.
				i := max(len(lits)-1-random.IntN(8), random.IntN(len(lits)))
				args = append(args, lits[i])
				if random.IntN(2) == 0 {
					table &= tables[i]
				} else {
					args[len(args)-1], table = lits[i].Not(), table&^tables[i]
				}
			}
			lits, tables = append(lits, c.And(args...)), append(tables, table)
		}
		for code := range uint(16) {
			values := assignment(c, free, code)
			for i, l := range lits {
				if want := tables[i]>>code&1 != 0; values.Holds(l) != want {
					t.Fatalf("seed %d: gate %d is not %t at %04b", seed, i, want, code)
				}
			}
		}
		for i, a := range lits {
			for j, b := range lits {
				if (c.Excludes(a, b) || c.Refutes([]circuit.Lit{a}, b)) && tables[i]&tables[j] != 0 {
					t.Fatalf("seed %d: gates %d and %d can hold together", seed, i, j)
				}
			}
		}
	}
}

func TestEqualGatesAreOneNode(t *testing.T) {
	c := circuit.New()
	x := inputs(c, 2000)
	var first []circuit.Lit
	for i := range x[2:] {
		first = append(first, c.And(x[i], x[i+1].Not(), x[i+2]))
	}
	clone := c.Clone()
	for i, want := range first {
		if got := clone.Or(x[i+2].Not(), x[i+1], x[i].Not(), circuit.False); got != want.Not() {
			t.Fatalf("gate %d was built twice", i)
		}
	}
	if size := c.Len(); clone.And(x[0], x[9]) != circuit.Node(size).Lit() || c.Len() != size {
		t.Error("a clone does not grow on its own")
	}
}

func TestOneOf(t *testing.T) {
	for n := 1; n <= 40; n++ {
		c := circuit.New()
		options, selecting := c.OneOf(n)
		for code := range uint(1) << len(selecting) {
			if holding := assignment(c, selecting, code).Count(options); holding != 1 {
				t.Fatalf("%d of %d options hold at %b", holding, n, code)
			}
		}
		for i, option := range options {
			if !assignment(c, selecting, circuit.Selection(n, i)).Holds(option) {
				t.Fatalf("option %d of %d is not selected", i, n)
			}
		}
	}
}

func TestCounting(t *testing.T) {
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 1))
		c := circuit.New()
		free := inputs(c, 1+random.IntN(60))
		pool := append([]circuit.Lit{circuit.True}, free...)
		draw := func(n int) (lits []circuit.Lit) {
			for range n {
				lits = append(lits, pool[random.IntN(len(pool))].NotIf(random.IntN(4) == 0))
			}
			return lits
		}
		before, other := draw(1+random.IntN(70)), draw(random.IntN(70))
		after := slices.Clone(before)
		var swaps []circuit.Swap
		for _, i := range random.Perm(len(before))[:min(len(before), random.IntN(5))] {
			after[i] = draw(1)[0]
			swaps = append(swaps, circuit.Swap{Old: before[i], New: after[i]})
		}
		count := c.Count(before)
		gap := random.IntN(9) - 4
		exceeds, isExceeded := count.With(swaps...).Exceeds(c.Count(other), gap), c.Count(other).Exceeds(count.With(swaps...), gap)
		rises := count.With(swaps...).Exceeds(count, 1)
		var atLeast, atLeastAfter []circuit.Lit
		for bound := range len(before) + 2 {
			atLeast, atLeastAfter = append(atLeast, count.AtLeast(bound)), append(atLeastAfter, count.With(swaps...).AtLeast(bound))
		}
		for trial := range 30 {
			code := [3]uint{random.Uint(), random.Uint() & random.Uint(), random.Uint() | random.Uint()}[trial%3]
			values := assignment(c, free, code)
			n := values.Count(before)
			for bound := range atLeast {
				if values.Holds(atLeast[bound]) != (n >= bound) || values.Holds(atLeastAfter[bound]) != (values.Count(after) >= bound) {
					t.Fatalf("seed %d: bound %d is wrong with %d inputs true", seed, bound, bits.OnesCount(code))
				}
			}
			changed, m := values.Count(after), values.Count(other)
			if values.Holds(exceeds) != (changed >= m+gap) || values.Holds(isExceeded) != (m >= changed+gap) || values.Holds(rises) != (changed > n) {
				t.Fatalf("seed %d: comparing %d, which was %d, with %d is wrong", seed, changed, n, m)
			}
			for _, link := range c.Links() {
				if values.Holds(link.Unary) != values.Holds(link.Binary) {
					t.Fatalf("seed %d: the sides of a link disagree", seed)
				}
			}
		}
	}
}

func TestAboveIsExactAtEveryWidth(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, width := range []int{1, 2, 5, 63, 64} {
		mask := ^uint64(0) >> (64 - width)
		draw := func(near uint64) uint64 {
			return []uint64{0, mask, near, near + 1, near - 1, random.Uint64(), random.Uint64N(3)}[random.IntN(7)] & mask
		}
		for range 400 {
			c, x := circuit.New(), draw(mask/2)
			y := draw(x)
			gap := []uint64{draw(x - y), ^uint64(0), 0}[random.IntN(3)]
			var holding []circuit.Lit
			number := func(value uint64) circuit.Number {
				if random.IntN(3) == 0 {
					return circuit.ConstantNumber(value)
				}
				free := inputs(c, width)
				for i, bit := range free {
					holding = append(holding, bit.NotIf(value>>i&1 == 0))
				}
				return free
			}
			above := c.Above(number(x), number(y), gap)
			if want := x > y && x-y > gap; circuittest.Evaluate(c, holding).Holds(above) != want {
				t.Fatalf("%d > %d + %d is not %t", x, y, gap, want)
			}
		}
	}
}
