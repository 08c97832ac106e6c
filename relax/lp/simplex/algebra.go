package simplex

import (
	"math"
	"math/bits"
	"slices"

	"github.com/grcfind/grcfind/internal/buffer"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/internal/lu"
)

// transpose holds the normals by columns. It is built when a product first needs it.
type transpose struct {
	valid   bool
	start   []int32
	entries []entry
	sums    []float64 // by variable; zero between uses
	marks   []uint64
}

func (e *engine) buildTranspose() {
	t := &e.byColumn
	start := buffer.Zeroed(t.start, e.columns+2)
	for k := range e.variables {
		for _, a := range e.normal(&e.variables[k]) {
			start[a.Index+2]++
		}
	}
	for j := 2; j < len(start); j++ {
		start[j] += start[j-1]
	}
	entries := slices.Grow(t.entries[:0], e.nonzeros)[:e.nonzeros]
	for k := range e.variables {
		for _, a := range e.normal(&e.variables[k]) {
			entries[start[a.Index+1]] = entry{Index: int32(k), Value: a.Value}
			start[a.Index+1]++
		}
	}
	count := len(e.variables)
	*t = transpose{true, start, entries, buffer.Zeroed(t.sums, count), buffer.Zeroed(t.marks, count/64+1)}
}

func dot(sparse []entry, dense []float64) float64 {
	sum := 0.0
	for _, a := range sparse {
		sum += a.Value * dense[a.Index]
	}
	return sum
}

func spread(sparse []entry, dense []float64) {
	for _, a := range sparse {
		dense[a.Index] = a.Value
	}
}

func unspread(sparse []entry, dense []float64) {
	for _, a := range sparse {
		dense[a.Index] = 0
	}
}

// basicChanges sets e.column to the change of each basic variable when x changes by direction.
func (e *engine) basicChanges(direction []entry) {
	out, variables := e.column[:0], e.variables
	if 2*len(direction) > e.columns {
		spread(direction, e.dense)
		for k := range variables {
			if v := &variables[k]; v.state == lp.Basic {
				if sum := dot(e.normal(v), e.dense); math.Abs(sum) > lu.Negligible {
					out = append(out, entry{Index: int32(k), Value: sum})
				}
			}
		}
		clear(e.dense[:e.columns])
		e.column = out
		e.work += e.nonzeros
		return
	}
	t := &e.byColumn
	if !t.valid {
		e.buildTranspose()
	}
	sums, marks := t.sums, t.marks
	for _, d := range direction {
		column := t.entries[t.start[d.Index]:t.start[d.Index+1]]
		for _, a := range column {
			sums[a.Index] += d.Value * a.Value
			marks[a.Index>>6] |= 1 << (a.Index & 63)
		}
		e.work += len(column)
	}
	for w, word := range marks {
		for marks[w] = 0; word != 0; word &= word - 1 {
			k := w<<6 | bits.TrailingZeros64(word)
			if sum := sums[k]; math.Abs(sum) > lu.Negligible && variables[k].state == lp.Basic {
				out = append(out, entry{Index: int32(k), Value: sum})
			}
			sums[k] = 0
		}
	}
	e.column = out
}

// normalise scales a right-hand side so that a solve drops nothing of weight, and returns the factor that undoes it.
func normalise(rhs []entry) float64 {
	const headroom = 0x1p40
	scale := equilibrate(rhs) * headroom
	for i := range rhs {
		rhs[i].Value *= headroom
	}
	return 1 / scale
}

// computeValues finds the basic values from the nonbasic ones, with one step of iterative refinement.
func (e *engine) computeValues() {
	const closeEnough = 1e-12
	x := e.dense[:e.columns]
	for pass := range 2 {
		rhs, worst := e.rhs[:0], 0.0
		for slot, k := range e.nonbasic {
			if k < 0 {
				continue
			}
			v := &e.variables[k]
			miss := v.value
			if pass > 0 {
				miss -= dot(e.normal(v), x)
			}
			if miss != 0 {
				rhs = append(rhs, entry{Index: int32(slot), Value: miss})
				if math.Abs(miss) > worst {
					worst = math.Abs(miss)
				}
			}
		}
		if e.rhs = rhs; pass > 0 && worst < closeEnough {
			break
		}
		unit := normalise(rhs)
		e.solved = e.factor.SolveTransposed(rhs, e.solved)
		for _, a := range e.solved {
			x[a.Index] += unit * a.Value
		}
	}
	for k := range e.variables {
		if v := &e.variables[k]; v.state == lp.Basic {
			v.value = dot(e.normal(v), x)
		}
	}
	e.magnitude, e.valuesKnown = 0, true
	for j, value := range x {
		e.magnitude += math.Abs(value)
		x[j] = 0
	}
	e.work += e.nonzeros
}

// express sets e.bySlot to the multipliers of the nonbasic normals that add up to target. It refines them once,
// against a residual in twice the working precision, so that they are mostly right to the last bit.
func (e *engine) express(target []float64) {
	e.bySlot = buffer.Zeroed(e.bySlot, len(e.nonbasic))
	e.addSolution(target)
	e.residual = append(e.residual[:0], target...)
	e.carry = buffer.Zeroed(e.carry, e.columns)
	residual, carry := e.residual, e.carry
	for _, s := range e.solved {
		y := -e.bySlot[s.Index]
		for _, a := range e.normal(&e.variables[e.nonbasic[s.Index]]) {
			old, product := residual[a.Index], float64(y*a.Value)
			sum := old + product
			part := sum - old
			carry[a.Index] += (old - (sum - part)) + (product - part) + math.FMA(y, a.Value, -product)
			residual[a.Index] = sum
		}
	}
	for j := range residual {
		residual[j] += carry[j]
	}
	e.addSolution(residual)
}

// addSolution adds M⁻¹b to e.bySlot.
func (e *engine) addSolution(b []float64) {
	rhs := e.rhs[:0]
	for j, value := range b {
		if value != 0 {
			rhs = append(rhs, entry{Index: int32(j), Value: value})
		}
	}
	unit := equilibrate(rhs)
	e.rhs, e.solved = rhs, e.factor.Solve(rhs, e.solved)
	for _, a := range e.solved {
		e.bySlot[a.Index] += a.Value / unit
	}
}

// computeDuals finds the duals of the working cost.
func (e *engine) computeDuals() {
	e.express(e.workCost)
	for slot, k := range e.nonbasic {
		if k >= 0 {
			e.variables[k].dual = e.bySlot[slot]
		}
	}
	e.dualsKnown = true
	e.work += e.columns
}

// rebuild refactorises and recomputes the values and duals. It returns false if the context ended.
func (e *engine) rebuild() bool {
	if !e.refactor() {
		return false
	}
	e.computeDuals()
	e.computeValues()
	return true
}

// moveDuals follows a pivot in which variable k turns nonbasic with the dual step.
func (e *engine) moveDuals(k int32, step float64) {
	if step != 0 {
		for _, a := range e.row {
			e.variables[e.nonbasic[a.Index]].dual -= step * a.Value
		}
	}
	e.variables[k].dual = step
}

// pivotError returns the relative difference between a pivot found by row and by column.
func pivotError(byRow, byColumn float64) float64 {
	return math.Abs(byRow-byColumn) / math.Abs(byRow)
}
