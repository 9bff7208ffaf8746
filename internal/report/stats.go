package report

import (
	"fmt"
	"strings"

	"github.com/abacsym/abacsym/internal/analysis/verify"
)

type jsonStats struct {
	Method  string      `json:"method,omitempty"`
	Seconds float64     `json:"seconds"`
	System  *jsonSystem `json:"system,omitempty"`
	Lemmas  *int        `json:"lemmas,omitempty"`
	Times   []jsonTime  `json:"times,omitempty"`
}

type jsonSystem struct {
	Facts   int `json:"facts"`
	Inputs  int `json:"inputs"`
	Actions int `json:"actions"`
	Gates   int `json:"gates"`
	Tracked int `json:"tracked"`
	Pools   int `json:"pools"`
}

type jsonTime struct {
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"`
}

func statsOf(r *verify.Result) *jsonStats {
	out := &jsonStats{Seconds: r.Elapsed.Seconds()}
	if r.Proof != nil {
		out.Lemmas = new(len(r.Proof.Lemmas))
	}
	stats := r.Stats
	if stats == nil {
		return out
	}
	out.Method = stats.Method
	if stats.Gates > 0 {
		out.System = &jsonSystem{stats.Facts, stats.Inputs, stats.Actions, stats.Gates, stats.Tracked, stats.Pools}
	}
	for _, t := range stats.Times {
		out.Times = append(out.Times, jsonTime{t.Name, t.Spent.Seconds()})
	}
	return out
}

// lines is the statistics as text.
func (s *jsonStats) lines() (lines []string) {
	if sys := s.System; sys != nil {
		lines = append(lines, "system: "+strings.Join([]string{
			Count(sys.Facts, "fact"), Count(sys.Inputs, "input"), Count(sys.Actions, "action"), Count(sys.Gates, "gate"),
			Count(sys.Tracked, "tracked subject"), Count(sys.Pools, "pool"),
		}, ", "))
	}
	switch {
	case s.Lemmas != nil:
		lines = append(lines, "decided by: "+s.Method+", with "+Count(*s.Lemmas, "lemma"))
	case s.Method != "":
		lines = append(lines, "decided by: "+s.Method)
	}
	total, separator := fmt.Sprintf("time: %.3f s", s.Seconds), "; "
	for _, t := range s.Times {
		total, separator = total+fmt.Sprintf("%s%s %.3f s", separator, t.Name, t.Seconds), ", "
	}
	return append(lines, total)
}
