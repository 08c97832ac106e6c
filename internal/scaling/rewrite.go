package scaling

import (
	"math"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// largestExponent keeps a unit, and its product with a few others, within the range of doubles.
const largestExponent = 60

// factored is an expression written as 10^exponent times one in the scaled variables.
type factored struct {
	rest     *symbolic.Expr
	exponent int
	// size is the decimal logarithm that the whole is expected to have.
	size float64
	// continuous reports whether it holds a continuous variable.
	continuous bool
}

// in returns the whole in units of 10^exponent.
func (f factored) in(exponent int) *symbolic.Expr {
	switch {
	case exponent == f.exponent:
		return f.rest
	case f.rest.Op == symbolic.OpConst:
		return symbolic.Const(f.rest.Value.Mul(powerOfTen(f.exponent - exponent)))
	}
	return symbolic.Product(symbolic.Const(powerOfTen(f.exponent-exponent)), f.rest)
}

// unit returns the exponent of the unit that suits the whole. Whole numbers of moderate size are best left as they are.
func (f factored) unit() int {
	if !(math.Abs(f.size) <= largestExponent) || !f.continuous && isModerate(f.size) {
		return 0
	}
	return int(math.Round(f.size))
}

func isModerate(size float64) bool { return size >= leastModerate && size <= greatestModerate }

// rewriter pulls powers of ten out of expressions, so that each of their parts is near 1 too. A relaxation gives every
// part a column, and could not hold (1e12*x + 1e12*y)^2 whatever the factor before it.
type rewriter struct {
	model *model.Model
	sizes sizes
	known map[*symbolic.Expr]factored
	// extreme is set once a part with a continuous variable has had a size that is not moderate.
	extreme bool
}

func newRewriter(m *model.Model, sizes sizes) *rewriter {
	return &rewriter{model: m, sizes: sizes, known: map[*symbolic.Expr]factored{}}
}

// findsExtreme reports whether a variable, a nonlinear term, a row or the objective has an extreme size.
func (w *rewriter) findsExtreme() bool {
	w.note(w.rewrite(w.model.Minimand()))
	for _, c := range w.model.Constraints {
		w.note(w.rewrite(c.Body))
	}
	return w.extreme
}

func (w *rewriter) note(f factored) {
	w.extreme = w.extreme || f.unit() != 0 && !isModerate(f.size) && f.rest.Op != symbolic.OpConst
}

func (w *rewriter) rewrite(e *symbolic.Expr) factored {
	switch e.Op {
	case symbolic.OpConst:
		return factored{rest: e, size: logSize(e.Value)}
	case symbolic.OpVar:
		continuous := w.model.Variables[e.Index].Type == model.Continuous
		f := factored{rest: e, size: w.sizes.variables[e.Index], continuous: continuous}
		if f.continuous {
			f.exponent = f.unit()
			w.note(f)
		} else {
			f.size = 0
		}
		return f
	}
	f, found := w.known[e]
	if !found {
		args := make([]factored, len(e.Args))
		for i, arg := range e.Args {
			args[i] = w.rewrite(arg)
		}
		f = w.join(e, args)
		w.known[e] = f
	}
	return f
}

func (w *rewriter) join(e *symbolic.Expr, args []factored) factored {
	f := factored{rest: &symbolic.Expr{Op: e.Op, Name: e.Name}}
	for _, arg := range args {
		f.continuous = f.continuous || arg.continuous
	}
	switch exponent, isPower := exponentOf(e); {
	case isSum(e) || isHomogeneous(e):
		f.setSum(args)
	case e.Op == symbolic.OpProduct || e.Op == symbolic.OpDiv:
		w.setProduct(&f, args)
	case isPower && f.continuous && math.Abs(exponent.Float()*args[0].size) <= largestExponent:
		w.note(args[0])
		f.setPower(args, exponent)
		w.note(f)
	case isLogarithm(e) && f.continuous:
		w.note(args[0])
		f.setLogarithm(args[0])
	default:
		for _, arg := range args {
			f.rest.Args = append(f.rest.Args, arg.in(0))
		}
		if f.size = w.sizes.growths[e]; isPower {
			f.size = exponent.Float() * args[0].size
		} else if f.continuous && e.Name == "exp" && !isModerate(f.size) {
			f.shiftExponential()
		}
	}
	return f
}

// setSum gives a sum the size of its largest term with a continuous variable, since the others may be loose limits.
func (f *factored) setSum(args []factored) {
	f.size = math.Inf(-1)
	varies := false
	for _, arg := range args {
		varies = varies || arg.rest.Op != symbolic.OpConst
	}
	for _, arg := range args {
		if arg.continuous == f.continuous && (arg.rest.Op != symbolic.OpConst) == varies {
			f.size = max(f.size, arg.size)
		}
	}
	f.exponent = f.unit()
	for _, arg := range args {
		f.rest.Args = append(f.rest.Args, arg.in(f.exponent))
	}
}

func (w *rewriter) setProduct(f *factored, args []factored) {
	term := factored{rest: f.rest, continuous: f.continuous} // the product without its coefficient
	for i, arg := range args {
		sign := 1
		if f.rest.Op == symbolic.OpDiv && i == 1 {
			sign = -1
			w.note(arg)
		}
		f.rest.Args = append(f.rest.Args, arg.rest)
		f.exponent, f.size = f.exponent+sign*arg.exponent, f.size+float64(sign)*arg.size
		if arg.continuous {
			term.size += float64(sign) * arg.size
		}
	}
	w.note(term)
}

// setPower uses (10^k*u)^p = 10^(k*p)*u^p. It prefers a k near the base's size for which k*p is whole.
func (f *factored) setPower(args []factored, p symbolic.Rat) {
	const farthest = 5 // the greatest step between such values of k
	base := args[0]
	k := base.unit()
	_, step, small := p.Parts()
	if small && step <= farthest {
		k = int(step) * int(math.Round(float64(k)/float64(step)))
	} else if math.Abs(base.size) < farthest {
		k = 0
	}
	f.rest.Args = []*symbolic.Expr{base.in(k)}
	if len(args) > 1 {
		f.rest.Args = append(f.rest.Args, symbolic.Const(p))
	}
	product := p.Mul(symbolic.Int(int64(k)))
	whole, _ := product.Floor().Int64()
	f.exponent, f.size = int(whole), p.Float()*base.size
	if !product.IsInt() {
		ten, fraction := symbolic.Const(symbolic.Int(10)), symbolic.Const(product.Sub(product.Floor()))
		f.rest = symbolic.Product(symbolic.Pow(ten, fraction), f.rest)
	}
}

// shiftExponential uses exp(u) = 10^k*exp(u - k*log(10)).
func (f *factored) shiftExponential() {
	f.exponent = f.unit()
	f.rest.Args = []*symbolic.Expr{symbolic.Sub(f.rest.Args[0], logOfPower(f.exponent))}
}

// logOfPower returns the natural logarithm of 10^k.
func logOfPower(k int) *symbolic.Expr {
	return symbolic.Product(symbolic.Const(symbolic.Int(int64(k))), symbolic.Call("log", symbolic.Const(symbolic.Int(10))))
}

// setLogarithm uses log(10^k*u) = k*log(10) + log(u), if the argument's size is extreme.
func (f *factored) setLogarithm(arg factored) {
	if isModerate(arg.size) {
		f.rest.Args = []*symbolic.Expr{arg.in(0)}
		return
	}
	k := arg.unit()
	f.rest.Args = []*symbolic.Expr{arg.in(k)}
	shift := symbolic.Const(symbolic.Int(int64(k)))
	if f.rest.Name == "log" {
		shift = logOfPower(k)
	}
	f.rest = symbolic.Sum(f.rest, shift)
}
