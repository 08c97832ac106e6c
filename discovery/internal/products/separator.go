// Package products finds products of rows and bounds that cut off an LP point (the reformulation-linearisation
// technique), without listing them all.
//
// At the LP point, each lifted product differs from the product of its factors' values by an error. A term that is not
// lifted has none. The value of g*h is then g's value times h's, plus the errors of the terms that they multiply out
// to, so only the rows that hold a factor of an erring term can be violated.
package products

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// The kinds of product.
var (
	EqualityRule = proposal.Declare(proposal.Rule{
		Family: "products", Name: "equality-product", Meaning: "An equality still holds when it is multiplied by a variable.",
	})
	BoundRule = proposal.Declare(proposal.Rule{
		Family: "products", Name: "bound-product",
		Meaning: "A row's slack times a variable's distance from its bound cannot be negative.",
	})
	RowRule = proposal.Declare(proposal.Rule{
		Family: "products", Name: "row-product", Meaning: "The product of two rows' slacks cannot be negative.",
	})
	SquareRule = proposal.Declare(proposal.Rule{
		Family: "products", Name: "square",
		Meaning: "A square cannot be negative, also when its terms are relaxed one by one.",
	})
	TriangleRule = proposal.Declare(proposal.Rule{
		Family: "products", Name: "triangle", Meaning: "The three products among three bounded variables limit each other.",
	})
	CycleRule = proposal.Declare(proposal.Rule{
		Family: "products", Name: "frustrated-cycle",
		Meaning: "Around a cycle of products, variables can change sides only an even number of times.",
	})
	CornerRule = proposal.Declare(proposal.Rule{
		Family: "products", Name: "corner",
		Meaning: "A product of distances from bounds cannot be negative, which ties a long product to its parts.",
	})
	QuotientRule = proposal.Declare(proposal.Rule{
		Family: "products", Name: "common-factor",
		Meaning: "A row still holds when it is divided by a factor that cannot be zero.",
	})
)

// minViolation is the least violation, as a share of the range that a product spans, that counts.
const minViolation = 1e-6

// Cut is a proved product.
type Cut struct {
	proposal.Rule
	Fact proof.Fact
	// Row and Factor are set for a BoundRule: the row, and the atom whose bound it was multiplied by.
	Row    proof.Fact
	Factor symbolic.Atom
}

// Separator finds violated products of a growing set of rows.
type Separator struct {
	*view.View
	rows    []row
	byMono  map[symbolic.Mono][]entry
	factors *derive.Factors
	widths  map[symbolic.Mono]float64
	made    map[string]bool
	// nonlinear holds the atoms that were in nonlinear terms before any product was added.
	nonlinear map[symbolic.Atom]bool
	reducer
	// nextRoot counts the searches for cycles, so that each round goes on where the last has stopped.
	nextRoot int

	level  Level
	point  derive.Point
	pairs  pairErrors // beyond the level OwnTerms
	errors map[symbolic.Atom][]termError
	atoms  []symbolic.Atom // the keys of errors, in a fixed order
}

type row struct {
	fact proof.Fact
	proof.Claim
	linear, polynomial bool
	value, scale       float64 // at the point, and over the box
}

type entry struct {
	row  int32
	coef float64
}

// termError is the LP's value of atom*cofactor, minus the product of their values.
type termError struct {
	cofactor symbolic.Mono
	size     float64
}

// candidate is a violated product that has not been multiplied out yet.
type candidate struct {
	Cut
	score    float64
	equality bool
	terms    []proof.Term
}

// maxRowTerms limits the rows that are multiplied: each of their terms may become a new column.
const maxRowTerms = 100

// NewSeparator returns a separator for the facts.
func NewSeparator(x *view.View, facts []proof.Fact) *Separator {
	s := &Separator{View: x, byMono: map[symbolic.Mono][]entry{}, made: map[string]bool{}, reducer: newReducer(x)}
	s.RenewBounds()
	for _, f := range facts {
		claim := x.Ledger.Claim(f)
		_, rest := claim.Poly.Split()
		x.AddTerms(rest)
		s.made[claim.Key()] = true
		if len(rest) > maxRowTerms || len(rest) == 1 && x.Ring.IsLinear(rest) {
			continue
		}
		for _, t := range rest {
			s.byMono[t.Mono] = append(s.byMono[t.Mono], entry{int32(len(s.rows)), t.Coef.Float()})
		}
		s.rows = append(s.rows, row{fact: f, Claim: claim, linear: x.Ring.IsLinear(rest), polynomial: x.IsPolynomial(rest)})
	}
	s.nonlinear = map[symbolic.Atom]bool{}
	for atom := range symbolic.Atom(x.Ring.NumAtoms()) {
		if x.Uses(atom) > 0 {
			s.nonlinear[atom] = true
		}
	}
	return s
}

// RenewBounds makes later products use the ledger's present bounds.
func (s *Separator) RenewBounds() {
	s.factors, s.widths = derive.NewFactors(s.Ledger), map[symbolic.Mono]float64{}
}

// Forget lets a cut that was taken out of the LP be found again.
func (s *Separator) Forget(f proof.Fact) { delete(s.made, s.Ledger.Claim(f).Key()) }

// Level chooses the products to look for. Each level includes those before it.
type Level int

// The levels, from the sparsest products up.
const (
	// OwnTerms allows only products that bring no new term.
	OwnTerms Level = iota
	// LinearRows multiplies linear rows by the model's nonlinear variables, and takes triangles of binaries.
	LinearRows
	// Pairs multiplies linear rows by each other, and takes squares and all triangles.
	Pairs
	// Everything multiplies nonlinear rows too, and by any variable.
	Everything
)

