package obbt

import (
	"slices"
	"testing"
)

func TestReachedBoundsAreSkippedAndTheNearestComesFirst(t *testing.T) {
	point := []float64{0.4, 0.9} // in the unit square
	room := func(g Goal) float64 { return (1-g.Sign)/2 + g.Sign*point[g.Column] }
	var order []Goal
	for g := range NearestFirst(Both(Both(nil, 0), 1), room, 1e-6) {
		order, point = append(order, g), []float64{0, 0.3}
	}
	if want := []Goal{{1, -1}, {1, 1}, {0, -1}}; !slices.Equal(order, want) {
		t.Errorf("got %v, want %v", order, want)
	}
}
