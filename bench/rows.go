package bench

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/testkit/workload"
)

// The published figures for quota end at this size.
const quotaFamily, largestQuota = "quota", 2000

// These sizes keep a generated policy within the limit on the size of one file.
const largestSize, largestTeam = 200_000, 50_000

// row is one check of one policy, with its measurements.
type row struct {
	name    string
	family  workload.Family
	n       int    // 0 for a file or an irregular policy
	seed    uint64 // of an irregular policy
	path    string
	check   string
	verdict verdict.Verdict // outside a family, that of the first tool to decide it

	by              [toolCount]measurement
	certificateSize int64
}

func (r *row) isIrregular() bool { return r.seed != 0 }

func (r *row) isTeam() bool { return r.family.FullN != 0 }

// series names the rows that differ only in size.
func (r *row) series() string {
	if r.n == 0 {
		return r.name
	}
	return r.name + " " + strings.ToLower(string(r.verdict))
}

func (r *row) String() string {
	if r.n == 0 {
		return r.name
	}
	return r.series() + " N=" + grouped(r.n)
}

// planRows lists each series by ascending size, then the irregular policies and the files. The tables
// rely on that order.
func planRows(o Options) ([]*row, error) {
	names := o.Families
	if len(names)+len(o.Files)+o.Irregular == 0 {
		names = []string{"standard"}
	}
	families, err := findFamilies(names)
	if err != nil {
		return nil, err
	}
	var rows []*row
	for _, family := range families {
		sizes, err := sizesOf(family, o.Sizes)
		if err != nil {
			return nil, err
		}
		for _, v := range []verdict.Verdict{verdict.Safe, verdict.Unsafe} {
			for _, n := range sizes {
				rows = append(rows, &row{name: family.Name, family: family, n: n, check: "main", verdict: v})
			}
		}
	}
	if o.Seed > math.MaxUint64-uint64(o.Irregular) {
		return nil, fmt.Errorf("the seed %d leaves no room for %d irregular policies", o.Seed, o.Irregular)
	}
	for i := range uint64(o.Irregular) {
		seed := o.Seed + i + 1
		rows = append(rows, &row{name: fmt.Sprint("irregular ", seed), seed: seed, check: "main"})
	}
	for _, path := range o.Files {
		more, err := fileRows(path)
		if err != nil {
			return nil, err
		}
		rows = append(rows, more...)
	}
	return rows, nil
}

// findFamilies lists each family once, in the order in which it is first asked for.
func findFamilies(names []string) (families []workload.Family, _ error) {
	groups := map[string][]workload.Family{
		"standard": slices.DeleteFunc(workload.Families(), func(f workload.Family) bool { return !f.Standard }),
		"all":      workload.Families(),
		"teams":    workload.Teams(),
	}
	for _, name := range names {
		candidates, isGroup := groups[name]
		if !isGroup {
			family, err := workload.Find(name)
			if err != nil {
				return nil, err
			}
			candidates = []workload.Family{family}
		}
		for _, family := range candidates {
			if !slices.ContainsFunc(families, func(f workload.Family) bool { return f.Name == family.Name }) {
				families = append(families, family)
			}
		}
	}
	return families, nil
}

// sizesOf lists the sizes to measure, ascending. Quota stops at largestQuota, and then also gets a
// tenth of that, since growth is measured from a tenth.
func sizesOf(family workload.Family, asked []int) ([]int, error) {
	sizes, largest := []int{10, 100, 1000, 10_000}, largestSize
	if family.FullN != 0 {
		sizes, largest = []int{family.FullN / growthStep, family.FullN}, max(largestTeam, family.FullN)
	}
	if len(asked) > 0 {
		sizes = slices.Clone(asked)
	}
	if slices.Min(sizes) < family.MinN || slices.Max(sizes) > largest {
		return nil, fmt.Errorf("the sizes of %s must be from %d to %s", family.Name, family.MinN, grouped(largest))
	}
	if family.Name == quotaFamily && slices.Max(sizes) > largestQuota {
		sizes = append(slices.DeleteFunc(sizes, func(n int) bool { return n > largestQuota }), largestQuota/growthStep, largestQuota)
	}
	slices.Sort(sizes)
	return slices.Compact(sizes), nil
}

// fileRows has a row for each check of a file.
func fileRows(path string) ([]*row, error) {
	loaded, err := load.File(path, load.Options{})
	if err != nil {
		return nil, err
	}
	checks := loaded.Policy.Checks
	if len(checks) == 0 {
		return nil, fmt.Errorf("%s has no checks to measure", path)
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	rows := make([]*row, len(checks))
	for i, check := range checks {
		rows[i] = &row{name: filepath.Base(path), path: absolute, check: check.Name}
		if len(checks) > 1 {
			rows[i].name += " " + check.Name
		}
	}
	return rows, nil
}
