package proof

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// Verify checks that strengthened is original, intact, plus variables and rows that the certificate proves: every
// feasible point of original extends to one of strengthened. Variables and rows are matched by name.
func Verify(original, strengthened *model.Model, certificate *Certificate) error {
	if certificate.Version > latestVersion || certificate.Version < 0 {
		return fmt.Errorf("the proof has format version %d, and this program reads up to %d", certificate.Version, latestVersion)
	}
	l := NewLedger(model.NewSystem(original))
	for _, part := range l.ring.Canonical(partialParts(expressions(original))...) {
		l.give(part)
	}
	for i, stored := range certificate.Steps {
		if err := l.replay(stored); err != nil {
			return fmt.Errorf("step %d (%s) fails: %w", i+1, stored.Kind, err)
		}
	}
	index, err := l.verifyVariables(original, strengthened)
	if err != nil {
		return err
	}
	exprs := symbolic.Renumber(expressions(strengthened), index)
	if err := (&evaluator{Ledger: l}).requireDefined(l.ring.Canonical(partialParts(exprs)...)...); err != nil {
		return err
	}
	polys := l.ring.Canonical(exprs...)
	if !polys[len(polys)-1].Equal(l.system.Objective) || original.Maximizes() != strengthened.Maximizes() {
		return errors.New("the objective was changed")
	}
	if !slices.Equal(original.Unsupported, strengthened.Unsupported) {
		return errors.New("the special parts of the model (such as SOS sets) were changed")
	}
	return l.verifyRows(strengthened.Constraints, polys, certificate.Rows)
}

// expressions returns the bodies of the rows, and last the objective to minimise.
func expressions(m *model.Model) []*symbolic.Expr {
	exprs := make([]*symbolic.Expr, 0, len(m.Constraints)+1)
	for _, c := range m.Constraints {
		exprs = append(exprs, c.Body)
	}
	return append(exprs, m.Minimand())
}

// verifyVariables returns the ledger's number for each variable of strengthened.
func (l *Ledger) verifyVariables(original, strengthened *model.Model) ([]int, error) {
	index := make([]int, len(strengthened.Variables))
	present := make([]bool, len(l.system.Variables))
	for i, v := range strengthened.Variables {
		number, found := l.varByName[v.Name]
		if !found || present[number] {
			return nil, fmt.Errorf("the added variable %q has no definition in the proof", v.Name)
		}
		index[i], present[number] = number, true
		if number >= len(original.Variables) {
			if !l.provesBounds(l.ring.Variable(number), v) {
				return nil, fmt.Errorf("the bounds or the type of the added variable %q are not proved", v.Name)
			}
		} else if !sameDomain(v, original.Variables[number]) {
			return nil, fmt.Errorf("the bounds or the type of variable %q were changed", v.Name)
		}
	}
	if missing := slices.Index(present[:len(original.Variables)], false); missing >= 0 {
		return nil, fmt.Errorf("variable %q is missing", original.Variables[missing].Name)
	}
	return index, nil
}

func sameDomain(a, b model.Variable) bool {
	aLower, aUpper := a.Range()
	bLower, bUpper := b.Range()
	return aLower.Equal(bLower) && aUpper.Equal(bUpper) && (a.Type == model.Continuous) == (b.Type == model.Continuous)
}

func (l *Ledger) provesBounds(atom symbolic.Atom, v model.Variable) bool {
	e, variable := evaluator{Ledger: l}, l.ring.PolyOf(atom)
	return v.Type == model.Continuous &&
		(!v.Lower.Finite || e.isNonnegative(variable.Shift(v.Lower.Value.Neg()))) &&
		(!v.Upper.Finite || e.isNonnegative(variable.Neg().Shift(v.Upper.Value)))
}

// sides returns the polynomials that a row requires to be nonnegative.
func sides(body symbolic.Poly, lower, upper model.Bound) []symbolic.Poly {
	var polys []symbolic.Poly
	if lower.Finite {
		polys = append(polys, body.Shift(lower.Value.Neg()))
	}
	if upper.Finite {
		polys = append(polys, body.Neg().Shift(upper.Value))
	}
	return polys
}

func (l *Ledger) verifyRows(rows []model.Constraint, bodies []symbolic.Poly, proved map[string][]Fact) error {
	present := make([]bool, len(l.system.Rows))
	for i, row := range rows {
		written := sides(bodies[i], row.Lower, row.Upper)
		if number, found := l.rowByName[row.Name]; found {
			was := l.system.Rows[number]
			if !sameSides(written, sides(was.Body, was.Lower, was.Upper)) {
				return fmt.Errorf("row %q was changed", row.Name)
			}
			present[number] = true
			continue
		}
		for _, side := range written {
			if !slices.ContainsFunc(proved[row.Name], func(f Fact) bool { return l.holds(f) && implies(l.Claim(f), side) }) {
				return fmt.Errorf("the added row %q is not proved as it is written", row.Name)
			}
		}
	}
	if missing := slices.Index(present, false); missing >= 0 {
		return fmt.Errorf("row %q is missing", l.system.Rows[missing].Name)
	}
	return nil
}

// sameSides allows for a writer that turns a row around.
func sameSides(a, b []symbolic.Poly) bool {
	return slices.EqualFunc(a, b, symbolic.Poly.Equal) || len(a) == 2 && len(b) == 2 && a[0].Equal(b[1]) && a[1].Equal(b[0])
}

// implies reports whether side is a multiple of the claim, plus a nonnegative constant.
func implies(claim Claim, side symbolic.Poly) bool {
	if len(claim.Poly) == 0 {
		return false
	}
	factor := side.Lead().Quo(claim.Poly.Lead())
	slack, constant := side.AddScaled(factor.Neg(), claim.Poly).AsConstant()
	return constant && slack.Sign() >= 0 && (claim.Equality || factor.Sign() > 0)
}
