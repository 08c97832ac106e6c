package highs

import (
	"context"
	"math"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/grcfind/grcfind/relax/lp"
)

// interiorPointSize is the number of rows and columns from which an LP without a basis goes to the interior-point
// method.
const interiorPointSize = 50_000

// feasibilityTolerance is the violation that HiGHS allows by default.
const feasibilityTolerance = 1e-7

// Values of the option simplex_strategy. The first lets HiGHS use the primal method after a change of cost.
const eitherSimplex, dualSimplex, primalSimplex = "0", "1", "4"

// running maps each instance that is solving to its context, for the callback.
var running sync.Map

func mustInterrupt(instance uintptr) bool {
	ctx, ok := running.Load(instance)
	return ok && ctx.(context.Context).Err() != nil
}

func zeroed(s []float64, n int) []float64 { return append(s[:0], make([]float64, n)...) }

func (e *engine) Solve(ctx context.Context, limits lp.Limits) lp.Status {
	defer runtime.KeepAlive(e)
	// After a failed run HiGHS may hand out the solution of an earlier LP, which can have had more rows.
	e.primal, e.duals = zeroed(e.primal, len(e.columns)), zeroed(e.duals, e.mostRows)[:len(e.rows)]
	e.ray, e.objective, e.iterations = nil, 0, 0
	if ctx.Err() != nil {
		return lp.Interrupted
	}
	running.Store(e.h, ctx)
	defer running.Delete(e.h)
	size := len(e.columns) + len(e.rows)
	generous := limits.Iterations == 0 || limits.Iterations > size
	status := e.attempt(ctx, limits, generous && (!limits.HasCutoff || size >= e.interiorPointFrom), eitherSimplex)
	for _, strategy := range []string{dualSimplex, primalSimplex} {
		if status == lp.Failed {
			e.loaded, e.warm = false, false
			status = e.attempt(ctx, limits, false, strategy)
		}
	}
	return status
}

// attempt runs HiGHS once. A cold solve may use presolve and the interior-point method only if it is free to, since
// neither yields duals at an iteration limit or a cutoff.
func (e *engine) attempt(ctx context.Context, limits lp.Limits, free bool, strategy string) lp.Status {
	if e.h == 0 || !e.load() {
		return lp.Failed
	}
	if e.findEmptyRowRay() {
		return lp.Infeasible
	}
	if len(e.columns) == 0 {
		return lp.Optimal
	}
	e.setLimits(ctx, limits)
	presolve, solver := "off", "simplex"
	if free && !e.warm {
		if presolve = "on"; len(e.columns)+len(e.rows) >= e.interiorPointFrom {
			solver = "ipm"
		}
	}
	e.setOption("presolve", presolve)
	e.setOption("solver", solver)
	e.setOption("simplex_strategy", strategy)
	e.c.run(e.h)
	status := e.status()
	e.readSolution()
	if status == lp.Infeasible {
		found, ray := int32(0), make([]float64, len(e.rows))
		if e.c.dualRay(e.h, &found, ray) != callError && found != 0 {
			e.ray = ray
		}
	}
	if status == lp.Unbounded && presolve == "on" {
		return lp.Failed // Presolve leaves no feasible point, so the second attempt must find one.
	}
	return status
}

// load brings HiGHS up to date, and reports whether it took the LP.
func (e *engine) load() bool {
	if !e.loaded {
		e.c.clearModel(e.h)
		e.loaded, e.newBasis = e.sendColumns(e.columns) && e.sendRows(e.rows), true
	}
	if e.loaded && e.warm && e.newBasis {
		e.states = e.states[:0]
		for _, state := range slices.Concat(e.basis.Columns, e.basis.Rows) {
			e.states = append(e.states, int32(state)) // lp.State has HiGHS's numbering.
		}
		e.c.setBasis(e.h, e.states[:len(e.columns)], e.states[len(e.columns):])
		e.newBasis = false
	}
	return e.loaded
}

// findEmptyRowRay looks for an empty row that excludes zero, for which HiGHS may give no ray.
func (e *engine) findEmptyRowRay() bool {
	for i, row := range e.rows {
		if (row.Lower > feasibilityTolerance || row.Upper < -feasibilityTolerance) &&
			!slices.ContainsFunc(row.Value, func(x float64) bool { return x != 0 }) {
			e.ray = make([]float64, len(e.rows))
			e.ray[i] = math.Copysign(1, row.Upper)
			return true
		}
	}
	return false
}

// setLimits passes on the deadline too, since presolve does not call back.
func (e *engine) setLimits(ctx context.Context, limits lp.Limits) {
	iterations, cutoff, seconds := math.MaxInt32, "inf", "inf"
	if limits.Iterations > 0 {
		iterations = min(limits.Iterations, iterations)
	}
	if limits.HasCutoff && finite(limits.Cutoff) {
		cutoff = strconv.FormatFloat(limits.Cutoff, 'e', -1, 64)
	}
	if deadline, ok := ctx.Deadline(); ok && !e.warm {
		e.c.zeroClocks(e.h)
		seconds = strconv.FormatFloat(max(0, time.Until(deadline).Seconds()), 'f', 6, 64)
	}
	e.setOption("simplex_iteration_limit", strconv.Itoa(iterations))
	e.setOption("objective_bound", cutoff)
	e.setOption("time_limit", seconds)
}

func (e *engine) status() lp.Status {
	switch e.c.modelStatus(e.h) {
	case modelOptimal:
		return lp.Optimal
	case modelInfeasible:
		return lp.Infeasible
	case modelUnbounded:
		return lp.Unbounded
	case modelObjectiveBound:
		return lp.Cutoff
	case modelTimeLimit, modelIterationLimit, modelInterrupted:
		return lp.Interrupted
	}
	return lp.Failed
}

func (e *engine) info(name string) int {
	var value int32
	e.c.intInfo(e.h, name, &value)
	return int(max(value, 0))
}

func (e *engine) readSolution() {
	e.iterations += e.info("simplex_iteration_count")
	e.c.solution(e.h, e.primal, nil, nil, e.duals)
	e.objective = 0
	for j, c := range e.columns {
		e.objective += c.Cost * e.primal[j]
	}
	if e.warm = e.info("basis_validity") != 0; !e.warm {
		return
	}
	e.states = append(e.states[:0], make([]int32, len(e.columns)+len(e.rows))...)
	columns, rows := e.states[:len(e.columns)], e.states[len(e.columns):]
	e.c.basis(e.h, columns, rows)
	readStates(e.basis.Columns, columns)
	readStates(e.basis.Rows, rows)
	e.newBasis = false
}

func readStates(states []lp.State, codes []int32) {
	for k, code := range codes {
		states[k] = min(lp.State(code), lp.AtZero)
	}
}
