package tape

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grcfind/grcfind/internal/fbbt"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

func compileRows(m *model.Model) (*Tape, []*symbolic.Expr) {
	var outputs []*symbolic.Expr
	for _, c := range m.Constraints {
		outputs = append(outputs, c.Body)
	}
	outputs = append(outputs, m.Objective.Expr)
	return Compile(len(m.Variables), outputs), outputs
}

func near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*(1+math.Abs(a)+math.Abs(b))
}

// forEachSmoothPoint visits models of every family at a point off their kinks and away from their poles.
func forEachSmoothPoint(visit func(name string, tape *Tape, outputs []*symbolic.Expr, x []float64)) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, family := range append(planted.Families(), slices.Repeat([]planted.Family{planted.Operators}, 10)...) {
		for range 10 {
			m, x := family.Generate(r.Uint64(), planted.NearMiss)
			for j := range x {
				x[j] += 0.05 + 0.05*r.Float64()
			}
			tape, outputs := compileRows(m)
			if tape.Evaluate(x) && slices.Max(tape.values) < 1e3 && slices.Min(tape.values) > -1e3 {
				visit(m.Name, tape, outputs, x)
			}
		}
	}
}

func TestValuesAndMovesMatchTheExpressions(t *testing.T) {
	forEachSmoothPoint(func(name string, tape *Tape, outputs []*symbolic.Expr, x []float64) {
		before := slices.Clone(tape.Outputs())
		for j := range x {
			x[j] += 1e-3
			tape.Move(j, x[j])
		}
		for i, want := range symbolic.EvaluateAll(outputs, x) {
			if got := tape.Outputs()[i]; !near(got, want, 1e-9) {
				t.Fatalf("%s: output %d is %v, want %v", name, i, got, want)
			}
		}
		if tape.Undo(0); !slices.Equal(before, tape.Outputs()) {
			t.Fatalf("%s: the moves were not undone", name)
		}
	})
}

func TestDerivativesMatchDifferences(t *testing.T) {
	const h = 1e-6
	forEachSmoothPoint(func(name string, tape *Tape, outputs []*symbolic.Expr, x []float64) {
		d, weights := NewDerivatives(tape), make([]float64, len(outputs))
		for i := range weights {
			weights[i] = math.Sin(float64(i + 1))
		}
		weighted := func(j int, step float64) (value float64, gradient []float64) {
			moved := slices.Clone(x)
			moved[j] += step
			tape.Evaluate(moved)
			d.Differentiate()
			gradient = make([]float64, len(x))
			for i, w := range weights {
				value += w * tape.Outputs()[i]
				variables, values := d.Gradient(i)
				for k, j := range variables {
					gradient[j] += w * values[k]
				}
			}
			return value, gradient
		}
		_, gradient := weighted(0, 0)
		hessian := map[Pair]float64{}
		for k, value := range d.Hessian(weights) {
			hessian[d.Pattern[k]] = value
		}
		for j := range x {
			above, gradientAbove := weighted(j, h)
			below, gradientBelow := weighted(j, -h)
			if want := (above - below) / (2 * h); !near(gradient[j], want, 1e-4) {
				t.Fatalf("%s: derivative %d is %v, want %v", name, j, gradient[j], want)
			}
			for k := range j + 1 {
				got, want := hessian[Pair{int32(k), int32(j)}], (gradientAbove[k]-gradientBelow[k])/(2*h)
				if !near(got, want, 1e-4) {
					t.Fatalf("%s: second derivative %d, %d is %v, want %v", name, k, j, got, want)
				}
			}
		}
	})
}

func TestSharedNodesAreCompiledOnce(t *testing.T) {
	e := symbolic.Var(0)
	for range 200 {
		e = symbolic.Call("sin", symbolic.Sum(e, e))
	}
	if tape := Compile(1, []*symbolic.Expr{e, e}); len(tape.nodes) != 1+2*200+2 {
		t.Errorf("the tape has %d nodes", len(tape.nodes))
	}
}

func TestPropagationKeepsThePlantedPoint(t *testing.T) {
	narrowed := 0
	for seed := range uint64(1200) {
		m, x := planted.Generate(seed)
		var variables, rows []interval.Interval
		var integer []bool
		for _, v := range m.Variables {
			variables = append(variables, interval.Interval{Lo: v.Lower.Below(), Hi: v.Upper.Above()})
			integer = append(integer, v.Type != model.Continuous)
		}
		for _, c := range m.Constraints {
			rows = append(rows, interval.Interval{Lo: c.Lower.Below(), Hi: c.Upper.Above()})
		}
		tape, _ := compileRows(m)
		box := NewBox(tape, integer)
		if !box.Reset(variables, rows) {
			t.Fatalf("%s is called infeasible", m.Name)
		}
		for j, r := range box.Variables() {
			if !fbbt.Loosened(r, crossing).Contains(x[j]) {
				t.Fatalf("%s: variable %d is %v, outside %v", m.Name, j, x[j], r)
			}
			if r != variables[j] {
				narrowed++
			}
		}
	}
	if narrowed < 1200 {
		t.Errorf("only %d ranges were narrowed", narrowed)
	}
}
