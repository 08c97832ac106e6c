package blocks

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/internal/parallel"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// setupWork is what the search of a block costs besides its relaxation.
	setupWork = 1e7
	// blockSlack is the share of the problem's gap that the blocks' searches may together leave open.
	blockSlack = 0.05
	// priceDigits keeps the blocks' coefficients short.
	priceDigits = 6
)

// decomposition bounds one problem, in rounds.
type decomposition struct {
	blocks  []*block
	links   []link
	factory lp.Factory
	cores   int
	bundle  bundle
	// bound is the best that has been proved, or -Inf.
	bound float64
	work  int64
}

// decompose finds the blocks of a problem within the ranges, and their first prices.
// It returns nil if there are too few.
func decompose(ctx context.Context, p bnb.Problem, ranges []interval.Interval, f lp.Factory, cores int) *decomposition {
	d := &decomposition{factory: f, cores: cores, bound: math.Inf(-1)}
	if d.blocks, d.links = split(p, ranges); d.blocks == nil {
		return nil
	}
	d.bundle = newBundle(d.blocks, d.links, d.firstPrices(ctx))
	return d
}

// takePoint gives each block its part of one of the problem's points. No prices can then promise more than its value.
func (d *decomposition) takePoint(x []float64) {
	for _, b := range d.blocks {
		part := make([]float64, b.ownVariables)
		for place, j := range b.origin[:b.ownVariables] {
			if j < len(x) {
				part[place] = x[j]
			}
		}
		b.points = append(b.points, part)
	}
}

// firstPrices returns the links' multipliers in the relaxation of all blocks together.
func (d *decomposition) firstPrices(ctx context.Context) []float64 {
	joined, sums := &model.Model{}, make([][]*symbolic.Expr, len(d.links))
	var costs []*symbolic.Expr
	for _, b := range d.blocks {
		numbers := make([]int, len(b.Variables))
		for j := range numbers {
			numbers[j] = len(joined.Variables) + j
		}
		moved := func(e *symbolic.Expr) *symbolic.Expr { return symbolic.Renumber([]*symbolic.Expr{e}, numbers)[0] }
		joined.Variables, costs = append(joined.Variables, b.Variables...), append(costs, moved(b.Objective.Expr))
		for _, c := range b.Constraints {
			c.Body = moved(c.Body)
			joined.Constraints = append(joined.Constraints, c)
		}
		for _, s := range b.shares {
			sums[s.link] = append(sums[s.link], moved(s.expr))
		}
	}
	first := len(joined.Constraints)
	for k, l := range d.links {
		row := model.Constraint{Body: symbolic.Sum(sums[k]...), Lower: l.lower, Upper: l.upper}
		joined.Constraints = append(joined.Constraints, row)
	}
	joined.Objective = &model.Objective{Expr: symbolic.Sum(costs...)}
	r := relax.New(model.NewSystem(joined), relax.Options{Engine: d.factory, Threads: d.cores})
	defer r.Close()
	r.Solve(ctx)
	return r.Multipliers()[first:]
}

// round searches every block at the present prices, and then moves those. gap is what the problem has left,
// and work about the most for all searches together. It returns the gain that the next prices promise.
func (d *decomposition) round(ctx context.Context, gap float64, work int64) (promise float64) {
	prices, constant := make([]symbolic.Rat, len(d.links)), symbolic.Rat{}
	for k, l := range d.links {
		price, side := symbolic.Rounded(d.bundle.trial[k], priceDigits), l.lower
		if price.Sign() < 0 {
			side = l.upper
		}
		if side.Finite {
			prices[k], constant = price, constant.Add(price.Mul(side.Value))
		}
	}
	results, next := make([]bnb.Result, len(d.blocks)), atomic.Int64{}
	isEnough := func(now bnb.Progress) bool {
		count := len(d.blocks)
		return now.Best-now.Bound <= blockSlack*gap/float64(count) || now.Work > 2*work/int64(count)
	}
	parallel.Run(ctx, d.cores, func(ctx context.Context, _ int) {
		for k := int(next.Add(1) - 1); k < len(d.blocks); k = int(next.Add(1) - 1) {
			results[k] = d.blocks[k].search(ctx, prices, bnb.Options{Engine: d.factory, Abandon: isEnough})
		}
	})
	total := constant.Interval().Lo
	for _, r := range results {
		if !interval.IsFinite(r.Bound) { // an empty block is left to the tree, which allows for rounded data
			return 0
		}
		total, d.work = interval.AddDown(total, r.Bound), d.work+r.Work+setupWork
	}
	d.bound = max(d.bound, total)
	return d.bundle.move(ctx, d.factory, gap)
}

// search bounds a block at the given prices, and keeps the points that it finds.
func (b *block) search(ctx context.Context, prices []symbolic.Rat, o bnb.Options) bnb.Result {
	terms := []*symbolic.Expr{b.Objective.Expr}
	for _, s := range b.shares {
		terms = append(terms, symbolic.Product(symbolic.Const(prices[s.link].Neg()), s.expr))
	}
	m := &model.Model{Variables: b.Variables, Constraints: b.Constraints}
	m.Objective = &model.Objective{Expr: symbolic.Sum(terms...)}
	p := bnb.Problem{Model: m, System: model.NewSystem(m)}
	m.Variables, m.Constraints = m.Variables[:b.ownVariables], m.Constraints[:b.own]
	if len(b.points) > 0 {
		p.Start = slices.MinFunc(b.points, func(x, y []float64) int {
			return cmp.Compare(symbolic.Evaluate(m.Objective.Expr, x), symbolic.Evaluate(m.Objective.Expr, y))
		})
	}
	o.Improved = func(x []float64, _ bnb.Progress) { b.points = append(b.points, slices.Clone(x)) }
	return bnb.Solve(ctx, p, o)
}
