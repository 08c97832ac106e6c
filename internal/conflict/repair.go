package conflict

import (
	"cmp"
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// The most parts that are tried within the conflict, the most of those that are tried on the whole model, and the most
// repairs that are reported.
const mostTried, mostTriedOnWhole, mostRepairs = 100, 8, 5

// Repair moves one side of a row, or one bound, so that a point exists.
type Repair struct {
	Part Part
	// IsUpper says which side moves, from Value to Needed.
	IsUpper       bool
	Value, Needed float64
	// Suffices reports that the whole model then has a point. Otherwise only the conflict has.
	Suffices bool
}

// relative returns the move beside the side's size. It is +Inf for a side of zero, which is seldom data.
func (r Repair) relative() float64 { return math.Abs((r.Needed - r.Value) / r.Value) }

// repairs returns the smallest moves, those first that mend the whole model.
func (f *filter) repairs() (repairs []Repair) {
	for _, p := range f.parts[:min(len(f.parts), mostTried)] {
		if repair, found := f.move(p, f.parts); found {
			repairs = append(repairs, repair)
		}
	}
	smallest := func(a, b Repair) int { return cmp.Compare(a.relative(), b.relative()) }
	slices.SortStableFunc(repairs, smallest)
	var sufficient, partial []Repair
	for _, repair := range repairs[:min(len(repairs), mostTriedOnWhole)] {
		if onWhole, found := f.move(repair.Part, f.whole.parts); found {
			onWhole.Suffices = true
			sufficient = append(sufficient, onWhole)
		} else {
			partial = append(partial, repair)
		}
	}
	slices.SortStableFunc(sufficient, smallest)
	repairs = append(sufficient, partial...)
	return repairs[:min(len(repairs), mostRepairs)]
}

// move seeks the least change to one part that lets all the given ones hold: it minimises rise + fall subject to
// lower <= body + fall - rise <= upper.
func (f *filter) move(p Part, parts []Part) (Repair, bool) {
	if f.ctx.Err() != nil || p.Kind != Row && !p.IsBound() {
		return Repair{}, false
	}
	m, row := f.whole.withPartAsRow(p, parts)
	if row == nil || row.IsFree() {
		return Repair{}, false
	}
	n, zero := len(m.Variables), model.At(symbolic.Rat{})
	rise, fall := symbolic.Var(n), symbolic.Var(n+1)
	m.Variables = append(m.Variables,
		model.Variable{Name: " rise", Lower: zero}, model.Variable{Name: " fall", Lower: zero})
	m.Objective = &model.Objective{Expr: symbolic.Sum(rise, fall)}
	body := row.Body
	row.Body = symbolic.Sum(body, fall, symbolic.Neg(rise))
	point := f.solve(f.ctx, m, false).Point
	if point == nil {
		return Repair{}, false
	}
	switch value := symbolic.Evaluate(body, point); {
	case value > row.Upper.Above():
		return Repair{Part: p, IsUpper: true, Value: row.Upper.Value.Float(), Needed: value}, true
	case value < row.Lower.Below():
		return Repair{Part: p, Value: row.Lower.Value.Float(), Needed: value}, true
	}
	return Repair{}, false
}

// withPartAsRow returns the model of the parts, and the row in it that states p. That is nil for the bound of a
// variable that the other parts lack.
func (w *whole) withPartAsRow(p Part, parts []Part) (*model.Model, *model.Constraint) {
	if p.Kind == Row {
		m := w.restricted(append([]Part{p}, without(parts, p)...))
		return m, &m.Constraints[0]
	}
	m, place := w.restrictedWithPlaces(without(parts, p))
	j, v := place[p.Index], w.Variables[p.Index]
	if j >= len(m.Variables) || m.Variables[j].Name != v.Name {
		return m, nil
	}
	row := model.Constraint{Name: " bound", Body: symbolic.Var(j), Lower: v.Lower}
	if p.Kind == Upper {
		row.Lower, row.Upper = model.Bound{}, v.Upper
	}
	m.Constraints = append(m.Constraints, row)
	return m, &m.Constraints[len(m.Constraints)-1]
}
