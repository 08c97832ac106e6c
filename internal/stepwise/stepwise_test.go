package stepwise

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/grcfind/grcfind/symbolic"
)

// value evaluates every part of a constant expression, as the relaxation and the local search do.
func value(e *symbolic.Expr) float64 {
	if e.Op == symbolic.OpCall && Arithmetic(e.Name, e.Args) != nil {
		return value(Arithmetic(e.Name, e.Args))
	}
	flat := &symbolic.Expr{Op: e.Op, Name: e.Name, Value: e.Value}
	var args []float64
	for i, arg := range e.Args {
		flat.Args, args = append(flat.Args, symbolic.Var(i)), append(args, value(arg))
	}
	if f, jumps := Jump(e.Name); jumps {
		return f.Value(args[0])
	}
	return symbolic.Evaluate(flat, args)
}

func TestArithmeticKeepsTheValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		a, b := float64(random.IntN(25)-12)/4, float64(random.IntN(12)-6)+0.5
		x, y := symbolic.Const(symbolic.Exact(a)), symbolic.Const(symbolic.Exact(b))
		logOrB := b
		if a > 0 {
			logOrB = math.Log(a)
		}
		for e, want := range map[*symbolic.Expr]float64{
			symbolic.Call("ceil", x): math.Ceil(a), symbolic.Call("round", x): math.Round(a),
			symbolic.Call("trunc", x):  math.Trunc(a),
			symbolic.Call("mod", x, y): math.Mod(a, b), symbolic.Call("atan2", y, x): math.Atan2(b, a),
			symbolic.Call("if", symbolic.Call("gt", x, zero), symbolic.Call("log", x), y): logOrB,
		} {
			if got := value(e); !(math.Abs(got-want) <= 1e-12) {
				t.Fatalf("%s at %v and %v is %v, want %v", e.Name, a, b, got, want)
			}
		}
	}
}
