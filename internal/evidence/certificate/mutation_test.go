package certificate_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/explicit"
	"github.com/abacsym/abacsym/internal/evidence/certificate"
	"github.com/abacsym/abacsym/internal/evidence/invariant"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

var rounds = flag.Uint64("rounds", 1, "how often to try each mutation on each claim; above 1, the whole corpus is used")

// forger changes one claim. It may write only to what it has cloned.
type forger struct {
	*rand.Rand
	policy *model.Policy
	claim  certificate.Claim
	proof  *invariant.Proof
	attack *trace.Trace
}

func newForger(random *rand.Rand, p *model.Policy, claim certificate.Claim) *forger {
	f := &forger{Rand: random, policy: p, claim: claim}
	if claim.Answer.Proof != nil {
		f.proof = new(*claim.Answer.Proof)
		f.proof.Lemmas, f.proof.Abstraction.Pools = slices.Clone(f.proof.Lemmas), slices.Clone(f.proof.Abstraction.Pools)
	} else {
		f.attack = &trace.Trace{Holder: claim.Answer.Trace.Holder, Steps: slices.Clone(claim.Answer.Trace.Steps)}
	}
	f.claim.Answer.Proof, f.claim.Answer.Trace = f.proof, f.attack
	return f
}

func anyOf[T any](f *forger, items []T) T { return items[f.IntN(len(items))] }

// changeOne clones a list and changes one of its items, if it has any.
func changeOne[S ~[]T, T any](f *forger, items *S, change func(*T)) {
	*items = slices.Clone(*items)
	if len(*items) > 0 {
		change(&(*items)[f.IntN(len(*items))])
	}
}

func dropOne[S ~[]T, T any](f *forger, items *S) {
	if len(*items) > 0 {
		at := f.IntN(len(*items))
		*items = slices.Concat((*items)[:at], (*items)[at+1:])
	}
}

func (f *forger) changeFact(change func(*invariant.Fact)) {
	changeOne(f, &f.proof.Lemmas, func(lemma *invariant.Lemma) {
		changeOne(f, lemma, func(c *invariant.Condition) { changeOne(f, &c.Facts, change) })
	})
}

func (f *forger) changePool(change func(*system.Pool)) {
	changeOne(f, &f.proof.Abstraction.Pools, change)
}

func (f *forger) changeStep(change func(*trace.Step)) { changeOne(f, &f.attack.Steps, change) }

var proofMutations = map[string]func(*forger){
	"lemma dropped":     func(f *forger) { dropOne(f, &f.proof.Lemmas) },
	"condition dropped": func(f *forger) { changeOne(f, &f.proof.Lemmas, func(l *invariant.Lemma) { dropOne(f, l) }) },
	"literal flipped":   func(f *forger) { f.changeFact(func(fact *invariant.Fact) { fact.Negated = !fact.Negated }) },
	"value changed": func(f *forger) {
		f.changeFact(func(fact *invariant.Fact) {
			if fact.Attr != nil {
				fact.Value = f.IntN(fact.Attr.Scope.Len())
			}
		})
	},
	"facts counted": func(f *forger) {
		changeOne(f, &f.proof.Lemmas, func(lemma *invariant.Lemma) {
			var count invariant.Condition
			for _, c := range slices.Concat(*lemma, anyOf(f, f.proof.Lemmas)) {
				count.Facts = append(count.Facts, c.Facts...)
			}
			count.AtLeast, count.Negated = 1+f.IntN(len(count.Facts)), f.IntN(4) == 0
			*lemma = invariant.Lemma{count}
		})
	},
	"hint changed": func(f *forger) {
		text := anyOf(f, []*[]byte{&f.proof.Initiation, &f.proof.Consecution, &f.proof.Safety})
		numbers := strings.Split(string(*text), " ")
		changeOne(f, &numbers, func(number *string) { *number = strconv.Itoa(f.IntN(len(numbers))) })
		*text = []byte(strings.Join(numbers, " "))
	},
	"user left out":    func(f *forger) { f.changePool(func(pool *system.Pool) { dropOne(f, &pool.Users) }) },
	"subject left out": func(f *forger) { f.changePool(func(pool *system.Pool) { dropOne(f, &pool.Subjects) }) },
	"user added": func(f *forger) {
		f.changePool(func(pool *system.Pool) { pool.Users = append(slices.Clip(pool.Users), anyOf(f, f.policy.Users)) })
	},
	"tracked and pooled": func(f *forger) {
		f.proof.Abstraction.Tracked = append(slices.Clip(f.proof.Abstraction.Tracked), anyOf(f, f.policy.Subjects))
	},
	"semantics changed": func(f *forger) {
		f.claim.Semantics = bothSemantics[1-slices.Index(bothSemantics, f.claim.Semantics)]
	},
	"proof for another check":   swapCheck,
	"verdict changed to UNSAFE": func(f *forger) { f.claim.Answer.Verdict = verdict.Unsafe },
}

