package bnb

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/relax"
)

// divePath is a set of fixings under which a relaxation has a point.
type divePath struct {
	relaxation   *relax.Relaxation
	fixings      []fixing
	root, before relax.Snapshot
	// mostPivots limits an LP. One that takes so many is mostly about to prove that it has no point.
	mostPivots int
}

func newDivePath(r *relax.Relaxation) *divePath {
	const leastPivots, rowsPerPivot = 500, 3
	_, rows := r.Size()
	p := &divePath{relaxation: r, mostPivots: max(leastPivots, rows/rowsPerPivot)}
	r.Save(&p.root)
	return p
}

// extend adds a fixing, unless the relaxation then has no point.
func (p *divePath) extend(ctx context.Context, f fixing) bool {
	if !p.propagate(f) {
		return false
	}
	if p.hasPoint(ctx) {
		return true
	}
	p.relaxation.Restore(&p.before)
	p.fixings = p.fixings[:len(p.fixings)-1]
	return false
}

// propagate adds a fixing, unless propagation refutes it.
func (p *divePath) propagate(f fixing) bool {
	if !f.try(p.relaxation, &p.before) {
		return false
	}
	p.fixings = append(p.fixings, f)
	return true
}

func (p *divePath) hasPoint(ctx context.Context) bool {
	effort := relax.Effort{Rounds: 1, Patience: 1, Age: 5, Iterations: p.mostPivots}
	return !p.relaxation.Refine(ctx, effort).Infeasible && p.relaxation.HasPoint()
}

// repair gets out of a dead end, as decision repair does (Jussien and Lhomme, 2002). The cause is seldom the latest
// fixing, but mostly one nearby. So it starts again with the fixing that failed, releases the nearest others, and keeps
// the rest where they still fit. It releases twice as many until there is a point. nearest lists all variables.
func (p *divePath) repair(ctx context.Context, failed fixing, nearest []int, released int) bool {
	distance := make([]int, len(nearest))
	for rank, j := range nearest {
		distance[j] = rank
	}
	others := slices.Clone(p.fixings)
	slices.SortFunc(others, func(a, b fixing) int { return distance[b.variable] - distance[a.variable] })
	for ; released < len(others) && ctx.Err() == nil; released *= 2 {
		p.relaxation.Restore(&p.root)
		p.fixings = p.fixings[:0]
		p.propagate(failed)
		for _, f := range others[:len(others)-released] {
			p.propagate(f)
		}
		if p.hasPoint(ctx) {
			return true
		}
	}
	return false
}
