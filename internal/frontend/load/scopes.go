package load

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/document"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// maxScopeValues bounds the values of all scopes together. A range counts only once sets are made of
// it, since until then nothing goes through its values.
const maxScopeValues = model.MaxListed

var tooManyValues = fmt.Sprintf("the scopes hold more than the limit of %d values", maxScopeValues)

var scopeKeys = []string{"chain", "range", "values", "order"}

func (b *builder) readScopes() {
	b.scopes = newDirectory[model.Scope](b, "scope", scopesSection, nil)
	add := func(name string, scope *model.Scope) {
		b.scopes.add(name, scope)
		b.policy.Scopes = append(b.policy.Scopes, scope)
	}
	for _, entry := range b.sections[scopesSection] {
		scope := &model.Scope{Name: entry.Key.Text, Pos: entry.Key.Pos}
		if !b.readScope(scope, entry.Value) || scope.Name == userIDScope && !b.admitUserIDs(scope, entry.Value) {
			scope = nil
		}
		add(entry.Key.Text, scope)
	}
	if _, declared := b.scopes.byName[userIDScope]; !declared {
		add(userIDScope, b.defaultUserIDs())
	}
	b.policy.UId = b.scopes.byName[userIDScope]
}

// defaultUserIDs is sorted, so that the order of the users in the file cannot change a value's index.
func (b *builder) defaultUserIDs() *model.Scope {
	if b.damaged[usersSection] || b.damaged[scopesSection] {
		return nil
	}
	var names []string
	for _, user := range b.sections[usersSection] {
		names = append(names, user.Key.Text)
	}
	slices.SortFunc(names, compareNaturally)
	return &model.Scope{Name: userIDScope, Values: names}
}

// compareNaturally orders runs of digits by their number, so that u2 comes before u10.
func compareNaturally(a, b string) int {
	for x, y := a, b; x != "" || y != ""; {
		m, n := digitCount(x), digitCount(y)
		var order int
		if m > 0 && n > 0 {
			p, q := strings.TrimLeft(x[:m], "0"), strings.TrimLeft(y[:n], "0")
			order = cmp.Or(cmp.Compare(len(p), len(q)), strings.Compare(p, q))
		} else {
			m, n = min(len(x), 1), min(len(y), 1)
			order = strings.Compare(x[:m], y[:n])
		}
		if order != 0 {
			return order
		}
		x, y = x[m:], y[n:]
	}
	return strings.Compare(a, b)
}

func digitCount(text string) int {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return n
}

func (b *builder) readScope(scope *model.Scope, n *document.Node) bool {
	const forms = "write [a, b], {chain: [low, high]}, {range: [1, 5]} or {values: [a, b], order: [[a, b]]}"
	if n.Kind == document.List {
		return b.readValues(scope, n)
	}
	if n.Kind != document.Map || isBraceSet(n) {
		b.expected(n, "a scope", forms)
		return false
	}
	fields, complete := b.fields(n, "a scope", scopeKeys)
	switch {
	case !complete:
		return false
	case len(fields) == 1 && fields["chain"] != nil:
		scope.Order = model.Total
		return b.readValues(scope, fields["chain"])
	case len(fields) == 1 && fields["range"] != nil:
		scope.Order = model.Total
		return b.readRange(scope, fields["range"])
	case len(fields) == 1 && fields["values"] != nil:
		return b.readValues(scope, fields["values"])
	case len(fields) == 2 && fields["values"] != nil && fields["order"] != nil:
		scope.Order = model.Partial
		return b.readValues(scope, fields["values"]) && b.readOrder(scope, fields["order"])
	}
	b.mistakes.Add(n, "a scope has one of chain, range, or values with order", forms)
	return false
}

// isBraceSet recognizes {a, b}, which YAML reads as a map of keys without values. Unlike a map written
// in lines, it starts before its first key.
func isBraceSet(n *document.Node) bool {
	return len(n.Entries) > 0 && n.Entries[0].Key.Pos != n.Pos && !slices.ContainsFunc(n.Entries, func(e document.Entry) bool {
		return e.Value.Kind != document.Null || e.Value.Text != ""
	})
}

