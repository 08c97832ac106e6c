package bnb

import "context"

var bisection = branchingRule{
	Name: "bisection", Doc: "Halves the range that has shrunk least, where the LP gives no better advice.",
	Run: always(bisect),
}

// narrowestBlindShare is the share of its range at the root below which a column is not divided without a violation.
const narrowestBlindShare = 1e-7

func bisect(_ context.Context, f *fork) (split, verdict) {
	f.candidates, _ = f.relaxation.Divisible(f.candidates)
	best, widest := -1, 0.0
	for i, c := range f.candidates {
		if share := f.share(c); share > widest && (share >= narrowestBlindShare || c.Integer) {
			best, widest = i, share
		}
	}
	if best < 0 {
		return split{}, passed
	}
	c := f.candidates[best]
	if c.Range.IsBounded() {
		c.Value = c.Range.Mid()
	}
	return newSplit(c), chosen
}
