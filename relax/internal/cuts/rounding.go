package cuts

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// leastFraction keeps the rounded side away from a whole number, where the cut would be steep, and would rest on
	// digits of the data that no solver respects.
	leastFraction = 0.02
	// mostDivisors bounds the coefficients that are tried as the unit of rounding.
	mostDivisors = 6
)

// sparseSum adds up multiples of columns.
type sparseSum struct {
	coef    []span
	listed  []bool
	columns []lifted.Column
}

func (v *sparseSum) reset(size int) {
	for _, c := range v.columns {
		v.coef[c], v.listed[c] = span{}, false
	}
	if v.columns = v.columns[:0]; len(v.coef) < size {
		v.coef, v.listed = make([]span, size), make([]bool, size)
	}
}

func (v *sparseSum) add(c lifted.Column, coef span) {
	if !v.listed[c] {
		v.listed[c], v.columns = true, append(v.columns, c)
	}
	v.coef[c] = v.coef[c].Add(coef)
}

func (v *sparseSum) addRow(row *lifted.Linear, times float64) {
	for i, c := range row.Index {
		v.add(c, row.Coef[i].Scale(times))
	}
}

// distance is a nonnegative quantity, sign*(subject - bound): how far a column or a row is from one of its bounds.
// With an implication, the bound moves with a binary.
type distance struct {
	column      lifted.Column // or None
	row         int
	sign, bound float64
	binary      lifted.Column // or None
	slope       float64

	coef    span    // in the aggregated equation
	value   float64 // at the LP point
	integer bool
}

// rounder derives mixed-integer rounding cuts from sums of the LP's rows (Marchand and Wolsey, 2001). Every step rounds
// outward, so the cut is valid for any multipliers.
type rounder struct {
	*Drafter
	rounds int
	// The equation is sum = the sum of multipliers times the activities of rows.
	sum         sparseSum
	rows        []int
	multipliers []float64
	activities  []float64 // of every row, at the LP point

	distances     []distance
	constant      span
	integers, cut sparseSum
}

// begin prepares for a round.
func (r *rounder) begin() {
	r.rounds++
	r.activities = r.activities[:0]
	for i := range r.lp.Rows {
		row, sum := &r.lp.Rows[i], 0.0
		for k, c := range row.Index {
			sum += row.Coef[k].Lo * r.lp.X[c]
		}
		r.activities = append(r.activities, sum)
	}
}

func (r *rounder) reset() {
	r.sum.reset(len(r.domain.Box))
	r.rows, r.multipliers = r.rows[:0], r.multipliers[:0]
}

func (r *rounder) addRow(i int, multiplier float64) {
	r.domain.Work.Add(len(r.lp.Rows[i].Index), work.Entry)
	r.sum.addRow(&r.lp.Rows[i].Linear, multiplier)
	r.rows, r.multipliers = append(r.rows, i), append(r.multipliers, multiplier)
}

func nearerEnd(x span, value float64) distance {
	if value-x.Lo <= x.Hi-value {
		return distance{sign: 1, bound: x.Lo, value: value - x.Lo, binary: lifted.None}
	}
	return distance{sign: -1, bound: x.Hi, value: x.Hi - value, binary: lifted.None}
}

// nearestBound prefers a bound that moves with a binary, which turns the rounding of a flow balance into a flow cover.
func (r *rounder) nearestBound(c lifted.Column) distance {
	d := nearerEnd(r.domain.Box[c], r.lp.X[c])
	d.column, d.integer = c, r.domain.Graph.Columns[c].Integer
	for _, sign := range [...]float64{1, -1} {
		if d.integer {
			break
		}
		im, room := r.nearestImplication(c, sign < 0)
		if im != nil && room <= d.value+LeastViolation && r.domain.IsOpenBinary(im.Binary) {
			d.sign, d.value, d.binary = sign, max(room, 0), im.Binary
			d.bound, d.slope = im.Line(sign < 0)
		}
	}
	return d
}

// measureFromBounds writes the equation as sum coef*distance + constant = 0. It fails if something has no bound.
func (r *rounder) measureFromBounds() bool {
	r.distances, r.constant = r.distances[:0], span{}
	r.integers.reset(len(r.domain.Box))
	r.domain.Work.Add(len(r.sum.columns)+len(r.rows), 2*work.Term)
	enter := func(d distance, coef, within span) {
		if within.IsBounded() && within.Width() <= 1e-12*within.Mag() {
			r.constant = r.constant.Add(coef.Mul(within))
			return
		}
		d.coef, r.constant = coef.Scale(d.sign), r.constant.Add(coef.Scale(d.bound))
		r.distances = append(r.distances, d)
	}
	for _, c := range r.sum.columns {
		switch coef := r.sum.coef[c]; {
		case coef == span{}:
		case r.domain.Graph.Columns[c].Integer:
			r.integers.add(c, coef)
		default:
			d, count := r.nearestBound(c), len(r.distances)
			if enter(d, coef, r.domain.Box[c]); d.binary != lifted.None && len(r.distances) > count {
				r.integers.add(d.binary, coef.Scale(d.slope))
			}
		}
	}
	for _, c := range r.integers.columns {
		enter(r.nearestBound(c), r.integers.coef[c], r.domain.Box[c])
	}
	for k, i := range r.rows {
		row := &r.lp.Rows[i]
		d := nearerEnd(row.Bounds, r.activities[i])
		d.column, d.row, d.integer = lifted.None, i, d.bound == math.Floor(d.bound) && r.isWhole(&row.Linear)
		enter(d, interval.Point(-r.multipliers[k]), row.Bounds)
	}
	isEndless := func(d distance) bool { return !interval.IsFinite(d.bound) }
	return r.constant.IsBounded() && !slices.ContainsFunc(r.distances, isEndless)
}

