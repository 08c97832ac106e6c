package model_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

func within(value float64, lower, upper model.Bound) bool {
	return lower.Below() <= value && value <= upper.Above()
}

// meets applies the definition of each condition.
func meets(m *model.Model, x []float64) bool {
	c, holds := m.Conditions(), true
	for _, set := range c.Sets {
		first := slices.IndexFunc(set.Members, func(i int) bool { return x[i] != 0 })
		for place, member := range set.Members {
			holds = holds && (x[member] == 0 || place < first+set.Type)
		}
	}
	for _, i := range c.Indicators {
		value := symbolic.Evaluate(i.Row.Body, x)
		holds = holds && ((x[i.Variable] == 1) == i.Negated || within(value, i.Row.Lower, i.Row.Upper))
	}
	for _, semi := range c.SemiContinuous {
		holds = holds && (x[semi.Variable] == 0 || x[semi.Variable] >= semi.Threshold.Float())
	}
	for _, pair := range c.Complements {
		v, body := m.Variables[pair.Variable], symbolic.Evaluate(m.Constraints[pair.Row].Body, x)
		holds = holds && (body <= 0 || x[pair.Variable] == v.Lower.Below()) &&
			(body >= 0 || x[pair.Variable] == v.Upper.Above())
	}
	return holds
}

// extends reports whether some values of the added binaries make x feasible.
func extends(m *model.Model, x []float64) bool {
	if len(x) < len(m.Variables) {
		return extends(m, append(x, 0)) || extends(m, append(x, 1))
	}
	fails := func(c model.Constraint) bool { return !within(symbolic.Evaluate(c.Body, x), c.Lower, c.Upper) }
	return !slices.ContainsFunc(m.Constraints, fails)
}

func TestAlgebraicHasTheSamePoints(t *testing.T) {
	r, verdicts := rand.New(rand.NewPCG(1, 2)), map[bool]int{}
	bound := func(n int64) model.Bound { return model.Bound{Value: symbolic.Int(n), Finite: r.IntN(3) > 0} }
	for trial := range 400 {
		m := &model.Model{Variables: []model.Variable{
			{Name: "a", Lower: bound(-1), Upper: bound(2)}, {Name: "b", Lower: bound(-1), Upper: bound(2)},
			{Name: "c", Lower: model.At(symbolic.Int(0)), Upper: bound(2)}, {Name: "on", Type: model.Binary},
		}}
		join := []func(...*symbolic.Expr) *symbolic.Expr{symbolic.Sum, symbolic.Product}[r.IntN(2)]
		body := join(symbolic.Var(0), symbolic.Neg(symbolic.Var(1)))
		m.Constraints = []model.Constraint{{Name: "pair", Body: body}}
		m.SetConditions([]model.Conditions{
			{Sets: []model.SOS{{Type: 1 + r.IntN(2), Members: r.Perm(4)}}},
			{Indicators: []model.Indicator{{Variable: 3, Negated: r.IntN(2) == 0,
				Row: model.Constraint{Body: body, Lower: bound(0), Upper: bound(r.Int64N(2))}}}},
			{SemiContinuous: []model.SemiContinuous{{Variable: 2, Threshold: symbolic.Int(2)}}},
			{Complements: []model.Complement{{Variable: r.IntN(3)}}},
		}[trial%4])
		plain := m.Algebraic()
		if len(m.SpecialParts()) != 1 || len(plain.SpecialParts()) != 0 {
			t.Fatalf("unsupported: %q, then %q", m.SpecialParts(), plain.SpecialParts())
		}
		for range 40 {
			x := []float64{float64(r.IntN(4) - 1), float64(r.IntN(4) - 1), float64(r.IntN(3)), float64(r.IntN(2))}
			want := meets(m, x)
			if verdicts[want]++; extends(plain, x) != want {
				t.Fatalf("trial %d: %v is feasible: %v, but not so in the algebraic model", trial, x, want)
			}
		}
	}
	if verdicts[true] < 1000 || verdicts[false] < 1000 {
		t.Errorf("too few points of one kind: %v", verdicts)
	}
}
