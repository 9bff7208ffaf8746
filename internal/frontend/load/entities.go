package load

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/document"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Sets are stored one bit a value, so a small file can describe a very large state. maxStateBytes
// bounds it, with bytesPerValue for each attribute of each entity besides the bits.
const (
	maxStateBytes = 256 << 20
	bytesPerValue = 32
)

func (b *builder) readEntities(kind *entityKind, s section) []*model.Entity {
	entities := make([]*model.Entity, len(b.sections[s]))
	for i, entry := range b.sections[s] {
		entities[i] = &model.Entity{Name: entry.Key.Text, Pos: entry.Key.Pos}
		if b.stateBytes > maxStateBytes {
			continue
		}
		entities[i].State = b.readState(kind, entry, s == usersSection)
		if b.stateBytes > maxStateBytes {
			b.mistakes.Add(entry.Key, fmt.Sprintf("the attribute values of users, subjects and objects take more than the limit of %d MiB", maxStateBytes>>20), "")
		}
	}
	return entities
}

// thousands is what follows a comma inside a number.
var thousands = regexp.MustCompile(`^[0-9]{3}$`)

func (b *builder) readState(kind *entityKind, entity document.Entry, isUser bool) model.State {
	state := make(model.State, len(kind.attributes))
	b.stateBytes += bytesPerValue * len(state)
	given := make([]bool, len(state))
	if isUser {
		state[model.IDIndex].Atom, given[model.IDIndex] = b.userID(entity.Key), true
	}
	entries, complete := b.entries(entity.Value, "a map of attribute values")
	for _, entry := range entries {
		attribute := kind.byName[entry.Key.Text]
		switch {
		case attribute == nil:
			complete = false
			if thousands.MatchString(entry.Key.Text) && entry.Value.Kind == document.Null { // as in {amount: 1,000}
				b.mistakes.Add(entry.Key, "inside { } a comma ends a value", "write a number without separators")
			} else if !kind.damaged {
				b.unknown(entry.Key, kind.what+" attribute", kind.names)
			}
			continue
		case isUser && attribute.Index == model.IDIndex:
			if entry.Value.Text != entity.Key.Text {
				b.mistakes.Add(entry.Value, fmt.Sprintf("a user's id is its name, here %q", entity.Key.Text), "remove this id")
			}
		case attribute.Scope == nil || b.stateBytes > maxStateBytes: // reported elsewhere
		case attribute.IsSet:
			state[attribute.Index].Set = b.readSet(attribute.Scope, entry.Value)
		default:
			state[attribute.Index].Atom, _ = b.value(attribute.Scope, entry.Value)
		}
		given[attribute.Index] = true
	}
	if complete && len(entries) == len(entity.Value.Entries) {
		b.reportOmitted(kind, entity.Key, given)
	}
	return state
}

func (b *builder) userID(name *document.Node) int {
	ids := b.policy.UId
	if ids == nil {
		return 0
	}
	id, ok := ids.Index(name.Text)
	if !ok {
		hint := cmp.Or(b.mistakes.DidYouMean(name.Text, slices.Values(ids.Values)), "a declared UId must list every user")
		b.mistakes.Add(name, fmt.Sprintf("the user %s is not a value of the scope UId", describe(name)), hint)
	}
	return id
}

func (b *builder) reportOmitted(kind *entityKind, name *document.Node, given []bool) {
	const mostNamed = 10
	var omitted []string
	for i, attribute := range kind.attributes {
		if given[i] || attribute.IsSet || attribute.Scope == nil {
			continue
		}
		if len(omitted) == mostNamed {
			omitted = append(omitted, "…")
			break
		}
		omitted = append(omitted, attribute.Name)
	}
	if omitted != nil {
		b.mistakes.Add(name, fmt.Sprintf("the %s %s has no value for %s", kind.what, describe(name), strings.Join(omitted, ", ")),
			"only a set attribute may be left out")
	}
}

func (b *builder) readSet(scope *model.Scope, n *document.Node) model.Set {
	items, _ := b.items(n, "a list of values, since this attribute is a set")
	if len(items) == 0 {
		return nil
	}
	members := make([]int, len(items))
	for i, item := range items {
		members[i], _ = b.value(scope, item)
	}
	set := model.SetOf(members...)
	b.stateBytes += 8 * len(set)
	return set
}
