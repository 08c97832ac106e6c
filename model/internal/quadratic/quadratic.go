// Package quadratic expands rows for the formats that list the coefficients of a quadratic polynomial: LP and MPS.
package quadratic

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/symbolic"
)

// Term is a coefficient times one or two variables.
type Term struct {
	Coefficient symbolic.Rat
	Variables   []int
}

// Row is Lower <= the sum of Terms <= Upper.
type Row struct {
	Terms        []Term
	Lower, Upper model.Bound
}

// NoBound is the size of a missing side, which every reader takes for infinity.
const NoBound = "1e+30"

// ErrHugeSide completes a sentence that begins with a row's name.
var ErrHugeSide = errors.New("has a side of 1e20 or more, which solvers may take for no bound; " +
	"rescale its variables, or write .json")

// Is reports whether e is, as written, a polynomial of degree 2 at most.
func Is(e *symbolic.Expr) bool { return dialect.Degree(e) < dialect.BeyondQuadratic }

// Writer is what the writers of both formats begin with. It expands the expressions of one model, and spells its
// numbers and names.
type Writer struct {
	*naming.Speller
	Model             *model.Model
	Variables, Labels []string // the identifiers of the variables and of the rows

	ring     *symbolic.Ring
	decimals linear.Decimals
}

// NewWriter refuses a model that neither format can hold.
func NewWriter(m *model.Model, alphabet naming.Alphabet, given naming.Spelling) (*Writer, error) {
	if err := naming.CheckPortable(m, model.Conditions{Complements: m.Conditions().Complements}); err != nil {
		return nil, err
	}
	w := &Writer{ring: symbolic.NewRing(len(m.Variables)), decimals: linear.Decimals{}}
	w.Model, _ = linear.Moderated(m)
	w.Speller = naming.NewSpeller(alphabet, given.Taken...)
	w.Variables = w.SpellVariables(m, given.Variables)
	w.Labels = w.Spell(naming.OfRows(m.Constraints), given.Rows)
	return w, nil
}

// Expand returns the terms of e. An error completes a sentence that begins with e's name.
func (w *Writer) Expand(e *symbolic.Expr) (constant symbolic.Rat, terms []Term, err error) {
	if !Is(e) {
		return constant, nil, errors.New("is neither linear nor quadratic, which this format needs; write .nl, .gms or .json")
	}
	constant, rest := w.ring.Canonical(e)[0].Split()
	for _, t := range rest {
		var variables []int
		for _, factor := range w.ring.Factors(t.Mono) {
			info := w.ring.Info(factor.Atom)
			if info.Kind != symbolic.VariableAtom {
				return constant, nil, errors.New("has a product that is too large to expand; write .nl, .gms or .json")
			}
			variables = append(variables, slices.Repeat([]int{info.Var}, int(factor.Power))...)
		}
		terms = append(terms, Term{t.Coef, variables})
	}
	return constant, terms, nil
}

// Row expands a row, and multiplies it by a small whole number if that turns all its numbers into decimals.
func (w *Writer) Row(c model.Constraint) (Row, error) {
	constant, terms, err := w.Expand(c.Body)
	if err != nil {
		return Row{}, err
	}
	row := Row{terms, c.Lower, c.Upper}
	var numbers []*symbolic.Rat
	for _, side := range []*model.Bound{&row.Lower, &row.Upper} {
		if side.Finite {
			side.Value, numbers = side.Value.Sub(constant), append(numbers, &side.Value)
		}
	}
	for i := range terms {
		numbers = append(numbers, &terms[i].Coefficient)
	}
	scale := w.multiplier(numbers)
	for _, number := range numbers {
		*number = number.Mul(scale)
	}
	if linear.HasHugeSide(model.Constraint{Lower: row.Lower, Upper: row.Upper}, symbolic.Rat{}) {
		return row, ErrHugeSide
	}
	return row, nil
}

// maxNumberLength is well within the 255 characters that readers allow a token.
const maxNumberLength = 120

// exactText returns a as a decimal, or "" if it has none that fits.
func (w *Writer) exactText(a symbolic.Rat) string {
	if text := w.decimals.Text(a); text != "" {
		return text
	}
	if text, _ := a.DecimalString(); len(text) <= maxNumberLength {
		return text
	}
	return ""
}

// Holds reports whether Number spells a exactly.
func (w *Writer) Holds(a symbolic.Rat) bool { return w.exactText(a) != "" }

// Number spells a exactly if it can, and as the nearest double otherwise.
func (w *Writer) Number(a symbolic.Rat) string {
	if text := w.exactText(a); text != "" {
		return text
	}
	return w.decimals.Text(linear.Nearest(a))
}

// maxMultiplier limits how far a row is scaled, since scaling changes what a solver's tolerance means for it.
const maxMultiplier = 1000

// multiplier returns the least whole number that turns all the numbers into decimals, or 1 if that is too large.
func (w *Writer) multiplier(numbers []*symbolic.Rat) symbolic.Rat {
	product := symbolic.Int(1)
	for _, number := range numbers {
		a := number.Mul(product)
		if w.Holds(a) {
			continue
		}
		denominator := a.Big().Denom()
		tens := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(denominator.BitLen())), nil)
		excess := new(big.Rat).SetFrac(denominator, new(big.Int).GCD(nil, nil, denominator, tens))
		if product = product.Mul(symbolic.FromBig(excess)); product.Cmp(symbolic.Int(maxMultiplier)) > 0 {
			return symbolic.Int(1)
		}
	}
	return product
}

// reach is how far a variable would have to go for a huge side to count as unreachable.
const reach = 1e12

// WithoutInfiniteSides drops the sides of a row that stand for infinity in an LP or MPS file: those of 1e20 or more.
// A side stays if the row's coefficients are on its scale, as in 6e23 n <= 3e24. Gurobi and CPLEX honour that row.
func WithoutInfiniteSides(row model.Constraint) model.Constraint {
	isInfinite := func(size symbolic.Rat) bool {
		return !model.UpperBound(size).Finite && (size.Float() == 1e30 || size.Float() > reach*largestNumber(row.Body))
	}
	if row.Lower.Finite && isInfinite(row.Lower.Value.Neg()) && !row.IsEquality() {
		row.Lower = model.Bound{}
	}
	if row.Upper.Finite && isInfinite(row.Upper.Value) && !row.IsEquality() {
		row.Upper = model.Bound{}
	}
	return row
}

func largestNumber(e *symbolic.Expr) float64 {
	largest := math.Abs(e.Value.Float())
	for _, arg := range e.Args {
		largest = max(largest, largestNumber(arg))
	}
	return largest
}
