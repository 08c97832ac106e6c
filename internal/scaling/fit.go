package scaling

import (
	"math"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// standIn is the decimal logarithm from which a bound or a big-M may only stand for "no limit".
	standIn = 5.5
	// doubtful is the weight of such a number, and of a lone lower bound, which may only stand for "positive".
	doubtful = 1e-3
	// prior is the weight of the guess that a size is 1. It decides only where nothing else does.
	prior = 1e-7
	// longestForm bounds the unknowns in the size of one product.
	longestForm = 32
)

// fitter estimates the decimal logarithm of each variable's size, by extending the scaling of Curtis and Reid (1972) to
// expressions. The logarithm of a product or a power is linear in those of its variables. Each sum has an unknown size
// of its own, which each of its terms should have too. So should a variable that of its bounds, and the argument of a
// function such as exp or sin the size 1. A change of units shifts the solution of these equations by as much.
type fitter struct {
	model *model.Model
	leastSquares
	known map[*symbolic.Expr]form
	// growths holds the unknown of each exponential, and corners the least and the greatest point of the box.
	growths map[*symbolic.Expr]form
	corners [2][]float64
}

// sizes holds decimal logarithms.
type sizes struct {
	variables []float64
	// growths holds those of the exponentials, whose size does not follow from that of their arguments.
	growths map[*symbolic.Expr]float64
}

// form is a logarithmic size: a constant plus multiples of unknowns. The constant is -Inf for zero.
type form struct {
	constant float64
	parts    []part
}

type part struct {
	unknown int
	weight  float64
}

// plus returns f + multiple*g.
func (f form) plus(multiple float64, g form) form {
	sum := form{f.constant + multiple*g.constant, append([]part(nil), f.parts...)}
	for _, p := range g.parts {
		sum.parts = append(sum.parts, part{p.unknown, multiple * p.weight})
	}
	return sum
}

func unknownForm(unknown int) form { return form{parts: []part{{unknown, 1}}} }

func logSize(value symbolic.Rat) float64 { return math.Log10(math.Abs(value.Float())) }

// Sizes returns the decimal logarithm of each variable's size.
func Sizes(m *model.Model) []float64 { return fit(m).variables }

func fit(m *model.Model) sizes {
	f := fitter{model: m, known: map[*symbolic.Expr]form{}, growths: map[*symbolic.Expr]form{}}
	f.values = make([]float64, len(m.Variables))
	for j, v := range m.Variables {
		lower, upper := v.Range()
		f.corners = [2][]float64{append(f.corners[0], lower.Below()), append(f.corners[1], upper.Above())}
		f.addBounds(j, v)
	}
	for _, c := range m.Constraints {
		size := f.newSize()
		f.addTerms(size, c.Body, !c.IsEquality())
		f.addTerm(size, form{constant: max(logSize(c.Lower.Value), logSize(c.Upper.Value))}, !c.IsEquality())
	}
	f.sizeOf(m.Minimand())
	values := f.solve()
	s := sizes{variables: values[:len(m.Variables)], growths: map[*symbolic.Expr]float64{}}
	for j, v := range m.Variables {
		least, greatest := sizeRange(v)
		if s.variables[j] = min(max(values[j], least), greatest); math.IsInf(s.variables[j], 0) {
			s.variables[j] = 0
		}
	}
	for e, size := range f.growths {
		s.growths[e] = size.linearPart(values)
	}
	return s
}

// sizeRange returns the logarithms of the least and the greatest size within a variable's bounds.
func sizeRange(v model.Variable) (least, greatest float64) {
	lower, upper := v.Range()
	low, high := lower.Below(), upper.Above()
	return math.Log10(max(0, low, -high)), math.Log10(max(-low, high))
}

func (f *fitter) addBounds(j int, v model.Variable) {
	least, greatest := sizeRange(v)
	f.add(unknownForm(j), prior)
	if !math.IsInf(greatest, 0) {
		f.values[j] = greatest // the first guess
	}
	switch {
	case greatest <= standIn || greatest-least <= 3:
		f.add(unknownForm(j).plus(-1, form{constant: greatest}), 1)
	case greatest < math.Inf(1):
		f.add(unknownForm(j).plus(-1, form{constant: greatest}), doubtful)
	case least > math.Inf(-1):
		f.add(form{constant: least}.plus(-1, unknownForm(j)), doubtful)
	}
}

func (f *fitter) newSize() form {
	f.values = append(f.values, 0)
	return unknownForm(len(f.values) - 1)
}

// addTerms asks that each term of e have the given size.
func (f *fitter) addTerms(size form, e *symbolic.Expr, mayBeLoose bool) {
	for _, arg := range summands(e) {
		f.addTerm(size, f.sizeOf(arg), mayBeLoose)
	}
}

// addTerm asks the same of one term. A large one without unknowns counts for little, if it may be a loose limit.
func (f *fitter) addTerm(size, term form, mayBeLoose bool) {
	weight := 1.0
	if mayBeLoose && len(term.parts) == 0 && term.constant > standIn {
		weight = doubtful
	}
	f.add(term.plus(-1, size), weight)
}

