package planted

import (
	"math"
	"reflect"
	"testing"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

const rounding = 1e-10

func TestPointsAreFeasible(t *testing.T) {
	for seed := range uint64(960) {
		m, point := Generate(seed)
		if v := Violation(m, point); v > rounding {
			t.Fatalf("%s is violated by %g", m.Name, v)
		}
	}
	for _, large := range []func() (*model.Model, []float64){
		func() (*model.Model, []float64) { return WaterNetwork(1, 60) },
		func() (*model.Model, []float64) { return PowerGrid(1, 60, true) },
		func() (*model.Model, []float64) { return PowerGrid(1, 60, false) },
	} {
		if m, point := large(); len(point) < 400 || Violation(m, point) > rounding {
			t.Errorf("%s has %d variables and is violated by %g", m.Name, len(point), Violation(m, point))
		}
	}
}

func liesWithin(v value, lower, upper model.Bound) bool {
	least, most := v.ends()
	return (!lower.Finite || lower.Value.Cmp(least) <= 0) && (!upper.Finite || upper.Value.Cmp(most) >= 0)
}

// Only a row that defines an irrational variable may escape this test, since no enclosure can confirm an equality.
func TestPointsAreFeasibleWithoutRounding(t *testing.T) {
	for family, recipe := range recipes {
		for seed := range uint64(40) {
			b := build(string(family), seed, Style(seed%4), recipe)
			irrational := 0
			for j, v := range b.model.Variables {
				if lower, upper := v.Range(); !liesWithin(b.values[j], lower, upper) {
					t.Fatalf("%s, seed %d: %s is out of bounds", family, seed, v.Name)
				}
				if !b.values[j].exact {
					irrational++
				}
			}
			for _, c := range b.model.Constraints {
				v := evaluate(c.Body, b.values)
				if liesWithin(v, c.Lower, c.Upper) {
					continue
				}
				if irrational--; irrational < 0 || v.exact || !c.IsEquality() || !v.enclosure.Contains(0) {
					t.Fatalf("%s, seed %d: %s fails", family, seed, b.model.FormatRow(c))
				}
			}
		}
	}
}

func TestViolationSeesAMovedPoint(t *testing.T) {
	m, point := Splitter.Generate(1, Plain)
	point[0] += 0.01
	if v := Violation(m, point); v < 1e-3 {
		t.Errorf("the violation is only %g", v)
	}
}

func TestDisguisesKeepThePointAndLeaveTheOriginal(t *testing.T) {
	for seed := range uint64(96) {
		m, point := Generate(seed)
		shuffled, move := Shuffle(m, seed)
		rescaled, scale := Rescale(Rename(shuffled), seed)
		image := scale(move(point))
		before, after := symbolic.Evaluate(m.Objective.Expr, point), symbolic.Evaluate(rescaled.Objective.Expr, image)
		if v := Violation(rescaled, image); v > 100*rounding || math.Abs(before-after) > 1e-8*(1+math.Abs(before)) {
			t.Fatalf("%s: violation %g, objective %g for %g", m.Name, v, after, before)
		}
		if again, _ := Generate(seed); !reflect.DeepEqual(m, again) {
			t.Fatalf("%s changed, or is not repeatable", m.Name)
		}
	}
}
