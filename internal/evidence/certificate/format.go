package certificate

import (
	"slices"

	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
)

const (
	formatName = "abacsym-certificate"
	// formatVersion adds numbers, differences of counts and conjunctions to version 1. A file is written
	// in the lowest version that holds it.
	formatVersion = 2
)

// File is a certificate that has been read and not yet checked.
type File struct{ content fileJSON }

// fileJSON and the types under it are the format of docs/certificate-format.md. Stored certificates
// must open in every later release, so a change to them needs a new formatVersion.
type fileJSON struct {
	Format   string      `json:"format"`
	Version  int         `json:"version"`
	Encoding int         `json:"encoding"`
	Claims   []claimJSON `json:"claims"`
}

type claimJSON struct {
	Check      string          `json:"check"`
	Subject    *string         `json:"subject,omitempty"`
	User       *string         `json:"user,omitempty"`
	Object     string          `json:"object"`
	Permission string          `json:"permission"`
	Semantics  model.Semantics `json:"semantics"`
	Verdict    verdict.Verdict `json:"verdict"`
	Attack     *attackJSON     `json:"attack,omitempty"`
	Invariant  *invariantJSON  `json:"invariant,omitempty"`
	Proofs     *proofsJSON     `json:"proofs,omitempty"`
}

type attackJSON struct {
	Holder string     `json:"holder"`
	Trace  []stepJSON `json:"trace"`
}

// stepJSON looks like a step of the JSON report, but that may grow while this is fixed by formatVersion.
type stepJSON struct {
	Op     string `json:"op"`
	Rule   string `json:"rule,omitempty"`
	Actor  string `json:"actor"`
	Target string `json:"target"`
	// Only these three have keys that are names from the policy: see firstAmbiguity.
	Set    map[string]string   `json:"set,omitempty"`
	Add    map[string][]string `json:"add,omitempty"`
	Remove map[string][]string `json:"remove,omitempty"`
}

type invariantJSON struct {
	Tracked []string          `json:"tracked"`
	Pools   []poolJSON        `json:"pools"`
	Numbers []string          `json:"numbers,omitempty"`
	Never   [][]conditionJSON `json:"never"`
}

type poolJSON struct {
	Users    []string `json:"users"`
	Subjects []string `json:"subjects"`
}

// conditionJSON is one fact, or a count with AtLeast and Facts, or a comparison of the fact's attribute
// with Above. Not negates any of them.
type conditionJSON struct {
	factJSON
	AtLeast *int       `json:"at_least,omitempty"`
	Facts   []factJSON `json:"facts,omitempty"`
	Minus   []factJSON `json:"minus,omitempty"`
	Above   *boundJSON `json:"above,omitempty"`
}

// boundJSON is a value, or an attribute plus a number of places in its scope.
type boundJSON struct {
	Value     string `json:"value,omitempty"`
	Of        string `json:"of,omitempty"`
	Attribute string `json:"attribute,omitempty"`
	Plus      uint64 `json:"plus,omitempty,string"`
}

type factJSON struct {
	Of        string      `json:"of,omitempty"`
	Attribute string      `json:"attribute,omitempty"`
	Value     string      `json:"value,omitempty"`
	All       *[]factJSON `json:"all,omitempty"`
	Not       bool        `json:"not,omitempty"`
}

// lowestVersion is the first version that has all the fields which a file uses.
func (f *fileJSON) lowestVersion() int {
	isCompound := func(fact factJSON) bool { return fact.All != nil }
	isLater := func(c conditionJSON) bool {
		return c.Minus != nil || c.Above != nil || isCompound(c.factJSON) || slices.ContainsFunc(c.Facts, isCompound)
	}
	for _, claim := range f.Claims {
		if inv := claim.Invariant; inv != nil && (inv.Numbers != nil || slices.ContainsFunc(slices.Concat(inv.Never...), isLater)) {
			return formatVersion
		}
	}
	return 1
}

type proofsJSON struct {
	Initiation  string `json:"initiation"`
	Consecution string `json:"consecution"`
	Safety      string `json:"safety"`
}
