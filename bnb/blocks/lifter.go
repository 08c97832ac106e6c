package blocks

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/simplex"
)

const kind, name = "method", "blocks"

func init() {
	plugin.Declare(plugin.Description{
		Kind: kind, Name: name, Doc: "Bounds a slow search by the sum of its periods' or scenarios' own searches.",
	})
}

const (
	// A search is slow if it has closed less than slowShare of its gap while its work doubled, and openGap is left.
	slowShare, openGap = 0.15, 2e-3
	// The blocks may spend trialShare times the tree's work, or leadingShare times while their bound is the better.
	trialShare, leadingShare = 1, 6
	// Rounds go on while one of the last patience has closed payingShare of the gap.
	patience, payingShare = 6, 0.01
)

// lifter decides when the blocks get a turn.
type lifter struct {
	problem bnb.Problem
	engine  lp.Factory
	threads int

	*decomposition
	lastBound float64 // the tree's, at the last pause
	idle      int     // rounds
	done      bool
}

// Lift returns the bnb.Options.Lift that bounds a problem by its blocks, if it has any and the tree is slow.
func Lift(p bnb.Problem, engine lp.Factory, threads int) func(context.Context, bnb.Pause) {
	if engine == nil {
		engine = simplex.New
	}
	l := &lifter{problem: p, engine: engine, threads: max(1, threads), lastBound: math.Inf(-1)}
	return l.lift
}

func (l *lifter) lift(ctx context.Context, now bnb.Pause) {
	statistics, gap := plugin.From(ctx), now.Best-now.Bound
	isSlow := now.Bound-l.lastBound < slowShare*gap && now.Gap() > openGap && !math.IsInf(gap, 0)
	if l.lastBound = now.Bound; l.done || !isSlow || statistics.IsDisabled(name) {
		return
	}
	record := statistics.Record(kind, name)
	start := record.Start()
	ctx = plugin.With(ctx, statistics.Uncounted())
	if l.decomposition == nil {
		l.decomposition = decompose(ctx, l.problem, now.Ranges, l.engine, l.threads)
	}
	if l.done = l.decomposition == nil; l.done {
		record.Stop(start, 0)
		return
	}
	l.takeTurn(ctx, now)
	l.lastBound = max(l.lastBound, l.bound)
	record.Stop(start, len(l.blocks))
	record.AddGain(l.bound - now.Bound)
}

func (l *lifter) takeTurn(ctx context.Context, now bnb.Pause) {
	l.takePoint(now.Point)
	for !l.done && ctx.Err() == nil {
		before, share := l.bound, int64(trialShare)
		if before >= now.Bound {
			share = leadingShare
		}
		if l.work > share*now.Work*int64(l.threads) {
			return
		}
		gap := now.Best - max(now.Bound, before)
		promise := l.round(ctx, gap, now.Work)
		if l.idle++; l.bound-before >= payingShare*gap {
			l.idle = 0
		}
		l.done = !now.Raise(l.bound) || l.idle >= patience || !(promise > 0)
	}
}