func (r *rounder) isWhole(row *lifted.Linear) bool {
	for k, c := range row.Index {
		if coef := row.Coef[k]; !r.domain.Graph.Columns[c].Integer || coef.Lo != coef.Hi || coef.Lo != math.Floor(coef.Lo) {
			return false
		}
	}
	return true
}

// rounded returns a coefficient of the cut. With f the fraction of b, the row sum a*distance >= b implies
//
//	sum over integers (floor(a) + min(fraction(a)/f, 1))*distance + sum over others max(a, 0)/f*distance >= ceil(b).
func rounded(a, f float64, integer bool) float64 {
	if !integer {
		return interval.DivUp(max(a, 0), f)
	}
	whole := math.Floor(a)
	return interval.AddUp(whole, min(interval.DivUp(interval.AddUp(a, -whole), f), 1))
}

// side returns the side of the equation times scale, read as sum a*distance >= b, and the fraction of b.
func (r *rounder) side(scale float64) (b, f float64, ok bool) {
	b = r.constant.Scale(-scale).Lo
	f = b - math.Floor(b)
	isExact := math.Abs(b) < 1e8 && interval.AddUp(b, -math.Floor(b)) == f
	return b, f, f >= leastFraction && f <= 1-leastFraction/4 && isExact
}

// depth estimates the efficacy of the cut for one scale.
func (r *rounder) depth(scale float64) float64 {
	b, f, ok := r.side(scale)
	if !ok {
		return 0
	}
	r.domain.Work.Add(len(r.distances), 6)
	violation, norm := math.Ceil(b), 0.0
	for i := range r.distances {
		d := &r.distances[i]
		a := d.coef.Lo * scale
		if d.integer {
			a = math.Floor(a) + min((a-math.Floor(a))/f, 1)
		} else {
			a = max(a, 0) / f
		}
		violation, norm = violation-a*d.value, norm+a*a
	}
	return violation / math.Sqrt(norm+LeastViolation)
}

// proposeRounding looks for the best scale of the equation, and proposes its cut.
func (r *rounder) proposeRounding() bool {
	if !r.measureFromBounds() {
		return false
	}
	best, deepest := 0.0, 1e-6
	try := func(scale float64) {
		if depth := r.depth(scale); depth > deepest {
			best, deepest = scale, depth
		}
	}
	var divisors []float64
	for i := range r.distances {
		d := &r.distances[i]
		size := d.coef.Mag()
		isDivisor := d.integer && d.value > domain.Feasibility && size > 1e-6
		if isDivisor && len(divisors) < mostDivisors && !slices.Contains(divisors, size) {
			divisors = append(divisors, size)
			try(1 / size)
			try(-1 / size)
		}
	}
	if best == 0 {
		return false
	}
	for scale := 2 * best; math.Abs(scale) <= 8*math.Abs(best) && math.Abs(scale) < 16/slices.Min(divisors); scale *= 2 {
		try(scale)
	}
	return r.proposeAt(best)
}

func (r *rounder) proposeAt(scale float64) bool {
	b, f, _ := r.side(scale)
	r.cut.reset(len(r.domain.Box))
	bound := interval.Point(math.Ceil(b))
	for i := range r.distances {
		d := &r.distances[i]
		coef := d.sign * rounded(d.coef.Scale(scale).Hi, f, d.integer)
		if coef == 0 {
			continue
		}
		if bound = bound.Add(interval.Point(coef).Scale(d.bound)); d.column == lifted.None {
			r.cut.addRow(&r.lp.Rows[d.row].Linear, coef)
			continue
		}
		if r.cut.add(d.column, interval.Point(coef)); d.binary != lifted.None {
			r.cut.add(d.binary, interval.Point(-coef).Scale(d.slope))
		}
	}
	r.domain.Work.Add(len(r.cut.columns), 2*work.Term)
	r.draft.Reset(interval.AtLeast(bound.Lo))
	for _, c := range r.cut.columns {
		r.draft.Push(c, r.cut.coef[c])
	}
	r.dropSmallEntries()
	return len(r.draft.Index) <= 30+len(r.lp.Placed)/10 && r.propose()
}
