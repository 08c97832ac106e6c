package grcfind

import (
	"context"
	"errors"

	"github.com/grcfind/grcfind/internal/polygon"
	"github.com/grcfind/grcfind/internal/region"
	"github.com/grcfind/grcfind/internal/work"
)

// Point is a pair of values of a Region's two variables.
type Point = polygon.Point

// Region is the shadow that the root relaxation casts on the plane of two variables, without and with the kept
// rows. It is a picture, accurate to the LP's tolerances, and no part of any proof.
type Region struct {
	// X and Y name the variables.
	X, Y string
	// Without and With are the corners of convex polygons, counter-clockwise.
	Without, With []Point
	// Removed is the share of Without's area that With leaves out.
	Removed float64
}

// choosingShare is the share of the time for choosing the pair of variables.
const choosingShare = 0.25

// RelaxedRegion returns the region for the pair of variables, among a few near the kept rows, whose area the
// rows shrink most. It returns nil if it finds no pair that shows a difference within o.TimeLimit.
func RelaxedRegion(ctx context.Context, a *Analysis, o Options) (_ *Region, err error) {
	defer guard(&err)
	if a == nil || a.Original == nil || a.Strengthened == nil {
		return nil, errors.New("a region needs the result of Analyze")
	}
	if len(a.Strengthened.Constraints) == len(a.Original.Constraints) {
		return nil, nil
	}
	run, err := begin(ctx, a.Original, o, false)
	if err != nil {
		return nil, err
	}
	defer run.end()
	choosing, cancel := work.ShareOfTimeLeft(run.ctx, choosingShare)
	defer cancel()
	models := region.Models{Original: a.Original, Stronger: a.Strengthened, Premises: map[string]bool{}}
	for _, c := range a.Constraints {
		for _, name := range c.From {
			models.Premises[name] = models.Premises[name] || c.Kept
		}
	}
	found := region.Find(run.ctx, choosing, models, run.engine)
	if found == nil {
		return nil, nil
	}
	names := a.Original.Variables
	return &Region{names[found.X].Name, names[found.Y].Name, found.Without, found.With, found.Removed}, nil
}
