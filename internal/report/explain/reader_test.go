package explain_test

import (
	"fmt"
	"maps"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// This file reads a statement as a person would, knowing the policy and a real state of it but
// nothing of the invariant. It panics on what it cannot read.

type subject struct {
	name    string
	state   model.State
	created bool
}

type scene struct {
	policy   *model.Policy
	query    model.Query
	subjects []subject
	object   model.State
}

var tokenPattern = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[\pL\pN_]+|[=!<>]=|\S`)

// reader consumes the tokens of a statement. Variables are bound to values or to attributes.
type reader struct {
	*scene
	tokens   []string
	values   map[string]string
	attrs    map[string]string
	subjects map[string]subject
}

func (s *scene) holds(statement string) bool {
	if strings.HasPrefix(statement, "no lemma is needed") {
		return true
	}
	r := reader{s, tokenPattern.FindAllString(statement, -1), map[string]string{}, map[string]string{}, map[string]subject{}}
	for _, subject := range s.subjects {
		r.subjects[strconv.Quote(subject.name)] = subject
		if s.query.Subject != nil && subject.name == s.query.Subject.Name {
			r.subjects["s"] = subject
		}
	}
	if r.accept("for every") {
		return r.binder()
	}
	return r.implication()
}

func (r *reader) next() (token string) {
	token, r.tokens = r.tokens[0], r.tokens[1:]
	return token
}

func (r *reader) accept(phrase string) bool {
	words := strings.Fields(phrase)
	if len(words) > len(r.tokens) || !slices.Equal(words, r.tokens[:len(words)]) {
		return false
	}
	r.tokens = r.tokens[len(words):]
	return true
}

func (r *reader) expect(phrase string) {
	if !r.accept(phrase) {
		panic(fmt.Sprintf("expected %q at %q", phrase, r.tokens))
	}
}

func (r *reader) value() string {
	token := r.next()
	if value, bound := r.values[token]; bound {
		return value
	}
	if value, err := strconv.Unquote(token); err == nil {
		return value
	}
	return token
}

func separated[T any](r *reader, separator string, item func() T) []T {
	items := []T{item()}
	for r.accept(separator) {
		items = append(items, item())
	}
	return items
}

func enclosed[T any](r *reader, opening, closing string, item func() T) []T {
	r.expect(opening)
	defer r.expect(closing)
	return separated(r, ",", item)
}

// binder tells whether the rest of the statement holds for all that one binder ranges over.
func (r *reader) binder() bool {
	var cases []func(*reader)
	switch {
	case r.accept("subject"):
		name := r.next()
		for _, member := range r.members() {
			cases = append(cases, func(r *reader) { r.subjects[name] = member })
		}
	case r.accept("attribute"):
		name := r.next()
		r.expect("in")
		for _, attr := range enclosed(r, "{", "}", r.next) {
			cases = append(cases, func(r *reader) { r.attrs[name] = attr })
		}
	case r.tokens[0] == "(":
		names := enclosed(r, "(", ")", r.next)
		r.expect("in")
		for _, tuple := range enclosed(r, "{", "}", func() []string { return enclosed(r, "(", ")", r.value) }) {
			cases = append(cases, func(r *reader) {
				for i, name := range names {
					r.values[name] = tuple[i]
				}
			})
		}
	default:
		name := r.next()
		r.expect("in")
		for _, value := range r.term() {
			cases = append(cases, func(r *reader) { r.values[name] = value })
		}
	}
	return !slices.ContainsFunc(cases, func(bind func(*reader)) bool {
		inner := reader{r.scene, r.tokens, maps.Clone(r.values), maps.Clone(r.attrs), maps.Clone(r.subjects)}
		bind(&inner)
		if inner.accept("and every") {
			return !inner.binder()
		}
		inner.expect(":")
		return !inner.implication()
	})
}

func (r *reader) members() []subject {
	users := func() []string {
		if r.accept("any user") {
			return r.policy.UId.Texts()
		}
		return separated(r, ",", r.value)
	}
	var owners, creators, named, others []string
	if r.accept("of") {
		owners = users()
		if r.accept("( other than") {
			others = separated(r, ",", func() string { return r.subjects[r.next()].name })
			r.expect(")")
		}
	}
	if r.accept("newly created by") {
		creators = users()
	}
	if r.accept("named") || r.accept("or named") {
		named = separated(r, ",", r.value)
	}
	return slices.DeleteFunc(slices.Clone(r.scene.subjects), func(s subject) bool {
		id := r.policy.UId.Text(s.state[model.IDIndex].Atom)
		member := slices.Contains(owners, id) || s.created && slices.Contains(creators, id) || slices.Contains(named, s.name)
		return !member || slices.Contains(others, s.name)
	})
}

func (r *reader) implication() bool {
	disjunction := func() bool {
		return slices.Contains(separated(r, "or", func() bool { return !slices.Contains(separated(r, "and", r.comparison), false) }), true)
	}
	holds := disjunction()
	if r.accept("implies") {
		holds = disjunction() || !holds
	}
	if len(r.tokens) > 0 {
		panic(fmt.Sprintf("cannot read %q", r.tokens))
	}
	return holds
}

func (r *reader) comparison() bool {
	switch {
	case r.accept("some subject"):
		defer r.expect("has existed")
		return len(r.members()) > 0
	case r.accept("no subject"):
		defer r.expect("has existed")
		return len(r.members()) == 0
	case r.accept("not"):
		return !r.comparison()
	case r.accept("("):
		defer r.expect(")")
		return !slices.Contains(separated(r, "and", r.comparison), false)
	case r.tokens[0] == "size" || r.tokens[0] == "count" || len(r.tokens) > 3 && r.tokens[1] == "." && slices.Contains([]string{">", "<="}, r.tokens[3]):
		left, relation := r.sum(), r.next()
		order := left.Cmp(r.sum())
		return relation == "<=" && order <= 0 || relation == ">=" && order >= 0 || relation == ">" && order > 0
	}
	left := r.term()[0]
	if r.accept("in") || r.accept("==") {
		return slices.Contains(r.term(), left)
	}
	if !r.accept("not in") {
		r.expect("!=")
	}
	return !slices.Contains(r.term(), left)
}

// sum adds up sizes, counts, integers and attributes. A value of a chain counts as its place.
func (r *reader) sum() *big.Int {
	total := new(big.Int)
	for _, n := range separated(r, "+", r.number) {
		total.Add(total, n)
	}
	return total
}

func (r *reader) number() *big.Int {
	switch {
	case r.accept("size ("):
		defer r.expect(")")
		return big.NewInt(int64(len(r.term())))
	case r.accept("count"):
		return big.NewInt(int64(len(slices.DeleteFunc(enclosed(r, "(", ")", r.comparison), func(holds bool) bool { return !holds }))))
	case r.accept("-"):
		return new(big.Int).Neg(r.number())
	}
	text := r.primary()[0]
	if n, ok := new(big.Int).SetString(text, 10); ok {
		return n
	}
	for _, scope := range r.policy.Scopes {
		if place, ok := scope.Index(text); ok && scope.Order == model.Total {
			return big.NewInt(int64(place))
		}
	}
	panic("not a number: " + text)
}

// term gives the members of a set, or a single value.
func (r *reader) term() []string {
	values := r.primary()
	for {
		if r.accept("+") {
			values = slices.Compact(slices.Sorted(slices.Values(slices.Concat(values, r.primary()))))
			continue
		}
		intersect := r.accept("&")
		if !intersect && !r.accept("-") {
			return values
		}
		other := r.primary()
		values = slices.DeleteFunc(slices.Clone(values), func(v string) bool { return slices.Contains(other, v) != intersect })
	}
}

func (r *reader) primary() (values []string) {
	if r.tokens[0] == "{" {
		return slices.Compact(slices.Sorted(slices.Values(slices.Concat(enclosed(r, "{", "}", r.primary)...))))
	}
	if r.accept("(") {
		defer r.expect(")")
		return r.term()
	}
	for _, scope := range r.policy.Scopes {
		if r.accept(scope.Name) {
			return scope.Texts()
		}
	}
	if len(r.tokens) == 1 || r.tokens[1] != "." {
		return []string{r.value()}
	}
	attrs, state := r.policy.ObjectAttrs, r.object
	if entity := r.next(); entity != "o" {
		attrs, state = r.policy.SubjectAttrs, r.subjects[entity].state
	}
	r.expect(".")
	name := r.next()
	attr := attrs[slices.IndexFunc(attrs, func(a *model.Attribute) bool { return a.Name == name || a.Name == r.attrs[name] })]
	if !attr.IsSet {
		return []string{attr.Scope.Text(state[attr.Index].Atom)}
	}
	for value := range state[attr.Index].Set.All() {
		values = append(values, attr.Scope.Text(value))
	}
	return values
}
