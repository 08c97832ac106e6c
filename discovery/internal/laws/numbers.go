package laws

import (
	"github.com/grcfind/grcfind/symbolic"
)

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
	unity    = symbolic.Constant(plusOne)
)

func floats(numbers []symbolic.Rat) []float64 {
	values := make([]float64, len(numbers))
	for i, x := range numbers {
		values[i] = x.Float()
	}
	return values
}
