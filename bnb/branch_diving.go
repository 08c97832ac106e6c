package bnb

import (
	"context"
	"math"
)

// subSearchRules divide the nodes of a sub-search, which seeks points and so can spare no work on strong branching.
var subSearchRules = []brancher{{run: roundUp}, {run: branchByPseudocosts}}

// roundUp dives for a first point: it rounds up the variable that is nearest to that, since a binary that is switched
// on settles more than one that is switched off.
func roundUp(_ context.Context, f *fork) (split, verdict) {
	best, largest := -1, 0.0
	for i, c := range f.candidates {
		if part := c.Value - math.Floor(c.Value); c.Fractional && part > largest {
			best, largest = i, part
		}
	}
	if best < 0 || f.cutoff() < inf {
		return split{}, passed
	}
	s := newSplit(f.candidates[best])
	s.first = 1
	return s, chosen
}
