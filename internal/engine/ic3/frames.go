package ic3

import (
	"slices"

	"github.com/abacsym/abacsym/internal/engine/induct"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
	"github.com/abacsym/abacsym/solver"
)

// lemma has a sorted cube.
type lemma struct {
	*induct.Lemma
	signature signature
}

// signature has a bit for each literal of a cube, so that most tests of subsumption take one instruction.
type signature uint64

// signaturesPerTick prices the search for subsumption in the solver's units of work.
const signaturesPerTick = 8

func signatureOf(cube system.Cube) (bits signature) {
	const goldenRatio, keep = 0x9e3779b97f4a7c15, 58 // the top six bits of the product pick the bit
	for _, l := range cube {
		bits |= 1 << (uint64(l) * goldenRatio >> keep)
	}
	return bits
}

// isSubset tells whether a sorted cube has every literal of another.
func isSubset(small, sorted system.Cube) bool {
	return !slices.ContainsFunc(small, func(l circuit.Lit) bool {
		_, found := slices.BinarySearch(sorted, l)
		return !found
	})
}

// blockedUpTo gives the last frame in which one lemma excludes all of a sorted cube.
func (f *search) blockedUpTo(cube system.Cube) (level induct.Level) {
	bits := signatureOf(cube)
	f.Spend(len(f.lemmas) / signaturesPerTick)
	for _, l := range f.lemmas {
		if l.signature&^bits == 0 && l.Level > level && isSubset(l.Cube, cube) {
			level = l.Level
		}
	}
	return level
}

// add adds a lemma, and drops those that it makes needless.
func (f *search) add(cube system.Cube, level induct.Level) {
	slices.Sort(cube)
	added := lemma{f.Add(cube, level), signatureOf(cube)}
	f.dropSubsumed(added)
	f.lemmas = append(f.lemmas, added)
}

func (f *search) dropSubsumed(by lemma) {
	f.Spend(len(f.lemmas) / signaturesPerTick)
	for _, l := range f.lemmas {
		if by.signature&^l.signature == 0 && l != by && l.Level != induct.Dropped && l.Level <= by.Level && isSubset(by.Cube, l.Cube) {
			f.Drop(l.Lemma)
		}
	}
}

// propagate pushes each lemma to the next frame if it is inductive relative to its own. If no lemma stays
// behind at some level, two frames are equal, and so inductive: it then promotes their lemmas to the
// level Always and returns true.
func (f *search) propagate() bool {
	f.lemmas = slices.DeleteFunc(f.lemmas, func(l lemma) bool { return l.Level == induct.Dropped })
	for level := induct.Level(1); level <= f.top; level++ {
		f.Spend(len(f.lemmas) / signaturesPerTick)
		for _, l := range f.lemmas {
			if l.Level == level {
				f.push(l)
			}
		}
		if f.Stopped() {
			return false
		}
		if !slices.ContainsFunc(f.lemmas, func(l lemma) bool { return l.Level == level }) {
			for _, l := range f.lemmas {
				if l.Level > level && l.Level != induct.Always {
					f.Raise(l.Lemma, induct.Always)
				}
			}
			return true
		}
	}
	return false
}

func (f *search) push(l lemma) {
	if f.CanBreak(l.Lemma) != solver.Unsat {
		return
	}
	if core := f.Core(); len(core) < len(l.Cube) {
		f.add(core, l.Level+1)
		return
	}
	f.Raise(l.Lemma, l.Level+1)
	f.dropSubsumed(l)
}
