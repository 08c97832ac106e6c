package nl

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

const sosSets = "SOS sets"

// WithSetsAsRows returns m with its SOS sets stated by binaries and rows, which follow m's own. The result is for
// solving, not for writing. It is m itself if there are no sets, or if any is declared otherwise than by the suffixes
// sosno (positive for type 1, negative for type 2) and ref (the order).
func WithSetsAsRows(m *model.Model) *model.Model {
	x := extrasOf(m)
	number, place := x.variableSuffix("sosno"), x.variableSuffix("ref")
	if len(number) == 0 || len(x.variableSuffix("sos")) > 0 {
		return m
	}
	sets := map[float64][]int{}
	for _, variable := range slices.Sorted(maps.Keys(number)) {
		sets[number[variable]] = append(sets[number[variable]], variable)
	}
	plain := *m
	plain.Variables, plain.Constraints, plain.Extras = slices.Clone(m.Variables), slices.Clone(m.Constraints), nil
	plain.Unsupported = slices.DeleteFunc(slices.Clone(m.Unsupported), func(part string) bool { return model.PartName(part) == sosSets })
	for _, set := range slices.Sorted(maps.Keys(sets)) {
		members, width := sets[set], 1
		slices.SortStableFunc(members, func(a, b int) int { return cmp.Compare(place[a], place[b]) })
		if set < 0 {
			width = 2
			if len(slices.CompactFunc(slices.Clone(members), func(a, b int) bool { return place[a] == place[b] })) < len(members) {
				return m // a tie leaves the order open
			}
		}
		addWindows(&plain, members, width)
	}
	return &plain
}

// variableSuffix returns a suffix's nonzero values by variable.
func (x *extras) variableSuffix(name string) map[int]float64 {
	values := map[int]float64{}
	for _, s := range x.suffixes {
		if s.name == name && s.kind&onMask == onVariables {
			for _, e := range s.entries {
				if e.value != 0 {
					values[e.index] = e.value
				}
			}
		}
	}
	return values
}

// addWindows lets only width adjacent members be nonzero. A binary chooses the window, and member == member*chosen
// holds the others at zero, whatever their bounds.
func addWindows(m *model.Model, members []int, width int) {
	if len(members) <= width {
		return
	}
	addRow := func(left, right *symbolic.Expr) {
		zero := model.At(symbolic.Rat{})
		name := fmt.Sprintf("SOS\nrow %d", len(m.Constraints)) // no name in a .row or .col file has a line break
		m.Constraints = append(m.Constraints, model.Constraint{Name: name, Body: symbolic.Sub(left, right), Lower: zero, Upper: zero})
	}
	windows := make([]*symbolic.Expr, len(members)-width+1)
	for i := range windows {
		windows[i] = symbolic.Var(len(m.Variables))
		m.Variables = append(m.Variables, model.Variable{Name: fmt.Sprintf("SOS\nwindow %d", len(m.Variables)), Type: model.Binary})
	}
	addRow(symbolic.Sum(windows...), symbolic.Const(symbolic.Int(1)))
	for i, member := range members {
		chosen := symbolic.Sum(windows[max(0, i-width+1):min(i+1, len(windows))]...)
		addRow(symbolic.Var(member), symbolic.Product(symbolic.Var(member), chosen))
	}
}
