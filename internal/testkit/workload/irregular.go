package workload

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// Irregular writes a random policy as JSON. Its one check, main, has a verdict that nobody knows
// beforehand, so its expect means nothing.
//
// Rules drawn blindly are nearly all dead, which makes a policy trivially safe. So the rules grow
// along a random walk: each is made to allow one step from a state that the walk has reached, and
// needs something that an earlier step achieved. The goal joins achievements from different moments
// of the walk. Chance decides whether they can all hold together.
func Irregular(seed uint64) []byte {
	w := &walk{Rand: rand.New(rand.NewPCG(seed, 1))}
	// Sizes are uniform in their logarithm, as those of real policies are mostly small.
	n := int(fewestValues * math.Pow(float64(mostValues+1)/fewestValues, w.Float64()))
	w.declare(n)
	policy := w.populate()
	rules := w.creation()
	rules = append(rules, w.grow(fewestRules+w.between(0, min(n, mostRules-fewestRules)))...)
	check := object{{"subject", text("me")}, {"object", text("it")}, {"permission", text("read")}}
	if w.chance(0.25) {
		check[0] = member{"user", text(w.users.values[0])}
	}
	return document(append(policy, member{"rules", rules}, member{"permissions", object{{"read", w.goal()}}}), check, nil)
}

// The bounds on the size of a scope, and on the number of rules. With more rules, too many policies
// are beyond every tool.
const fewestValues, mostValues, fewestRules, mostRules = 8, 100, 14, 36

type scope struct {
	name    string
	values  []string
	ordered bool
	written value
}

// attribute is one of the user u, the subject s or the object o.
type attribute struct {
	entity, name string
	scope        *scope
	isSet        bool
}

func (a *attribute) String() string { return a.entity + "." + a.name }

func (a *attribute) after() string { return a.entity + "'." + a.name }

// valuation has the indices of some attributes' values: one for a single value, any number for a set.
type valuation map[*attribute][]int

// moment is a state that the walk has reached.
type moment struct {
	people   []valuation // each has a user and that user's subject; the first is the checked one
	object   valuation
	achieved []achievement // on the way here, oldest first
}

// achievement is a condition that a step made true, and that did not hold at the start.
type achievement struct {
	condition
	person int // the actor
	of     *attribute
	value  int // that the step gave it
}

// seenBy has all that a rule may read when a person acts.
func (m moment) seenBy(person int) valuation {
	seen := maps.Clone(m.object)
	maps.Copy(seen, m.people[person])
	return seen
}

// walk is an irregular policy in the making.
type walk struct {
	*rand.Rand
	scopes     []*scope
	users      *scope
	id         *attribute
	attributes []*attribute // without id
	moments    []moment
}

func (w *walk) chance(p float64) bool { return w.Float64() < p }

func (w *walk) between(low, high int) int { return low + w.IntN(high-low+1) }

func pick[T any](w *walk, items ...T) T { return items[w.IntN(len(items))] }

// some draws different values of a scope.
func (w *walk) some(s *scope, count int) []int {
	return w.Perm(len(s.values))[:min(count, len(s.values))]
}

func (s *scope) named(indices []int) (names []string) {
	for _, i := range indices {
		names = append(names, s.values[i])
	}
	return names
}

func (s *scope) braces(indices ...int) string {
	return "{" + strings.Join(s.named(indices), ", ") + "}"
}

// declare draws the scopes, of at most n values, and the attributes.
func (w *walk) declare(n int) {
	listed := func(name string, size int, ordered bool) *scope {
		s := &scope{name: name, values: instance{n: size}.names(name[:1]), ordered: ordered}
		s.written = texts(s.values)
		if ordered {
			s.written = chainOf(s.values...)
		}
		return s
	}
	role, tag := listed("role", n, false), listed("tag", w.between(fewestValues, n), w.chance(0.4))
	phase := listed("phase", w.between(fewestValues, max(fewestValues, n/3)), w.chance(0.6))
	top := w.between(fewestValues, n) - 1
	level := &scope{"level", instance{n: top + 1}.names(""), true, rangeOf(0, top)}
	w.scopes, w.users = []*scope{role, tag, phase, level}, listed("user", w.between(2, 5), false)
	w.users.name = "UId"
	w.id = &attribute{"s", "id", w.users, false}
	for _, candidate := range []struct {
		attribute
		chance float64
	}{
		{attribute{"u", "roles", role, true}, 1}, {attribute{"u", "level", level, false}, 1},
		{attribute{"s", "roles", role, true}, 1}, {attribute{"s", "level", level, false}, 0.5},
		{attribute{"s", "focus", tag, false}, 0.2},
		{attribute{"o", "tags", tag, true}, 1}, {attribute{"o", "phase", phase, false}, 0.8},
		{attribute{"o", "marks", tag, true}, 0.35}, {attribute{"o", "needs", role, true}, 0.25},
		{attribute{"o", "amount", level, false}, 0.5}, {attribute{"o", "cap", level, false}, 0.3},
		{attribute{"o", "owner", w.users, false}, 0.3}, {attribute{"o", "signers", w.users, true}, 0.3},
	} {
		if w.chance(candidate.chance) {
			w.attributes = append(w.attributes, &candidate.attribute)
		}
	}
}

