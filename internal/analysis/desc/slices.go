package desc

import "slices"

func mapped[From, To any](items []From, f func(From) To) []To {
	results := make([]To, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

// without returns a copy of all that lacks some of its items.
func without[T comparable](all, some []T) []T {
	dropped := make(map[T]bool, len(some))
	for _, item := range some {
		dropped[item] = true
	}
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return dropped[item] })
}
