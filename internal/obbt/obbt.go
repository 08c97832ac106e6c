// Package obbt is the order of optimisation-based bound tightening (OBBT), which minimises and maximises columns over
// an LP. It follows Gleixner, Berthold, Müller and Weltge, "Three enhancements for optimization-based bound
// tightening" (2017): a bound that some LP point has reached cannot be improved, and the bound nearest to the last
// point takes the fewest pivots.
package obbt

import (
	"iter"
	"slices"
)

// Goal asks for the least value of Sign times a column.
type Goal struct {
	Column int32
	Sign   float64
}

// Both appends the goals for the two bounds of a column.
func Both(goals []Goal, column int32) []Goal { return append(goals, Goal{column, 1}, Goal{column, -1}) }

// NearestFirst yields the goals that are worth an LP, each with the number still waiting. room gives the share of a
// column's range between the latest LP point and the bound; a goal is dropped once that is at most reached. The slice
// is used up.
func NearestFirst(goals []Goal, room func(Goal) float64, reached float64) iter.Seq2[Goal, int] {
	return func(yield func(Goal, int) bool) {
		for {
			kept, best, least := goals[:0], -1, 0.0
			for _, g := range goals {
				if share := room(g); !(share <= reached) {
					if best < 0 || share < least {
						best, least = len(kept), share
					}
					kept = append(kept, g)
				}
			}
			if best < 0 || !yield(kept[best], len(kept)) {
				return
			}
			goals = slices.Delete(kept, best, best+1)
		}
	}
}
