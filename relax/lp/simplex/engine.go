package simplex

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/buffer"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/internal/lu"
)

type entry = lu.Entry

// variable is the working state of a column or row, in scaled units. It fills one cache line.
type variable struct {
	lower, upper float64 // the given bounds, unless a phase has moved them
	value        float64
	dual         float64 // zero while basic
	tolerance    float64 // the violation that counts as feasible
	weight       float64 // its steepest-edge weight: the dual one while basic, the primal one while nonbasic
	start, end   int32   // its normal, in engine.normals
	state        lp.State
	listed       bool // it stands in engine.shortlist while basic, or in engine.attractive while nonbasic
	invalid      bool // its normal was given with a coefficient that is not finite
}

// given holds the caller's bounds for a variable, and the power of two that turns them into scaled units.
type given struct{ lower, upper, scale float64 }

// tolerance returns the violation that counts as feasible, in scaled units.
func (g *given) tolerance() float64 {
	return max(primalTolerance*min(g.scale, 1), tightestTolerance)
}

type engine struct {
	columns   int
	variables []variable // the columns, then the rows
	given     []given
	cost      []float64 // as given
	normals   []entry
	spare     []entry // the other half of normals, for compaction
	nonzeros  int     // the entries of normals that are in use
	scaledAt  int     // nonzeros when the columns were last scaled
	byColumn  transpose

	factor   lu.Factor
	nonbasic []int32 // the variable in each slot of the factors, or -1

	// What is up to date.
	factored, costScaled    bool
	valuesKnown, dualsKnown bool // computed from the factors, with no pivot since

	usualWeight float64 // the running mean of the exponents of exact dual weights
	magnitude   float64 // the 1-norm of x, when it was last computed
	warm        bool    // the basis comes from a solve or from the caller
	suspect     bool    // some bounds may be crossed, or some data no numbers
	forgiven    bool    // some tolerances are wider than they should be

	costScale            float64
	scaledCost, workCost []float64
	costShifted          bool // workCost differs from scaledCost
	boundsMoved          bool // some working bounds differ from the given ones

	run
	scratch
	primal, duals, ray []float64
	hasRay             bool
	objective          float64
}

// run is the state of one Solve.
type run struct {
	ctx        context.Context
	limits     lp.Limits
	iterations int
	budget     int // the iteration at which the attempt counts as stalled
	work       int // entries touched since the context was last checked
	repairs    int // of singular bases
	polished   bool
	newCost    bool // the basis was optimal for another cost
	random     uint64
}

// scratch is memory that the iterations reuse.
type scratch struct {
	row        []entry // the pivot row, by slot
	direction  []entry // the change of x along the pivot column
	column     []entry // the pivot column, by basic variable
	flipped    []entry // the change of x from bound flips
	rhs        []entry
	solved     []entry
	dense      []float64 // by column; zero between uses
	residual   []float64 // by column
	carry      []float64 // by column
	bySlot     []float64
	breaks     []breakpoint
	shortlist  shortlist
	attractive []int32 // the slots whose duals may have the wrong sign
	matrix     [][]entry
	members    []int32
}

// New returns an empty engine.
func New() lp.Engine { return &engine{} }

func (e *engine) Size() (columns, rows int) { return e.columns, len(e.variables) - e.columns }
func (e *engine) Objective() float64        { return e.objective }
func (e *engine) Primal() []float64         { return e.primal }
func (e *engine) Duals() []float64          { return e.duals }
func (e *engine) Iterations() int           { return e.iterations }
func (e *engine) Close()                    {}

func (e *engine) Ray() []float64 {
	if !e.hasRay {
		return nil
	}
	return e.ray
}

func (e *engine) normal(v *variable) []entry { return e.normals[v.start:v.end] }

func (e *engine) AddColumns(columns []lp.Column) {
	if len(columns) == 0 {
		return
	}
	first := e.columns
	e.columns += len(columns)
	e.nonzeros += len(columns)
	e.variables = slices.Insert(e.variables, first, make([]variable, len(columns))...)
	e.given = slices.Insert(e.given, first, make([]given, len(columns))...)
	for i, c := range columns {
		j, start := first+i, int32(len(e.normals))
		e.normals = append(e.normals, entry{Index: int32(j), Value: 1})
		e.variables[j] = variable{start: start, end: start + 1, state: lp.AtZero, weight: 1, tolerance: primalTolerance}
		e.given[j].scale = 1
		e.cost = append(e.cost, c.Cost)
		e.setBounds(j, c.Lower, c.Upper)
	}
	e.factored, e.costScaled, e.byColumn.valid = false, false, false
}

