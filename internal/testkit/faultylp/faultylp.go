// Package faultylp holds an LP engine for testing that no bound depends on an engine's word.
package faultylp

import (
	"context"
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/simplex"
)

// New returns a factory of LP engines that now and then give a false status, value, point, dual or ray.
func New(seed uint64) lp.Factory {
	var made atomic.Uint64
	return func() lp.Engine {
		return &engine{Engine: simplex.New(), random: rand.New(rand.NewPCG(seed, made.Add(1)))}
	}
}

type engine struct {
	lp.Engine
	random *rand.Rand
}

func (l *engine) lies() bool { return l.random.IntN(4) == 0 }

func (l *engine) Solve(ctx context.Context, limits lp.Limits) lp.Status {
	status := l.Engine.Solve(ctx, limits)
	if l.lies() {
		return lp.Status(l.random.IntN(int(lp.Interrupted) + 1))
	}
	return status
}

func (l *engine) Objective() float64 { return l.bend(l.Engine.Objective()) }
func (l *engine) Primal() []float64  { return l.spoil(l.Engine.Primal()) }
func (l *engine) Duals() []float64   { return l.spoil(l.Engine.Duals()) }

// Ray offers the duals as the evidence for a false "infeasible".
func (l *engine) Ray() []float64 {
	if ray := l.Engine.Ray(); ray != nil {
		return l.spoil(ray)
	}
	return l.Duals()
}

func (l *engine) spoil(truth []float64) []float64 {
	if !l.lies() {
		return truth
	}
	told := make([]float64, len(truth))
	for i, value := range truth {
		told[i] = l.bend(value)
	}
	if l.random.IntN(10) == 0 {
		return told[:len(told)/2]
	}
	return told
}

func (l *engine) bend(value float64) float64 {
	if !l.lies() {
		return value
	}
	noise := l.random.NormFloat64()
	choices := [...]float64{
		value * (1 + 1e-7*noise), value + 1e-7*noise, value + noise, -value, 0, 1e300 * noise, math.NaN(),
		math.Inf(1),
	}
	return choices[l.random.IntN(len(choices))]
}
