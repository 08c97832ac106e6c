package discovery

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
)

const (
	// screeningRounds is the most solves of one screening.
	screeningRounds = 3
	// screeningGain is the least share of the gap for which rows may slow such solves.
	screeningGain = 0.01
)

// screen tests all groups that are still open in one relaxation, and rejects them if together they do not help. More
// rows never lower a bound, so none of them would have helped alone. That spares a solve for each group, where solves
// are dear and cannot start from the last one. It reports whether it has settled them.
func (t *comparison) screen(ctx context.Context) bool {
	open := slices.DeleteFunc(slices.Clone(t.groups), func(g *group) bool {
		return g.separated || g.separate == nil && len(rowsOf([]*group{g})) == 0
	})
	if len(open) < 2 || t.work.StartsWarm() || t.Goal == TightestBound || t.reasonNotToTest(ctx) != "" {
		return false
	}
	with := &measured{Relaxation: t.work.Clone(), bound: t.bound}
	defer with.Close()
	rows, point, seen := presolvedRows(rowsOf(open)), t.work.Value, map[string]bool{}
	effort := t.effort
	effort.Work = dearestTest * t.plainWork
	for round := range screeningRounds {
		rows = append(rows, tangentRows(t.proved(violated(ctx, open, point, seen)))...)
		if len(rows) == 0 && round > 0 {
			break
		}
		with.AddRows(rows)
		before, result := with.bound, with.Refine(ctx, effort)
		if with.bound = result.Bound; result.Unfinished || t.gainShare(t.bound, with.bound) >= screeningGain {
			return false
		}
		if rows, point = nil, with.Value; t.gainShare(before, with.bound) < screeningGain/screeningRounds {
			break
		}
	}
	if relax.Narrowing(t.rangesOf(ctx, t.base), t.rangesOf(ctx, with)) >= t.minNarrowing {
		return false
	}
	t.dropAhead()
	decide(rowsOf(open), false, "gives no worthwhile gain in the bound or the ranges, even with all other candidates")
	return true
}

// proved returns the tangents that can be proved, each as its proof has it, which may be weaker.
func (t *comparison) proved(tangents []tangent) (proved []tangent) {
	for _, tangent := range tangents {
		if fact := tangent.Prove(); fact != 0 {
			tangent.Poly = t.index.Poly(fact)
			proved = append(proved, tangent)
		}
	}
	return proved
}

func tangentRows(tangents []tangent) []model.Row {
	rows := make([]model.Row, len(tangents))
	for i, t := range tangents {
		constant, body := t.Poly.Split()
		rows[i] = model.Row{Body: body, Lower: model.At(constant.Neg())}
	}
	return rows
}
