// Package region traces the shadow that a relaxation casts on the plane of two variables, without and with added rows.
// It is a picture, accurate to the LP's tolerances, and no part of any proof.
package region

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/polygon"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic"
)

// Region holds the two shadows on the plane of the variables numbered X and Y.
type Region struct {
	X, Y int
	// Without and With are the corners of convex polygons, counter-clockwise.
	Without, With []polygon.Point
	// Removed is the share of Without's area that With leaves out.
	Removed float64
}

// Models is what is compared. Stronger is Original with rows appended, which follow from the rows named in Premises.
type Models struct {
	Original, Stronger *model.Model
	Premises           map[string]bool
}

const (
	// regionVariables is the number of variables among which a pair is sought, and regionPairs that of pairs traced.
	regionVariables, regionPairs = 16, 5
	// regionDirections is the most LPs for one outline.
	regionDirections = 24
	// visible is the share of a range, or of an area, below which a picture shows nothing.
	visible = 1e-3
)

// Find returns the region for the pair of variables, among a few near the added rows, whose area the rows shrink most,
// or nil if none shows a difference. Once choosing has ended, it takes the first pairs that show one.
func Find(ctx, choosing context.Context, m Models, engine lp.Factory) (region *Region) {
	without, with := newShadow(ctx, m.Original, engine), newShadow(ctx, m.Stronger, engine)
	defer without.relaxation.Close()
	defer with.relaxation.Close()
	pairs := choosePairs(ctx, choosing, without, with, with.variablesOfRows(m))
	// Every LP point seen so far helps to estimate every pair. The most promising pair is traced next.
	for range min(len(pairs), regionPairs) {
		estimates := make([]float64, len(pairs))
		for i, pair := range pairs {
			estimates[i] = removed(without, with, pair)
		}
		next := slices.Index(estimates, slices.Max(estimates))
		pair := pairs[next]
		pairs = slices.Delete(pairs, next, next+1)
		if !without.trace(ctx, pair) || !with.trace(ctx, pair) {
			continue
		}
		if share := removed(without, with, pair); share > visible && (region == nil || share > region.Removed+visible) {
			region = &Region{pair[0].variable, pair[1].variable,
				corners(outline(pair, without, with), pair), corners(outline(pair, with), pair), share}
		}
	}
	return region
}

// choosePairs returns the pairs of the variables that have a range. Once hurry has ended, it looks no further than
// the first variable that the rows narrow.
func choosePairs(ctx, hurry context.Context, without, with *shadow, variables []int) (pairs [][2]axis) {
	var axes []axis
	narrowed := false
	for _, variable := range variables {
		y, ok := without.axis(ctx, variable)
		if !ok {
			continue
		}
		inner, _ := with.axis(ctx, variable)
		narrowed = narrowed || inner.width < (1-visible)*y.width
		for _, x := range axes {
			pairs = append(pairs, [2]axis{x, y})
		}
		axes = append(axes, y)
		if hurry.Err() != nil && narrowed && len(pairs) > 0 {
			break
		}
	}
	return pairs
}

// axis is a variable with its range. Outlines are traced in units of that range.
type axis struct {
	variable   int
	low, width float64
}

// shadow is a model's relaxation, with the points of it that are known.
type shadow struct {
	system     *model.System
	relaxation *relax.Relaxation
	points     [][]float64
}

func newShadow(ctx context.Context, m *model.Model, engine lp.Factory) *shadow {
	system := model.NewSystem(m)
	s := &shadow{system: system, relaxation: relax.New(system, relax.Options{Engine: engine})}
	s.relaxation.Solve(ctx)
	return s
}

// variablesOfRows returns a few continuous variables of the original: those of the added rows, then those of the
// rows that they follow from, then others. Of too many it takes the first and the last, so a row's stay together.
func (s *shadow) variablesOfRows(m Models) (variables []int) {
	seen := map[symbolic.Atom]bool{}
	collect := func(atom symbolic.Atom) bool {
		if seen[atom] {
			return false
		}
		seen[atom] = true
		if info := s.system.Ring.Info(atom); info.Kind == symbolic.VariableAtom && info.Var < len(m.Original.Variables) &&
			m.Original.Variables[info.Var].Type == model.Continuous {
			variables = append(variables, info.Var)
		}
		return true
	}
	for _, row := range s.system.Rows[len(m.Original.Constraints):] {
		s.system.Ring.Walk(row.Body, collect)
	}
	for _, isPremise := range []bool{true, false} {
		for _, row := range s.system.Rows {
			if len(variables) < regionVariables && m.Premises[row.Name] == isPremise {
				s.system.Ring.Walk(row.Body, collect)
			}
		}
	}
	if excess := len(variables) - regionVariables; excess > 0 {
		return slices.Delete(variables, regionVariables/2, regionVariables/2+excess)
	}
	return variables
}

// lowest returns a point of the relaxation at which the sum of weights times variables is least.
func (s *shadow) lowest(ctx context.Context, variables []int, weights ...float64) ([]float64, bool) {
	point, ok := s.relaxation.Extreme(ctx, variables, weights)
	if ok {
		s.points = append(s.points, point)
	}
	return point, ok
}

// axis returns a variable's range over the relaxation, if that is bounded and more than a point.
func (s *shadow) axis(ctx context.Context, variable int) (axis, bool) {
	low, lowOK := s.lowest(ctx, []int{variable}, 1)
	high, highOK := s.lowest(ctx, []int{variable}, -1)
	if !lowOK || !highOK {
		return axis{}, false
	}
	x := axis{variable, low[variable], high[variable] - low[variable]}
	return x, x.width > visible*visible*max(1, math.Abs(x.low))
}

// trace pushes each edge of the outline outwards, until none moves. It fails if an LP does.
func (s *shadow) trace(ctx context.Context, pair [2]axis) bool {
	if len(s.points) == 0 {
		return false
	}
	var tried []polygon.Point
	for range regionDirections {
		normals := polygon.Normals(outline(pair, s))
		next := slices.IndexFunc(normals, func(n polygon.Point) bool {
			return !slices.ContainsFunc(tried, func(t polygon.Point) bool { return math.Hypot(n.X-t.X, n.Y-t.Y) < 10*visible })
		})
		if next < 0 {
			break
		}
		n := normals[next]
		tried = append(tried, n)
		if _, ok := s.lowest(ctx, []int{pair[0].variable, pair[1].variable}, -n.X/pair[0].width, -n.Y/pair[1].width); !ok {
			return false
		}
	}
	return true
}

// outline returns the hull of the shadows' known points. A point with the rows is one without them too.
func outline(pair [2]axis, shadows ...*shadow) []polygon.Point {
	unit := func(x axis, point []float64) float64 {
		const grain = 1e-5 // merges points that differ by the LP's noise
		return math.Round((point[x.variable]-x.low)/x.width/grain) * grain
	}
	var points []polygon.Point
	for _, s := range shadows {
		for _, point := range s.points {
			points = append(points, polygon.Point{X: unit(pair[0], point), Y: unit(pair[1], point)})
		}
	}
	return polygon.Hull(points)
}

func removed(without, with *shadow, pair [2]axis) float64 {
	area := polygon.Area(outline(pair, without, with))
	if area < visible {
		return 0
	}
	return 1 - polygon.Area(outline(pair, with))/area
}

func corners(outline []polygon.Point, pair [2]axis) []polygon.Point {
	points := make([]polygon.Point, len(outline))
	for i, p := range outline {
		points[i] = polygon.Point{X: pair[0].low + p.X*pair[0].width, Y: pair[1].low + p.Y*pair[1].width}
	}
	return points
}
