package workload

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
)

// value is JSON that keeps its keys in order.
type value interface {
	// toJSON gives the compact text. Unless random is nil, it shuffles whatever has an order without
	// meaning.
	toJSON(random *rand.Rand) string
}

type (
	text     string // printable ASCII
	number   int
	texts    []string
	sequence []value // never shuffled
	object   []member
	member   struct {
		key   string
		value value
	}
)

func textf(format string, args ...any) text { return text(fmt.Sprintf(format, args...)) }

// declared makes an object of lines "key: text", as they would stand in YAML.
func declared(lines ...string) object {
	members := make(object, len(lines))
	for i, line := range lines {
		key, rest, _ := strings.Cut(line, ": ")
		members[i] = member{key, text(rest)}
	}
	return members
}

func rangeOf(lowest, highest int) object {
	return object{{"range", sequence{number(lowest), number(highest)}}}
}

func chainOf(lowestFirst ...string) object {
	var values sequence
	for _, name := range lowestFirst {
		values = append(values, text(name))
	}
	return object{{"chain", values}}
}

func (t text) toJSON(*rand.Rand) string { return strconv.Quote(string(t)) }

func (n number) toJSON(*rand.Rand) string { return strconv.Itoa(int(n)) }

func (t texts) toJSON(random *rand.Rand) string {
	return "[" + joined(shuffled(t, random), strconv.Quote) + "]"
}

func (s sequence) toJSON(random *rand.Rand) string {
	return "[" + joined(s, func(v value) string { return v.toJSON(random) }) + "]"
}

func (o object) toJSON(random *rand.Rand) string {
	return "{" + joined(shuffled(o, random), func(m member) string { return strconv.Quote(m.key) + ":" + m.value.toJSON(random) }) + "}"
}

func joined[T any](items []T, format func(T) string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = format(item)
	}
	return strings.Join(parts, ",")
}