// reserveValues counts values against maxScopeValues, if they fit.
func (b *builder) reserveValues(count int) bool {
	if count > maxScopeValues-b.valueCount {
		return false
	}
	b.valueCount += count
	return true
}

// admitSets counts the values of a scope that sets are made of, or says why there can be no such sets.
func (b *builder) admitSets(scope *model.Scope) (message, hint string) {
	const cure = "use its values one at a time, with ==, <, <= or x in {…}, or make the range smaller"
	switch {
	case scope.Range == nil || b.counted[scope]:
	case scope.IsWide():
		return fmt.Sprintf("the scope %s is too wide for a set: it has more than %d values", scope.Name, model.MaxListed), cure
	case !b.reserveValues(scope.Len()):
		return fmt.Sprintf("with sets of %s, %s", scope.Name, tooManyValues), cure
	default:
		b.counted[scope] = true
	}
	return "", ""
}

// admitUserIDs is admitSets for the scope UId, since checks are about sets of users.
func (b *builder) admitUserIDs(ids *model.Scope, n *document.Node) bool {
	message, _ := b.admitSets(ids)
	if message != "" {
		b.mistakes.Add(n, "with all the ids of UId, "+tooManyValues, "list only the ids in use, or leave UId out to take them from users")
	}
	return message == ""
}

func (b *builder) readValues(scope *model.Scope, n *document.Node) bool {
	items, ok := b.items(n, "a list of values")
	if !ok {
		return false
	}
	if !b.reserveValues(len(items)) {
		b.mistakes.Add(n, tooManyValues, "")
		return false
	}
	scope.Values = make([]string, len(items))
	for i, item := range items {
		scope.Values[i] = item.Text
		ok = b.text(item, "a value") && ok
	}
	if !ok {
		return false
	}
	// A repeated value has one index, so the index alone shows the few values that need a record.
	occursAgain := map[string]bool{}
	for i, item := range items {
		if occursAgain[item.Text] {
			b.mistakes.Add(item, fmt.Sprintf("the value %s is repeated in the scope %s", describe(item), scope.Name), "")
		} else if last, _ := scope.Index(item.Text); last != i {
			occursAgain[item.Text] = true
		}
	}
	return true
}

func (b *builder) readRange(scope *model.Scope, n *document.Node) bool {
	if len(n.Items) != 2 {
		b.mistakes.Add(n, "a range is a list of two integers, the lowest and the highest", "write it as in {range: [1, 5]}")
		return false
	}
	var ends [2]int64
	sound := true
	for i, item := range n.Items {
		var err error
		ends[i], err = strconv.ParseInt(item.Text, 10, 64)
		if err != nil {
			b.expected(item, "an integer of at most 64 bits", fmt.Sprintf("write it in plain digits, from %d to %d", math.MinInt64, math.MaxInt64))
			sound = false
		} else if plain := strconv.FormatInt(ends[i], 10); plain != item.Text {
			b.expected(item, "a plain integer", "write "+plain+", or list the values in a chain")
			sound = false
		}
	}
	if sound && ends[0] > ends[1] {
		b.mistakes.Add(n, fmt.Sprintf("the range is empty: %d is above %d", ends[0], ends[1]), "put the lowest first")
		return false
	}
	scope.Range = &model.Range{Low: ends[0], High: ends[1]}
	return sound
}

// value finds the value that n names. The scope is nil if its declaration has a mistake.
func (b *builder) value(scope *model.Scope, n *document.Node) (int, bool) {
	if !b.text(n, "a single value") || scope == nil {
		return 0, false
	}
	value, ok := scope.Index(n.Text)
	if !ok {
		hint := b.valueHint(n.Text, scope)
		if hint == "" && scope == b.policy.UId {
			hint = "the id of a user who no longer exists must be declared in the scope UId"
		}
		b.mistakes.Add(n, fmt.Sprintf("%s is not a value of the scope %s", describe(n), scope.Name), hint)
	}
	return value, ok
}

func (b *builder) valueHint(wrong string, scope *model.Scope) string {
	return cmp.Or(b.hint(wrong, scope.Values), scope.Choices(wrong))
}
