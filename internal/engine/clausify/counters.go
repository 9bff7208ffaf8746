package clausify

import (
	"slices"

	"github.com/abacsym/abacsym/internal/system/circuit"
)

// smallCount is the most literals whose counting circuit is loaded as soon as it is needed. The outputs
// of a larger one stay free variables until the caller asks for more.
const smallCount = 16

// HasPostponed tells that some counter lacks its definition, so that Sat may not be final.
func (d *Loader) HasPostponed() bool { return len(d.postponed) > 0 }

// Refine defines those postponed counters that are wanted, and tells whether there were any. It leaves
// the model as it is.
func (d *Loader) Refine(wanted func(counter circuit.Lit) bool) bool {
	before := len(d.postponed)
	d.postponed = slices.DeleteFunc(d.postponed, func(l circuit.Lit) bool {
		if !wanted(l) {
			return false
		}
		d.insisted = append(d.insisted, l)
		return true
	})
	return len(d.postponed) < before
}
