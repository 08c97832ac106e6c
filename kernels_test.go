package grcfind_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
)

// Each kernel is a function of its squared distance alone, so a weighted sum of n kernels in [0, 1] is at least minus
// the sum of the negative weights. A relaxation of the kernels' parts is far below that.
func TestAKernelIsOneFunctionOfItsDistance(t *testing.T) {
	for seed, kernel := range []string{
		"(%[2]s + %[2]s*sqrt(%[1]s) + %[2]s*(%[1]s)/3)*exp(-sqrt(%[1]s))",
		"(%[2]s + %[2]s*sqrt(%[1]s) + %[2]s*(%[1]s)/3)*exp(log(2) - sqrt(%[1]s))/2",
	} {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		var terms []string
		least := 0.0
		for range 12 {
			distance := fmt.Sprintf("3*(x - %.2f)^2 + 5*(y - %.2f)^2", 4*random.Float64(), 4*random.Float64())
			weight := float64(2*random.IntN(10) - 9)
			terms, least = append(terms, fmt.Sprintf(kernel, distance, fmt.Sprintf("(%g)", weight))), least+min(weight, 0)
		}
		c := onGrid("x[0,4] y[0,4]", strings.Join(terms, " + "))
		s, err := c.Solve(t.Context(), grcfind.SolveOptions{NodeLimit: 30, NoDiscovery: true})
		if err != nil {
			t.Fatal(err)
		}
		if *s.RootBound < least-1e-6 {
			t.Errorf("%s: the root bound is %g, and the kernels' ranges give %g", kernel, *s.RootBound, least)
		}
	}
}
