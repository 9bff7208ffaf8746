package audit_test

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/abacsym/abacsym/internal/analysis/audit"
	"github.com/abacsym/abacsym/internal/analysis/verify"
	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/evidence/verdict"
	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/testkit/policytest"
)

var seeds = flag.Uint64("seeds", 60, "how many random policies to try")

// whole audits every id, also of users who are gone, and leaves nothing unknown.
func whole(t testing.TB, p *model.Policy, o audit.Options) *audit.Matrix {
	t.Helper()
	// Only so that an audit that never ends fails with its name.
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	scope := audit.Whole(p)
	scope.Users = append(scope.Users, audit.Departed(p)...)
	m, err := audit.Run(ctx, p, scope, o)
	if err != nil {
		t.Fatal(err)
	}
	if unknown := m.Counts()[audit.Unknown]; unknown > 0 || m.Reason != "" {
		t.Fatalf("%d triples are unknown: %s", unknown, m.Reason)
	}
	return m
}

// agree compares a triple with what verify says.
func agree(t testing.TB, m *audit.Matrix, triple audit.Triple) {
	t.Helper()
	results, err := verify.Checks(t.Context(), m.Policy, []*model.Check{{Query: m.Query(triple)}}, verify.Options{})
	if err != nil {
		t.Fatal(err)
	}
	want := map[verdict.Verdict]audit.Status{verdict.Safe: audit.Never, verdict.Unsafe: audit.Reachable}[results[0].Verdict]
	for _, subject := range m.Policy.Subjects {
		if subject.ID() == m.Users[triple.User] && trace.Replay(m.Policy, m.Query(triple), &trace.Trace{Holder: subject.Name}) == nil {
			want = audit.Now
		}
	}
	if got := m.Status(triple); got != want {
		user, object, permission := m.Names(triple)
		t.Errorf("%s, %s, %s: got %s, want %s", user, object, permission, got, want)
	}
}

// agreeEverywhere also replays the trace of each obtainable triple.
func agreeEverywhere(t *testing.T, p *model.Policy, jobs int) audit.Counts {
	t.Helper()
	m := whole(t, p, audit.Options{Jobs: jobs, KeepTraces: true})
	for triple, status := range m.All() {
		agree(t, m, triple)
		if !status.Obtainable() {
			continue
		}
		found, err := m.Trace(t.Context(), triple)
		if err == nil {
			err = trace.Replay(p, m.Query(triple), found)
		}
		if err != nil || (len(found.Steps) == 0) != (status == audit.Now) {
			t.Errorf("%v is %s, but its trace is %v: %v", triple, status, found, err)
		}
	}
	return m.Counts()
}

func TestAgreesWithVerifyOnTheCorpus(t *testing.T) {
	for i, c := range policytest.Corpus(t) {
		t.Run(c.Name, func(t *testing.T) { agreeEverywhere(t, c.Policy, 1+i%2) })
	}
}

// withMoreObjects adds to a random policy a copy of its object, and two variants of it.
func withMoreObjects(t *testing.T, seed uint64) *model.Policy {
	t.Helper()
	p, random := policytest.Load(t, policytest.Random(seed)), rand.New(rand.NewPCG(seed, 0))
	for i := range 3 {
		state := slices.Clone(p.Objects[0].State)
		for _, attr := range p.ObjectAttrs {
			switch value := random.IntN(attr.Scope.Len()); {
			case i == 0 || random.IntN(2) == 0:
			case attr.IsSet:
				state[attr.Index].Set = model.SetOf(value, random.IntN(attr.Scope.Len()))
			default:
				state[attr.Index].Atom = value
			}
		}
		p.Objects = append(p.Objects, &model.Entity{Name: fmt.Sprint("variant-", i), State: state})
	}
	return p
}

func TestAgreesWithVerifyOnRandomPolicies(t *testing.T) {
	var total audit.Counts
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			for status, n := range agreeEverywhere(t, withMoreObjects(t, seed), 1+int(seed%2)) {
				total[status] += n
			}
		})
	}
	if slices.Contains(total[audit.Never:], 0) {
		t.Errorf("some status never came up: %v", total)
	}
}

