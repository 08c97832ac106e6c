package domain

import (
	"math"

	"github.com/grcfind/grcfind/internal/fbbt"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Propagate is feasibility-based bound tightening (FBBT). Each queued constraint or term narrows its result by its
// arguments and its arguments by its result, which queues their other uses. It reports whether the box may still hold
// a point.
func (d *Domain) Propagate() bool {
	sweeps := coarseSweeps
	if d.Grain < CoarseGrain {
		sweeps = fineSweeps
	}
	for budget := sweeps * (len(d.rowQueued) + len(d.termQueued)); len(d.next) > 0; {
		d.queue, d.next = d.next, d.queue[:0]
		for _, w := range d.queue {
			d.dequeue(w)
			switch budget--; {
			case d.Empty || budget < 0:
			case w < 0:
				d.propagateTerm(&d.Graph.Terms[^w])
			case d.Graph.Constraints[w].Role != lifted.Removed:
				d.propagateRow(&d.Graph.Constraints[w].Linear)
			}
		}
	}
	return !d.Empty
}

func (d *Domain) propagateRow(row *lifted.Linear) {
	d.Work.Add(len(row.Index), work.Entry)
	if d.isClearlySlack(row) {
		return
	}
	var sum fbbt.Activity
	parts := d.contribution[:0]
	for i, c := range row.Index {
		parts = append(parts, row.Coef[i].Mul(d.Box[c]))
		sum.Add(parts[i])
	}
	d.contribution = parts
	if len(parts) == 0 && (row.Bounds.Lo > Feasibility || row.Bounds.Hi < -Feasibility) {
		d.Empty = true
	}
	slack := sum.Slack(row.Bounds)
	for i, c := range row.Index {
		if w := parts[i].Width(); w <= slack && w < inf || row.Coef[i].Contains(0) {
			continue
		}
		x := row.Bounds.Sub(sum.Without(parts[i])).Div(row.Coef[i])
		if slack < 0 && slack > -d.Leniency*Feasibility*termSize(row, parts) {
			x = fbbt.Touching(x, d.Box[c])
		}
		d.Narrow(c, x, d.Grain)
	}
}

// termSize returns the size of a row's largest term, up to 1. A row whose terms can all vanish counts as 1.
func termSize(row *lifted.Linear, parts []span) float64 {
	size := row.Bounds.Abs().Lo
	for _, part := range parts {
		size = max(size, part.Mag())
	}
	if size < noise {
		return 1
	}
	return min(size, 1)
}

// isClearlySlack reports, from plain doubles, that a row leaves each column its whole range. Most rows do, and an
// error here can only cost a reduction.
func (d *Domain) isClearlySlack(row *lifted.Linear) bool {
	var least, most, widest float64
	for i, c := range row.Index {
		lo, hi := row.Coef[i].Lo*d.Box[c].Lo, row.Coef[i].Lo*d.Box[c].Hi
		if lo > hi {
			lo, hi = hi, lo
		}
		if least, most = least+lo, most+hi; hi-lo > widest {
			widest = hi - lo
		}
	}
	return widest <= row.Bounds.Hi-least && widest <= most-row.Bounds.Lo && widest < inf
}

func (d *Domain) propagateTerm(t *lifted.Term) {
	d.Work.Add(1+t.Size/2, work.Term)
	a, b := d.Box[t.A], d.Box[t.B]
	switch t.Kind {
	case lifted.ProductTerm:
		d.Narrow(t.Result, a.Mul(b), d.Grain)
		d.Narrow(t.A, fbbt.Cofactor(d.Box[t.Result], b, a), d.Grain)
		d.Narrow(t.B, fbbt.Cofactor(d.Box[t.Result], d.Box[t.A], b), d.Grain)
	case lifted.SquareTerm, lifted.FunctionTerm:
		d.propagateFunction(t)
	case lifted.MaximumTerm:
		d.Narrow(t.Result, span{Lo: max(a.Lo, b.Lo), Hi: max(a.Hi, b.Hi)}, d.Grain)
		d.Narrow(t.A, interval.AtMost(d.Box[t.Result].Hi), d.Grain)
		d.Narrow(t.B, interval.AtMost(d.Box[t.Result].Hi), d.Grain)
	case lifted.RaiseTerm:
		d.Narrow(t.Result, raise(a, b), d.Grain)
	case lifted.LogMeanTerm:
		d.Narrow(t.Result, span{Lo: lifted.LogMean(a.Lo, b.Lo).Lo, Hi: lifted.LogMean(a.Hi, b.Hi).Hi}, d.Grain)
	case lifted.JumpTerm:
		d.Narrow(t.Result, t.F.Range(a), d.Grain)
	}
}

func (d *Domain) propagateFunction(t *lifted.Term) {
	d.Narrow(t.A, t.F.Domain(), 0)
	values := t.F.Range(d.Box[t.A])
	d.Narrow(t.Result, values, d.Grain)
	if result := d.Box[t.Result]; !d.Empty && (result.Lo > values.Lo || result.Hi < values.Hi) {
		d.Work.Add(4+2*t.Size, work.Term)
		// Only across a pole can f miss a value of its range. It must then do so by more than the tolerance.
		if x := t.F.Reverse(result, d.Box[t.A]); !x.IsEmpty() ||
			!t.F.Defined(d.Box[t.A]) && t.F.Reverse(fbbt.Loosened(result, Feasibility), d.Box[t.A]).IsEmpty() {
			d.Narrow(t.A, x, d.Grain)
		}
	}
}

// raise encloses a^b. A negative base has powers only for whole exponents, of either sign.
func raise(a, b span) span {
	values := lifted.Exp.Range(lifted.Log.Range(a.Abs()).Mul(b))
	if a.Contains(0) && b.Hi > 0 {
		values = values.Hull(span{})
	}
	if a.Contains(0) && b.Contains(0) {
		values = values.Hull(interval.Point(1))
	}
	switch {
	case a.Lo >= 0:
		return values
	case b.Lo == b.Hi && b.Lo == math.Trunc(b.Lo) && math.Abs(b.Lo) <= math.MaxInt32:
		return a.PowInt(int(b.Lo))
	}
	return values.Hull(values.Neg())
}
