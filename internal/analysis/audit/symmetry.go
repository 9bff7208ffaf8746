package audit

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Two objects are in one symmetry class if they agree on every attribute that a rule reads. No rule
// sees a second object, so the same runs exist for both.
//
// Two users are in one class, on an object, if exchanging their ids everywhere gives the same policy
// again. The exchange then maps the runs of one onto those of the other. It takes three things: UId has
// no order; the two and their subjects have the same values but for their own id; and wherever one of
// the ids stands in a rule or in another user, subject or object, it stands in a set that also has the
// other. Classes start from the first two conditions, and are split until the third holds.

// symmetry indexes users and subjects, and knows which users are alike before any object is looked at.
type symmetry struct {
	policy      *model.Policy
	stepper     *trace.Stepper
	objectAttrs []*model.Attribute // those that are read
	subjects    [][]*model.Entity  // by id; the subjects of alike users correspond in order
	named       map[string]*model.Entity
	classes     []int // by id
}

func newSymmetry(p *model.Policy, permissions []*model.Permission) *symmetry {
	rules := p.AttackRules()
	for _, permission := range permissions {
		rules = append(rules, permission.Rules...)
	}
	mentioned := model.MentionsOf(model.Bodies(rules)...)
	readsAll := negatesOnly(rules)
	read := func(before, after model.Party) []*model.Attribute {
		return slices.DeleteFunc(slices.Clone(p.DeclaredAttrsOf(before.Kind())), func(attr *model.Attribute) bool {
			return !readsAll && !mentioned.Has(before, attr) && !mentioned.Has(after, attr)
		})
	}
	userAttrs, subjectAttrs := read(model.User, model.User), read(model.Subject, model.NextSubject)
	x := &symmetry{
		policy: p, stepper: trace.NewStepper(p), objectAttrs: read(model.Object, model.NextObject), named: make(map[string]*model.Entity, len(p.Subjects)),
		subjects: make([][]*model.Entity, p.UId.Len()), classes: make([]int, p.UId.Len()),
	}
	keys := make(map[*model.Entity]string, len(p.Subjects))
	for _, subject := range p.Subjects {
		x.named[subject.Name] = subject
		keys[subject] = x.key(subject, subjectAttrs, subject.ID())
		x.subjects[subject.ID()] = append(x.subjects[subject.ID()], subject)
	}
	classByKey := map[string]int{}
	for id, user := range p.UserByID {
		var key strings.Builder
		if p.UId.Order != model.Unordered {
			fmt.Fprintf(&key, "id %d;", id)
		}
		if user != nil {
			fmt.Fprintf(&key, "user %q;", x.key(user, userAttrs, id))
		}
		slices.SortStableFunc(x.subjects[id], func(a, b *model.Entity) int { return cmp.Compare(keys[a], keys[b]) })
		for _, subject := range x.subjects[id] {
			fmt.Fprintf(&key, "subject %q;", keys[subject])
		}
		if classByKey[key.String()] == 0 {
			classByKey[key.String()] = len(classByKey) + 1
		}
		x.classes[id] = classByKey[key.String()]
	}
	classes := partition{of: x.classes, last: len(classByKey)}
	for _, ids := range mentioned.Literals[p.UId] {
		classes.split(slices.Values(ids), nobody)
	}
	for _, user := range p.Users {
		x.separate(&classes, user, userAttrs, user.ID())
	}
	for _, subject := range p.Subjects {
		x.separate(&classes, subject, subjectAttrs, subject.ID())
	}
	return x
}

// negatesOnly tells whether an only(…) stands under a negation or an iff. It can then ask for a change
// to any attribute, even one that no rule names.
func negatesOnly(rules []*model.Rule) bool {
	var negated []model.Formula
	model.Walk(func(n model.Node, _ *model.Scope) bool {
		switch f := n.(type) {
		case *model.Not:
			negated = append(negated, f)
		case *model.Iff:
			negated = append(negated, f)
		}
		return true
	}, model.Bodies(rules)...)
	return len(model.MentionsOf(negated...).Onlys) > 0
}

// nobody is the owner of an object, or of a literal in a rule.
const nobody = -1

// key is equal for entities that agree on some attributes, once the id of each one's owner is replaced
// by a value outside the scope that stands for "my own id".
func (x *symmetry) key(e *model.Entity, attrs []*model.Attribute, owner int) string {
	state := make(model.State, len(attrs))
	for i, attr := range attrs {
		value := e.State[attr.Index]
		switch self := x.policy.UId.Len(); {
		case attr.Scope != x.policy.UId || owner == nobody:
		case attr.IsSet && value.Set.Has(owner):
			value = model.Value{Atom: self, Set: value.Set.Changed(nil, []int{owner})}
		case !attr.IsSet && value.Atom == owner:
			value.Atom = self
		}
		state[i] = value
	}
	return state.Key()
}

// separate splits the classes so that none has both an id that an attribute of an entity holds and one
// that it does not. The owner's id is exempt, since it is exchanged along with the entity.
func (x *symmetry) separate(classes *partition, e *model.Entity, attrs []*model.Attribute, owner int) {
	for _, attr := range attrs {
		switch value := e.State[attr.Index]; {
		case attr.Scope != x.policy.UId:
		case attr.IsSet:
			classes.split(value.Set.All(), owner)
		default:
			classes.split(slices.Values([]int{value.Atom}), owner)
		}
	}
}

// representativesOn gives for each of some users the place of the first one in its class on an object.
func (x *symmetry) representativesOn(object *model.Entity, users []int) []int32 {
	classes := partition{of: slices.Clone(x.classes), last: slices.Max(x.classes)}
	x.separate(&classes, object, x.objectAttrs, nobody)
	representative, first := make([]int32, len(users)), make(map[int]int32, len(users))
	for i, id := range users {
		if _, known := first[classes.of[id]]; !known {
			first[classes.of[id]] = int32(i)
		}
		representative[i] = first[classes.of[id]]
	}
	return representative
}

// partition numbers the class of each id.
type partition struct {
	of   []int
	last int // no class has a greater number
}

// split moves some ids out of each class into a new one.
func (p *partition) split(ids iter.Seq[int], except int) {
	moved := map[int]int{}
	for id := range ids {
		if id == except {
			continue
		}
		if moved[p.of[id]] == 0 {
			p.last++
			moved[p.of[id]] = p.last
		}
		p.of[id] = moved[p.of[id]]
	}
}