func TestWideRangesGiveTheMatrixOfShortOnes(t *testing.T) {
	for seed := range *seeds / 2 {
		short := whole(t, policytest.Load(t, policytest.RandomNumbers(seed)), audit.Options{Jobs: 1})
		for triple, status := range whole(t, policytest.Load(t, policytest.RandomWideNumbers(seed)), audit.Options{Jobs: 1}).All() {
			if want := short.Status(triple); status != want {
				t.Errorf("seed %d, %v: got %s, want %s", seed, triple, status, want)
			}
		}
	}
}

// Users a and b differ in one way in each case, and that decides who can read.
func TestUsersThatOnlyLookAlike(t *testing.T) {
	cases := map[string]struct{ ids, permission, a, boss, object, extra string }{
		"a rule names one":          {permission: `s.on == yes and s.id == "b"`},
		"a set literal names one":   {permission: `s.on == yes and s.id in {"b"}`},
		"a size names one":          {permission: `s.on == yes and size({s.id, "b"}) == 1`},
		"ids are ordered":           {permission: `s.on == yes and s.id > o.owner`, ids: `{chain: [a, boss, b]}`},
		"the object holds one":      {permission: `s.on == yes and s.id in o.team`, object: "b"},
		"another subject holds one": {permission: `s.id in o.team`, boss: "b"},
		"one holds itself":          {permission: `s.on == yes and s.id not in s.pals`, a: "a"},
		"one has a second subject":  {permission: `s.on == yes and s.rank == high`, extra: `sb2: {id: b, on: no, rank: high}`},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			if c.ids == "" {
				c.ids = "[a, b, boss]"
			}
			p := policytest.Load(t, fmt.Appendf(nil, `version: 1
scopes: {UId: %s, flag: [no, yes], rank: [low, high]}
attributes:
  subject: {on: flag, rank: rank, pals: set of UId}
  object: {owner: UId, team: set of UId}
rules:
  modify_subject: s'.on == yes and only(s.on)
  modify_object: s.id == o.owner and o'.team == o.team + s.pals and only(o.team)
permissions:
  read: %s
users: {a: {}, b: {}, boss: {}}
subjects:
  sa: {id: a, on: no, rank: low, pals: [%s]}
  sb: {id: b, on: no, rank: low}
  sboss: {id: boss, on: no, rank: low, pals: [%s]}
  %s
objects:
  doc: {owner: boss, team: [%s]}
`, c.ids, c.permission, c.a, c.boss, c.extra, c.object))
			agreeEverywhere(t, p, 1)
			m := whole(t, p, audit.Options{})
			if a, b := m.Status(audit.Triple{User: 0}), m.Status(audit.Triple{User: 1}); a != audit.Never || b != audit.Reachable {
				t.Errorf("a: %s, b: %s", a, b)
			}
		})
	}
}

