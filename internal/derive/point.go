package derive

import (
	"math"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Cut is a row, Poly >= 0, that is proved only if it turns out to be useful.
type Cut struct {
	Poly  symbolic.Poly
	Prove func() proof.Fact
	// Around, if set, returns like rows that a search will need where the root needs this one.
	Around func() []Cut
}

// Point gives the value of each monomial that an LP has a column for.
type Point func(symbolic.Mono) (float64, bool)

// Of returns a polynomial's value. A monomial without a column counts as 0.
func (point Point) Of(p symbolic.Poly) float64 {
	value, _ := point.sum(p)
	return value
}

// Depth returns by how much the point violates p >= 0, as a share of the size of p's terms there.
func (point Point) Depth(p symbolic.Poly) float64 {
	value, size := point.sum(p)
	return -value / max(size, math.SmallestNonzeroFloat64)
}

func (point Point) sum(p symbolic.Poly) (value, size float64) {
	for _, t := range p {
		x := 1.0
		if t.Mono != symbolic.One {
			x, _ = point(t.Mono)
		}
		x *= t.Coef.Float()
		value, size = value+x, size+math.Abs(x)
	}
	return value, size
}