var traceMutations = map[string]func(*forger){
	"step dropped":  func(f *forger) { dropOne(f, &f.attack.Steps) },
	"steps swapped": func(f *forger) { slices.Reverse(f.attack.Steps) },
	"actor changed": func(f *forger) {
		f.changeStep(func(step *trace.Step) { step.Actor = anyOf(f, slices.Concat(f.policy.Users, f.policy.Subjects)).Name })
	},
	"change altered": func(f *forger) {
		f.changeStep(func(step *trace.Step) {
			changeOne(f, &step.Changes, func(c *trace.Change) {
				if value := f.IntN(c.Attr.Scope.Len()); c.Attr.IsSet {
					c.Add = []int{value}
				} else {
					c.Atom = value
				}
			})
		})
	},
	"holder changed":          func(f *forger) { f.attack.Holder = anyOf(f, f.policy.Subjects).Name },
	"trace for another check": swapCheck,
	"verdict changed to SAFE": func(f *forger) { f.claim.Answer.Verdict = verdict.Safe },
}

func swapCheck(f *forger) { f.claim.Check = anyOf(f, f.policy.Checks) }

// judge asks the explicit engine about whatever is confirmed.
type judge struct {
	t      *testing.T
	policy *model.Policy
	known  map[string]verdict.Verdict
}

type question struct {
	model.Query
	model.Semantics
}

func newJudge(t *testing.T, p *model.Policy) judge {
	return judge{t, p, map[string]verdict.Verdict{}}
}

func (j judge) truth(q question) verdict.Verdict {
	key := fmt.Sprintf("%p %v %p %p %s", q.Subject, q.Users, q.Object, q.Permission, q.Semantics)
	if j.known[key] == "" {
		j.known[key] = explicit.Decide(j.t.Context(), j.policy, q.Query, q.Semantics, 0).Verdict
	}
	return j.known[key]
}

// refusals checks a certificate in both ways, and fails the test if a false claim is confirmed.
func (j judge) refusals(what string, text []byte) (count int) {
	for _, o := range bothWays {
		for _, f := range check(j.t, j.policy, text, o) {
			if f.Status == certificate.Refused {
				count++
			} else if f.Status == certificate.Confirmed && j.truth(question{f.Query, f.Semantics}) != f.Verdict {
				j.t.Errorf("%s: %s was confirmed as %s in %s", what, f.Name, f.Verdict, text)
			}
		}
	}
	return count
}

func sampleOfCorpus(t *testing.T) []policytest.Case {
	cases := policytest.Corpus(t)
	switch {
	case *rounds > 1:
		return cases
	case testing.Short():
		return cases[:len(cases)/8]
	}
	return cases[:len(cases)/3]
}