// crowd is a random policy whose users are mostly alike, but for where their ids stand.
func crowd(seed uint64) []byte {
	random, ids := rand.New(rand.NewPCG(seed, 0)), []string{"a", "b", "c", "d", "e"}
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	some := func() string {
		return strings.Join(slices.DeleteFunc(slices.Clone(ids), func(string) bool { return random.IntN(3) > 0 }), ", ")
	}
	condition := func() string {
		return pick("s.id in o.team", "s.id == o.owner", "o.owner in s.pals", "s.id in {"+some()+"}", "s.id != "+pick(ids...),
			"s.id not in s.pals", "s.pals & o.team != {}", "size(o.team) > 1", "s.id not in o.team")
	}
	var users, subjects []string
	for _, id := range ids {
		users = append(users, fmt.Sprintf("%s: {boss: %s}", id, pick("a", "a", "a", "a", "a", id, pick(ids...))))
		if random.IntN(6) > 0 {
			subjects = append(subjects, fmt.Sprintf("s%s: {id: %[1]s, pals: [%s]}", id, pick("", "", "", "", "", "", id, some())))
		}
	}
	return fmt.Appendf(nil, `version: 1
attributes: {user: {boss: UId}, subject: {pals: set of UId}, object: {owner: UId, team: set of UId, note: UId}}
rules:
  create_subject: '%s'
  modify_subject: "%s"
  modify_object: "%s and %s"
permissions: {read: '%s and %s', write: '%s and %s'}
users: {%s}
subjects: {%s}
objects: {x: {owner: a, note: a, team: [%s]}, y: {owner: a, note: b, team: [%[11]s]}, z: {owner: %s, note: a}}
`, pick("false", "false", "s.pals <= {u.boss}"), pick("false", "s'.pals == s.pals + {u.boss}", "s'.pals < s.pals"), condition(),
		pick("o'.team == o.team + s.pals and only(o.team, o.note)", "o'.owner in o.team and only(o.owner)", "o'.team == o.team + {s.id} and only(o.team)",
			"o'.team < o.team and o'.owner == o.owner and not only(o.team)"),
		condition(), condition(), condition(), condition(), strings.Join(users, ", "), strings.Join(subjects, ", "), some(), pick(ids...))
}

func TestAgreesWithVerifyOnCrowds(t *testing.T) {
	for seed := range *seeds / 2 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { agreeEverywhere(t, policytest.Load(t, crowd(seed)), 1+int(seed%2)) })
	}
}