// of lists the attributes of some entities, each named by its letter.
func (w *walk) of(entities string) []*attribute {
	return slices.DeleteFunc(slices.Clone(w.attributes), func(a *attribute) bool { return !strings.Contains(entities, a.entity) })
}

// populate draws the first state, and writes it with the declarations.
func (w *walk) populate() object {
	draw := func(entity string, into valuation) (written object) {
		for _, a := range w.of(entity) {
			switch {
			case !a.isSet:
				into[a] = w.some(a.scope, 1)
				written = append(written, member{a.name, text(a.scope.values[into[a][0]])})
				continue
			case entity == "u":
				into[a] = w.some(a.scope, len(a.scope.values)*w.between(50, 95)/100)
			default:
				into[a] = w.some(a.scope, w.between(0, min(4, len(a.scope.values)/2)))
			}
			written = append(written, member{a.name, texts(a.scope.named(into[a]))})
		}
		return written
	}
	first := moment{object: valuation{}}
	var scopes, attributes, users, subjects object
	withSubjects := w.between(1, min(3, len(w.users.values)))
	for i, name := range w.users.values {
		person := valuation{w.id: {i}}
		users = append(users, member{name, draw("u", person)})
		if i < withSubjects {
			subjects = append(subjects, member{"of_" + name, append(object{{"id", text(name)}}, draw("s", person)...)})
			first.people = append(first.people, person)
		}
	}
	subjects[0].key = "me"
	objects := object{{"it", draw("o", first.object)}}
	w.moments = []moment{first}
	for _, s := range w.scopes {
		scopes = append(scopes, member{s.name, s.written})
	}
	for _, kind := range []string{"user", "subject", "object"} {
		var declared object
		for _, a := range w.of(kind[:1]) {
			declared = append(declared, member{a.name, text(map[bool]string{true: "set of "}[a.isSet] + a.scope.name)})
		}
		attributes = append(attributes, member{kind, declared})
	}
	return object{{"scopes", scopes}, {"attributes", attributes}, {"users", users}, {"subjects", subjects}, {"objects", objects}}
}

// creation has the rule of create_subject, or none, so that the initial subjects are all there are.
func (w *walk) creation() object {
	if w.chance(0.35) {
		return nil
	}
	var parts []string
	for _, a := range w.of("s") {
		few := a.scope.braces(w.some(a.scope, w.between(1, 3))...)
		switch {
		case a.isSet:
			parts = append(parts, pick(w, "s.roles == {}", "s.roles == u.roles & "+few, "s.roles <= u.roles & "+few))
		case a.name == "level":
			parts = append(parts, pick(w, "s.level <= u.level", "s.level == u.level", "s.level == 0"))
		default:
			parts = append(parts, a.String()+" in "+few)
		}
	}
	return object{{"create_subject", text(strings.Join(parts, " and "))}}
}

// grow walks on, and writes a rule for each step.
func (w *walk) grow(count int) (rules object) {
	onSubjects := 0.2 + 0.5*w.Float64()
	written := map[string]object{}
	for len(w.moments) <= count {
		entity := "o"
		if w.chance(onSubjects) {
			entity = "s"
		}
		if rule := w.step(entity); rule != "" {
			written[entity] = append(written[entity], member{"rule" + strconv.Itoa(len(w.moments)-1), text(rule)})
		}
	}
	for _, kind := range []string{"subject", "object"} {
		if named := written[kind[:1]]; named != nil {
			rules = append(rules, member{"modify_" + kind, object(shuffled(named, w.Rand))})
		}
	}
	return rules
}

