package planted

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Family is a kind of model.
type Family string

// The families.
var (
	Splitter    = family("splitter", splitter)
	Mixer       = family("mixer", mixer)
	Water       = family("water", func(b *builder) { water(b, b.count(2, 3)) })
	Pool        = family("pool", pool)
	Flash       = family("flash", flash)
	Decay       = family("decay", decay)
	Phasor      = family("phasor", phasor)
	Polar       = family("polar", func(b *builder) { grid(b, b.count(2, 4), polarLine) })
	Rectangular = family("rectangular", func(b *builder) { grid(b, b.count(2, 4), rectangularLine) })
	Switched    = family("switched", switched)
	Quadratic   = family("quadratic", func(b *builder) { quadratic(b, 0) })
	Lopsided    = family("lopsided", func(b *builder) { quadratic(b, 9) })
	Operators   = family("operators", operators)
	Shapes      = family("shapes", func(b *builder) { shapes(b, ruleShapes) })
	Convex      = family("convex", func(b *builder) { shapes(b, convexShapes) })
	Commitment  = family("commitment", commitment)
	Queue       = family("queue", queue)
	Disjunctive = family("disjunctive", disjunctive)
	Pipes       = family("pipes", pipes)
	Station     = family("station", station)
	Exchangers  = family("exchangers", exchangers)
	Treatment   = family("treatment", treatment)
	Units       = family("units", units)
	Store       = family("store", store)
	Truss       = family("truss", truss)
	Tanks       = family("tanks", tanks)
)

var recipes = map[Family]func(*builder){}

func family(name Family, recipe func(*builder)) Family {
	recipes[name] = recipe
	return name
}

// Families lists every family.
func Families() []Family { return slices.Sorted(maps.Keys(recipes)) }

// Style is a set of ways to make a model awkward.
type Style uint8

const (
	// Plain models have their family's textbook structure, modest data and finite bounds.
	Plain Style = 0
	// NearMiss spoils the structure, so that the usual identity may be false: leaks, idle units, negative flows,
	// shifted arguments and rounded data.
	NearMiss Style = 1
	// Extreme gives free, fixed, huge and one-ulp boxes, and scales rows by 1e-9 to 1e9.
	Extreme Style = 2
)

// Generate returns a small model and a feasible point. Successive seeds go through every family in every style.
func Generate(seed uint64) (m *model.Model, point []float64) {
	families := Families()
	n := uint64(len(families))
	return families[seed%n].Generate(seed, Style(seed/n%4))
}

// Generate returns a small model of the family, and a feasible point.
func (f Family) Generate(seed uint64, style Style) (m *model.Model, point []float64) {
	return build(fmt.Sprintf("%s_%d_%d", f, style, seed), seed, style, recipes[f]).result()
}

// WaterNetwork returns a network of that many process and treatment units, at least 2, with a few pipes from each.
func WaterNetwork(seed uint64, units int) (m *model.Model, point []float64) {
	return build(fmt.Sprint("water_", units), seed, Plain, func(b *builder) { water(b, units) }).result()
}

// PowerGrid returns an optimal power flow on that many buses, at least 2, in polar or rectangular voltages.
func PowerGrid(seed uint64, buses int, polar bool) (m *model.Model, point []float64) {
	form := rectangularLine
	if polar {
		form = polarLine
	}
	return build(fmt.Sprint("grid_", buses), seed, Plain, func(b *builder) { grid(b, buses, form) }).result()
}

// Violation returns the worst violation at point of a bound, integrality or row of m. Each is relative to the size
// of the terms involved, or to 1 if that is greater. It is +Inf if a row or the objective is undefined there.
func Violation(m *model.Model, point []float64) float64 {
	worst := 0.0
	note := func(value, size float64, lower, upper model.Bound) {
		worst = max(worst, max(lower.Below()-value, value-upper.Above())/max(1, size))
	}
	for j, v := range m.Variables {
		lower, upper := v.Range()
		note(point[j], math.Abs(point[j]), lower, upper)
		if v.Type != model.Continuous {
			worst = max(worst, math.Abs(point[j]-math.Round(point[j])))
		}
	}
	for _, c := range m.Constraints {
		note(symbolic.Evaluate(c.Body, point), termSize(c.Body, point), c.Lower, c.Upper)
	}
	if math.IsNaN(worst) || (m.Objective != nil && math.IsNaN(symbolic.Evaluate(m.Objective.Expr, point))) {
		return math.Inf(1)
	}
	return worst
}

// Enclose evaluates e without rounding, as far as it can, at a point that is read as its shortest decimals. It fails if
// e may have no value there.
func Enclose(e *symbolic.Expr, point []float64) (enclosure interval.Interval, defined bool) {
	values := make([]value, len(point))
	for j, x := range point {
		values[j] = exactly(symbolic.Decimal(x))
	}
	v := evaluate(e, values)
	return v.enclosure, v.isDefined()
}

// termSize is the value that e would have if nothing in its sums cancelled, and no variable or function were below 1.
func termSize(e *symbolic.Expr, point []float64) float64 {
	size := 0.0
	switch e.Op {
	case symbolic.OpSum, symbolic.OpSub, symbolic.OpNeg:
		for _, arg := range e.Args {
			size += termSize(arg, point)
		}
	case symbolic.OpProduct:
		size = 1
		for _, arg := range e.Args {
			size *= termSize(arg, point)
		}
	case symbolic.OpConst:
		size = math.Abs(e.Value.Float())
	default:
		size = max(1, math.Abs(symbolic.Evaluate(e, point)))
	}
	return size
}
