// Package compare holds a strengthened model against its original. It makes no fact: package proof checks the steps,
// and this package checks that the written model states nothing but the original and what those steps prove.
package compare

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/proof/internal/partial"
	"github.com/grcfind/grcfind/symbolic"
)

// Models checks that strengthened is original, intact, plus variables and rows that the certificate proves: every
// feasible point of original extends to one of strengthened, and every feasible point of strengthened is one of
// original. Variables and rows are matched by name.
func Models(original, strengthened *model.Model, certificate *proof.Certificate) error {
	proved, err := proof.Replay(original, certificate)
	if err != nil {
		return err
	}
	system := proved.System()
	c := comparison{
		proved: proved, declared: proof.NewLedger(system), ring: system.Ring,
		original: original, strengthened: strengthened,
		needs: partial.Needs(system.Ring, original.Expressions()), ownRows: map[string]int{},
	}
	for i, row := range original.Constraints {
		c.ownRows[row.Name] = i
	}
	if err := c.verifyVariables(); err != nil {
		return err
	}
	exprs := symbolic.Renumber(strengthened.Expressions(), c.index)
	polys, needs := c.ring.Canonical(exprs...), partial.Needs(c.ring, exprs)
	if err := c.verifyNewNeeds(needs); err != nil {
		return err
	}
	last := len(polys) - 1
	if !polys[last].Equal(system.Objective) || original.Maximizes() != strengthened.Maximizes() {
		return errors.New("the objective was changed")
	}
	if err := c.verifyNeedsKept(c.needs[len(original.Constraints)], needs[last]); err != nil {
		return fmt.Errorf("the objective %w", err)
	}
	if err := c.verifyRows(polys, needs, certificate.Rows); err != nil {
		return err
	}
	return c.verifySpecialParts()
}

// comparison holds a strengthened model against its original, in the original's ring.
type comparison struct {
	ring   *symbolic.Ring
	proved *proof.Ledger
	// declared knows only the variables' bounds. What the strengthened model lacks cannot be excused by a proved fact,
	// which may rest on that very part.
	declared               *proof.Ledger
	original, strengthened *model.Model
	needs                  [][]partial.Need // of the original's expressions
	ownRows                map[string]int   // the place of each of the original's rows, by name
	index                  []int            // the ledger's number for each variable of strengthened
}

func (c *comparison) verifyVariables() error {
	own := c.original.Variables
	present := make([]bool, len(c.proved.System().Variables))
	for _, v := range c.strengthened.Variables {
		atom, found := c.proved.Variable(v.Name)
		if !found || present[c.ring.Info(atom).Var] {
			return fmt.Errorf("the added variable %q has no definition in the proof", v.Name)
		}
		number := c.ring.Info(atom).Var
		present[number] = true
		c.index = append(c.index, number)
		if number >= len(own) {
			if !c.provesBounds(atom, v) {
				return fmt.Errorf("the bounds or the type of the added variable %q are not proved", v.Name)
			}
		} else if !sameDomain(v, own[number]) {
			return fmt.Errorf("the bounds or the type of variable %q were changed", v.Name)
		}
	}
	if missing := slices.Index(present[:len(own)], false); missing >= 0 {
		return fmt.Errorf("variable %q is missing", own[missing].Name)
	}
	return nil
}

func sameDomain(a, b model.Variable) bool {
	aLower, aUpper := a.Range()
	bLower, bUpper := b.Range()
	return aLower.Equal(bLower) && aUpper.Equal(bUpper) && (a.Type == model.Continuous) == (b.Type == model.Continuous)
}

func (c *comparison) provesBounds(atom symbolic.Atom, v model.Variable) bool {
	unproved := func(side symbolic.Poly) bool { return !c.proved.IsNonnegative(side) }
	return v.Type == model.Continuous && !slices.ContainsFunc(sides(c.ring.PolyOf(atom), v.Lower, v.Upper), unproved)
}

