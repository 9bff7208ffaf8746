package lint

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

// oracle works out findings by listing every state, with nothing but the concrete evaluator.
type oracle struct {
	*model.Policy
	states [model.PartyCount][]model.State
	fired  map[*model.Rule]bool
}

// newOracle returns nil for a policy that is too large.
func newOracle(p *model.Policy) *oracle {
	const mostStates, mostFrames = 100, 5000
	o := &oracle{Policy: p, fired: map[*model.Rule]bool{}}
	for party := range model.PartyCount {
		all := []model.State{nil}
		for _, attr := range p.AttrsOf(party.Kind()) {
			count := attr.Scope.Len()
			if attr.IsSet {
				count = 1 << min(count, 20)
			}
			if count == 0 || count*len(all) > mostStates {
				return nil
			}
			var longer []model.State
			for _, state := range all {
				for i := range count {
					value := model.Value{Atom: i}
					if attr.IsSet {
						value = model.Value{Set: model.Set{uint64(i)}}
					}
					longer = append(longer, append(slices.Clip(state), value))
				}
			}
			all = longer
		}
		o.states[party] = all
	}
	subjects, objects := len(o.states[model.Subject]), len(o.states[model.Object])
	if ids := p.UId.Len(); subjects*max(objects*objects, subjects*len(o.states[model.User])/ids/ids) > mostFrames {
		return nil
	}
	return o
}

func (o *oracle) frames(parties []model.Party) []cpl.Frame {
	frames := []cpl.Frame{{}}
	for _, party := range parties {
		var longer []cpl.Frame
		for _, frame := range frames {
			for _, frame[party] = range o.states[party] {
				if party >= model.Object || frame[parties[0]][model.IDIndex].Atom == frame[party][model.IDIndex].Atom {
					longer = append(longer, frame)
				}
			}
		}
		frames = longer
	}
	return frames
}

// allows also notes which of the rules hold.
func (o *oracle) allows(rules []*model.Rule, frame cpl.Frame) (allowed bool) {
	for _, rule := range rules {
		if cpl.Holds(rule.Body, &frame) {
			o.fired[rule], allowed = true, true
		}
	}
	return allowed
}

func (o *oracle) indexOf(party model.Party, state model.State) int {
	return slices.IndexFunc(o.states[party], state.Equal)
}

func (o *oracle) modifications(from int) (to []int) {
	s := o.states[model.Subject][from]
	for i, next := range o.states[model.Subject] {
		if user := o.UserByID[s[0].Atom]; user != nil && next[0].Atom == s[0].Atom &&
			o.allows(o.Rules[model.ModifySubject], cpl.Frame{model.User: user.State, model.Subject: s, model.NextSubject: next}) {
			to = append(to, i)
		}
	}
	return to
}

func closure[T comparable](start []T, successors func(T) []T) map[T]bool {
	seen := map[T]bool{}
	for stack := start; len(stack) > 0; {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !seen[top] {
			seen[top], stack = true, append(stack, successors(top)...)
		}
	}
	return seen
}

func remembered[K comparable](f func(K) []int) func(K) []int {
	known := map[K][]int{}
	return func(key K) []int {
		if _, ok := known[key]; !ok {
			known[key] = f(key)
		}
		return known[key]
	}
}

