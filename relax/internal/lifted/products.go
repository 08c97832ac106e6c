package lifted

import (
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// BoundProduct holds the coefficients of a nonnegative row and of its product with the variable factor, on common
// columns.
type BoundProduct struct {
	Factor       Column
	Index        []Column
	Plain, Times []span
}

// AddBoundFactor lifts the product of a row and a variable.
func (l Lifter) AddBoundFactor(row symbolic.Poly, variable symbolic.Atom) {
	plain, times := l.form(row), l.form(l.Ring.Mul(row, l.Ring.PolyOf(variable)))
	lifted := BoundProduct{Factor: l.mono(l.Ring.MonoOf(variable))}
	for _, e := range slices.Concat(plain, times) {
		lifted.Index = append(lifted.Index, e.column)
	}
	slices.Sort(lifted.Index)
	lifted.Index = slices.Compact(lifted.Index)
	lifted.Plain, lifted.Times = plain.over(lifted.Index), times.over(lifted.Index)
	l.Products = append(l.Products, lifted)
}

// over returns f's coefficients on sorted columns, which include its own.
func (f Form) over(index []Column) []span {
	coef := make([]span, len(index))
	for _, e := range f {
		i, _ := slices.BinarySearch(index, e.column)
		coef[i] = e.coef.Interval()
	}
	return coef
}