// summands returns the terms of a sum, or e alone. A term that is a sum itself has a size of its own.
func summands(e *symbolic.Expr) []*symbolic.Expr {
	if isSum(e) {
		return e.Args
	}
	return []*symbolic.Expr{e}
}

func isSum(e *symbolic.Expr) bool {
	return e.Op == symbolic.OpSum || e.Op == symbolic.OpSub || e.Op == symbolic.OpNeg
}

func (f *fitter) sizeOf(e *symbolic.Expr) form {
	switch {
	case e.Op == symbolic.OpConst:
		return form{constant: logSize(e.Value)}
	case e.Op == symbolic.OpVar && f.model.Variables[e.Index].Type == model.Binary:
		return form{}
	case e.Op == symbolic.OpVar:
		return unknownForm(e.Index)
	}
	size, found := f.known[e]
	if !found {
		if size = f.sizeOfInner(e); len(size.parts) > longestForm {
			long := size
			size = f.newSize()
			f.addTerm(size, long, false)
		}
		f.known[e] = size
	}
	return size
}

func (f *fitter) sizeOfInner(e *symbolic.Expr) form {
	var size form
	switch exponent, isPower := exponentOf(e); {
	case isSum(e) || isHomogeneous(e):
		return f.sizeOfSum(e.Args)
	case isPower:
		return size.plus(exponent.Float(), f.sizeOf(e.Args[0]))
	case e.Op == symbolic.OpDiv:
		return f.sizeOf(e.Args[0]).plus(-1, f.sizeOf(e.Args[1]))
	case e.Op == symbolic.OpProduct:
		for _, arg := range e.Args {
			size = size.plus(1, f.sizeOf(arg))
		}
	default:
		for _, arg := range e.Args {
			if inner := f.sizeOf(arg); !isLogarithm(e) {
				f.add(inner, 1)
			}
		}
		if e.Op == symbolic.OpPow || e.Name == "exp" {
			return f.sizeOfGrowth(e)
		}
	}
	return size
}

// sizeOfGrowth gives an exponential an unknown size. Its values at two corners of the box suggest one, if they are
// alike, as those of Arrhenius's exp(-8750/T) are.
func (f *fitter) sizeOfGrowth(e *symbolic.Expr) form {
	const alike = 6 // decades
	size := f.newSize()
	f.growths[e] = size
	low := math.Log10(math.Abs(symbolic.Evaluate(e, f.corners[0])))
	high := math.Log10(math.Abs(symbolic.Evaluate(e, f.corners[1])))
	if math.Abs(high-low) <= alike {
		f.addTerm(size, form{constant: max(low, high)}, false)
	} else {
		f.add(size, doubtful)
	}
	return size
}

// sizeOfSum gives a sum an unknown size, unless it has only one term or no unknowns.
func (f *fitter) sizeOfSum(args []*symbolic.Expr) form {
	if len(args) == 1 {
		return f.sizeOf(args[0])
	}
	terms, fixed := make([]form, len(args)), form{constant: math.Inf(-1)}
	varies := false
	for i, arg := range args {
		terms[i] = f.sizeOf(arg)
		fixed.constant, varies = max(fixed.constant, terms[i].constant), varies || len(terms[i].parts) > 0
	}
	if !varies {
		return fixed
	}
	size := f.newSize()
	for _, term := range terms {
		f.addTerm(size, term, true)
	}
	return size
}

// exponentOf returns the exponent of a constant power or a root.
func exponentOf(e *symbolic.Expr) (exponent symbolic.Rat, isPower bool) {
	switch {
	case e.Op == symbolic.OpCall && e.Name == "sqrt" && len(e.Args) == 1:
		return symbolic.Fraction(1, 2), true
	case e.Op != symbolic.OpPow:
		return exponent, false
	}
	return rational(e.Args[1])
}

// rational returns the value of a number as people write exponents: 2, -2 or 1/3.
func rational(e *symbolic.Expr) (symbolic.Rat, bool) {
	switch e.Op {
	case symbolic.OpNeg:
		value, known := rational(e.Args[0])
		return value.Neg(), known
	case symbolic.OpDiv:
		numerator, known := rational(e.Args[0])
		if divisor := e.Args[1]; known && divisor.Op == symbolic.OpConst && !divisor.Value.IsZero() {
			return numerator.Quo(divisor.Value), true
		}
	}
	return e.Value, e.Op == symbolic.OpConst
}

// isHomogeneous reports whether e is a call with f(c*x) = c*f(x) for every positive c.
func isHomogeneous(e *symbolic.Expr) bool {
	isExtremum := (e.Name == "min" || e.Name == "max") && len(e.Args) > 0
	return e.Op == symbolic.OpCall && (e.Name == "abs" && len(e.Args) == 1 || isExtremum)
}

func isLogarithm(e *symbolic.Expr) bool {
	return e.Op == symbolic.OpCall && (e.Name == "log" || e.Name == "log10") && len(e.Args) == 1
}