// The system is large and the goals are few, so the objects share one search.
func TestObjectsThatNeverChange(t *testing.T) {
	p := policytest.Load(t, []byte(`version: 1
scopes: {project: {range: [1, 1000]}, rank: {chain: [low, mid, high]}}
attributes:
  user: {most: project, rank: rank}
  subject: {projects: set of project, rank: rank}
  object: {project: project, rank: rank, team: set of UId}
rules:
  modify_subject:
    join: exists(x in project, x <= u.most and s'.projects == s.projects + {x}) and only(s.projects)
    rise: s'.rank <= u.rank and only(s.rank)
permissions:
  read: [o.project in s.projects and o.rank <= s.rank, s.id in o.team]
users: {a: {most: 10, rank: high}, b: {most: 500, rank: mid}}
subjects: {sa: {id: a, rank: low}, sb: {id: b, rank: low}}
objects:
  w: {project: 5, rank: high}
  x: {project: 400, rank: mid}
  y: {project: 900, rank: low, team: [b]}
  z: {project: 7, rank: low}
`))
	if got, want := agreeEverywhere(t, p, 1), (audit.Counts{audit.Now: 1, audit.Reachable: 4, audit.Never: 3}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestShardsCoverEveryTripleOnce(t *testing.T) {
	for _, size := range [][2]int{{5, 1}, {1, 5}, {40, 33}} {
		scope := audit.Scope{Permissions: []*model.Permission{{}}}
		for id := range size[0] {
			scope.Users = append(scope.Users, id)
		}
		for i := range size[1] {
			scope.Objects = append(scope.Objects, &model.Entity{Name: fmt.Sprint(i)})
		}
		seen, total := map[string]bool{}, 0
		for i := range 3 {
			var shard verify.Shard
			if err := shard.Set(fmt.Sprint(i+1, "/3")); err != nil {
				t.Fatal(err)
			}
			part := scope.Shard(shard)
			total += part.Size()
			if part.Size() == 0 {
				t.Errorf("%v: shard %d is empty", size, i+1)
			}
			for _, user := range part.Users {
				for _, object := range part.Objects {
					seen[fmt.Sprint(user, " ", object.Name)] = true
				}
			}
		}
		if len(seen) != scope.Size() || total != scope.Size() {
			t.Errorf("%v: the shards have %d triples, %d of them distinct", size, total, len(seen))
		}
	}
}

func TestPublicInventories(t *testing.T) {
	for name, want := range map[string]int{"university": 168, "project-management": 101, "edocument": 32_961, "healthcare-original": 51} {
		t.Run(name, func(t *testing.T) {
			loaded, err := load.File(policytest.PublicFile(t, "abac/"+name+".abac"), load.Options{})
			if err != nil {
				t.Fatal(err)
			}
			m := whole(t, loaded.Policy, audit.Options{})
			if got := m.Counts(); got != (audit.Counts{audit.Now: want, audit.Never: m.Size() - want}) {
				t.Errorf("got %v of %d, want %d now and the rest never", got, m.Size(), want)
			}
			if name == "university" {
				compareWithGranted(t, m)
			}
		})
	}
}

func compareWithGranted(t *testing.T, m *audit.Matrix) {
	t.Helper()
	text, err := os.ReadFile(policytest.PublicFile(t, "abac/university.granted.txt"))
	if err != nil {
		t.Fatal(err)
	}
	got, want := map[string]bool{}, map[string]bool{}
	for line := range strings.Lines(string(text)) {
		want[strings.Join(strings.Fields(strings.ReplaceAll(line, ",", " ")), " ")] = true
	}
	delete(want, "")
	for triple, status := range m.All() {
		if user, object, permission := m.Names(triple); status == audit.Now {
			got[user+" "+object+" "+permission] = true
		}
	}
	if diff := cmp.Diff(slices.Sorted(maps.Keys(want)), slices.Sorted(maps.Keys(got))); diff != "" {
		t.Error(diff)
	}
}

// counter has a permission whose shortest attack on the first object counts to 2^64, ahead of two
// easy ones.
func counter(t *testing.T) *model.Policy {
	t.Helper()
	var bits []string
	rules := map[string]string{"open": `o'.open == yes and only(o.open)`}
	for i := range 64 {
		lower, bit := "{"+strings.Join(bits, ", ")+"}", fmt.Sprint("b", i)
		rules["carry"+bit] = fmt.Sprintf("%s <= o.n and %s not in o.n and o'.n == o.n - %[1]s + {%[2]s} and only(o.n)", lower, bit)
		bits = append(bits, bit)
	}
	text, err := json.Marshal(rules)
	if err != nil {
		t.Fatal(err)
	}
	return policytest.Load(t, fmt.Appendf(nil, `version: 1
scopes: {bit: [%s], flag: [no, yes]}
attributes: {object: {n: set of bit, open: flag, fixed: flag}}
rules: {modify_object: %s}
permissions: {hard: o.n == bit, easy: o.open == yes, barred: o.fixed == yes}
users: {u: {}}
subjects: {s: {id: u}}
objects: {first: {open: no, fixed: no}, second: {n: [%[1]s], open: no, fixed: no}}
`, strings.Join(bits, ", "), text))
}

func TestHardQuestionsDoNotStarveTheRest(t *testing.T) {
	p := counter(t)
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	untilOneIsFinished := func(finished, _ int) {
		if finished > 0 {
			cancel(errors.New("time is up"))
		}
	}
	var got []string
	m, err := audit.Run(ctx, p, audit.Whole(p), audit.Options{Jobs: 1, Progress: untilOneIsFinished, Finished: func(m *audit.Matrix, object int) error {
		for _, status := range m.On(object) {
			got = append(got, status.String())
		}
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	if want := "unknown reachable never now reachable never"; strings.Join(got, " ") != want || m.Reason != "time is up" {
		t.Errorf("got %v because %q, want %s", got, m.Reason, want)
	}
}

func TestAnEndedContextClaimsNothing(t *testing.T) {
	p := counter(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m, err := audit.Run(ctx, p, audit.Whole(p), audit.Options{})
	if err != nil || m.Counts() != (audit.Counts{audit.Unknown: 6}) || m.Reason == "" {
		t.Errorf("%v, %v", m, err)
	}
}

func TestAFailedWriteEndsTheAudit(t *testing.T) {
	p, full := withMoreObjects(t, 1), errors.New("disk full")
	_, err := audit.Run(t.Context(), p, audit.Whole(p), audit.Options{Finished: func(*audit.Matrix, int) error { return full }})
	if !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}
