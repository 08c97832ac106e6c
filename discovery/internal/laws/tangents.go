package laws

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// slopesPerDecade is the density of the grid on which tangents lie. A tangent between two of them would add under 1%.
const slopesPerDecade = 8

// neighbours are the places on the grid, beside a tangent that the root needs, that a search is likely to need.
var neighbours = []int{-2, 2}

// fan is a family of tangents with one positive parameter.
type fan func(slope symbolic.Rat) (row symbolic.Poly, prove func() proof.Fact)

// near returns the tangent on the grid that is nearest to a slope.
func (f fan) near(slope float64) []proposal.Cut { return f.onGrid(slope, slopesPerDecade) }

func (f fan) onGrid(slope, perDecade float64) []proposal.Cut {
	const widest = 12 // decades
	if place := perDecade * math.Log10(slope); math.Abs(place) < perDecade*widest {
		return []proposal.Cut{f.at(int(math.Round(place)), perDecade)}
	}
	return nil
}

func (f fan) at(place int, perDecade float64) proposal.Cut {
	row, prove := f(symbolic.Rounded(math.Pow(10, float64(place)/perDecade), 3))
	return proposal.Cut{Poly: row, Prove: prove, Around: func() (cuts []proposal.Cut) {
		for _, step := range neighbours {
			cuts = append(cuts, f.at(place+step, perDecade))
		}
		return cuts
	}}
}

// separators joins the separators of one rule.
type separators []func(proposal.Point) []proposal.Cut

func (s separators) group(rule proposal.Rule, facts []proof.Fact) proposal.Group {
	g := proposal.Group{Rule: rule, Facts: proved(facts)}
	if len(s) > 0 {
		g.Separate = func(_ context.Context, point proposal.Point) (cuts []proposal.Cut) {
			for _, separate := range s {
				cuts = append(cuts, separate(point)...)
			}
			return cuts
		}
	}
	return g
}

// slack is the share by which a constant that is computed in doubles is weakened, so that its proof holds.
const slack = 1e-5

// defined is a variable that equals a polynomial.
type defined struct {
	variable, value symbolic.Poly
	// fact is variable - value == 0. It is zero if the value is a variable already.
	fact proof.Fact
}

// define names a polynomial after a stem and one of the model's variables.
func define(x *proposal.Index, stem string, after symbolic.Atom, value symbolic.Poly) defined {
	v, _ := x.Variable(after)
	fact := x.Prove(proof.Step{Kind: proof.Define, Defines: []string{x.Ledger.FreshName(stem + "_" + v.Name)}, Args: []symbolic.Poly{value}})
	return defined{x.Poly(fact).Add(value), value, fact}
}

// nameOf is define for a term that is no variable yet.
func nameOf(x *proposal.Index, stem string, after symbolic.Atom, value symbolic.Poly) defined {
	if len(value) == 1 && x.Ring.IsLinear(value) {
		return defined{variable: value, value: value}
	}
	return define(x, stem, after, value)
}

// times returns the terms of c*(variable - value).
func (d defined) times(c symbolic.Rat) []proof.Term {
	if d.fact == 0 {
		return nil
	}
	return []proof.Term{proof.Scaled(c, d.fact)}
}
