package grcfind

import (
	"context"
	"errors"
	"time"

	"github.com/grcfind/grcfind/model"
)

// A search that has used all its time may take this much more, and this share of it, to price its point.
const pricingTime, pricingShare = 200 * time.Millisecond, 0.03

// Solve finds a global optimum of m by branch and bound, after discovery unless that is turned off. At a limit, or
// when the context ends, it returns the best point so far and a valid bound. It refuses a model with parts that it
// cannot check a point against. A point comes with its prices, and an infeasible model with a conflict.
func Solve(ctx context.Context, m *model.Model, o SolveOptions) (s *Solution, err error) {
	defer guard(&err)
	if o.Solutions < 0 {
		return nil, errors.New("the number of solutions cannot be negative")
	}
	start := time.Now()
	if s, err = solve(ctx, m, o); err != nil {
		return nil, err
	}
	defer func(s *Solution) { s.Seconds = time.Since(start).Seconds() }(s)
	if s.Status == StatusInfeasible && !o.NoExplanation {
		s.Conflict = findConflict(ctx, m, o, s.Nodes, time.Since(start))
	}
	if s.Objective == nil || s.Status == StatusUnbounded {
		return s, nil
	}
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, start.Add(o.TimeLimit))
		defer cancel()
	}
	if o.Solutions > 0 {
		err = s.addDesigns(ctx, m, o)
	}
	if err == nil && !o.NoExplanation {
		ctx, cancel := withGrace(ctx, pricingTime+time.Duration(pricingShare*float64(time.Since(start))))
		defer cancel()
		s.Prices, err = Price(ctx, m, s.Values, Options{LP: o.LP, HighsLibrary: o.HighsLibrary})
	}
	return s, err
}

// withGrace returns a context that ends some time after ctx does.
func withGrace(ctx context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return later, func() { stop(); cancel() }
}

// forFurtherSearch returns the options for a search that serves the user's, on a model made from theirs.
func (o SolveOptions) forFurtherSearch() SolveOptions {
	o.TimeLimit, o.Start, o.Improved, o.History, o.Statistics = 0, nil, nil, false, false
	return o
}
