package ray

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// isUnboundedAlong checks that, for all large t, every part of m is defined at the coordinates, which are expressions
// in t alone, that they satisfy its bounds and rows, and that the objective tends to minus infinity. An integer
// variable must be n + t*r with n whole and r rational, so that all of them are whole together at endless values of t.
func isUnboundedAlong(m *model.Model, coordinates []*symbolic.Expr) bool {
	l, s := newLimits(symbolic.NewRing(1)), newSubstitution(coordinates)
	holds := func(e *symbolic.Expr, lower, upper model.Bound) bool {
		_, fails := failedSide(l, l.canonical(e), lower, upper)
		return !fails && l.isDefined(e)
	}
	for j, v := range m.Variables {
		p := l.canonical(coordinates[j])
		constant, _ := p.Split()
		lower, upper := v.Range()
		if !holds(coordinates[j], lower, upper) || v.Type != model.Continuous && (!constant.IsInt() || !l.ring.IsLinear(p)) {
			return false
		}
	}
	objective := s.apply(m.Minimand())
	fails := func(c model.Constraint) bool { return !holds(s.apply(c.Body), c.Lower, c.Upper) }
	return l.ofSum(l.canonical(objective)).toward < 0 && l.isDefined(objective) &&
		!slices.ContainsFunc(m.Constraints, fails)
}

// failedSide returns a bound that p cannot be shown to keep for all large t.
func failedSide(l *limits, p symbolic.Poly, lower, upper model.Bound) (side symbolic.Rat, fails bool) {
	if lower.Finite && l.ofSum(p.Shift(lower.Value.Neg())).within.Lo < 0 {
		return lower.Value, true
	}
	return upper.Value, upper.Finite && l.ofSum(p.Shift(upper.Value.Neg())).within.Hi > 0
}

// substitution replaces the variables of expressions, and folds the calls that become rational constants.
type substitution struct {
	coordinates []*symbolic.Expr
	images      map[*symbolic.Expr]*symbolic.Expr
}

func newSubstitution(coordinates []*symbolic.Expr) substitution {
	return substitution{coordinates, map[*symbolic.Expr]*symbolic.Expr{}}
}

func (s substitution) apply(e *symbolic.Expr) *symbolic.Expr {
	switch {
	case e.Op == symbolic.OpVar:
		return s.coordinates[e.Index]
	case len(e.Args) == 0:
		return e
	case s.images[e] != nil:
		return s.images[e]
	}
	image, constant := &symbolic.Expr{Op: e.Op, Name: e.Name, Args: make([]*symbolic.Expr, len(e.Args))}, true
	for i, arg := range e.Args {
		image.Args[i] = s.apply(arg)
		constant = constant && image.Args[i].Op == symbolic.OpConst
	}
	if constant {
		if value, exact := judge.Constant(image); exact {
			image = symbolic.Const(value)
		}
	}
	s.images[e] = image
	return image
}

// limit describes a function of t: for all large t it lies within an interval, and it tends toward +Inf for 1, and
// toward -Inf for -1.
type limit struct {
	within interval.Interval
	toward int
}

func diverging(sign int) limit {
	return limit{interval.Interval{Lo: math.MaxFloat64, Hi: math.Inf(1)}.Scale(float64(sign)), sign}
}

// sign returns the sign of a function that stays away from zero, and otherwise 0.
func (a limit) sign() int {
	switch {
	case a.within.Lo > 0:
		return 1
	case a.within.Hi < 0:
		return -1
	}
	return 0
}

func (a limit) plus(b limit) limit {
	for _, pair := range [...][2]limit{{a, b}, {b, a}} {
		if toward := pair[0].toward; toward != 0 && pair[1].within.Scale(float64(toward)).Lo > math.Inf(-1) {
			return diverging(toward)
		}
	}
	return limit{within: a.within.Add(b.within)}
}

func (a limit) times(b limit) limit {
	if sign := a.sign() * b.sign(); sign != 0 && (a.toward != 0 || b.toward != 0) {
		return diverging(sign)
	}
	return limit{within: a.within.Mul(b.within)}
}

// limits finds the limits of polynomials in the atoms of a ring whose variable 0 is t.
type limits struct {
	ring    *symbolic.Ring
	atoms   map[symbolic.Atom]limit
	defined map[*symbolic.Expr]bool
}

func newLimits(ring *symbolic.Ring) *limits {
	return &limits{ring, map[symbolic.Atom]limit{0: diverging(1)}, map[*symbolic.Expr]bool{}}
}

func (l *limits) canonical(e *symbolic.Expr) symbolic.Poly { return l.ring.Canonical(e)[0] }

// ofSum lets the highest power of t stand for all the powers of t.
func (l *limits) ofSum(p symbolic.Poly) limit {
	var sum, leading limit
	highest := int32(0)
	for _, term := range p {
		product, factors := limit{within: term.Coef.Interval()}, l.ring.Factors(term.Mono)
		for _, f := range factors {
			for range f.Power {
				product = product.times(l.ofAtom(f.Atom))
			}
		}
		if len(factors) != 1 || factors[0].Atom != 0 {
			sum = sum.plus(product)
		} else if factors[0].Power > highest {
			highest, leading = factors[0].Power, product
		}
	}
	return sum.plus(leading)
}

func (l *limits) ofAtom(atom symbolic.Atom) limit {
	result, found := l.atoms[atom]
	if found {
		return result
	}
	result.within = interval.Entire()
	if info := l.ring.Info(atom); len(info.Args) == 1 {
		if f, known := info.Function(); known {
			arg := l.ofSum(info.Args[0])
			if values := f.Range(arg.within); !values.IsEmpty() {
				result.within = values
			}
			if arg.toward != 0 && growsWithoutEnd(info, arg.toward) && result.sign() != 0 {
				result = diverging(result.sign())
			}
		}
	}
	l.atoms[atom] = result
	return result
}

func growsWithoutEnd(info *symbolic.AtomInfo, toward int) bool {
	switch info.Name {
	case "exp", "log", "log10":
		return toward > 0
	case "abs", "sinh", "cosh":
		return true
	}
	return info.Kind == symbolic.PowerAtom && info.Exponent.Sign() > 0
}

// isDefined checks each part of e, since a canonical form can lose some: 0*log(t) is 0.
func (l *limits) isDefined(e *symbolic.Expr) bool {
	defined, found := l.defined[e]
	if !found {
		defined = !slices.ContainsFunc(e.Args, func(arg *symbolic.Expr) bool { return !l.isDefined(arg) }) && l.isInDomain(e)
		l.defined[e] = defined
	}
	return defined
}

func (l *limits) isInDomain(e *symbolic.Expr) bool {
	arg := func(i int) interval.Interval { return l.ofSum(l.canonical(e.Args[i])).within }
	switch {
	case e.Op == symbolic.OpDiv:
		return !arg(1).Contains(0)
	case e.Op == symbolic.OpPow && e.Args[1].Op == symbolic.OpConst:
		return symbolic.Power(e.Args[1].Value).Defined(arg(0))
	case e.Op == symbolic.OpPow:
		return arg(0).Lo > 0
	case e.Op != symbolic.OpCall || e.Name == "min" || e.Name == "max":
		return true
	}
	f, known := symbolic.LookupFunction(e.Name)
	return known && len(e.Args) == 1 && f.Defined(arg(0))
}
