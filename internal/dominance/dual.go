package dominance

import (
	"context"

	"github.com/grcfind/grcfind/internal/incidence"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var dualFixing = reduction{
	Name: "dual-fixing", Doc: "Fixes a variable at the bound toward which no row and no cost gets worse.",
	Run: func(_ context.Context, p *problem) (fixed int) {
		for j, uses := range p.uses() {
			mayFall, mayRise := uses != nil, uses != nil
			for _, u := range uses {
				mayFall, mayRise = mayFall && u.slope.Lo >= 0, mayRise && u.slope.Hi <= 0
			}
			switch v, lower, upper := p.ends(j); {
			case lower.Finite && upper.Finite && lower.Value.Cmp(upper.Value) >= 0:
			case mayFall && lower.Finite:
				v.Lower, v.Upper, fixed = lower, lower, fixed+1
			case mayRise && upper.Finite:
				v.Lower, v.Upper, fixed = upper, upper, fixed+1
			}
		}
		return fixed
	},
}

// extremeValues is due to Hansen, Jaumard, Ruiz and Xiong (1993).
var extremeValues = reduction{
	Name: "extreme-values", Doc: "Keeps to its two bounds a variable whose only use is concave in it.",
	Run: func(_ context.Context, p *problem) (changed int) {
		for j, uses := range p.uses() {
			v, lower, upper := p.ends(j)
			if len(uses) != 1 || uses[0].curvature.Hi > 0 || v.Type != model.Continuous || !lower.Finite || !upper.Finite ||
				lower.Value.Cmp(upper.Value) >= 0 {
				continue
			}
			changed++
			width, ring := upper.Value.Sub(lower.Value), p.system.Ring
			if width.IsOne() && lower.Value.IsInt() {
				v.Type = model.Integer
				continue
			}
			body := ring.PolyOf(ring.Variable(j)).AddScaled(width.Neg(), ring.PolyOf(ring.AddVariable()))
			p.system.Variables = append(p.system.Variables, model.Variable{Name: v.Name + "_at_upper", Type: model.Binary})
			p.addRow(model.Row{Name: "extreme", Body: body, Lower: lower, Upper: lower})
		}
		return changed
	},
}

// use encloses the first two derivatives, by one variable, of something that should be small: the objective, or one
// side of a row.
type use struct{ slope, curvature interval.Interval }

// uses returns the uses of each of the presolved model's variables. A variable that is inside a function has nil.
func (p *problem) uses() [][]use {
	ring, box := p.system.Ring, make([]interval.Interval, len(p.system.Variables))
	for j, v := range p.system.Variables {
		lower, upper := v.Range()
		box[j] = interval.Interval{Lo: lower.Below(), Hi: upper.Above()}
	}
	uses, pinned, seen := make([][]use, len(box)), map[int]bool{}, map[symbolic.Atom]bool{}
	note := func(body symbolic.Poly, hasLower, hasUpper bool) {
		for _, atom := range ring.Atoms(body) {
			if ring.Info(atom).Kind != symbolic.VariableAtom && !seen[atom] {
				seen[atom] = true
				for _, j := range incidence.VariablesOf(ring, ring.PolyOf(atom)) {
					pinned[j] = true
				}
			}
		}
		for j, u := range derivatives(ring, body, box) {
			if hasUpper {
				uses[j] = append(uses[j], u)
			}
			if hasLower {
				uses[j] = append(uses[j], use{u.slope.Neg(), u.curvature.Neg()})
			}
		}
	}
	note(p.system.Objective, false, true)
	for _, row := range p.binding {
		note(row.Body, row.Lower.Finite, row.Upper.Finite)
	}
	uses = uses[:len(p.reduced.Model.Variables)]
	for j := range uses {
		if pinned[j] || p.pinned[j] {
			uses[j] = nil
		}
	}
	return uses
}

// derivatives encloses those of a polynomial by each of its variables, with its other atoms held.
func derivatives(ring *symbolic.Ring, body symbolic.Poly, box []interval.Interval) map[int]use {
	found := map[int]use{}
	for _, t := range body {
		factors := ring.Factors(t.Mono)
		for i, f := range factors {
			info, rest := ring.Info(f.Atom), t.Coef.Interval().Scale(float64(f.Power))
			if info.Kind != symbolic.VariableAtom {
				continue
			}
			for k, other := range factors {
				if x := interval.Entire(); k != i {
					if its := ring.Info(other.Atom); its.Kind == symbolic.VariableAtom {
						x = box[its.Var]
					}
					rest = rest.Mul(x.PowInt(int(other.Power)))
				}
			}
			u, x := found[info.Var], box[info.Var]
			if u.slope = u.slope.Add(rest.Mul(x.PowInt(int(f.Power) - 1))); f.Power > 1 {
				u.curvature = u.curvature.Add(rest.Mul(x.PowInt(int(f.Power) - 2)).Scale(float64(f.Power - 1)))
			}
			found[info.Var] = u
		}
	}
	return found
}

// ends returns a variable with its least and greatest values.
func (p *problem) ends(j int) (v *model.Variable, lower, upper model.Bound) {
	v = &p.system.Variables[j]
	if lower, upper = v.Range(); v.Type != model.Continuous {
		lower.Value, upper.Value = lower.Value.Ceil(), upper.Value.Floor()
	}
	return v, lower, upper
}
