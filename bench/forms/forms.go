package main

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic"
)

var forms = map[string]func(*draft){
	"as-written":      func(*draft) {},
	"no-start":        (*draft).dropStart,
	"ranges":          (*draft).widenEqualities,
	"ranges-no-start": func(d *draft) { d.widenEqualities(); d.dropStart() },
	"one-side":        (*draft).keepOneSide,
	"active-rows":     (*draft).keepActiveRows,
	"overall":         (*draft).sumEqualities,
	"free-variables":  (*draft).freeNewVariables,
	"narrowed-bounds": (*draft).narrowBounds,
}

// slack is how far a range lets an equality's body move either way.
var slack = symbolic.Decimal(1e-6)

var effort = relax.Effort{Rounds: 60, Patience: 3, Precision: 1e-4, Age: 6, Exhaustive: true, Work: 2e9}

// draft is a copy of a strengthened model, with the added rows apart.
type draft struct {
	original  *model.Model
	variables []model.Variable
	added     []model.Constraint
}

func newDraft(original, stronger *model.Model) *draft {
	return &draft{original, slices.Clone(stronger.Variables), slices.Clone(stronger.Constraints[len(original.Constraints):])}
}

func (d *draft) finished() *model.Model {
	m := *d.original
	m.Variables, m.Constraints = d.variables, slices.Concat(m.Constraints, d.added)
	return &m
}

func (d *draft) dropStart() {
	for i := range d.variables {
		d.variables[i].Start = nil
	}
	copy(d.variables, d.original.Variables)
}

func (d *draft) widenEqualities() {
	for i, c := range d.added {
		if c.IsEquality() {
			d.added[i].Lower, d.added[i].Upper = model.At(c.Lower.Value.Sub(slack)), model.At(c.Upper.Value.Add(slack))
		}
	}
}

// multipliers returns those of the lower and the upper side of each added row at the root.
func (d *draft) multipliers() [][2]float64 {
	system := model.NewSystem(d.finished())
	var sides []model.Row
	for _, row := range system.Rows[len(d.original.Constraints):] {
		sides = append(sides, model.Row{Body: row.Body, Lower: row.Lower}, model.Row{Body: row.Body, Upper: row.Upper})
	}
	system.Rows = system.Rows[:len(d.original.Constraints)]
	r := relax.New(system, relax.Options{})
	defer r.Close()
	ids := r.AddRows(sides)
	r.Refine(context.Background(), effort)
	multipliers := make([][2]float64, len(d.added))
	for i, id := range ids {
		multipliers[i/2][i%2] = r.Dual(id)
	}
	return multipliers
}

// keepOneSide leaves an equality whole if neither side has a multiplier.
func (d *draft) keepOneSide() {
	for i, m := range d.multipliers() {
		switch {
		case !d.added[i].IsEquality():
		case m[0] > m[1]:
			d.added[i].Upper = model.Bound{}
		case m[1] > m[0]:
			d.added[i].Lower = model.Bound{}
		}
	}
}

func (d *draft) keepActiveRows() {
	var active []model.Constraint
	for i, m := range d.multipliers() {
		if m[0]+m[1] > 0 {
			active = append(active, d.added[i])
		}
	}
	d.added = active
}

// sumEqualities replaces equalities that share a nonlinear term by the sum in which it cancels. The balances of a
// network's units become its overall balance, which is the surrogate of Ruiz and Grossmann.
func (d *draft) sumEqualities() {
	system := model.NewSystem(d.finished())
	var sums []symbolic.Poly
	var rest []model.Constraint
	var names []string
	for i, row := range system.Rows[len(d.original.Constraints):] {
		if !row.IsEquality() {
			rest = append(rest, d.added[i])
			continue
		}
		sum := row.Body.Shift(row.Lower.Value.Neg())
		sums = slices.DeleteFunc(sums, func(other symbolic.Poly) bool {
			at := slices.IndexFunc(other, func(t symbolic.Term) bool {
				return !system.Ring.IsLinear(symbolic.Poly{t}) && sum.Coef(t.Mono).Sign() != 0
			})
			if at >= 0 {
				sum = sum.AddScaled(sum.Coef(other[at].Mono).Mul(other[at].Coef.Inv()).Neg(), other)
			}
			return at >= 0
		})
		sums, names = append(sums, sum), append(names, row.Name)
	}
	if len(sums) == len(names) {
		return
	}
	zero := model.At(symbolic.Rat{})
	for i, sum := range sums {
		rest = append(rest, model.Constraint{Name: names[i], Body: system.Ring.Expr(sum), Lower: zero, Upper: zero, Redundant: true})
	}
	d.added = rest
}

func (d *draft) freeNewVariables() {
	for i := len(d.original.Variables); i < len(d.variables); i++ {
		d.variables[i].Lower, d.variables[i].Upper = model.Bound{}, model.Bound{}
	}
}

// narrowBounds gives every variable the range that propagation and LPs leave it.
func (d *draft) narrowBounds() {
	const rounds, work, largest, margin = 3, 2e8, 1e9, 1e-6
	r := relax.New(model.NewSystem(d.finished()), relax.Options{})
	defer r.Close()
	r.Root(context.Background(), relax.RootOptions{Rounds: rounds, Work: work})
	for i, x := range r.AppendRanges(nil) {
		v := &d.variables[i]
		if v.Type != model.Continuous {
			continue
		}
		if lower := x.Lo - margin*max(1, math.Abs(x.Lo)); math.Abs(lower) < largest && (!v.Lower.Finite || lower > v.Lower.Value.Float()) {
			v.Lower = model.At(symbolic.Decimal(lower))
		}
		if upper := x.Hi + margin*max(1, math.Abs(x.Hi)); math.Abs(upper) < largest && (!v.Upper.Finite || upper < v.Upper.Value.Float()) {
			v.Upper = model.At(symbolic.Decimal(upper))
		}
	}
}
