package grcfind

import (
	"context"

	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/internal/reach"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
)

// Basis says what a row's proof needs besides the model's rows.
type Basis = discovery.Basis

// The bases, from the least to the most.
const BasisRows, BasisSigns, BasisBounds = discovery.BasisRows, discovery.BasisSigns, discovery.BasisBounds

// Mutable names the parts of a model that hold data which its author may change.
type Mutable struct {
	Rows []string `json:"rows"`
	// Lower and Upper name the variables with such a bound.
	Lower []string `json:"lower"`
	Upper []string `json:"upper"`
}

// Generalize finds out how far the kept rows of an analysis hold, by checking their proof again on the model without
// its bounds, and without its mutable parts if those are known. It sets Candidate.RestsOn and Candidate.ForAnyData.
// If the context ends first, it returns that error, and the analysis lacks them.
func Generalize(ctx context.Context, a *Analysis, mutable *Mutable) (err error) {
	defer guard(&err)
	if len(a.Strengthened.Constraints) == len(a.Original.Constraints) {
		return nil
	}
	certificate, err := proof.Decode(a.Proof)
	if err != nil {
		return err
	}
	models := []*model.Model{reach.WithoutBounds(a.Original), reach.WithSignsOnly(a.Original)}
	if mutable != nil {
		models = append(models, reach.Without(a.Original, mutable.Rows, mutable.Lower, mutable.Upper))
	}
	holds := make([]map[string]bool, len(models))
	for i, weaker := range models {
		if holds[i], err = reach.Rows(ctx, weaker, a.Strengthened, certificate); err != nil {
			return err
		}
	}
	for i := range a.Constraints {
		c := &a.Constraints[i]
		switch {
		case !c.Kept:
			continue
		case holds[0][c.Name]:
			c.RestsOn = BasisRows
		case holds[1][c.Name]:
			c.RestsOn = BasisSigns
		default:
			c.RestsOn = BasisBounds
		}
		if mutable != nil {
			c.ForAnyData = new(holds[2][c.Name])
		}
	}
	return nil
}
