package blocks

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// firstStep is the first length of a step, in units in which all prices together could close the gap.
	firstStep = 2
	// A step is taken if it gains seriousShare of what it promised, and the next is longer if it gains goodShare.
	seriousShare, goodShare = 0.05, 0.4
	stepGrowth, stepDecline = 3, 0.7
)

// segments are the lengths, as shares of a step, over which the proximal term is taken to be linear.
var segments = [...]float64{1.0 / 32, 1.0 / 32, 1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2}

// bundle seeks the best prices by a proximal bundle method (Kiwiel, 1990). Each point of a block bounds that block's
// value from above, by a linear function of the prices. The next prices maximise the sum of those models, less a
// quadratic charge for leaving the best prices so far.
type bundle struct {
	blocks []*block
	links  []link
	// centre holds the best prices, and value their worth.
	// trial holds those to try next, and promise their expected gain.
	centre, trial  []float64
	value, promise float64
	step, gap      float64
}

func newBundle(blocks []*block, links []link, prices []float64) bundle {
	return bundle{blocks: blocks, links: links, trial: prices, step: firstStep}
}

// worth returns the Lagrangian's least value over the known points.
func (b *bundle) worth(prices []float64) (total float64) {
	for k, l := range b.links {
		if prices[k] > 0 && l.lower.Finite {
			total += prices[k] * l.lower.Value.Float()
		} else if prices[k] < 0 && l.upper.Finite {
			total += prices[k] * l.upper.Value.Float()
		}
	}
	for _, block := range b.blocks {
		least := math.Inf(1)
		for _, x := range block.points {
			least = min(least, block.valueAt(x, prices))
		}
		total += least
	}
	return total
}

func (b *block) valueAt(x, prices []float64) float64 {
	value := symbolic.Evaluate(b.Objective.Expr, x)
	for _, s := range b.shares {
		value -= prices[s.link] * symbolic.Evaluate(s.expr, x)
	}
	return value
}

// move judges the trial prices, whose points the blocks now have, and chooses the next. It returns their promise.
func (b *bundle) move(ctx context.Context, engine lp.Factory, gap float64) float64 {
	if b.centre == nil {
		b.centre, b.gap = b.trial, gap
	} else if gain := b.worth(b.trial) - b.worth(b.centre); gain < seriousShare*b.promise {
		b.step *= stepDecline
	} else if b.centre = b.trial; gain > goodShare*b.promise {
		b.step *= stepGrowth
	}
	if b.value = b.worth(b.centre); math.IsInf(b.value, 0) || math.IsNaN(b.value) {
		return 0
	}
	b.trial = b.solveMaster(ctx, engine())
	b.promise = b.worth(b.trial) - b.value
	return b.promise
}

// solveMaster returns the next prices. Its LP has a column for each block's gain, and then for each link one for the
// change of its price and one for each segment of that change, either way.
func (b *bundle) solveMaster(ctx context.Context, e lp.Engine) []float64 {
	defer e.Close()
	inf := math.Inf(1)
	columns := slices.Repeat([]lp.Column{{Cost: -1, Lower: -inf, Upper: inf}}, len(b.blocks))
	changeOf, rows := make([]int32, len(b.links)), []lp.Row(nil)
	for k, l := range b.links {
		change := lp.Column{Lower: -inf, Upper: inf}
		switch { // a price keeps the sign of the side that it leans on
		case l.lower.Equal(l.upper):
			change.Cost = -l.lower.Value.Float()
		case l.lower.Finite && b.centre[k] >= 0:
			change.Cost, change.Lower = -l.lower.Value.Float(), -b.centre[k]
		default:
			change.Cost, change.Upper = -l.upper.Value.Float(), -b.centre[k]
		}
		changeOf[k], columns = int32(len(columns)), append(columns, change)
		sum := lp.Row{Index: []int32{changeOf[k]}, Value: []float64{-1}}
		step, passed := b.step*b.gap/float64(len(b.links))/l.reach, 0.0
		for _, share := range segments {
			for _, sign := range [...]float64{1, -1} {
				sum.Index, sum.Value = append(sum.Index, int32(len(columns))), append(sum.Value, sign)
				columns = append(columns, lp.Column{Cost: l.reach * (passed + share/2), Upper: step * share})
			}
			passed += share
		}
		rows = append(rows, sum)
	}
	for k, block := range b.blocks {
		for _, x := range block.points {
			row := lp.Row{Index: []int32{int32(k)}, Value: []float64{1}, Lower: -inf, Upper: block.valueAt(x, b.centre)}
			for _, s := range block.shares {
				row.Index = append(row.Index, changeOf[s.link])
				row.Value = append(row.Value, symbolic.Evaluate(s.expr, x))
			}
			rows = append(rows, row)
		}
	}
	e.AddColumns(columns)
	e.AddRows(rows)
	prices := slices.Clone(b.centre)
	if e.Solve(ctx, lp.Limits{}) == lp.Optimal {
		for k, column := range changeOf {
			prices[k] += e.Primal()[column]
		}
	}
	return prices
}