// A changed claim about the same policy is mostly still true. So each is also aimed at a check
// that has the other verdict, where confirming it would be wrong.
func TestForgedEvidenceConfirmsNothingFalse(t *testing.T) {
	refused := map[string]int{}
	for i, c := range sampleOfCorpus(t) {
		j := newJudge(t, c.Policy)
		for _, claim := range slices.Concat(decide(t, c.Policy, model.Exact), decide(t, c.Policy, model.Decoupled)[:1]) {
			mutations := traceMutations
			if claim.Answer.Verdict == verdict.Safe {
				mutations = proofMutations
			} else if !claim.HasEvidence() {
				continue
			}
			opposite := slices.DeleteFunc(slices.Clone(c.Policy.Checks), func(check *model.Check) bool {
				return c.Want(check, claim.Semantics) == claim.Answer.Verdict
			})
			for name, mutate := range mutations {
				for round := range *rounds {
					f := newForger(rand.New(rand.NewPCG(uint64(i), round<<8+uint64(len(name+claim.Check.Name)))), c.Policy, claim)
					mutate(f)
					refused[name] += j.refusals(c.Name+", "+name, write(t, c.Policy, []certificate.Claim{f.claim}))
					if len(opposite) > 0 {
						f.claim.Check = anyOf(f, opposite)
						j.refusals(c.Name+", "+name, write(t, c.Policy, []certificate.Claim{f.claim}))
					}
				}
			}
		}
	}
	for name, count := range refused {
		if count == 0 {
			t.Errorf("%q never made a claim wrong", name)
		}
	}
}

// editable is the part of a corpus policy that edits need to know.
type editable map[string]map[string]json.RawMessage

var policyEdits = map[string]func(editable, *rand.Rand){
	"rule loosened": func(p editable, random *rand.Rand) {
		p["rules"][[]string{"create_subject", "modify_subject", "modify_object"}[random.IntN(3)]] = []byte(`"true"`)
	},
	"conjunct loosened": func(p editable, random *rand.Rand) {
		for _, section := range [][2]string{{"rules", "modify_subject"}, {"rules", "modify_object"}, {"permissions", "read"}} {
			if pieces := bytes.Split(p[section[0]][section[1]], []byte(" and ")); len(pieces) > 1 {
				at := 1 + random.IntN(len(pieces)-1)
				p[section[0]][section[1]] = slices.Concat(bytes.Join(pieces[:at], []byte(" and ")), []byte(" or "), bytes.Join(pieces[at:], []byte(" and ")))
			}
		}
	},
	"rule removed": func(p editable, random *rand.Rand) {
		delete(p["rules"], []string{"create_subject", "modify_subject", "modify_object"}[random.IntN(3)])
	},
	"user added": func(p editable, _ *rand.Rand) {
		if bytes.Contains(p["scopes"]["UId"], []byte("gone")) {
			p["users"]["gone"] = p["users"]["ann"]
		}
	},
	"subject added": func(p editable, _ *rand.Rand) { p["subjects"]["copy"] = p["subjects"]["s1"] },
}

func TestStaleCertificatesConfirmNothingFalse(t *testing.T) {
	refused, overturned := map[string]int{}, 0
	for i, c := range sampleOfCorpus(t) {
		semantics := bothSemantics[i%2]
		text := certify(t, c.Policy, semantics)
		for name, edit := range policyEdits {
			for round := range *rounds {
				var sections editable
				if err := json.Unmarshal(replaced(t, c.JSON, `"version": 1, `, ""), &sections); err != nil {
					t.Fatal(err)
				}
				edit(sections, rand.New(rand.NewPCG(uint64(i), round)))
				edited, err := json.Marshal(sections)
				if err != nil {
					t.Fatal(err)
				}
				j := newJudge(t, policytest.Load(t, replaced(t, edited, "{", `{"version":1,`)))
				refused[name] += j.refusals(fmt.Sprint(c.Name, ", ", name), text)
				if first := j.policy.Checks[0]; j.truth(question{first.Query, semantics}) != c.Want(first, semantics) {
					overturned++
				}
			}
		}
	}
	for name, count := range refused {
		if count == 0 || overturned == 0 {
			t.Errorf("%q made %d claims wrong, and all edits overturned %d verdicts", name, count, overturned)
		}
	}
}

func FuzzReadAndCheck(f *testing.F) {
	// Policies in which the two semantics differ have the most to get wrong.
	cases := slices.DeleteFunc(policytest.Corpus(f), func(c policytest.Case) bool { return maps.Equal(c.Exact, c.Decoupled) })
	for i, c := range cases {
		for _, semantics := range bothSemantics {
			for _, claim := range decide(f, c.Policy, semantics) {
				f.Add(uint8(i), write(f, c.Policy, []certificate.Claim{claim}))
			}
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, text []byte) {
		if _, err := read(text); err == nil {
			newJudge(t, cases[int(which)%len(cases)].Policy).refusals("fuzzing", text)
		}
	})
}