// explore fills in fired, and returns the states that new subjects can reach.
func (o *oracle) explore() (fresh map[int]bool) {
	var created []int
	for i, s := range o.states[model.Subject] {
		if user := o.UserByID[s[0].Atom]; user != nil && o.allows(o.Rules[model.CreateSubject], cpl.Frame{model.User: user.State, model.Subject: s}) {
			created = append(created, i)
		}
	}
	modifications := remembered(o.modifications)
	fresh = closure(created, modifications)
	const notCreated = -1
	edits := remembered(func(pair [2]int) (to []int) {
		s := o.states[model.Subject][pair[0]]
		for i, next := range o.states[model.Object] {
			if pair[1] == notCreated && o.allows(o.Rules[model.CreateObject], cpl.Frame{model.Subject: s, model.Object: next}) ||
				pair[1] != notCreated && o.allows(o.Rules[model.ModifyObject], cpl.Frame{model.Subject: s, model.Object: o.states[model.Object][pair[1]], model.NextObject: next}) {
				to = append(to, i)
			}
		}
		for _, permission := range o.Permissions {
			if pair[1] != notCreated {
				o.allows(permission.Rules, cpl.Frame{model.Subject: s, model.Object: o.states[model.Object][pair[1]]})
			}
		}
		return to
	})
	type configuration struct {
		object   int
		subjects string // a byte for each initial subject outside fresh
	}
	var rare []byte
	for _, subject := range o.Subjects {
		if i := o.indexOf(model.Subject, subject.State); !fresh[i] {
			rare = append(rare, byte(i))
		}
	}
	start := []configuration{{notCreated, string(rare)}}
	for _, object := range o.Objects {
		start = append(start, configuration{o.indexOf(model.Object, object.State), string(rare)})
	}
	closure(start, func(c configuration) (next []configuration) {
		for actor := range o.states[model.Subject] {
			if fresh[actor] || slices.Contains([]byte(c.subjects), byte(actor)) {
				for _, object := range edits([2]int{actor, c.object}) {
					next = append(next, configuration{object, c.subjects})
				}
			}
		}
		for i, from := range []byte(c.subjects) {
			for _, to := range modifications(int(from)) {
				next = append(next, configuration{c.object, c.subjects[:i] + string([]byte{byte(to)}) + c.subjects[i+1:]})
			}
		}
		return next
	})
	return fresh
}

// expected lists the findings of all kinds but free-attribute and unused, for a policy without a preset.
func (o *oracle) expected(groups []*group) (labels []string) {
	fresh := o.explore()
	for _, g := range groups {
		frames, holds := o.frames(g.parties), map[*rule][]bool{}
		for _, r := range g.rules {
			for i := range frames {
				holds[r] = append(holds[r], cpl.Holds(r.Body, &frames[i]))
			}
		}
		implies := func(a, b *rule) bool {
			for i := range frames {
				if holds[a][i] && !holds[b][i] {
					return false
				}
			}
			return true
		}
		unobtainable := g.permission != nil && !g.isSwitchedOff() && !slices.ContainsFunc(g.rules, func(r *rule) bool { return o.fired[r.Rule] })
		if unobtainable {
			labels = append(labels, "unobtainable:"+g.name)
		}
		for _, r := range g.rules {
			possible := slices.Contains(holds[r], true)
			for kind, applies := range map[*Kind]bool{
				NeverHolds:  !possible,
				AlwaysHolds: !slices.Contains(holds[r], false),
				NeverFires:  possible && !o.fired[r.Rule] && !unobtainable,
				Implied: possible && slices.ContainsFunc(g.rules, func(other *rule) bool {
					return other != r && implies(r, other) && (other.index < r.index || !other.examined || !implies(other, r))
				}),
			} {
				if applies && r.examined {
					labels = append(labels, kind.ID+":"+r.fullName())
				}
			}
		}
	}
	for _, subject := range o.Subjects {
		if groups[model.CreateSubject].isSwitchedOff() {
			return append(labels, "uncreatable:subjects")
		} else if !fresh[o.indexOf(model.Subject, subject.State)] {
			labels = append(labels, "uncreatable:"+subject.Name)
		}
	}
	return labels
}

func TestAgreesWithBruteForce(t *testing.T) {
	var texts [][]byte
	for i, c := range policytest.Corpus(t) {
		texts = append(texts, c.JSON, policytest.Random(uint64(i)))
		if i%3 == 0 {
			texts = append(texts, policytest.RandomNumbers(uint64(i)))
		}
	}
	seen := map[*Kind]int{}
	for i, text := range texts {
		loaded := loadText(t, "policy.json", string(text))
		o := newOracle(loaded.Policy)
		if o == nil {
			continue
		}
		result := linted(t, loaded, "unused", "free-attribute")
		l := &linter{policy: loaded.Policy, originOf: loaded.OriginOf}
		if diff := cmp.Diff(o.expected(l.findGroups()), labels(result), cmpopts.SortSlices(func(a, b string) bool { return a < b })); diff != "" {
			t.Fatalf("policy %d: %s\n%s", i, diff, text)
		}
		for _, f := range result.Findings {
			seen[f.Kind]++
		}
	}
	for _, kind := range []*Kind{NeverHolds, AlwaysHolds, Implied, NeverFires, Unobtainable, Uncreatable} {
		t.Log(kind.ID, seen[kind])
		if seen[kind] == 0 {
			t.Errorf("no policy had a finding of the kind %s", kind.ID)
		}
	}
}