// Limits bound one round of separation.
type Limits struct{ Cuts, NewTerms int }

// kinds are the kinds of product. Each returns those that the measured point violates, as far as the level allows.
var kinds = plugin.NewTable("product", []plugin.Plugin[func(*Separator) []candidate]{
	{
		Name: "rlt", Run: (*Separator).rowProducts,
		Doc: "Multiplies rows by variables, bounds and each other (Sherali and Adams).",
	},
	{Name: "triangles", Doc: "Finds Padberg's triangle inequalities.", Run: (*Separator).triangles},
	{Name: "cycles", Doc: "Finds Barahona and Mahjoub's cycle inequalities by shortest paths.", Run: (*Separator).cycles},
	{
		Name: "corners", Run: (*Separator).corners,
		Doc: "Multiplies the bounds of all the factors of a product of three or more.",
	},
	{
		Name: "eigenvector-squares", Run: (*Separator).squares,
		Doc: "Squares the linear forms along which the lifted products are not semidefinite.",
	},
}...)

// Separate returns the most violated products, proved.
func (s *Separator) Separate(ctx context.Context, point derive.Point, level Level, limits Limits) []Cut {
	s.measure(point)
	if s.level = level; level > OwnTerms {
		s.pairs = s.pairErrors()
	}
	var candidates []candidate
	for _, kind := range kinds.Enabled(ctx) {
		start := kind.Start()
		found := kind.Run(s)
		kind.Stop(start, len(found))
		candidates = append(candidates, found...)
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	const triesPerCut = 4
	var cuts []Cut
	for _, c := range candidates[:min(len(candidates), triesPerCut*limits.Cuts)] {
		if len(cuts) == limits.Cuts {
			break
		}
		failures := s.Failures
		if c.Fact = s.prove(c, &limits.NewTerms); c.Fact != 0 {
			cuts = append(cuts, c.Cut)
		} else if s.Failures > failures {
			plugin.From(ctx).Record("rule", c.Name).AddFailures(1)
		}
	}
	return cuts
}

func (s *Separator) prove(c candidate, newTerms *int) proof.Fact {
	product, reductions := s.reduce(s.Ledger.Value(c.terms...))
	claim := proof.Claim{Poly: product, Equality: c.equality}
	fresh := 0
	for _, t := range product {
		if !s.Has(t.Mono) {
			fresh++
		}
	}
	if _, constant := product.AsConstant(); constant || fresh > *newTerms || s.made[claim.Key()] {
		return 0
	}
	s.made[claim.Key()] = true
	fact := s.Combine(claim, slices.Concat(c.terms, reductions)...)
	if fact != 0 {
		*newTerms -= fresh
		s.AddTerms(product)
	}
	return fact
}

// value returns the LP's value of m, or the product of its factors' values if it is not lifted.
func (s *Separator) value(m symbolic.Mono) float64 {
	if m == symbolic.One {
		return 1
	}
	value, lifted := s.point(m)
	if lifted {
		return value
	}
	value = 1
	for _, f := range s.Ring.Factors(m) {
		factor, _ := s.point(s.Ring.MonoOf(f.Atom))
		value *= math.Pow(factor, float64(f.Power))
	}
	return value
}

// width returns the scale of a monomial: the width of its range, or the size of its value where that says more.
func (s *Separator) width(m symbolic.Mono) float64 {
	const widestRatio, narrowestRatio = 1e3, 1e-6
	width, found := s.widths[m]
	if !found {
		r := s.Ledger.Range(m.Term())
		width = r.Hi - r.Lo
		s.widths[m] = width
	}
	size := max(1, math.Abs(s.value(m)))
	if !(width < widestRatio*size) {
		return size
	}
	return max(width, narrowestRatio*size)
}

// measure finds the errors of the lifted products, and the values of the rows.
func (s *Separator) measure(point derive.Point) {
	s.point, s.errors, s.atoms = point, map[symbolic.Atom][]termError{}, nil
	record := func(atom symbolic.Atom, cofactor symbolic.Mono, value float64) {
		alone := s.Ring.MonoOf(atom)
		size := value - s.value(alone)*s.value(cofactor)
		if math.Abs(size) > minViolation*s.width(alone)*s.width(cofactor) {
			if s.errors[atom] == nil {
				s.atoms = append(s.atoms, atom)
			}
			s.errors[atom] = append(s.errors[atom], termError{cofactor, size})
		}
	}
	for _, m := range s.Terms {
		value, lifted := point(m)
		if !lifted {
			continue
		}
		for _, f := range s.Ring.Factors(m) {
			if cofactor, _ := s.Ring.DivMono(m, s.Ring.MonoOf(f.Atom)); cofactor != symbolic.One && !s.isReducible(f) {
				record(f.Atom, cofactor, value)
			}
		}
	}
	s.eachCollapse(func(atom symbolic.Atom, cofactor, product symbolic.Mono) {
		if value, lifted := point(product); lifted || product == symbolic.One {
			if product == symbolic.One {
				value = 1
			}
			record(atom, cofactor, value)
		}
	})
	for i := range s.rows {
		r := &s.rows[i]
		r.value, r.scale = 0, 0
		for _, t := range r.Poly {
			coef := t.Coef.Float()
			if r.value += coef * s.value(t.Mono); t.Mono != symbolic.One {
				r.scale = math.Hypot(r.scale, coef*s.width(t.Mono))
			}
		}
	}
}
