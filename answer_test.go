package grcfind_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modeljson"
	"github.com/grcfind/grcfind/symbolic"
)

var answers = flag.Uint64("answers", 10, "the number of seeded models for each test of conflicts, designs and prices")

func solved(t *testing.T, m *model.Model, o grcfind.SolveOptions) *grcfind.Solution {
	t.Helper()
	s, err := grcfind.Solve(t.Context(), m, o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func number(value float64) model.Bound { return model.At(symbolic.Decimal(value)) }

// withCause adds a row that asks for more than the optimum. It returns nil if that is not found quickly.
func withCause(t *testing.T, seed uint64) *model.Model {
	families := planted.Families()
	m, _ := families[seed%uint64(len(families))].Generate(seed, planted.Plain)
	s := solved(t, m, grcfind.SolveOptions{NoExplanation: true, NodeLimit: 20})
	if s.Status != grcfind.StatusOptimal || m.Objective == nil {
		return nil
	}
	goal := *s.Objective
	if m.Maximizes() {
		goal = -goal
	}
	cause := model.Constraint{Name: "cause", Body: m.Minimand(), Upper: number(goal - 0.05*(1+math.Abs(goal)))}
	m.Constraints = append(m.Constraints, cause)
	return m
}

// onlyConflict returns the model of a conflict's rows and bounds.
func onlyConflict(m *model.Model, c *grcfind.Conflict) *model.Model {
	only := &model.Model{}
	for _, v := range m.Variables {
		bare := model.Variable{Name: v.Name, Type: v.Type}
		for _, b := range c.Bounds {
			if b.Variable == v.Name && b.Side == "lower" {
				bare.Lower = v.Lower
			} else if b.Variable == v.Name {
				bare.Upper = v.Upper
			}
		}
		only.Variables = append(only.Variables, bare)
	}
	for _, row := range m.Constraints {
		if slices.Contains(c.Rows, row.Name) {
			only.Constraints = append(only.Constraints, row)
		}
	}
	return only
}

func TestAConflictHoldsThePlantedCauseAndIsInfeasible(t *testing.T) {
	tried, irreducible, rows, allRows := uint64(0), uint64(0), 0, 0
	for seed := uint64(0); tried < *answers; seed++ {
		m := withCause(t, seed)
		if m == nil {
			continue
		}
		tried++
		c := solved(t, m, grcfind.SolveOptions{}).Conflict
		if c == nil || !slices.Contains(c.Rows, "cause") {
			t.Errorf("%s: the conflict is %+v", m.Name, c)
			continue
		}
		only, check := onlyConflict(m, c), grcfind.SolveOptions{NoExplanation: true, NodeLimit: 500}
		s := solved(t, only, check)
		if s.Status != grcfind.StatusInfeasible && s.Objective == nil { // the objective guides the search
			only.Objective, check.NodeLimit = m.Objective, 5000
			s = solved(t, only, check)
		}
		if s.Status != grcfind.StatusInfeasible {
			t.Errorf("%s: by itself the conflict is %s: %q", m.Name, s.Status, c.Rows)
		}
		if c.Irreducible {
			irreducible++
		}
		rows, allRows = rows+len(c.Rows), allRows+len(m.Constraints)
	}
	if t.Logf("%d of %d are irreducible, with %d of %d rows", irreducible, tried, rows, allRows); rows == allRows {
		t.Error("no row was dropped")
	}
}

func TestAConflictNamesWhatMustMove(t *testing.T) {
	m := models.Parse(t, "min x + z; 0 <= x <= 2; 1 <= y <= 3; 0 <= z <= 9; z >= y; x*y >= 8; z + x <= 20")
	c := solved(t, m, grcfind.SolveOptions{}).Conflict
	if !c.Irreducible || len(c.Rows) != 1 || c.RowTexts[0] != "x*y >= 8" || len(c.Bounds) != 3 {
		t.Fatalf("got %+v", c)
	}
	want := map[string]float64{c.Rows[0] + " lower": 6, "x upper": 8.0 / 3, "y upper": 4}
	for _, r := range c.Repairs[:len(want)] {
		if needed := want[r.Row+r.Variable+" "+r.Side]; !r.Suffices || math.Abs(r.Needed-needed) > 1e-3 {
			t.Errorf("got %+v, want %g", r, needed)
		}
	}
	a, err := grcfind.Analyze(t.Context(), m, grcfind.Options{})
	if err != nil || !slices.Equal(a.Conflict.Rows, c.Rows) {
		t.Errorf("the analysis gives %+v and %v", a, err)
	}
}

func TestAConflictCanHoldEveryKindOfPart(t *testing.T) {
	const variables = `{"variables": [{"name": "x", "lower": 1, "upper": 3}, {"name": "y", "lower": 1, "upper": 3}`
	for rest, want := range map[string]string{
		`], "sos": [{"name": "one", "type": 1, "members": ["x", "y"]}
			]`: "[] [{x lower 1} {y lower 1}] [one] []",
		`, {"name": "n", "type": "integer", "lower": 0.2, "upper": 0.8}
			]`: "[] [{n lower 0.2} {n upper 0.8}] [] []",
		`], "objective": {"sense": "min", "expr": "log(x - 4)"}`: "[objective] [{x upper 3}] [] []",
		`, {"name": "s", "type": "semicontinuous", "lower": 4}],
			"constraints": ["s == x"]`: "[c1] [{x lower 1} {x upper 3}] [] [s]",
		`, {"name": "b", "type": "binary"}], "constraints": [{"name": "on", "if": "b == 1", "expr": "x >= 4"},
			{"name": "off", "if": "b == 0", "expr": "y <= 0"}]`: "[on off] [{x upper 3} {y lower 1}] [] []",
	} {
		m, err := modeljson.Decode([]byte(variables + rest + "}"))
		if err != nil {
			t.Fatal(err)
		}
		c := solved(t, m, grcfind.SolveOptions{}).Conflict
		if got := fmt.Sprint(c.Rows, c.Bounds, c.Sets, c.SemiContinuous); got != want || !c.Irreducible {
			t.Errorf("got %s, want %s: %+v", got, want, c)
		}
	}
}

// tinyDesigns returns a model with three or four integers, and the value of each feasible design by enumeration.
// Every third model is symmetric in its integers, and some have an integer that nothing depends on.
func tinyDesigns(t *testing.T, seed uint64) (*model.Model, []float64) {
	r := rand.New(rand.NewPCG(seed, 23))
	count, top, most := 3+r.IntN(2), 1+r.IntN(2), float64(1+r.IntN(6))
	pair := float64(r.IntN(5) - 2)
	var cost, weight, pull []float64
	var objective, row []string
	text := fmt.Sprintf("0 <= x <= 3; 0 <= n0 <= %d; integer n0", top)
	for j := range count {
		cost = append(cost, float64(r.IntN(9)-4))
		weight = append(weight, float64(r.IntN(3)))
		pull = append(pull, float64(r.IntN(3)))
		if seed%3 == 0 {
			cost[j], weight[j], pull[j] = cost[0], weight[0], pull[0]
		}
		text += fmt.Sprintf("; 0 <= n%d <= %d; integer n%d", j, top, j)
		objective = append(objective, fmt.Sprintf("(%g - %g*x)*n%d", cost[j], pull[j], j))
		row = append(row, fmt.Sprintf("%g*n%d", weight[j], j))
	}
	text += fmt.Sprintf("; min x^2 + (%g)*n0*n1 + %s; x + %s <= %g",
		pair, strings.Join(objective, " + "), strings.Join(row, " + "), most)
	var values []float64
	for code := range int(math.Pow(float64(top+1), float64(count))) {
		value, room, slope := pair*float64(code%(top+1)*(code/(top+1)%(top+1))), most, 0.0
		for j := range count {
			n := float64(code % (top + 1))
			code /= top + 1
			value, room, slope = value+cost[j]*n, room-weight[j]*n, slope+pull[j]*n
		}
		if x := min(slope/2, room, 3); room >= 0 {
			values = append(values, value+x*x-slope*x)
		}
	}
	slices.Sort(values)
	m := models.Parse(t, text)
	if seed%2 == 1 {
		m.Objective.Maximize, m.Objective.Expr = true, symbolic.Neg(m.Objective.Expr)
		for i := range values {
			values[i] = -values[i]
		}
	}
	return m, values
}

func TestDesignsAgreeWithEnumeration(t *testing.T) {
	for seed := range *answers {
		const asked = 6
		m, want := tinyDesigns(t, seed)
		s := solved(t, m, grcfind.SolveOptions{Solutions: asked})
		if len(s.Solutions) != min(asked, len(want)) || s.NoOtherSolutions != (len(want) < asked) {
			t.Errorf("seed %d: %d designs of %d, and warnings %q", seed, len(s.Solutions), len(want), s.Warnings)
			continue
		}
		seen := map[string]bool{}
		for i, d := range s.Solutions {
			var x []float64
			for _, v := range m.Variables {
				x = append(x, d.Values[v.Name])
			}
			integers := fmt.Sprint(x[1:])
			near := func(value float64) bool { return math.Abs(d.Objective-value) <= 2e-4*max(1, math.Abs(value)) }
			if !near(want[i]) || !near(symbolic.Evaluate(m.Objective.Expr, x)) || planted.Violation(m, x) > 1e-6 ||
				seen[integers] || !d.Proved || (len(d.Differs) == 0) != (i == 0) {
				t.Errorf("seed %d: design %d is %+v, want the value %g", seed, i+1, d, want[i])
			}
			seen[integers] = true
		}
		if *s.Objective != s.Solutions[0].Objective {
			t.Errorf("seed %d: the objective %g is not that of the first design", seed, *s.Objective)
		}
	}
}

// Where the two one-sided differences agree, the dual is unique.
func TestDualsAgreeWithFiniteDifferences(t *testing.T) {
	families, exact := planted.Families(), grcfind.SolveOptions{NodeLimit: 30, Gap: 1e-7}
	priced, compared := uint64(0), 0
	for seed := range *answers {
		m, _ := families[seed%uint64(len(families))].Generate(seed, planted.Plain)
		s := solved(t, m, exact)
		if s.NoDuals != "" {
			t.Logf("%s: %s", m.Name, s.NoDuals)
			continue
		}
		priced++
		for i, row := range m.Constraints {
			if s.Status != grcfind.StatusOptimal || i%3 != int(seed%3) {
				continue
			}
			below, above := difference(t, m, s, i, -1e-3), difference(t, m, s, i, 1e-3)
			if margin := 1e-3 * (1 + math.Abs(above) + math.Abs(*s.Objective)); math.Abs(above-below) <= margin {
				if compared++; math.Abs(s.Duals[row.Name]-(above+below)/2) > margin {
					t.Errorf("%s: %s has the dual %g, and the differences %g and %g",
						m.Name, row.Name, s.Duals[row.Name], below, above)
				}
			}
		}
	}
	t.Logf("%d models priced, %d rows compared", priced, compared)
	if 5*priced < 4**answers || compared < int(*answers)/2 {
		t.Error("too few were compared")
	}
}

// difference returns the slope of the optimum as the sides of a row move, with the integers fixed. It is NaN if that
// is not proved quickly.
func difference(t *testing.T, m *model.Model, s *grcfind.Solution, row int, step float64) float64 {
	moved := *m
	moved.Variables, moved.Constraints = slices.Clone(m.Variables), slices.Clone(m.Constraints)
	for j, v := range m.Variables {
		if v.Type != model.Continuous {
			moved.Variables[j].Lower, moved.Variables[j].Upper = number(s.Values[v.Name]), number(s.Values[v.Name])
		}
	}
	moved.Constraints[row].Body = symbolic.Sub(m.Constraints[row].Body, symbolic.Const(symbolic.Decimal(step)))
	after := solved(t, &moved, grcfind.SolveOptions{NodeLimit: 30, Gap: 1e-7, NoExplanation: true})
	if after.Status != grcfind.StatusOptimal {
		return math.NaN()
	}
	return (*after.Objective - *s.Objective) / step
}

func TestPricesInSpecialCases(t *testing.T) {
	for text, want := range map[string]string{
		"min x^2 + y^2 + 3*z; x + y >= 2; x - y <= 5; 1 <= z <= 2":                   "2 0; x 0, y 0, z 3",
		"min 1e-12*x^2 + 1e-12*y^2; x + y == 2e3":                                    "2e-09; x 0, y 0",
		"min 1e9*x + 3e9*y; x*y >= 3e-18; 1e-12 <= x, y <= 1e-8":                     "1e+18; x 0, y 0",
		"min (x - 1)^2; x^3 <= 8; -9 <= x <= 9":                                      "0; x 0",
		"min 9*b - 2*x; x <= 3*b; 0 <= x <= 3; binary b":                             "-2; b 3, x 0",
		"min 9*sqrt(a) + x; x + a >= 2; 0 <= a, x <= 3":                              "1; x 0",
		"min x; x^2 + y^2 <= 1; x^2 + (y - 2)^2 <= 1; -9 <= x, y <= 9":               "only touch each other",
		"min abs(x - 1) + max(y, 2*y - 1) - 1.5*y + x/2; x + y <= 5; 0 <= x, y <= 3": "has a kink",
		"x + y <= 1": "no objective",
	} {
		m := models.Parse(t, text)
		s := solved(t, m, grcfind.SolveOptions{NodeLimit: 200})
		var duals, costs []string
		for _, row := range m.Constraints {
			duals = append(duals, fmt.Sprintf("%.4g", s.Duals[row.Name]))
		}
		for _, v := range m.Variables {
			if cost, finite := s.ReducedCosts[v.Name]; finite {
				costs = append(costs, fmt.Sprintf("%s %.4g", v.Name, cost))
			}
		}
		got := strings.Join(duals, " ") + "; " + strings.Join(costs, ", ")
		if got != want && (s.NoDuals == "" || !strings.Contains(s.NoDuals, want)) {
			t.Errorf("%s: got %q (%s), want %q", text, got, s.NoDuals, want)
		}
	}
}

func TestAPointThatIsNoOptimumHasNoPrices(t *testing.T) {
	m := models.Parse(t, "min x^2 + y^2; x + y >= 2")
	if p, err := grcfind.Price(t.Context(), m, map[string]float64{"x": 2, "y": 0}, grcfind.Options{}); err != nil ||
		!strings.Contains(p.NoDuals, "not a local optimum") {
		t.Errorf("got %+v and %v", p, err)
	}
	if _, err := grcfind.Price(t.Context(), m, map[string]float64{"x": 2}, grcfind.Options{}); err == nil {
		t.Error("a point without y was priced")
	}
}

func TestALargeModelIsPriced(t *testing.T) {
	const count = 2100
	m, point := &model.Model{}, map[string]float64{}
	var squares []*symbolic.Expr
	for j := range count {
		name, side := fmt.Sprint("x", j), float64(j%5-1)
		m.Variables, point[name] = append(m.Variables, model.Variable{Name: name}), max(side, 0)
		row := model.Constraint{Name: name, Body: symbolic.Var(j), Lower: number(side)}
		m.Constraints = append(m.Constraints, row, model.Constraint{Name: "twin " + name, Body: row.Body, Upper: number(3)})
		squares = append(squares, symbolic.Product(row.Body, row.Body))
	}
	m.Objective = &model.Objective{Expr: symbolic.Sum(squares...)}
	p, err := grcfind.Price(t.Context(), m, point, grcfind.Options{})
	for name, x := range point {
		if got := p.Duals[name] + p.Duals["twin "+name]; err != nil || math.Abs(got-2*x) > 1e-4 {
			t.Fatalf("%s has the dual %g at %g: %s %v", name, got, x, p.NoDuals, err)
		}
	}
}
