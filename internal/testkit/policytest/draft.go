package policytest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
)

type scope struct {
	name        string
	values      []string
	ordered     bool
	isNumber    bool // a range for single values only; values has those that the policy may name
	isScattered bool // they are not neighbours
}

// term is something that has a value: an attribute, one of a party such as s'.roles, or a bound
// variable.
type term struct {
	name  string
	scope *scope
	isSet bool
}

// draft is a random policy in the making. Its exported fields are the JSON document.
type draft struct {
	Version     int                                   `json:"version"`
	Scopes      map[string]json.RawMessage            `json:"scopes"`
	Attributes  map[string]map[string]string          `json:"attributes"`
	Define      map[string]string                     `json:"define,omitempty"`
	Rules       map[string][]string                   `json:"rules,omitempty"`
	Permissions map[string][]string                   `json:"permissions"`
	Users       map[string]map[string]json.RawMessage `json:"users"`
	Subjects    map[string]map[string]json.RawMessage `json:"subjects"`
	Objects     map[string]map[string]json.RawMessage `json:"objects"`
	Checks      map[string]map[string]string          `json:"checks"`

	*rand.Rand `json:"-"`
	ids        *scope
	scopes     []*scope
	attrs      map[string][]term // by "u", "s" and "o"; without id
	unbounded  bool              // nobody will search the policy, so it may have any number of states
	scarceFact string            // holds of s1 at first, and a rule may end it for good
	style      rangeStyle
	bounds     *rand.Rand // draws the ranges, apart from the rest, so that the style changes nothing else
}

func newDraft(seed uint64) *draft {
	return &draft{
		Version: 1,
		Scopes:  map[string]json.RawMessage{}, Attributes: map[string]map[string]string{},
		Define: map[string]string{}, Rules: map[string][]string{}, Permissions: map[string][]string{},
		Users:    map[string]map[string]json.RawMessage{},
		Subjects: map[string]map[string]json.RawMessage{},
		Objects:  map[string]map[string]json.RawMessage{},
		Checks:   map[string]map[string]string{},
		Rand:     rand.New(rand.NewPCG(seed, 0xabac)),
		attrs:    map[string][]term{},
	}
}

func encode[T any](value T) json.RawMessage {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err) // only strings, numbers, lists and maps get here
	}
	return out.Bytes()
}

func (d *draft) chance(percent int) bool { return d.IntN(100) < percent }

func (d *draft) between(low, high int) int { return low + d.IntN(high-low+1) }

func pick[T any](d *draft, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d *draft) some(values []string, percent int) []string {
	chosen := []string{}
	for _, v := range values {
		if d.chance(percent) {
			chosen = append(chosen, v)
		}
	}
	return chosen
}

func numbered(prefix string, first, count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = prefix + strconv.Itoa(first+i)
	}
	return names
}

// addIDs declares UId. Its first values get users, and any others stand for users who are gone.
func (d *draft) addIDs(count int) {
	d.ids = &scope{name: "UId", values: numbered("user", 1, count)}
	d.Scopes["UId"] = encode(d.ids.values)
}

// addScope declares a scope that sets may be made of, or perhaps one of numbers if the style has those.
func (d *draft) addScope(size int) *scope {
	if d.style != anyOrder && (len(d.scopes) == 0 || d.chance(50)) {
		return d.addNumbers(size + d.IntN(4))
	}
	return d.addListed(size)
}

// addListed declares a scope in any of the four forms.
func (d *draft) addListed(size int) *scope {
	letter := string(rune('a' + len(d.scopes)))
	s := &scope{name: "scope_" + letter, values: numbered(letter, 0, size), ordered: true}
	form := d.IntN(5)
	if d.style != anyOrder {
		form = -1 // unordered
	}
	switch form {
	case 0:
		d.Scopes[s.name] = encode(map[string][]string{"chain": s.values})
	case 1:
		low := d.IntN(12)
		s.values = numbered("", low, size)
		d.Scopes[s.name] = encode(map[string][]int{"range": {low, low + size - 1}})
	case 2:
		if size > 1 {
			d.Scopes[s.name] = d.partialOrder(s.values)
			break
		}
		fallthrough
	default:
		s.ordered, d.Scopes[s.name] = false, encode(s.values)
	}
	d.scopes = append(d.scopes, s)
	return s
}

// partialOrder draws pairs that all agree with one random ranking, so that they have no cycle.
func (d *draft) partialOrder(values []string) json.RawMessage {
	rank := d.Perm(len(values))
	var pairs [][2]string
	for range d.between(1, 3*len(values)/2) {
		high := d.between(1, len(values)-1)
		if pair := [2]string{values[rank[d.IntN(high)]], values[rank[high]]}; !slices.Contains(pairs, pair) {
			pairs = append(pairs, pair)
		}
	}
	return encode(map[string]json.RawMessage{"values": encode(values), "order": encode(pairs)})
}

// addAttribute declares an attribute of the kind of entity that a party is.
func (d *draft) addAttribute(party string, s *scope, isSet bool) {
	attr := term{fmt.Sprintf("at%d", len(d.attrs[party])), s, isSet}
	declared := s.name
	if isSet {
		attr.name, declared = fmt.Sprintf("many%d", len(d.attrs[party])), "set of "+s.name
	}
	kind := map[string]string{"u": "user", "s": "subject", "o": "object"}[party]
	if d.Attributes[kind] == nil {
		d.Attributes[kind] = map[string]string{}
	}
	d.Attributes[kind][attr.name], d.attrs[party] = declared, append(d.attrs[party], attr)
}

// entity draws attribute values. Sets have about the given percentage of their scope.
func (d *draft) entity(party string, percent int) map[string]json.RawMessage {
	values := map[string]json.RawMessage{}
	for _, attr := range d.attrs[party] {
		if attr.isSet {
			values[attr.name] = encode(d.some(attr.scope.values, percent))
		} else {
			values[attr.name] = encode(pick(d, attr.scope.values...))
		}
	}
	return values
}
