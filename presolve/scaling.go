package presolve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/grcfind/grcfind/symbolic"
)

const (
	// worthwhileScaling is the number of decades by which scaling must narrow the spread of a row's coefficients, on
	// average. Most models are left in their own units.
	worthwhileScaling = 1.0
	// scalingSweeps is how often the variables without a range learn their size from their rows.
	scalingSweeps = 4
	// largestExponent keeps a scale a moderate number.
	largestExponent = 30
)

// scaler holds the decimal logarithm of each continuous variable's size, where that is known.
type scaler struct {
	*problem
	exponents map[symbolic.Atom]float64
}

// scaleVariables gives each continuous variable the power of ten that brings its range near 1, if that evens out the
// coefficients. One without a range gets the size at which its terms match the others in their rows.
func scaleVariables(s *problem) (changed []transaction) {
	variables, c := s.continuousVariables(), scaler{s, map[symbolic.Atom]float64{}}
	var unbounded []symbolic.Atom
	for _, v := range variables {
		b := s.bounds(v)
		if size := max(-b[lower].Below(), b[upper].Above()); size > 0 && !math.IsInf(size, 0) {
			c.exponents[v] = math.Floor(math.Log10(size) + 0.3)
		} else {
			unbounded = append(unbounded, v)
		}
	}
	for sweep := 0; sweep < scalingSweeps && len(unbounded) > 0; sweep++ {
		c.learnFromRows()
		unbounded = slices.DeleteFunc(unbounded, func(v symbolic.Atom) bool { _, known := c.exponents[v]; return known })
	}
	if (scaler{problem: s}).spread()-c.spread() < worthwhileScaling {
		return nil
	}
	for _, v := range variables {
		exponent := c.exponents[v]
		if exponent != 0 && math.Abs(exponent) <= largestExponent {
			changed = append(changed, s.changeVariable(v, symbolic.Int(10).PowInt(-int(exponent)), symbolic.Rat{}))
		}
	}
	return changed
}

// sizeOf returns the logarithm of a polynomial term's size, as far as it is known, and the factors of unknown size.
// It fails for a constant, and for a term with a function, whose coefficient says nothing about units.
func (c scaler) sizeOf(t symbolic.Term) (size float64, unknown []symbolic.Factor, ok bool) {
	if slices.ContainsFunc(c.Ring.Factors(t.Mono), func(f symbolic.Factor) bool { return c.Ring.IsFunction(f.Atom) }) {
		return 0, nil, false
	}
	size = math.Log10(math.Abs(t.Coef.Float()))
	for _, f := range c.Ring.Factors(t.Mono) {
		exponent, known := c.exponents[f.Atom]
		if size += exponent * float64(f.Power); !known && c.exponents != nil && !c.IsInteger(f.Atom) {
			unknown = append(unknown, f)
		}
	}
	return size, unknown, t.Mono != symbolic.One && !math.IsInf(size, 0)
}

// learnFromRows gives each variable of unknown size the mean of those that its rows suggest.
func (c scaler) learnFromRows() {
	suggested := map[symbolic.Atom][]float64{}
	isUnknown := func(v symbolic.Atom) bool { _, known := c.exponents[v]; return !known }
	for _, r := range c.rows {
		if !slices.ContainsFunc(r.variables, isUnknown) {
			continue
		}
		largest := math.Inf(-1)
		for _, t := range r.Body {
			if size, unknown, ok := c.sizeOf(t); ok && len(unknown) == 0 && !r.dropped {
				largest = max(largest, size)
			}
		}
		if side := max(r.Lower.Value.Abs().Float(), r.Upper.Value.Abs().Float()); math.IsInf(largest, -1) && !r.dropped {
			largest = math.Log10(side)
		}
		for _, t := range r.Body {
			if size, unknown, ok := c.sizeOf(t); ok && len(unknown) == 1 && !math.IsInf(largest, 0) {
				suggested[unknown[0].Atom] = append(suggested[unknown[0].Atom], (largest-size)/float64(unknown[0].Power))
			}
		}
	}
	for v, sizes := range suggested {
		c.exponents[v] = math.Round(stat.Mean(sizes, nil))
	}
}

// spread returns the mean number of decades between the largest and the smallest term of a row, big-M terms aside.
func (c scaler) spread() float64 {
	total, rows := 0.0, 0.0
	for _, r := range c.rows {
		least, largest, terms := math.Inf(1), math.Inf(-1), 0
		for _, t := range r.Body {
			if size, _, ok := c.sizeOf(t); ok && !r.dropped && (!c.Ring.IsVariable(t.Mono) || c.isContinuous(c.atomOf(t))) {
				least, largest, terms = min(least, size), max(largest, size), terms+1
			}
		}
		if terms > 1 {
			total, rows = total+largest-least, rows+1
		}
	}
	return total / max(rows, 1)
}
