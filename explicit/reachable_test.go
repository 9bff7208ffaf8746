package explicit

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abacsym/abacsym/cpl"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

// A world is a state of the real system: the initial subjects come first.
type world struct {
	object   model.State
	subjects []model.State
}

// covers is the documentation of Reachable, in code.
func (r *Reachable) covers(p *model.Policy, q model.Query, w world) bool {
	var checked model.State
	var scarce []model.State
	for i, s := range w.subjects {
		entity := &model.Entity{}
		if i < len(p.Subjects) {
			entity = p.Subjects[i]
		}
		switch {
		case !slices.ContainsFunc(r.Subjects, s.Equal) || q.Covers(entity.Name, s) && !slices.ContainsFunc(r.Asked, s.Equal):
			return false
		case entity == q.Subject:
			checked = s
		case r.Configurations == nil || slices.ContainsFunc(r.Fresh, s.Equal):
		case !slices.Contains(r.Scarce, entity):
			return false
		default:
			scarce = append(scarce, s)
		}
	}
	matches := func(c Configuration) bool {
		left := slices.Clone(c.Scarce)
		for _, s := range scarce {
			at := slices.IndexFunc(left, s.Equal)
			if at < 0 {
				return false
			}
			left = slices.Delete(left, at, at+1)
		}
		return c.Object.Equal(w.object) && c.Checked.Equal(checked)
	}
	return slices.ContainsFunc(r.Objects, w.object.Equal) && (r.Configurations == nil || slices.ContainsFunc(r.Configurations, matches))
}

// step takes a random step, if the operation and actor that it draws allow one.
func (w *world) step(e *engine, random *rand.Rand) {
	next := func(o *operation, actor, before model.State) model.State {
		moves := slices.Collect(o.newMoves(actor, before, map[situation]bool{}))
		if len(moves) == 0 {
			return before
		}
		return o.states[moves[random.IntN(len(moves))].to]
	}
	switch s := &w.subjects[random.IntN(len(w.subjects))]; random.IntN(5) {
	case 0:
		if created := next(e.createSubject, e.policy.Users[random.IntN(len(e.policy.Users))].State, nil); created != nil {
			w.subjects = append(w.subjects, created)
		}
	case 1, 2:
		if user := e.policy.UserByID[(*s)[model.IDIndex].Atom]; user != nil {
			*s = next(e.modifySubject, user.State, *s)
		}
	default:
		w.object = next(e.modifyObject, *s, w.object)
	}
}

func TestReachableHasEveryRunAndNoAttack(t *testing.T) {
	apart, together := 0, 0
	for seed, c := range policytest.Corpus(t) {
		for _, check := range c.Policy.Checks {
			p, q := c.Policy, check.Query
			if c.Exact[check.Name] == c.Decoupled[check.Name] && seed%4 != 0 {
				continue
			}
			answer, r := DecideInTurns(t.Context(), p, q, model.Exact, 0, func(int) bool { return true })
			if answer.Verdict != c.Exact[check.Name] || (r != nil) != (answer.Verdict == verdict.Safe) {
				t.Fatalf("%s %s: got %s with %v", c.Name, check.Name, answer.Verdict, r)
			}
			if r == nil {
				continue
			}
			forbid := func(object model.State, subjects ...model.State) {
				for _, s := range subjects {
					if slices.ContainsFunc(r.Asked, s.Equal) && cpl.FirstHolding(q.Permission.Rules, &cpl.Frame{model.Subject: s, model.Object: object}) != nil {
						t.Fatalf("%s %s: %v holds the permission on %v", c.Name, check.Name, s, object)
					}
				}
			}
			for _, listed := range r.Configurations {
				if q.Subject != nil {
					forbid(listed.Object, listed.Checked)
				} else {
					forbid(listed.Object, slices.Concat(listed.Scarce, r.Fresh)...)
				}
			}
			if r.Configurations != nil {
				together++
			} else {
				apart++
				for _, object := range r.Objects {
					forbid(object, r.Asked...)
				}
			}
			e, random, w := newEngine(t.Context(), p, 0, nil), rand.New(rand.NewPCG(uint64(seed), 0)), world{object: q.Object.State}
			for _, s := range p.Subjects {
				w.subjects = append(w.subjects, s.State)
			}
			for range 25 {
				if !r.covers(p, q, w) {
					t.Fatalf("%s %s: %v is reachable, but not listed", c.Name, check.Name, w)
				}
				w.step(e, random)
			}
		}
	}
	if apart == 0 || together == 0 {
		t.Errorf("the decoupled sets decided %d checks, and the exact search %d", apart, together)
	}
}

const freeSets = `version: 1
scopes: {role: {range: [1, 40]}}
attributes: {subject: {roles: set of role}, object: {roles: set of role}}
rules: {create_subject: true, modify_object: true}
permissions: {mine: 1 in s.roles, its: size(o.roles) > 40}
users: {ann: }
subjects: {me: {id: ann}}
objects: {it: }
checks: {mine: {subject: me, object: it, permission: mine}, its: {subject: me, object: it, permission: its}}`

func TestWhatAVerdictDoesNotNeedMayStayUnlisted(t *testing.T) {
	p := policytest.Load(t, []byte(freeSets))
	answer, r := DecideInTurns(t.Context(), p, p.Checks[0].Query, model.Exact, 1000, nil)
	if answer.Verdict != verdict.Safe || len(r.Asked) != 1 || r.Subjects != nil || r.Objects != nil {
		t.Errorf("got %s with %v", answer.Verdict, r)
	}
}

func TestThePaceStopsTheSearch(t *testing.T) {
	p, turns := policytest.Load(t, []byte(freeSets)), 0
	answer, r := DecideInTurns(t.Context(), p, p.Checks[1].Query, model.Exact, 0, func(work int) bool { turns++; return work > 0 && turns < 3 })
	if answer.Verdict != verdict.Unknown || r != nil || turns != 3 {
		t.Errorf("got %s after %d turns", answer.Verdict, turns)
	}
}
