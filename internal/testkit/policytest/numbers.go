package policytest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// RandomNumbers is like Random, but its ordered scopes are short ranges with odd bounds, and are used
// for single values only.
func RandomNumbers(seed uint64) []byte { return newNumbersDraft(seed, shortRanges).searchable() }

// RandomWideNumbers is RandomNumbers of the same seed, with the values of each range moved into a wide
// one, in order, and with rules that keep to them. It has the same verdicts, and as many states.
func RandomWideNumbers(seed uint64) []byte { return newNumbersDraft(seed, confinedRanges).searchable() }

// RandomNumberFormulaPolicy is like RandomFormulaPolicy, but has ranges of any width for single values.
func RandomNumberFormulaPolicy(seed uint64) []byte {
	return newNumbersDraft(seed, freeRanges).formulas()
}

// A rangeStyle is what a draft has for ordered scopes.
type rangeStyle uint8

const (
	anyOrder       rangeStyle = iota // every form of scope, for sets too
	shortRanges                      // the policy may name each value
	confinedRanges                   // wide, but no step leaves the values that the policy may name
	freeRanges                       // of any width
)

func newNumbersDraft(seed uint64, style rangeStyle) *draft {
	d := newDraft(seed)
	d.style, d.bounds = style, rand.New(rand.NewPCG(seed, 0xb0))
	return d
}

var wideRanges = []model.Range{
	{Low: math.MinInt64, High: math.MaxInt64}, {Low: math.MinInt64 + 1, High: math.MaxInt64 - 2}, {Low: -1, High: math.MaxInt64},
	{Low: math.MinInt64, High: 3}, {Low: 0, High: 1_000_000_000}, {Low: -7, High: 1<<32 - 8}, {Low: 5, High: 5 + 1<<40},
}

// addNumbers declares a range of which the policy may name count values.
func (d *draft) addNumbers(count int) *scope {
	s := &scope{name: "scope_" + string(rune('a'+len(d.scopes))), ordered: true, isNumber: true}
	random, spare := d.bounds, uint64(count-1)
	lows := []int64{0, 1, -1, -int64(count), 997, 1<<32 - 2, math.MinInt64, math.MaxInt64 - int64(spare)}
	low := lows[random.IntN(len(lows))]
	whole := &model.Scope{Range: &model.Range{Low: low, High: low + int64(spare)}}
	if d.style == confinedRanges || d.style == freeRanges && random.IntN(3) > 0 {
		whole.Range = &wideRanges[random.IntN(len(wideRanges))]
	}
	var named []uint64
	s.isScattered = whole.IsWide() && (d.style == freeRanges || random.IntN(2) == 0)
	for first := min(uint64(randomValue(random, whole)), whole.Last()-spare); len(named) < count; first++ {
		if !s.isScattered {
			named = append(named, first)
		} else if value := uint64(randomValue(random, whole)); !slices.Contains(named, value) {
			named = append(named, value)
		}
	}
	slices.Sort(named)
	for _, value := range named {
		s.values = append(s.values, whole.Text(int(value)))
	}
	d.Scopes[s.name] = encode(map[string][]int64{"range": {whole.Range.Low, whole.Range.High}})
	d.scopes = append(d.scopes, s)
	return s
}

// randomValue draws from a scope. In a wide one it keeps mostly near the ends, the middle and a power of
// two, where arithmetic goes wrong, and where two draws are likely to meet.
func randomValue(random *rand.Rand, scope *model.Scope) int {
	if !scope.IsWide() {
		return random.IntN(scope.Len())
	}
	last := scope.Last()
	near := []uint64{0, last - 3, last/2 - 1, 1<<21 - 2, random.Uint64N(last - 3)}
	return int(near[random.IntN(len(near))] + random.Uint64N(4))
}

// confine makes every rule of change keep the numbers among the values that the policy may name.
func (d *draft) confine() {
	for op, party := range map[string]string{"create_subject": "s", "modify_subject": "s'", "modify_object": "o'"} {
		for i, rule := range d.Rules[op] {
			parts := []string{"(" + rule + ")"}
			for _, attr := range d.attrs[party[:1]] {
				switch next, values := party+"."+attr.name, attr.scope.values; {
				case attr.scope.isScattered:
					parts = append(parts, fmt.Sprintf("%s in {%s}", next, strings.Join(values, ", ")))
				case attr.scope.isNumber:
					parts = append(parts, values[0]+" <= "+next, next+" <= "+strconv.Quote(values[len(values)-1]))
				}
			}
			d.Rules[op][i] = strings.Join(parts, " and ")
		}
	}
}
