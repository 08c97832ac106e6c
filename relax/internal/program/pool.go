package program

import (
	"slices"

	"github.com/grcfind/grcfind/relax/internal/lifted"
)

// RowKind says what a row is made from.
type RowKind uint8

const (
	ConstraintRow RowKind = iota // source is a constraint
	CutoffRow                    // the objective is at most the cutoff
	ConeCut                      // source is a cone
	CornerCut                    // source is a product term: McCormick's plane at a corner of the box
	ChordCut                     // source is a term of one curvature: its secant
	EnvelopeCut                  // source is any other function's term: a tangent to its envelope
	ProductCut                   // source is a row times a bound factor
)

// Recipe says how a row is made from the box.
type Recipe struct {
	Kind   RowKind
	Source int32
	// Variant is the side of a function, or of a bound factor. For a corner, its two bits pick the upper ends.
	Variant lifted.Side
	At      float64
	// Made holds the bounds that the row was made from. It must be made again when they change.
	Made span
}

// pool knows which cuts the LP holds, so that none enters twice.
type pool struct {
	// terms and products hold, for each source of a finite family of cuts, the set of its variants in the LP.
	terms, products []uint8
}

func (p *pool) grow(g *lifted.Graph) {
	p.terms = append(p.terms, make([]uint8, len(g.Terms)-len(p.terms))...)
	p.products = append(p.products, make([]uint8, len(g.Products)-len(p.products))...)
}

func (p *pool) clone() pool { return pool{slices.Clone(p.terms), slices.Clone(p.products)} }

func (p *pool) variants(made Recipe) *uint8 {
	switch made.Kind {
	case CornerCut, ChordCut:
		return &p.terms[made.Source]
	case ProductCut:
		return &p.products[made.Source]
	}
	return nil
}

// Holds reports whether the LP has the cut of a finite family.
func (p *pool) Holds(made Recipe) bool {
	variants := p.variants(made)
	return variants != nil && *variants&(1<<made.Variant) != 0
}

func (p *pool) mark(made Recipe, present bool) {
	if variants := p.variants(made); variants != nil {
		if *variants &^= 1 << made.Variant; present {
			*variants |= 1 << made.Variant
		}
	}
}

// IsFinite reports whether a kind has only a few cuts for each source in a given box.
func (k RowKind) IsFinite() bool { return k == CornerCut || k == ChordCut || k == ProductCut }
