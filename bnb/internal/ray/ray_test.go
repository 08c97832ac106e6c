package ray

import (
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
)

func TestOnlyATrueRayCounts(t *testing.T) {
	w := planted.Written
	start, far := []float64{0.1, 0.2}, []float64{1, 4000}
	for _, c := range []struct {
		model     *model.Model
		from, far []float64
		want      bool
	}{
		{w("x[0,1] y[0,]", "min -x*y", "y >= x"), start, far, true},
		{w("x[0,1] y[0,]", "min -x*y", "y <= 5000"), start, far, false},
		{w("x[0,1] y[0,]", "min -x*y", "y^2 - 9000*y <= 0"), start, far, false},
		{w("x[0,1] y[0,]", "min -x*y", "sin(y) <= 0.5"), start, far, false},
		{w("x[0,1] y[0,]", "min -log(1 + y) + sin(y)", "exp(-y) <= 1"), start, far, true},
		{w("x[0,1] y[0,]", "min -atan(y)"), start, far, false},
		{w("x[0,1] y[0,]", "min -y + 0*sqrt(5000 - y)"), start, far, false},
		{w("x[0,] y[0,]", "max x", "x == y^2 + sqrt(2)"), start, far, true},
		{w("x[0,] y[0,]", "min x^2 - y^2", "x >= y"), []float64{1, 1.0000001}, []float64{4000, 4000}, false},
		{w("F[0,] a[1,5] b[1,5]", "min F*a - F*b", "a^2 >= b^2"), []float64{1, 2, 2.0000001}, []float64{1e4, 2, 2}, false},
		{w("x z y[0,1]", "min x^3 - z^3", "y*(x - z)^0.5 <= 1"), []float64{0, 0, 0}, []float64{0, 1e4, 0}, false},
		{w("x[0,] y[0,] z[0,]", "max x", "7*x == 3*y + 1", "11*z == y + x"),
			[]float64{1.0 / 7, 0, 1.0 / 77}, []float64{3e4, 7e4, 1e5 / 11}, true},
		{w("m:integer[0,] n:integer[0,]", "max m", "3*m - 7*n == 1"), []float64{5, 2}, []float64{7e4, 3e4}, true},
		{w("m:integer[0,] n:integer[0,]", "max m", "2*m - 2*n == 1"), []float64{1, 0}, []float64{7e4, 7e4}, false},
	} {
		if got := Find(t.Context(), c.model, c.from, c.far); got != c.want {
			t.Errorf("%s: proved unbounded = %v", c.model.FormatRow(model.Constraint{Body: c.model.Objective.Expr}), got)
		}
	}
}
