package bnb

// workShare gives an optional means of narrowing a node a share of the work, by how well it has paid.
type workShare struct {
	// allowance is the work that it may spend before any share counts.
	allowance int64
	// It gets mostShare if a call closes fullPay of a node's gap on average, and less in proportion.
	leastShare, mostShare, fullPay float64

	work          int64
	calls, closed float64
}

// record notes a call that cost work and raised a bound.
func (p *workShare) record(work int64, before, after, cutoff float64) {
	p.work += work
	p.calls++
	if gap := cutoff - before; after >= cutoff {
		p.closed++
	} else if gap < inf && after > before {
		p.closed += (after - before) / gap
	}
}

// isAffordable reports whether another call fits, given all the work so far.
func (p *workShare) isAffordable(total int64) bool {
	pay := (p.closed + 1) / (p.calls + 1)
	share := max(p.leastShare, p.mostShare*min(1, pay/p.fullPay))
	return float64(p.work-p.allowance) <= share*float64(total)
}
