package linear

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// HasHugeSide reports whether solvers would take a side of a row for infinite, once its constant is moved there.
func HasHugeSide(row model.Constraint, constant symbolic.Rat) bool {
	return slices.ContainsFunc([]model.Bound{row.Lower, row.Upper}, func(b model.Bound) bool {
		return b.Finite && !model.UpperBound(b.Value.Sub(constant).Abs()).Finite
	})
}

// Moderated returns m with each row that has a huge side divided by the power of ten of its largest coefficient.
// It names the rows whose side would stay huge, and leaves them as they are: dividing further would take them within
// a solver's tolerance.
func Moderated(m *model.Model) (moderated *model.Model, huge []string) {
	var ring *symbolic.Ring
	for i, row := range m.Constraints {
		constant := Split(row.Body, nil).Constant
		if !HasHugeSide(row, constant) {
			continue
		}
		if ring == nil {
			ring, m = symbolic.NewRing(len(m.Variables)), m.Clone()
		}
		_, terms := ring.Canonical(row.Body)[0].Split()
		scale := symbolic.Int(10).PowInt(-int(math.Log10(min(max(terms.Norm(), 1), math.MaxFloat64))))
		row.Body = times(scale, row.Body)
		row.Lower.Value, row.Upper.Value = row.Lower.Value.Mul(scale), row.Upper.Value.Mul(scale)
		if HasHugeSide(row, constant.Mul(scale)) {
			huge = append(huge, row.Name)
		} else {
			m.Constraints[i] = row
		}
	}
	return m, huge
}

// times returns scale*e, with the scale taken into e's own coefficients.
func times(scale symbolic.Rat, e *symbolic.Expr) *symbolic.Expr {
	args := slices.Clone(e.Args)
	switch e.Op {
	case symbolic.OpConst:
		return symbolic.Const(scale.Mul(e.Value))
	case symbolic.OpSum, symbolic.OpSub, symbolic.OpNeg:
		for i, arg := range args {
			args[i] = times(scale, arg)
		}
	case symbolic.OpProduct, symbolic.OpDiv:
		at := 0
		if e.Op == symbolic.OpProduct {
			at = max(0, slices.IndexFunc(args, func(arg *symbolic.Expr) bool { return arg.Op == symbolic.OpConst }))
		}
		args[at] = times(scale, args[at])
	default:
		return Scaled(scale, e)
	}
	return &symbolic.Expr{Op: e.Op, Args: args}
}
