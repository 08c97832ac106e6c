package program

import (
	"iter"
	"math"
	"math/bits"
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
	FixedCut                     // any other, with fixed coefficients; source is the row that it restates, or -1
	GlobalCut                    // holds in every box, and ages out into the pool; source is its number there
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
	// Within holds, for a fixed cut, the ranges in which it is valid. Made then keeps its bounds while the box is
	// elsewhere.
	Within []Range
}

// Range is a range of a column.
type Range struct {
	Column lifted.Column
	Values span
}

// mostShelved is the number of entries in the pool from which the cuts that have waited longest are forgotten.
const mostShelved = 100_000

// pool knows which cuts the LP holds, so that none enters twice, and keeps the global cuts that have left it.
type pool struct {
	// terms and products hold, for each source of a finite family of cuts, the set of its variants in the LP.
	terms, products []uint8
	// global holds the global cuts by the hash of their contents.
	global map[int32]*pooled
	// shelf lists those that are not in the LP, oldest first, and some that have gone back since.
	shelf          []*pooled
	shelvedEntries int
}

type pooled struct {
	*lifted.Linear // never changed
	hash           int32
	inLP, listed   bool
}

func hashOf(row *lifted.Linear) int32 {
	const prime = 0x100000001b3
	sum := math.Float64bits(row.Bounds.Lo)*prime + math.Float64bits(row.Bounds.Hi)
	for i, c := range row.Index { // in any order
		mixed := (uint64(c)*0x9e3779b97f4a7c15 + bits.RotateLeft64(math.Float64bits(row.Coef[i].Lo), 20)) * prime
		sum += (mixed ^ mixed>>29) * prime
	}
	return int32(sum ^ sum>>32)
}

// AppendGlobalCut adds a cut that holds in every box, unless the LP has it. Of two cuts with one hash, the first stays.
func (p *Program) AppendGlobalCut(row *lifted.Linear) bool {
	hash := hashOf(row)
	cut := p.Pool.global[hash]
	if cut == nil {
		cut = &pooled{Linear: &lifted.Linear{}, hash: hash}
		cut.CopyFrom(row)
		p.Pool.global[hash] = cut
	} else if cut.inLP {
		return false
	}
	p.AppendRow(cut.Linear, Recipe{Kind: GlobalCut, Source: hash})
	return true
}

// Shelved yields the global cuts that are not in the LP. It first forgets the oldest, if there are too many.
func (p *pool) Shelved() iter.Seq[*lifted.Linear] {
	p.shelf = slices.DeleteFunc(p.shelf, func(cut *pooled) bool {
		if !cut.inLP && p.shelvedEntries <= mostShelved {
			return false
		}
		if p.shelvedEntries, cut.listed = p.shelvedEntries-len(cut.Index), false; !cut.inLP {
			delete(p.global, cut.hash)
		}
		return true
	})
	return func(yield func(*lifted.Linear) bool) {
		for i := 0; i < len(p.shelf) && yield(p.shelf[i].Linear); i++ {
		}
	}
}

func (p *pool) grow(g *lifted.Graph) {
	p.terms = append(p.terms, make([]uint8, len(g.Terms)-len(p.terms))...)
	p.products = append(p.products, make([]uint8, len(g.Products)-len(p.products))...)
}

func (p *pool) clone() pool {
	c := pool{
		terms: slices.Clone(p.terms), products: slices.Clone(p.products), global: map[int32]*pooled{},
		shelvedEntries: p.shelvedEntries,
	}
	for hash, cut := range p.global {
		c.global[hash] = new(*cut)
	}
	for _, cut := range p.shelf {
		c.shelf = append(c.shelf, c.global[cut.hash])
	}
	return c
}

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
	if made.Kind == GlobalCut {
		cut := p.global[made.Source]
		if cut.inLP = present; !present && !cut.listed {
			cut.listed, p.shelf, p.shelvedEntries = true, append(p.shelf, cut), p.shelvedEntries+len(cut.Index)
		}
	}
	if variants := p.variants(made); variants != nil {
		if *variants &^= 1 << made.Variant; present {
			*variants |= 1 << made.Variant
		}
	}
}

// IsFinite reports whether a kind has only a few cuts for each source in a given box.
func (k RowKind) IsFinite() bool { return k == CornerCut || k == ChordCut || k == ProductCut }
