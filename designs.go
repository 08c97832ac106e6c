package grcfind

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/designs"
	"github.com/grcfind/grcfind/model"
)

// Design is the best point that has certain values of the integers.
type Design struct {
	Objective float64            `json:"objective"`
	Values    map[string]float64 `json:"solution"`
	// Differs names the integer variables whose values are not those of the best design.
	Differs []string `json:"differs"`
	// Proved reports that no design which is not listed before it is better, within the gap.
	Proved bool `json:"proved"`
}

// addDesigns lists the best designs, of which s holds the first. It searches on while each search ends with a proof.
func (s *Solution) addDesigns(ctx context.Context, m *model.Model, o SolveOptions) error {
	integers, rest, last := designs.Integers(m), m, s
	for last.Objective != nil {
		x := m.InOrder(last.Values)
		proved := last.Status == StatusOptimal
		design := Design{Objective: *last.Objective, Values: m.ByName(x), Proved: proved}
		s.Solutions = append(s.Solutions, design)
		if !proved || len(s.Solutions) == o.Solutions || o.NodeLimit > 0 && s.Nodes >= o.NodeLimit {
			break
		}
		next := o.forFurtherSearch()
		next.NodeLimit = max(0, o.NodeLimit-s.Nodes)
		rest = designs.Without(rest, integers, x)
		var err error
		if last, err = solve(ctx, rest, next); err != nil {
			return err
		}
		s.Nodes += last.Nodes
	}
	s.NoOtherSolutions = last.Status == StatusInfeasible
	if found := len(s.Solutions); found < o.Solutions && !s.NoOtherSolutions {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the search stopped after %d of %d solutions", found, o.Solutions))
	}
	s.rankDesigns(m, integers)
	return nil
}

// rankDesigns puts the best design first. Within the gap, a later search may have found a better point than the first.
func (s *Solution) rankDesigns(m *model.Model, integers []int) {
	slices.SortStableFunc(s.Solutions, func(a, b Design) int {
		if m.Maximizes() {
			a, b = b, a
		}
		return cmp.Compare(a.Objective, b.Objective)
	})
	for i := range s.Solutions {
		design, best := &s.Solutions[i], s.Solutions[0]
		design.Differs = []string{}
		for _, j := range integers {
			if name := m.Variables[j].Name; design.Values[name] != best.Values[name] {
				design.Differs = append(design.Differs, name)
			}
		}
	}
	if best := s.Solutions[0]; best.Objective != *s.Objective {
		*s.Gap *= min(1, math.Abs((best.Objective-*s.Bound)/(*s.Objective-*s.Bound)))
		s.Objective, s.Values = &best.Objective, best.Values
	}
}