// step adds a moment and gives the rule that leads there, or nothing if the draw changes nothing.
func (w *walk) step(entity string) string {
	from := w.moments[len(w.moments)-1]
	if w.chance(0.15) { // a branch, so that not all achievements lie on one path
		from = pick(w, w.moments[len(w.moments)/2:]...)
	}
	person := pick(w, 0, w.IntN(len(from.people)))
	seen, atStart := from.seenBy(person), w.moments[0].seenBy(person)
	readable := append(w.of(map[string]string{"s": "us", "o": "so"}[entity]), w.id)
	next := moment{slices.Clone(from.people), maps.Clone(from.object), slices.Clone(from.achieved)}
	next.people[person] = maps.Clone(from.people[person])
	changed := map[string]valuation{"s": next.people[person], "o": next.object}[entity]

	var guards, effects, names []string
	for _, a := range w.targets(entity) {
		e := w.effect(a, readable, seen)
		if e.text == "" || sameMembers(e.result, seen[a]) {
			return ""
		}
		changed[a], effects, names = e.result, append(effects, e.text), append(names, a.String())
		for _, v := range e.result {
			if c := w.reached(a, v, atStart); !c.holds(atStart) && !c.holds(seen) {
				next.achieved = append(next.achieved, achievement{c, person, a, v})
			}
		}
	}
	standing := slices.DeleteFunc(slices.Clone(from.achieved), func(a achievement) bool {
		return !slices.Contains(readable, a.of) || !a.holds(seen)
	})
	for range min(len(standing), w.between(1, 2)) {
		guards = append(guards, pick(w, standing[max(0, len(standing)-4):]...).text)
	}
	// Some rules forbid what the walk has, so that there must be another way to use them, or none.
	if len(standing) > 0 && w.chance(0.2) {
		if a := pick(w, standing...); !slices.Contains(guards, a.text) {
			guards = append(guards, a.negated)
		}
	}
	guards = append(guards, w.lacking(pick(w, w.moments...), readable, seen)...)
	for range w.between(1, 3) {
		guards = append(guards, w.guard(readable, seen))
	}
	w.moments = append(w.moments, next)
	return fmt.Sprintf("%s and only(%s)", strings.Join(slices.Concat(slices.Compact(guards), effects), " and "), strings.Join(names, ", "))
}

// lacking denies up to two things that were achieved on the way to a moment, and do not hold in a state.
func (w *walk) lacking(m moment, readable []*attribute, seen valuation) (denials []string) {
	for _, a := range shuffled(m.achieved, w.Rand) {
		if len(denials) < 2 && slices.Contains(readable, a.of) && !a.holds(seen) {
			denials = append(denials, a.negated)
		}
	}
	return denials
}

// targets draws the one or two attributes that a rule changes. Sets have the most to change.
func (w *walk) targets(entity string) []*attribute {
	var weighted []*attribute
	for _, a := range w.of(entity) {
		weighted = append(weighted, a)
		if a.isSet && a.scope != w.users {
			weighted = append(weighted, a, a, a)
		}
	}
	return slices.Compact([]*attribute{pick(w, weighted...), pick(w, weighted...)}[:pick(w, 1, 1, 2)])
}

// goal joins late achievements of the object and of the checked subject with other conditions. Those
// are drawn to hold in an imagined state that has the achievements, so that the goal is no
// contradiction in itself.
func (w *walk) goal() text {
	var parts []string
	var settled []*attribute // single values, of which a second condition might contradict the first
	imagined, wanted := w.moments[0].seenBy(0), w.between(3, 5)
	late, early := w.moments[len(w.moments)/3:], w.moments[:len(w.moments)/3]
	for _, m := range slices.Concat(shuffled(late, w.Rand), early) {
		if len(m.achieved) == 0 || len(parts) == wanted {
			continue
		}
		a := m.achieved[len(m.achieved)-1]
		if a.of.entity == "s" && a.person != 0 || slices.Contains(settled, a.of) || slices.Contains(parts, a.text) {
			continue
		}
		parts, imagined[a.of] = append(parts, a.text), with(imagined[a.of], a.value)
		if !a.of.isSet {
			settled, imagined[a.of] = append(settled, a.of), []int{a.value}
		}
	}
	parts = append(parts, w.lacking(pick(w, late...), w.of("so"), imagined)...)
	for range w.between(1, 2) {
		parts = append(parts, w.guard(w.of("so"), imagined))
	}
	return text(strings.Join(parts, " and "))
}
