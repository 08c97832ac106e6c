package highs

import (
	"math"
	"runtime"
	"slices"

	"github.com/grcfind/grcfind/relax/lp"
)

// engine keeps its own copy of the LP and basis. A change goes straight to HiGHS while the two agree. After one that
// HiGHS refuses or would make slowly, the next Solve loads the whole LP again.
type engine struct {
	c       *library
	h       uintptr
	cleanup runtime.Cleanup
	options map[string]string

	interiorPointFrom int

	columns  []lp.Column
	rows     []lp.Row
	mostRows int
	basis    lp.Basis
	loaded   bool // HiGHS holds this LP
	warm     bool // basis came from a solve or from the caller
	newBasis bool // HiGHS has yet to be given it

	primal, duals, ray []float64
	states             []int32
	objective          float64
	iterations         int
}

func newEngine(c *library) *engine {
	e := &engine{c: c, h: c.create(), options: map[string]string{}, interiorPointFrom: interiorPointSize}
	e.cleanup = runtime.AddCleanup(e, c.destroy, e.h)
	e.setOption("output_flag", "false")
	e.setOption("presolve_rule_off", "8192") // undoing the rule for parallel columns prints to standard output
	e.setOption("threads", "1")
	e.setOption("small_matrix_value", "1e-12")
	e.setOption("large_matrix_value", "1e30")
	e.setOption("dual_feasibility_tolerance", "1e-9")
	c.setCallback(e.h, c.interrupt, e.h)
	c.startCallback(e.h, callbackSimplex)
	c.startCallback(e.h, callbackInteriorPoint)
	return e
}

func (e *engine) setOption(name, value string) {
	if e.options[name] != value {
		e.c.setOption(e.h, name, value)
		e.options[name] = value
	}
}

func (e *engine) Close() {
	if e.h != 0 {
		e.cleanup.Stop()
		e.c.destroy(e.h)
		e.h, e.loaded = 0, false
	}
}

func (e *engine) Size() (columns, rows int) { return len(e.columns), len(e.rows) }
func (e *engine) Objective() float64        { return e.objective }
func (e *engine) Primal() []float64         { return e.primal }
func (e *engine) Duals() []float64          { return e.duals }
func (e *engine) Ray() []float64            { return e.ray }
func (e *engine) Iterations() int           { return e.iterations }

func (e *engine) Basis() lp.Basis {
	return lp.Basis{Columns: slices.Clone(e.basis.Columns), Rows: slices.Clone(e.basis.Rows)}
}

func (e *engine) SetBasis(basis lp.Basis) {
	copy(e.basis.Columns, basis.Columns)
	copy(e.basis.Rows, basis.Rows)
	e.warm, e.newBasis = true, true
}

func finite(x float64) bool { return x-x == 0 }

func validBounds(lower, upper float64) bool { return !math.IsNaN(upper - lower) }

func validColumn(c lp.Column) bool { return finite(c.Cost) && validBounds(c.Lower, c.Upper) }

func validRow(row lp.Row) bool {
	return validBounds(row.Lower, row.Upper) && !slices.ContainsFunc(row.Value, func(x float64) bool { return !finite(x) })
}

func cloneRow(row lp.Row) lp.Row {
	row.Index, row.Value = slices.Clone(row.Index), slices.Clone(row.Value)
	return row
}

func (e *engine) AddColumns(columns []lp.Column) {
	e.columns = append(e.columns, columns...)
	e.basis.Columns = append(e.basis.Columns, make([]lp.State, len(columns))...)
	e.loaded = e.loaded && e.sendColumns(columns)
}

func (e *engine) sendColumns(columns []lp.Column) bool {
	var cost, lower, upper []float64
	for _, c := range columns {
		if !validColumn(c) {
			return false
		}
		cost, lower, upper = append(cost, c.Cost), append(lower, c.Lower), append(upper, c.Upper)
	}
	return len(columns) == 0 || e.c.addColumns(e.h, int32(len(columns)), cost, lower, upper, 0, nil, nil, nil) != callError
}

func (e *engine) AddRows(rows []lp.Row) {
	for _, row := range rows {
		e.rows, e.basis.Rows = append(e.rows, cloneRow(row)), append(e.basis.Rows, lp.Basic)
	}
	e.mostRows = max(e.mostRows, len(e.rows))
	e.loaded = e.loaded && e.sendRows(rows)
}

func (e *engine) sendRows(rows []lp.Row) bool {
	var lower, upper, value []float64
	var start, index []int32
	for _, row := range rows {
		if !validRow(row) {
			return false
		}
		lower, upper, start = append(lower, row.Lower), append(upper, row.Upper), append(start, int32(len(index)))
		index, value = append(index, row.Index...), append(value, row.Value...)
	}
	return len(rows) == 0 ||
		e.c.addRows(e.h, int32(len(rows)), lower, upper, int32(len(index)), start, index, value) != callError
}

func (e *engine) DeleteRows(drop []bool) {
	mask, kept := make([]int32, len(e.rows)), 0
	for i, row := range e.rows {
		if i < len(drop) && drop[i] {
			mask[i] = 1
			e.newBasis = e.newBasis || e.basis.Rows[i] != lp.Basic
			continue
		}
		e.rows[kept], e.basis.Rows[kept] = row, e.basis.Rows[i]
		kept++
	}
	if kept < len(mask) {
		e.rows, e.basis.Rows = e.rows[:kept], e.basis.Rows[:kept]
		e.loaded = e.loaded && e.c.deleteRows(e.h, mask) != callError
	}
}

// ReplaceRow changes entries in place only if the pattern stays, since HiGHS moves its whole matrix for a new one.
func (e *engine) ReplaceRow(i int, row lp.Row) {
	old := e.rows[i]
	e.rows[i] = cloneRow(row)
	e.loaded = e.loaded && validRow(row) && slices.Equal(old.Index, row.Index)
	for k, value := range row.Value {
		if e.loaded && value != old.Value[k] {
			e.loaded = e.c.setEntry(e.h, int32(i), row.Index[k], value) != callError
		}
	}
	e.SetRowBounds(i, row.Lower, row.Upper)
}

func (e *engine) SetRowBounds(i int, lower, upper float64) {
	e.rows[i].Lower, e.rows[i].Upper = lower, upper
	e.loaded = e.loaded && validBounds(lower, upper) && e.c.rowBounds(e.h, int32(i), lower, upper) != callError
}

func (e *engine) SetColumnBounds(j int, lower, upper float64) {
	if c := &e.columns[j]; c.Lower != lower || c.Upper != upper {
		c.Lower, c.Upper = lower, upper
		e.loaded = e.loaded && validBounds(lower, upper) && e.c.columnBounds(e.h, int32(j), lower, upper) != callError
	}
}

func (e *engine) SetCost(j int, cost float64) {
	if c := &e.columns[j]; c.Cost != cost {
		c.Cost = cost
		e.loaded = e.loaded && finite(cost) && e.c.setCost(e.h, int32(j), cost) != callError
	}
}
