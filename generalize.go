package grcfind

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Basis says what a row's proof needs besides the model's rows, and that its integer variables are whole.
type Basis string

// The bases, from the least to the most.
const (
	// BasisRows means that the row holds whatever the variables' bounds are. A binary variable stays one.
	BasisRows Basis = "rows"
	// BasisSigns means that it holds as long as no variable can change its sign.
	BasisSigns Basis = "signs"
	// BasisBounds means that a wider bound may make it false.
	BasisBounds Basis = "bounds"
)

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
	models := []*model.Model{withBounds(a.Original, noBounds), withBounds(a.Original, signsOnly)}
	if mutable != nil {
		models = append(models, mutable.removedFrom(a.Original))
	}
	holds := make([]map[string]bool, len(models))
	for i, weaker := range models {
		if holds[i], err = rowsThatHold(ctx, weaker, a.Strengthened, certificate); err != nil {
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

// rowsThatHold returns the added rows that are proved for the weaker model, with the bounds of their new variables.
func rowsThatHold(ctx context.Context, weaker, stronger *model.Model, c *proof.Certificate) (map[string]bool, error) {
	ledger, rows, err := proof.Surviving(ctx, weaker, c)
	if err != nil {
		return nil, err
	}
	lost := map[int]bool{}
	for i := len(weaker.Variables); i < len(stronger.Variables); i++ {
		v := stronger.Variables[i]
		atom, isDefined := ledger.Variable(v.Name)
		if lost[i] = !isDefined; isDefined {
			x := ledger.System().Ring.PolyOf(atom)
			lost[i] = v.Lower.Finite && !ledger.IsNonnegative(x.Shift(v.Lower.Value.Neg())) ||
				v.Upper.Finite && !ledger.IsNonnegative(x.Neg().Shift(v.Upper.Value))
		}
	}
	var needsLost func(e *symbolic.Expr) bool
	needsLost = func(e *symbolic.Expr) bool {
		return e.Op == symbolic.OpVar && lost[e.Index] || slices.ContainsFunc(e.Args, needsLost)
	}
	for _, row := range stronger.Constraints {
		if rows[row.Name] && needsLost(row.Body) {
			rows[row.Name] = false
		}
	}
	return rows, nil
}

// withBounds returns m with each variable changed, but for the binary ones.
func withBounds(m *model.Model, change func(*model.Variable)) *model.Model {
	changed := *m
	changed.Variables = slices.Clone(m.Variables)
	for i := range changed.Variables {
		v := &changed.Variables[i]
		if lower, upper := v.Range(); v.Type != model.Continuous && lower.Below() >= 0 && upper.Above() <= 1 {
			v.Type, v.Lower, v.Upper = model.Binary, model.Bound{}, model.Bound{}
		}
		change(v)
	}
	return &changed
}

func noBounds(v *model.Variable) { v.Lower, v.Upper = model.Bound{}, model.Bound{} }

func signsOnly(v *model.Variable) {
	isNonnegative, isNonpositive := v.Lower.Below() >= 0, v.Upper.Above() <= 0
	if noBounds(v); isNonnegative {
		v.Lower = model.At(symbolic.Int(0))
	} else if isNonpositive {
		v.Upper = model.At(symbolic.Int(0))
	}
}

// removedFrom returns m with nothing in the place of the mutable parts, and without its objective.
func (mutable *Mutable) removedFrom(m *model.Model) *model.Model {
	set := func(names []string) map[string]bool {
		members := map[string]bool{}
		for _, name := range names {
			members[name] = true
		}
		return members
	}
	rows, lower, upper := set(mutable.Rows), set(mutable.Lower), set(mutable.Upper)
	rest := *m
	rest.Objective, rest.Variables, rest.Constraints = nil, slices.Clone(m.Variables), slices.Clone(m.Constraints)
	for i, row := range m.Constraints {
		if rows[row.Name] {
			rest.Constraints[i] = model.Constraint{Name: row.Name, Body: symbolic.Sum()}
		}
	}
	for i, v := range m.Variables {
		if lower[v.Name] {
			rest.Variables[i].Lower = model.Bound{}
		}
		if upper[v.Name] {
			rest.Variables[i].Upper = model.Bound{}
		}
	}
	return &rest
}