func (e *engine) AddRows(rows []lp.Row) {
	e.variables, e.given = slices.Grow(e.variables, len(rows)), slices.Grow(e.given, len(rows))
	for _, row := range rows {
		e.variables = append(e.variables, variable{state: lp.Basic, weight: e.guessedWeight()})
		e.given = append(e.given, given{})
		e.storeRow(len(e.variables)-1, row)
	}
}

func (e *engine) ReplaceRow(i int, row lp.Row) {
	k := e.columns + i
	e.storeRow(k, row)
	if e.variables[k].state != lp.Basic {
		e.factored = false
	}
	if len(e.normals) > 2*e.nonzeros {
		e.compact()
	}
}

// storeRow scales a row and makes it the normal of variable k, in place if it fits.
func (e *engine) storeRow(k int, row lp.Row) {
	v := &e.variables[k]
	e.nonzeros -= int(v.end - v.start)
	if count := len(row.Index); count > int(v.end-v.start) {
		v.start = int32(len(e.normals))
		e.normals = slices.Grow(e.normals, count)[:len(e.normals)+count]
	}
	v.end, v.invalid = v.start, false
	for i, j := range row.Index {
		if value := row.Value[i] / e.given[j].scale; !finite(value) {
			v.invalid, e.suspect = true, true
		} else if value != 0 {
			e.normals[v.end] = entry{Index: j, Value: value}
			v.end++
		}
	}
	e.nonzeros += int(v.end - v.start)
	e.given[k].scale = equilibrate(e.normal(v))
	v.tolerance = e.given[k].tolerance()
	if v.state == lp.Basic && e.valuesKnown {
		v.value = 0
		for _, a := range e.normal(v) {
			v.value += a.Value * e.variables[a.Index].value
		}
	}
	e.setBounds(k, row.Lower, row.Upper)
	e.byColumn.valid = false
}

func (e *engine) DeleteRows(drop []bool) {
	renamed := buffer.Zeroed(e.members, len(e.variables)-e.columns)
	kept := e.columns
	for i := range renamed {
		k := e.columns + i
		if v := &e.variables[k]; i < len(drop) && drop[i] {
			e.nonzeros -= int(v.end - v.start)
			e.factored = e.factored && v.state == lp.Basic
			e.byColumn.valid = false
			continue
		}
		e.variables[kept], e.given[kept], renamed[i] = e.variables[k], e.given[k], int32(kept)
		kept++
	}
	e.variables, e.given, e.members = e.variables[:kept], e.given[:kept], renamed
	if e.factored {
		for slot, k := range e.nonbasic {
			if int(k) >= e.columns {
				e.nonbasic[slot] = renamed[int(k)-e.columns]
			}
		}
	}
	if len(e.normals) > 2*e.nonzeros {
		e.compact()
	}
}

// compact closes the gaps that deleted and replaced rows left in normals.
func (e *engine) compact() {
	packed := e.spare[:0]
	for k := range e.variables {
		v := &e.variables[k]
		start := int32(len(packed))
		packed = append(packed, e.normal(v)...)
		v.start, v.end = start, int32(len(packed))
	}
	e.normals, e.spare = packed, e.normals
}

func (e *engine) SetRowBounds(i int, lower, upper float64)    { e.setBounds(e.columns+i, lower, upper) }
func (e *engine) SetColumnBounds(j int, lower, upper float64) { e.setBounds(j, lower, upper) }

func (e *engine) setBounds(k int, lower, upper float64) {
	if lower <= -infiniteBound {
		lower = math.Inf(-1)
	}
	if upper >= infiniteBound {
		upper = math.Inf(1)
	}
	e.given[k].lower, e.given[k].upper = lower, upper
	e.suspect = e.suspect || !(upper-lower >= 0)
	e.applyBounds(k)
}

// applyBounds gives variable k its given bounds to work with.
func (e *engine) applyBounds(k int) {
	v, g := &e.variables[k], &e.given[k]
	v.lower, v.upper = g.lower*g.scale, g.upper*g.scale
	if old := v.value; v.state != lp.Basic {
		v.place()
		e.valuesKnown = e.valuesKnown && v.value == old
	}
}

func (e *engine) SetCost(j int, cost float64) {
	if e.cost[j] != cost {
		e.cost[j], e.costScaled = cost, false
	}
}

func finite(x float64) bool { return x-x == 0 }
