package discovery

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/parallel"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// dearestTest is the multiple of the plain relaxation's work beyond which rows slow an LP too much to pay.
const dearestTest = 6

// clearRise is the share of its size by which a law must raise the bound to be kept, however poor the best point is.
const clearRise = 0.05

// measured is a relaxation with what is known of its strength. The dearer ones are taken only when they are asked for.
type measured struct {
	*relax.Relaxation
	added  []relax.RowID
	result relax.Result
	bound  float64
	ranges []interval.Interval // of the nonlinear variables
	probes []float64
}

// comparison compares relaxations on one set of variables and probe boxes.
type comparison struct {
	*selector
	variables []symbolic.Atom
	boxes     [][]restriction
	base      *measured
	ahead     []*measured // solved beside the base, for the next units in order
	spent     int64       // work
	// byBoundAlone asks for a clear rise of the root bound, and spares the ranges and the probe boxes.
	byBoundAlone bool
	// testedAt holds the bound beside which each principle was last tested.
	testedAt map[string]float64
}

// testGroups tries each group beside those kept so far, and then all that failed together.
func (s *selector) testGroups(ctx context.Context) {
	t := &comparison{selector: s, variables: s.nonlinearVariables(), base: &measured{Relaxation: s.work, bound: s.bound}}
	t.boxes = t.probeBoxes()
	defer t.dropAhead()
	var failed [][]*group
	units := s.units()
	if len(units) > 0 && units[0][0].Convex {
		failed, units = t.testInTurn(ctx, units[:1]), units[1:]
	}
	ctx, cancel := work.ShareOfTimeLeft(ctx, cmp.Or(t.TimeShare, 1))
	defer cancel()
	if t.screen(ctx) {
		return
	}
	failed = append(failed, t.testInTurn(ctx, units)...)
	if len(failed) > 1 && s.Goal == TightestBound && t.reasonNotToTest(ctx) == "" && !t.hasSpentAll() {
		t.test(ctx, [][]*group{slices.Concat(failed...)})
	}
	t.testPrinciples(ctx)
}

// testInTurn tests each unit, and returns those that fail. Once the work for that is spent, the laws still get a test
// each, and the other units one together.
func (t *comparison) testInTurn(ctx context.Context, units [][]*group) (failed [][]*group) {
	var together []*group
	for ; len(units) > 0; units = units[1:] {
		if t.hasSpentAll() && !units[0][0].Law {
			t.dropAhead()
			together = append(together, units[0]...)
		} else if !t.test(ctx, units) {
			failed = append(failed, units[0])
		}
	}
	t.dropAhead()
	if len(together) > 0 && !t.test(ctx, [][]*group{together}) {
		failed = append(failed, together)
	}
	return failed
}

func (t *comparison) hasSpentAll() bool { return t.spent > max(t.testingWork, t.survey*t.plainWork) }

// units returns the groups in the order of testing. Those in the model's own terms come early, and together: each was
// found given the ones before it. The others go alone where time allows, and else by family.
func (s *selector) units() [][]*group {
	units := [][]*group{nil}
	for _, g := range s.groups {
		if g.separated || g.Principle || g.separate == nil && len(rowsOf([]*group{g})) == 0 {
			continue
		}
		at := 0
		bringsTerms := func(r *row) bool { return s.index.BringsTerms(r.presolved.Body) }
		if g.Law || g.Supplement || slices.ContainsFunc(g.rows, bringsTerms) {
			at = 1 + slices.IndexFunc(units[1:], func(unit []*group) bool {
				return (s.Goal != TightestBound || g.Law) && unit[0].Family == g.Family && unit[0].Convex == g.Convex
			})
			if at == 0 {
				at, units = len(units), append(units, nil)
			}
		}
		units[at] = append(units[at], g)
	}
	isLaw := func(unit []*group) bool { return unit[0].Law }
	laws := slices.DeleteFunc(slices.Clone(units[1:]), func(unit []*group) bool { return !isLaw(unit) })
	units = slices.Concat(units[:1], laws, slices.DeleteFunc(units[1:], isLaw))
	units = slices.DeleteFunc(units, func(unit []*group) bool { return len(unit) == 0 })
	if at := slices.IndexFunc(units, func(unit []*group) bool { return unit[0].Convex }); at > 0 {
		units = slices.Concat(units[at:at+1], units[:at], units[at+1:])
	}
	return units
}

// rowsOf returns the rows of the groups that are not kept yet.
func rowsOf(groups []*group) []*row {
	var rows []*row
	for _, g := range groups {
		rows = append(rows, g.rows...)
	}
	return slices.DeleteFunc(rows, func(r *row) bool { return r.kept })
}

// solveAhead solves a candidate relaxation on each core, for the first units. Most units fail, and then the next one's
// relaxation is what one core would have found in its turn.
func (t *comparison) solveAhead(ctx context.Context, units [][]*group) {
	for i, groups := range units[:min(len(units), max(1, t.Threads))] {
		// Such a unit depends on what is kept before it, as a convex form mostly is.
		if i > 0 && (separates(groups) || units[0][0].Convex) {
			break
		}
		with := &measured{Relaxation: t.work.Clone()}
		with.added = with.AddRows(presolvedRows(rowsOf(groups)))
		t.ahead = append(t.ahead, with)
	}
	parallel.Run(ctx, len(t.ahead), func(ctx context.Context, i int) {
		effort := t.effort
		if effort.Work > 0 && !units[i][0].Convex && !units[i][0].Law {
			effort.Work = min(effort.Work, max(t.testingWork, dearestTest*t.plainWork))
		}
		t.ahead[i].result = t.ahead[i].Refine(ctx, effort)
	})
}

func (t *comparison) dropAhead() {
	for _, with := range t.ahead {
		with.Close()
	}
	t.ahead = nil
}

