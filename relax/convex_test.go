package relax_test

import (
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
)

func TestConvexModelsAreRelaxedExactlyAndNeverBranchedOn(t *testing.T) {
	w := planted.Written
	for name, c := range map[string]struct {
		model *model.Model
		least float64
	}{
		"composition":       {w("x[-3,3] y[-3,3]", "min exp(x^2 + y^2) - log(100 - (x - y)^2)"), -3.605170185988091},
		"maximum":           {w("x[-3,3] y[-3,3]", "min max(x^2 + y, exp(y), 1 - y)"), 1},
		"reciprocal":        {w("x[0,9]", "min x + 4/x"), 4},
		"quadratic form":    {w("x[-9,9] y[-9,9]", "min x + y", "x^2 + x*y + y^2 <= 3"), -2},
		"geometric mean":    {w("x[0,9] y[0,9]", "max x^0.25*y^0.75", "x + y <= 4"), -2.2795070569547775},
		"concave product":   {w("w[0,9] y[0,9] q[2,3]", "min w + y", "w^0.5*y^0.5 >= q + 1"), 6},
		"hyperbola":         {w("x[0,9] y[0,9]", "min x + 4*y", "x*y >= 4"), 8},
		"power cone":        {w("a[0,9] w[0,9] q[2,3]", "min a + w", "a*w^2 >= q^3"), 3.7797631496846193},
		"perspective power": {w("q[0,9] b[0,1]", "min q^3/b^2 + 2*b - 3*q", "q <= 0.5"), 0},
		"Chen's mean":       {w("a[1,9] b[1,9]", "max (a*b*(a + b)/2)^(1/3)", "a + b <= 6"), -3},
		"logarithmic mean":  {w("a[1,9] b[1,9]", "max (a - b)/log(a/b)", "a + 2*b <= 9", "a >= 6"), -3.2460638420001677},
		"mean as a divisor": {w("s[1,5] u[1,2]", "min log(s/u)/(s - u)"), 0.30543024395805166},
		"relative entropy":  {w("x[0,2] y[0,2]", "min x*log(x/y)", "y <= 1"), -0.36787944117144233},
		"hull form": {
			w("x[0,4] z[0,4] y[0,1]", "min 2*y + x/2 - z",
				"(0.99*y + 0.01)*(z/(0.99*y + 0.01) - log(1 + x/(0.99*y + 0.01))) <= 0"),
			-0.001931471805599453,
		},
		"one variable": {w("x[0.2,3]", "min x^2*exp(x) - 3*x*exp(x) + 5*exp(x)"), 5.423028246391154},
	} {
		r, _ := relaxed(t, c.model, relax.Options{ForSearch: true})
		got := r.Solve(t.Context()).Bound
		if got > c.least+1e-12 || !near(got, c.least, 1e-4) || len(r.Candidates(nil)) > 0 {
			t.Errorf("%s: bound %v, want just below %v; candidates %v", name, got, c.least, r.Candidates(nil))
		}
	}
}

func TestFunctionsOfOneVariableGetTheirTrueEnvelopes(t *testing.T) {
	for text, least := range map[[2]string]float64{
		{"x[0,]", "x^3 - 3*x^2"}: -4, {"x[0,]", "-x*exp(-x)"}: -0.36787944117144233, {"x[-3,3]", "x*abs(x) - 2*x"}: -3,
		{"x[0,5]", "(1 - exp(-x))/x"}: 0.1986524106001829, {"x[0,2]", "x^x"}: 0.6922006275553464,
	} {
		r, _ := relaxed(t, planted.Written(text[0], "min "+text[1]), relax.Options{ForSearch: true})
		if got := r.Solve(t.Context()).Bound; got > least+1e-15 || !near(got, least, 1e-5) {
			t.Errorf("%s: bound %v, want just below %v", text[1], got, least)
		}
	}
}
