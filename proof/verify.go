package proof

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// Verify checks that strengthened is original, intact, plus variables and rows that the certificate proves: every
// feasible point of original extends to one of strengthened, and every feasible point of strengthened is one of
// original. Variables and rows are matched by name.
func Verify(original, strengthened *model.Model, certificate *Certificate) error {
	if certificate.Version > latestVersion || certificate.Version < 0 {
		return fmt.Errorf("the proof has format version %d, and this program reads up to %d", certificate.Version, latestVersion)
	}
	system := model.NewSystem(original).WithIndicators(original)
	c := comparison{Ledger: NewLedger(system), declared: NewLedger(system), original: original, strengthened: strengthened}
	c.needs = needsOf(c.ring, expressions(original))
	for _, n := range slices.Concat(c.needs...) {
		if n.within == "" {
			c.give(c.ring.PolyOf(n.atom))
		}
	}
	for i, stored := range certificate.Steps {
		if err := c.replay(stored); err != nil {
			return fmt.Errorf("step %d (%s) fails: %w", i+1, stored.Kind, err)
		}
	}
	if err := c.verifyVariables(); err != nil {
		return err
	}
	exprs := symbolic.Renumber(expressions(strengthened), c.index)
	polys, needs := c.ring.Canonical(exprs...), needsOf(c.ring, exprs)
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
	*Ledger
	// declared knows only the variables' bounds. What the strengthened model lacks cannot be excused by a proved fact,
	// which may rest on that very part.
	declared               *Ledger
	original, strengthened *model.Model
	needs                  [][]need // of the original's expressions
	index                  []int    // the ledger's number for each variable of strengthened
}

// expressions returns the bodies of the rows, and last the objective to minimise.
func expressions(m *model.Model) []*symbolic.Expr {
	exprs := make([]*symbolic.Expr, 0, len(m.Constraints)+1)
	for _, c := range m.Constraints {
		exprs = append(exprs, c.Body)
	}
	return append(exprs, m.Minimand())
}

func (c *comparison) verifyVariables() error {
	own := c.original.Variables
	present := make([]bool, len(c.system.Variables))
	for _, v := range c.strengthened.Variables {
		number, found := c.varByName[v.Name]
		if !found || present[number] {
			return fmt.Errorf("the added variable %q has no definition in the proof", v.Name)
		}
		c.index, present[number] = append(c.index, number), true
		if number >= len(own) {
			if !c.provesBounds(c.ring.Variable(number), v) {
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

func (l *Ledger) provesBounds(atom symbolic.Atom, v model.Variable) bool {
	e, variable := evaluator{Ledger: l}, l.ring.PolyOf(atom)
	return v.Type == model.Continuous &&
		(!v.Lower.Finite || e.isNonnegative(variable.Shift(v.Lower.Value.Neg()))) &&
		(!v.Upper.Finite || e.isNonnegative(variable.Neg().Shift(v.Upper.Value)))
}

func setOf[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

// verifyNewNeeds checks that the strengthened model is defined at every feasible point of the original.
func (c *comparison) verifyNewNeeds(needs [][]need) error {
	own := setOf(slices.Concat(c.needs...))
	var fresh []symbolic.Poly
	for _, n := range slices.Concat(needs...) {
		if !own[n] {
			fresh = append(fresh, c.ring.PolyOf(n.atom))
		}
	}
	return (&evaluator{Ledger: c.Ledger}).requireDefined(fresh...)
}

// verifyNeedsKept checks that an expression is still undefined wherever it was.
func (c *comparison) verifyNeedsKept(was, now []need) error {
	kept := setOf(now)
	for _, n := range was {
		if kept[n] || (&evaluator{Ledger: c.declared}).isInDomain(c.ring.Info(n.atom)) {
			continue
		}
		if p := c.ring.PolyOf(n.atom); c.ring.IsWritable(p) {
			return fmt.Errorf("no longer requires %s to be defined", c.text(p))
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

func (c *comparison) verifyRows(bodies []symbolic.Poly, needs [][]need, proved map[string][]Fact) error {
	present := make([]bool, len(c.original.Constraints))
	for i, row := range c.strengthened.Constraints {
		written := sides(bodies[i], row.Lower, row.Upper)
		number, own := c.ownRow(row.Name)
		if !own {
			if err := c.verifyAdded(written, proved[row.Name]); err != nil {
				return fmt.Errorf("the added row %q %w", row.Name, err)
			}
			continue
		}
		present[number] = true
		before := c.system.Rows[number]
		if was := sides(before.Body, before.Lower, before.Upper); !sameSides(was, written) && !sameSides(c.effective(was), c.effective(written)) {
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
		return fmt.Errorf("row %q is missing", c.system.Rows[missing].Name)
	}
	return nil
}

func (c *comparison) verifyAdded(written []symbolic.Poly, facts []Fact) error {
	if len(written) == 0 { // it may have a side that this format takes for infinite, and some solver does not
		return errors.New("has no finite side")
	}
	for _, side := range written {
		if !slices.ContainsFunc(facts, func(f Fact) bool { return c.holds(f) && implies(c.Claim(f), side) }) {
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
		return isHuge(side) && (&evaluator{Ledger: c.declared}).isNonnegative(side)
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
		scaledDown := factor.Sign() > 0 && slices.ContainsFunc(was, isHuge) && slope(b) >= leastScaledCoefficient && !isHuge(b)
		return (scaledUp || scaledDown) && a.Scale(factor).Equal(b)
	}
	return slices.EqualFunc(was, now, same) || len(was) == 2 && len(now) == 2 && same(was[0], now[1]) && same(was[1], now[0])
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

// ownRow returns the number of one of the original's constraints. The ledger has its indicator rows too.
func (c *comparison) ownRow(name string) (number int, own bool) {
	number, own = c.rowByName[name]
	return number, own && number < len(c.original.Constraints)
}