// test keeps the groups of the first unit if together they help, and gives their rows the reason either way.
func (t *comparison) test(ctx context.Context, units [][]*group) bool {
	if units[0][0].Law || units[0][0].Principle {
		spent := t.spent
		defer func() { t.spent += spent }()
		t.spent = 0
	}
	if separates(units[0]) && t.reasonNotToTest(ctx) == "" {
		t.addTangents(ctx, units[0])
	}
	groups, rows := units[0], rowsOf(units[0])
	if reason := t.reasonNotToTest(ctx); reason != "" {
		t.dropAhead()
		decide(rows, false, reason)
		return false
	}
	if len(t.ahead) == 0 {
		t.solveAhead(ctx, units)
	}
	with := t.ahead[0]
	t.ahead, with.bound = t.ahead[1:], t.boundOf(with.result)
	t.spent += with.Work() - t.work.Work()
	help := t.compare(ctx, with, t.burden(rows))
	rise := (with.bound - t.bound) / math.Abs(t.bound)
	if help == "" && groups[0].Law && rise >= clearRise && t.share(t.bound, with.bound) > 0 {
		help = "raise the root bound by " + percent(rise)
	}
	if help == "" {
		with.Close()
		const noGain = "gives no worthwhile gain in the bound, the ranges or the probe boxes"
		decide(rows, false, cmp.Or(t.reasonNotToTest(ctx), noGain))
		return false
	}
	if t.plainUnfinished && !t.Infeasible {
		help = "of unknown gain: the relaxation without it was not solved to the end"
	} else if len(rows) > 1 {
		help = fmt.Sprintf("one of %d rows that together %s", len(rows), help)
	} else {
		help = "alone enough to " + help
	}
	t.credit(groups, with)
	decide(rows, true, help)
	t.dropAhead()
	t.work.Close()
	t.work, t.base, t.bound = with.Relaxation, with, max(t.bound, with.bound)
	t.report("testing rows")
	return true
}

// credit shares a candidate relaxation's gain among its groups, by the multipliers of their rows.
func (t *comparison) credit(groups []*group, with *measured) {
	ids, weights, total := with.added, make([]float64, len(groups)), 0.0
	for i, g := range groups {
		count := len(rowsOf([]*group{g}))
		for _, id := range ids[:count] {
			weights[i] += with.Dual(id) + math.SmallestNonzeroFloat32
		}
		ids, total = ids[count:], total+weights[i]
	}
	for i, g := range groups {
		g.gain += t.gainOf(with.bound) * weights[i] / max(total, math.SmallestNonzeroFloat32)
	}
}

// gainOf returns by how much a bound passes the present one. A first finite bound counts as its own size.
func (s *selector) gainOf(bound float64) float64 {
	switch {
	case math.IsInf(bound, 0):
		return 0
	case math.IsInf(s.bound, -1):
		return max(1, math.Abs(bound))
	}
	return max(0, bound-s.bound)
}

func (t *comparison) reasonNotToTest(ctx context.Context) string {
	switch {
	case t.Infeasible:
		return "the model is infeasible without it"
	case t.isSettled():
		return "the bound meets the best value without it"
	case t.gainShare(t.bound, t.best) < t.minGain:
		return "too little of the gap is left for it to matter"
	case ctx.Err() != nil:
		return "the time ran out before it was tested"
	}
	return ""
}

// burden returns the factor by which rows must pass the usual thresholds. A solver relaxes and branches on each new
// term.
func (t *comparison) burden(rows []*row) float64 {
	fresh := map[symbolic.Mono]bool{}
	for _, r := range rows {
		for _, term := range r.presolved.Body {
			if !t.index.Has(term.Mono) {
				fresh[term.Mono] = true
			}
		}
	}
	return 1 + t.newTermCost*min(1, float64(len(fresh))/float64(max(1, len(t.index.Terms))))
}

// compare says how a candidate relaxation is better than the base, or returns "".
func (t *comparison) compare(ctx context.Context, with *measured, burden float64) string {
	if t.Infeasible {
		return "show that the model is infeasible"
	}
	if t.byBoundAlone {
		burden = max(burden, principleBurden)
	}
	if gain := t.gainShare(t.bound, with.bound); gain >= burden*t.minGain {
		return "raise the root bound" + t.gapPhrase(t.bound, gain)
	}
	if ctx.Err() != nil || t.byBoundAlone {
		return ""
	}
	narrowing := relax.Narrowing(t.rangesOf(ctx, t.base), t.rangesOf(ctx, with))
	if narrowing >= burden*t.minNarrowing && ctx.Err() == nil {
		return fmt.Sprintf("narrow the nonlinear variables by %s on average", percent(narrowing))
	}
	if t.spent+int64(len(t.boxes))*t.plainWork > t.testingWork {
		return ""
	}
	gain := 0.0
	for i := range t.boxes {
		gain += t.gainShare(t.probesOf(ctx, t.base)[i], t.probesOf(ctx, with)[i]) / float64(len(t.boxes))
	}
	if gain >= (2*burden-1)*t.minGain && ctx.Err() == nil { // a few boxes are weak evidence, so new terms count double
		return "raise the bounds of the probe boxes" + t.gapPhrase(t.bound, gain)
	}
	return ""
}

// gapPhrase words a share of the gap that begins at from, if that gap is finite.
func (s *selector) gapPhrase(from, share float64) string {
	if math.IsInf(s.best, 1) || math.IsInf(from, -1) {
		return ""
	}
	return " by " + percent(share) + " of the gap"
}

func percent(share float64) string {
	if share >= 0.1 {
		return fmt.Sprintf("%.0f%%", 100*share)
	}
	return fmt.Sprintf("%.2g%%", 100*share)
}