func setOf[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

// verifyNewNeeds checks that the strengthened model is defined at every feasible point of the original.
func (c *comparison) verifyNewNeeds(needs [][]partial.Need) error {
	own := setOf(slices.Concat(c.needs...))
	var fresh []symbolic.Poly
	for _, n := range slices.Concat(needs...) {
		if !own[n] {
			fresh = append(fresh, c.ring.PolyOf(n.Atom))
		}
	}
	return c.proved.RequireDefined(fresh...)
}

// verifyNeedsKept checks that an expression is still undefined wherever it was.
func (c *comparison) verifyNeedsKept(was, now []partial.Need) error {
	kept := setOf(now)
	for _, n := range was {
		if kept[n] || c.declared.InDomain(n.Atom) {
			continue
		}
		if p := c.ring.PolyOf(n.Atom); c.ring.IsWritable(p) {
			return fmt.Errorf("no longer requires %s to be defined", c.proved.Text(p))
		}
		return errors.New("has lost a part that restricts its domain")
	}
	return nil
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

func (c *comparison) verifyRows(bodies []symbolic.Poly, needs [][]partial.Need, proved map[string][]proof.Fact) error {
	present := make([]bool, len(c.original.Constraints))
	for i, row := range c.strengthened.Constraints {
		written := sides(bodies[i], row.Lower, row.Upper)
		number, own := c.ownRows[row.Name]
		if !own {
			if err := c.verifyAdded(written, proved[row.Name]); err != nil {
				return fmt.Errorf("the added row %q %w", row.Name, err)
			}
			continue
		}
		present[number] = true
		before := c.proved.System().Rows[number]
		was := sides(before.Body, before.Lower, before.Upper)
		if !sameSides(was, written) && !sameSides(c.effective(was), c.effective(written)) {
			return fmt.Errorf("row %q was changed", row.Name)
		}
		if row.Redundant && !c.original.Constraints[number].Redundant {
			return fmt.Errorf("row %q was marked redundant, which lets a solver ignore it", row.Name)
		}
		if err := c.verifyNeedsKept(c.needs[number], needs[i]); err != nil {
			return fmt.Errorf("row %q %w", row.Name, err)
		}
	}
	if missing := slices.Index(present, false); missing >= 0 {
		return fmt.Errorf("row %q is missing", c.proved.System().Rows[missing].Name)
	}
	return nil
}

func (c *comparison) verifyAdded(written []symbolic.Poly, facts []proof.Fact) error {
	if len(written) == 0 { // it may have a side that this format takes for infinite, and some solver does not
		return errors.New("has no finite side")
	}
	for _, side := range written {
		if !slices.ContainsFunc(facts, func(f proof.Fact) bool { return c.proved.Implies(f, side) }) {
			return errors.New("is not proved as it is written")
		}
	}
	return nil
}

// isHuge reports whether solvers take a side for infinite.
func isHuge(side symbolic.Poly) bool {
	constant, _ := side.Split()
	return !model.UpperBound(constant.Abs()).Finite
}

// effective leaves out the huge sides that the variables' bounds imply. Such a side is a way to write "no bound".
func (c *comparison) effective(sides []symbolic.Poly) []symbolic.Poly {
	return slices.DeleteFunc(sides, func(side symbolic.Poly) bool {
		return isHuge(side) && c.declared.IsNonnegative(side)
	})
}

// The scaling that writers need: up, to clear a denominator, and down, to bring a huge side within a solver's range.
// More would change what a solver's tolerance means for the row.
const largestFactor, leastScaledCoefficient = 1000, 0.1

// sameSides allows for a writer that scales a row, or turns it around.
func sameSides(was, now []symbolic.Poly) bool {
	same := func(a, b symbolic.Poly) bool {
		if a.Equal(b) || len(a) == 0 {
			return a.Equal(b)
		}
		factor := b.Lead().Quo(a.Lead())
		scaledUp := factor.Cmp(symbolic.Int(1)) > 0 && factor.Cmp(symbolic.Int(largestFactor)) <= 0
		_, varying := b.Split()
		scaledDown := factor.Sign() > 0 && slices.ContainsFunc(was, isHuge) && !isHuge(b) &&
			cmp.Or(varying.Norm(), b.Norm()) >= leastScaledCoefficient
		return (scaledUp || scaledDown) && a.Scale(factor).Equal(b)
	}
	return slices.EqualFunc(was, now, same) ||
		len(was) == 2 && len(now) == 2 && same(was[0], now[1]) && same(was[1], now[0])
}
