package load

import (
	"fmt"

	"github.com/abacsym/abacsym/internal/policy/document"
	"github.com/abacsym/abacsym/internal/policy/model"
)

func (b *builder) readOrder(scope *model.Scope, n *document.Node) bool {
	pairs, ok := b.items(n, "a list of [lower, higher] pairs")
	if !ok {
		return false
	}
	scope.Above = make([][]int, scope.Len())
	declared := map[[2]int]*document.Node{}
	for _, pair := range pairs {
		if len(pair.Items) != 2 {
			b.mistakes.Add(pair, "each item of an order is a pair [lower, higher]", "write it as in order: [[a, b], [b, c]]")
			continue
		}
		lower, lowerOK := b.value(scope, pair.Items[0])
		higher, higherOK := b.value(scope, pair.Items[1])
		if edge := [2]int{lower, higher}; lowerOK && higherOK && declared[edge] == nil {
			declared[edge] = pair
			scope.Above[lower] = append(scope.Above[lower], higher)
		}
	}
	for _, edge := range edgesClosingCycles(scope.Above) {
		lower, higher := scope.Text(edge[0]), scope.Text(edge[1])
		message := fmt.Sprintf("the order of %s has a cycle: %q is already below %q", scope.Name, higher, lower)
		if lower == higher {
			message = fmt.Sprintf("the order of %s has a cycle: %q cannot be below itself", scope.Name, lower)
		}
		b.mistakes.Add(declared[edge], message, "")
	}
	return true
}

// edgesClosingCycles finds the back edges of a depth-first search. It keeps a stack of its own,
// since an order may be millions of values long.
func edgesClosingCycles(above [][]int) [][2]int {
	var closing [][2]int
	followed := make([]int, len(above)) // by value: how many of its edges the search has taken
	onPath := make([]bool, len(above))
	var path []int
	for start := range above {
		for path = append(path, start); len(path) > 0; {
			v := path[len(path)-1]
			onPath[v] = followed[v] < len(above[v])
			if !onPath[v] {
				path = path[:len(path)-1]
				continue
			}
			next := above[v][followed[v]]
			followed[v]++
			if onPath[next] {
				closing = append(closing, [2]int{v, next})
			} else {
				path = append(path, next)
			}
		}
	}
	return closing
}
