package bnb

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/relax"
)

var pseudocostBranching = branchingRule{
	Name: "pseudocosts", Doc: "Branches on the candidate whose past branchings raised the bound most.",
	Run: always(branchByPseudocosts),
}

func branchByPseudocosts(_ context.Context, f *fork) (split, verdict) {
	if len(f.candidates) == 0 {
		return split{}, passed
	}
	return newSplit(f.candidates[f.rank()[0].index]), chosen
}

// mean is a running average.
type mean struct{ sum, count float64 }

// pseudocosts hold the gain of the bound for each unit of distance, by column, kind and direction (Bénichou and
// others, 1971; Belotti and others, 2009, for continuous columns).
type pseudocosts struct {
	mu       sync.Mutex
	byColumn [][2][2]mean
	overall  [2]mean
}

func (p *pseudocosts) clone() *pseudocosts {
	p.mu.Lock()
	defer p.mu.Unlock()
	return &pseudocosts{byColumn: slices.Clone(p.byColumn), overall: p.overall}
}

func (p *pseudocosts) learn(c relax.Column, kind branchKind, way direction, gain, distance float64) {
	rate := gain / distance
	if !(rate >= 0 && rate < inf) {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	for len(p.byColumn) <= int(c) {
		p.byColumn = append(p.byColumn, [2][2]mean{})
	}
	for _, m := range [...]*mean{&p.byColumn[c][kind][way], &p.overall[kind]} {
		m.sum += rate
		m.count++
	}
}

// estimate returns the gains expected of a split, and the number of observations behind them. p must be locked.
func (p *pseudocosts) estimate(s *split, effect float64) (gains [2]float64, count float64) {
	count = inf
	for way := range gains {
		var m mean
		if int(s.column) < len(p.byColumn) {
			m = p.byColumn[s.column][s.kind][way]
		}
		count = min(count, m.count)
		switch all := p.overall[s.kind]; {
		case m.count > 0:
			gains[way] = m.sum / m.count * s.distances[way]
		case s.kind == spatial:
			gains[way] = effect
		default:
			gains[way] = (all.sum + 1) / (all.count + 1) * s.distances[way]
		}
	}
	return gains, count
}

// ranked is a candidate with its expected score.
type ranked struct {
	index        int
	score, count float64
}

// score combines the gains of two children. The floor lets a gain on one side count when the other has none.
func score(gains [2]float64, floor float64) float64 { return (gains[0] + floor) * (gains[1] + floor) }

// rank returns the candidates, best first. The slice lasts until the next call.
func (f *fork) rank() []ranked {
	costs := f.costs
	costs.mu.Lock()
	defer costs.mu.Unlock()
	f.ranked = f.ranked[:0]
	for i, c := range f.candidates {
		s := newSplit(c)
		gains, count := costs.estimate(&s, c.Effect)
		f.ranked = append(f.ranked, ranked{i, f.priority(c, gains), count})
	}
	slices.SortStableFunc(f.ranked, func(a, b ranked) int { return cmp.Compare(b.score, a.score) })
	return f.ranked
}

// priority scores a candidate. Where gains say nothing, fractional variables, binaries and wide ranges come first.
func (f *fork) priority(c relax.Candidate, gains [2]float64) float64 {
	const leastGain, oneSidedShare, fractionalBonus = 1e-7, 0.1, 4
	value := score(gains, leastGain+oneSidedShare*max(gains[0], gains[1]))
	if c.Fractional || c.Integer && c.Range.Width() == 1 {
		return value * fractionalBonus
	}
	return value * math.Sqrt(f.share(c)) * (1 + c.Violation/(1+c.Violation)) / 2
}
