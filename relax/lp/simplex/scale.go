package simplex

import (
	"math"

	"github.com/grcfind/grcfind/internal/buffer"
)

const (
	scalingPasses = 4
	// largestColumnExponent limits a column's scale, as a power of two.
	largestColumnExponent = 24
	// largestWidthExponent limits the part that a column's range plays in it.
	largestWidthExponent = 14
	// largestCostExponent limits the largest scaled cost, so that rounding in the duals stays below their tolerance.
	largestCostExponent = 10
)

// exponent returns the floor of log2|x|.
func exponent(x float64) int { return int(math.Float64bits(x)>>52&0x7ff) - 1023 }

// powerOfTwo returns 2^n, with n held well inside the range of a float64.
func powerOfTwo(n int) float64 {
	const limit = 900
	return math.Float64frombits(uint64(max(-limit, min(n, limit))+1023) << 52)
}

// equilibrate multiplies a row by the power of two that brings its largest entry into [1, 2), and returns that power.
func equilibrate(row []entry) float64 {
	largest := largestMagnitude(row)
	if largest == 0 {
		return 1
	}
	scale := powerOfTwo(-exponent(largest))
	for i := range row {
		row[i].Value *= scale
	}
	return scale
}

func largestMagnitude(vector []entry) float64 {
	largest := 0.0
	for _, a := range vector {
		if size := math.Abs(a.Value); size > largest {
			largest = size
		}
	}
	return largest
}

// scaleColumns chooses new column scales and equilibrates the rows again. Powers of two keep the data exact.
// A scale lies halfway between none and the one that the entries or the range suggest: cuts carry tiny entries that
// mean nothing, and going the whole way costs pivots.
func (e *engine) scaleColumns() {
	change := e.columnExponents()
	for j := range change {
		g := &e.given[j]
		fit := float64(exponent(g.scale)) + change[j]
		wanted := fit / 2
		if width := g.upper - g.lower; finite(width) && width > 0 {
			wanted = fit/4 - float64(max(-largestWidthExponent, min(exponent(width), largestWidthExponent)))/2
		}
		scale := powerOfTwo(max(-largestColumnExponent, min(int(math.Round(wanted)), largestColumnExponent)))
		change[j], g.scale = g.scale/scale, scale
	}
	for k := e.columns; k < len(e.variables); k++ {
		row := e.normal(&e.variables[k])
		for i := range row {
			row[i].Value *= change[row[i].Index]
		}
		e.given[k].scale *= equilibrate(row)
	}
	e.restoreBounds()
	e.restoreTolerances()
	e.scaledAt = e.nonzeros
	e.factored, e.costScaled, e.byColumn.valid = false, false, false
	e.resetWeights()
}

// columnExponents returns the exponent to take out of each column, from a few sweeps towards the least-squares fit
// of log|a_ij| by r_i + c_j (Curtis and Reid). Unlike the extremes of a row, its mean shrugs off one tiny entry.
func (e *engine) columnExponents() []float64 {
	e.residual = buffer.Zeroed(e.residual, e.columns)
	exponents := e.residual
	sums, counts := make([]float64, e.columns), make([]float64, e.columns)
	for range scalingPasses {
		for k := e.columns; k < len(e.variables); k++ {
			row := e.normal(&e.variables[k])
			if len(row) < 2 {
				continue
			}
			mean := 0.0
			for _, a := range row {
				mean += float64(exponent(a.Value)) - exponents[a.Index]
			}
			mean /= float64(len(row))
			for _, a := range row {
				sums[a.Index] += float64(exponent(a.Value)) - mean
				counts[a.Index]++
			}
		}
		for j, count := range counts {
			if count > 0 {
				exponents[j] = sums[j] / count
			}
		}
		clear(sums)
		clear(counts)
	}
	return exponents
}

// scaleCost brings the geometric mean of the costs near 1, and reports whether all are finite.
func (e *engine) scaleCost() bool {
	e.scaledCost = buffer.Zeroed(e.scaledCost, e.columns)
	sum, count, largest := 0, 0, math.MinInt
	for j, cost := range e.cost {
		if cost == 0 {
			continue
		}
		if cost /= e.given[j].scale; !finite(cost) {
			return false
		}
		e.scaledCost[j] = cost
		sum, count, largest = sum+exponent(cost), count+1, max(largest, exponent(cost))
	}
	e.costScale = 1
	if count > 0 {
		e.costScale = powerOfTwo(-max(sum/count, largest-largestCostExponent))
	}
	for j := range e.scaledCost {
		e.scaledCost[j] *= e.costScale
	}
	e.workCost = append(e.workCost[:0], e.scaledCost...)
	e.costScaled, e.costShifted, e.dualsKnown = true, false, false
	return true
}
