package dialect

import (
	"slices"

	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/symbolic"
)

// GAMS is the language of .gms files. Its x**y is undefined for negative x, so whole powers are calls.
var GAMS = Language{
	Name:  "GAMS",
	Power: "**",
	Functions: Functions("", `exp log log10 sqrt abs sin cos tan tanh sinh cosh min max floor ceil mod sqr power
		asin:arcsin acos:arccos atan:arctan atan2:arctan2 errorf gamma loggamma beta logbeta sign entropy signpower
		if:ifthen lt:rel_lt le:rel_le eq:rel_eq ne:rel_ne ge:rel_ge gt:rel_gt and:bool_and or:bool_or not:bool_not
		centropy poly`),
	Recognize: WithSignedPowers,
	Rewrite: func(e *symbolic.Expr) *symbolic.Expr {
		if e.Op == symbolic.OpCall && e.Name == "xlogx" {
			return symbolic.Neg(symbolic.Call("entropy", e.Args...))
		}
		if e.Op != symbolic.OpPow {
			return e
		}
		switch exponent, constant := symbolic.ExactValue(e.Args[1]); {
		case !constant || !exponent.IsInt():
			return e
		case exponent.Equal(symbolic.Int(2)):
			return symbolic.Call("sqr", e.Args[0])
		}
		return symbolic.Call("power", e.Args...)
	},
}

// GAMSIdentifiers says what GAMS takes as a name.
var GAMSIdentifiers = naming.Alphabet{MaxLength: 63, IgnoresCase: true, Reserved: naming.Words(`
	abort acronym acronyms alias all and assign binary break card continue diag display do else elseif endfor endif
	endloop endwhile eps eq eqv equation equations execute execute_load execute_unload file files for free function
	functions ge gt if imp inf integer le loop lt maximizing minimizing model models na ne negative no nonnegative not
	option options or ord parameter parameters positive procedure procedures prod put putclose puthd putpage puttl repeat
	sameas sand scalar scalars semicont semiint set sets singleton smax smin solve sor sos1 sos2 sum system table tables
	then undf until using variable variables while xor yes pi
	exp log log2 log10 sqrt abs sin cos tan tanh sinh cosh min max floor ceil mod sqr power rpower vcpower cvpower div
	arcsin arccos arctan arctan2 errorf gamma loggamma beta logbeta sign entropy centropy signpower sigmoid
	ifthen edist poly rel_lt rel_le rel_eq rel_ne rel_ge rel_gt bool_and bool_or bool_not`)}

// Extremum restates min and max through abs, for languages that lack them: max(a, b) is (a + b + |a - b|)/2.
func Extremum(e *symbolic.Expr, abs func(*symbolic.Expr) *symbolic.Expr) *symbolic.Expr {
	if e.Op != symbolic.OpCall || e.Name != "min" && e.Name != "max" {
		return e
	}
	if len(e.Args) == 1 {
		return e.Args[0]
	}
	half := len(e.Args) / 2
	a, b := Extremum(symbolic.Call(e.Name, e.Args[:half]...), abs), Extremum(symbolic.Call(e.Name, e.Args[half:]...), abs)
	distance := abs(symbolic.Sub(a, b))
	if e.Name == "min" {
		distance = symbolic.Neg(distance)
	}
	return symbolic.Div(symbolic.Sum(a, b, distance), symbolic.Const(symbolic.Int(2)))
}

// SignedPower returns sign(x)*|x|^p, for p > 0, in operators that have relaxations. It repeats x.
func SignedPower(x *symbolic.Expr, p symbolic.Rat) *symbolic.Expr {
	switch above := p.Sub(symbolic.Int(1)); above.Sign() {
	case 0:
		return x
	case 1:
		return symbolic.Product(x, symbolic.Pow(symbolic.Call("abs", x), symbolic.Const(above)))
	}
	half := func(x *symbolic.Expr) *symbolic.Expr {
		return symbolic.Pow(symbolic.Call("max", x, symbolic.Sum()), symbolic.Const(p))
	}
	return symbolic.Sum(half(x), symbolic.Neg(half(symbolic.Neg(x))))
}

// maxRepeated limits the operand that an expansion repeats, since nesting would double the text at each level.
const maxRepeated = 1000

// CanRepeat reports whether an expansion may repeat e.
func CanRepeat(e *symbolic.Expr) bool { return countNodes(e, maxRepeated) <= maxRepeated }

// expandSignedPower returns signpower(x, exponent) as a SignedPower if it can, and else as an opaque call.
func expandSignedPower(x, exponent *symbolic.Expr) *symbolic.Expr {
	if p, ok := symbolic.ExactValue(exponent); ok && p.Sign() > 0 && CanRepeat(x) {
		return SignedPower(x, p)
	}
	return symbolic.Call("signpower", x, exponent)
}

// WithSignedPowers undoes SignedPower in one node, also where it is among other factors.
func WithSignedPowers(e *symbolic.Expr) *symbolic.Expr {
	powerOf := func(e *symbolic.Expr, name string) bool {
		return e.Op == symbolic.OpPow && e.Args[0].Op == symbolic.OpCall && e.Args[0].Name == name &&
			e.Args[1].Op == symbolic.OpConst && e.Args[1].Value.Sign() > 0
	}
	if e.Op == symbolic.OpSum && len(e.Args) == 2 && powerOf(e.Args[0], "max") {
		if x, p := e.Args[0].Args[0].Args[0], e.Args[0].Args[1]; same(e, SignedPower(x, p.Value)) {
			return symbolic.Call("signpower", x, p)
		}
	}
	for i, factor := range e.Args {
		if e.Op != symbolic.OpProduct || !powerOf(factor, "abs") {
			continue
		}
		x := factor.Args[0].Args[0]
		if j := slices.IndexFunc(e.Args, func(other *symbolic.Expr) bool { return same(other, x) }); j >= 0 {
			factors := slices.Clone(e.Args)
			factors[i] = symbolic.Call("signpower", x, symbolic.Const(factor.Args[1].Value.Add(symbolic.Int(1))))
			return WithSignedPowers(symbolic.Product(slices.Delete(factors, j, j+1)...))
		}
	}
	return e
}
