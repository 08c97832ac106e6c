package program

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/obbt"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// minLPProgress is the share of a range that a bound from an LP must remove to be worth its long proof.
	minLPProgress = 0.03
	// lean is the cost that pushes a half-bounded column outward, so that rounded duals leave it a residual of the
	// harmless sign.
	lean = 1e-7
	// dualDigits is the precision of a multiplier that is no simple fraction.
	dualDigits = 10
	// maxDenominator is the largest denominator of a simple fraction.
	maxDenominator = 100_000
)

// Tighten is optimisation-based bound tightening (OBBT) with proofs: it minimises and maximises each of the variables
// over a relaxation of the facts, and returns the bounds that it could prove from the duals.
// It stops after about maxWork, in the unit of package work.
func Tighten(
	ctx context.Context, v *view.View, facts []proof.Fact, variables []symbolic.Atom, engine lp.Factory, maxWork int64,
) (found []proof.Fact) {
	t := tightener{Program: New(v, engine)}
	defer t.Close()
	t.AddFacts(facts...)
	t.Relax(derive.NewFactors(v.Ledger), 0.02, 0.25, 0.5, 0.75, 0.98)
	t.monos, t.ranges = make([]symbolic.Mono, len(t.column)), make([]interval.Interval, len(t.column))
	for m, j := range t.column {
		t.monos[j], t.ranges[j] = m, interval.Interval{Lo: t.columns[j].Lower, Hi: t.columns[j].Upper}
	}
	var goals []obbt.Goal
	for _, atom := range variables {
		if j, used := t.column[v.Ring.MonoOf(atom)]; used {
			goals = obbt.Both(goals, j)
		}
	}
	for g := range obbt.NearestFirst(goals, t.room, 0) {
		if t.Work.Spent > maxWork || ctx.Err() != nil {
			break
		}
		found = append(found, t.tighten(ctx, g.Column, int64(g.Sign))...)
	}
	return found
}

type tightener struct {
	*Program
	monos  []symbolic.Mono // by column
	ranges []interval.Interval
	point  []float64 // of the last LP that had one
}

// room returns the share of a range between the LP point and a bound, or 0 if gaining it would not be worth a proof.
func (t *tightener) room(g obbt.Goal) float64 {
	if len(t.point) != len(t.monos) {
		return 1
	}
	x, value := t.ranges[g.Column].Scale(g.Sign), g.Sign*t.point[g.Column]
	switch {
	case !propagation.Improves(x, value, minLPProgress):
		return 0
	case !x.IsBounded():
		return 1
	}
	return (value - x.Lo) / x.Width()
}

func (t *tightener) tighten(ctx context.Context, j int32, sign int64) []proof.Fact {
	defer t.Engine().SetCost(int(j), 0)
	t.Engine().SetCost(int(j), float64(sign))
	if !t.solve(ctx) || t.room(obbt.Goal{Column: j, Sign: float64(sign)}) == 0 {
		return nil
	}
	fact := t.prove(j, sign)
	if fact == 0 && t.setLean(j, lean) {
		if t.solve(ctx) {
			fact = t.prove(j, sign)
		}
		t.setLean(j, 0)
	}
	if fact == 0 {
		return nil
	}
	t.ranges[j] = t.Ledger.Range(t.monos[j].Term())
	if !t.ranges[j].IsEmpty() {
		t.Engine().SetColumnBounds(int(j), t.ranges[j].Lo, t.ranges[j].Hi)
	}
	return []proof.Fact{fact}
}

func (t *tightener) solve(ctx context.Context) bool {
	if !t.Solve(ctx) {
		return false
	}
	t.point = append(t.point[:0], t.Engine().Primal()...)
	return true
}

// setLean sets the cost of each half-bounded column but skip, and reports whether there is one.
func (t *tightener) setLean(skip int32, size float64) bool {
	found := false
	for j, r := range t.ranges {
		if openBelow := math.IsInf(r.Lo, 0); int32(j) != skip && openBelow != math.IsInf(r.Hi, 0) {
			cost := -size
			if openBelow {
				cost = size
			}
			t.Engine().SetCost(j, cost)
			found = true
		}
	}
	return found
}

// prove turns the duals into a proof of a lower bound on sign times column j.
func (t *tightener) prove(j int32, sign int64) proof.Fact {
	dual := t.Dual()
	target := symbolic.Single(symbolic.Int(sign), t.monos[j])
	least := t.Ledger.Range(target.Sub(dual.Poly)).Lo
	if !propagation.Improves(t.ranges[j].Scale(float64(sign)), least, minLPProgress) {
		return 0
	}
	bound := propagation.RoundDown(least)
	if plain, ok := propagation.Snap(least); ok && plain.Float() <= least {
		bound = plain
	}
	for _, value := range []symbolic.Rat{bound, propagation.RoundDown(least)} {
		if fact, err := t.Ledger.Combine(proof.Nonnegative(target.Shift(value.Neg())), dual.Terms...); err == nil {
			return fact
		}
	}
	return 0
}

// simpleFraction returns the fraction that y stands for, if it has a small denominator, and else y rounded. Exact
// multipliers leave no residual on free columns.
func simpleFraction(y float64) symbolic.Rat {
	const closeEnough = 1e-13
	num, den, lastNum, lastDen := 1.0, 0.0, 0.0, 1.0
	for rest := math.Abs(y); den <= maxDenominator && rest < propagation.HugeBound; {
		whole := math.Floor(rest)
		num, den, lastNum, lastDen = whole*num+lastNum, whole*den+lastDen, num, den
		if den <= maxDenominator && num < propagation.HugeBound && math.Abs(num/den-math.Abs(y)) <= closeEnough*math.Abs(y) {
			return symbolic.Fraction(int64(math.Copysign(num, y)), int64(den))
		}
		rest = 1 / (rest - whole)
	}
	return symbolic.Rounded(y, dualDigits)
}
