package apply

import (
	"errors"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var errNoCurve = errors.New("it needs exactly one term that the model lacks or that is its only nonlinear one: " +
	"a function, or x^a*y^(1 - a) on the greater side")

// tangentsOf returns the rows with a line in place of a row's curved term.
func (in *instance) tangentsOf(row proof.Fact) (derive.Tangents, error) {
	curved := in.Poly(row).Without(func(t symbolic.Term) bool { return in.Ring.IsLinear(symbolic.Poly{t}) })
	if len(curved) > 1 {
		curved = curved.Without(func(t symbolic.Term) bool { return in.Has(t.Mono) })
	}
	if len(curved) == 1 {
		if tangents, ok := in.TangentsOf(row, curved[0]); ok {
			return tangents, nil
		}
	}
	return derive.Tangents{}, errNoCurve
}
