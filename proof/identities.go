package proof

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof/internal/partial"
	"github.com/grcfind/grcfind/symbolic"
)

// FunctionIdentity is an equation that holds wherever both of its sides are defined.
type FunctionIdentity struct {
	Name string
	// Params names the arguments. Those called r and s must be constants.
	Params []string
	// Left and Right are expressions in Params.
	Left, Right string
}

// Identities returns all that the checker takes on trust about functions. The identity "binary" also requires an
// integer variable within [0, 1], and "power-of-power" a nonnegative base.
func Identities() []FunctionIdentity { return slices.Clone(identities) }

var identities = func() []FunctionIdentity {
	a, ab, ar := []string{"a"}, []string{"a", "b"}, []string{"a", "r"}
	return []FunctionIdentity{
		{"binary", a, "a^2", "a"},
		{"pythagoras", a, "sin(a)^2 + cos(a)^2", "1"},
		{"sine-of-sum", ab, "sin(a + b)", "sin(a)*cos(b) + cos(a)*sin(b)"},
		{"cosine-of-sum", ab, "cos(a + b)", "cos(a)*cos(b) - sin(a)*sin(b)"},
		{"tangent", a, "tan(a)*cos(a)", "sin(a)"},
		{"tanh", a, "tanh(a)*(exp(2*a) + 1)", "exp(2*a) - 1"},
		{"exp-of-sum", ab, "exp(a + b)", "exp(a)*exp(b)"},
		{"exp-of-multiple", ar, "exp(r*a)", "exp(a)^r"},
		{"exp-of-log", a, "exp(log(a))", "a"},
		{"log-of-exp", a, "log(exp(a))", "a"},
		{"log-of-product", ab, "log(a*b)", "log(a) + log(b)"},
		{"log-of-power", ar, "log(a^r)", "r*log(a)"},
		{"log10", a, "log10(a)*log(10)", "log(a)"},
		{"sum-of-exponents", []string{"a", "r", "s"}, "a^r*a^s", "a^(r + s)"},
		{"power-of-product", []string{"a", "b", "r"}, "(a*b)^r", "a^r*b^r"},
		{"power-of-power", []string{"a", "r", "s"}, "(a^r)^s", "a^(r*s)"},
		{"square-of-abs", a, "abs(a)^2", "a^2"},
	}
}()

func (c *checker) checkIdentity() error {
	for _, identity := range identities {
		if identity.Name == c.Name {
			return c.instantiate(identity)
		}
	}
	return fmt.Errorf("no identity is called %q", c.Name)
}

func (c *checker) instantiate(identity FunctionIdentity) error {
	if err := c.requireCounts(0, len(identity.Params)); err != nil {
		return err
	}
	args := map[string]*symbolic.Expr{}
	for i, param := range identity.Params {
		value, constant := c.Args[i].AsConstant()
		switch {
		case constant:
			args[param] = symbolic.Const(value)
		case param == "r" || param == "s":
			return fmt.Errorf("the argument %s must be a constant", param)
		default:
			args[param] = c.ring.Expr(c.Args[i])
		}
	}
	if c.Name == "binary" && !c.isBinary(c.Args[0]) || c.Name == "power-of-power" && !c.isNonnegative(c.Args[0]) {
		return errors.New("the bounds do not give the identity's condition")
	}
	difference, err := symbolic.Parse(identity.Left+" - ("+identity.Right+")", func(name string) (*symbolic.Expr, bool) {
		return args[name], args[name] != nil
	})
	if err != nil {
		return err
	}
	polys := c.ring.Canonical(append(partial.Parts([]*symbolic.Expr{difference}), difference)...)
	c.Claim = Zero(polys[len(polys)-1])
	return c.requireDefined(polys...)
}

func (c *checker) isBinary(p symbolic.Poly) bool {
	atom, ok := c.soleAtom(p)
	return ok && c.system.IsInteger(atom) && c.isNonnegative(p) && c.isNonnegative(one.Sub(p))
}

// asFunction reads p as f(argument), where p is a known function's atom or a power of any atom.
func (c *checker) asFunction(p symbolic.Poly) (symbolic.Function, symbolic.Poly, error) {
	if len(p) == 1 && p[0].Coef.IsOne() {
		if f, argument, ok := c.ring.FunctionOf(p[0].Mono); ok {
			return f, argument, nil
		}
	}
	return nil, nil, errors.New("the first argument is not a function of one argument")
}

func (c *checker) checkCongruence() error {
	if err := c.requireCounts(1, 2); err != nil {
		return err
	}
	_, argument, err := c.asFunction(c.Args[0])
	atom, isAtom := c.boundedAtom(c.Args[0])
	if err != nil || !isAtom {
		return errors.New("the first argument is not a function's atom")
	}
	if !c.premise(0).Equality || !c.premise(0).Poly.Monic().Equal(argument.Sub(c.Args[1]).Monic()) {
		return errors.New("the premise does not equate the two arguments")
	}
	c.Claim = Zero(c.Args[0].Sub(c.ring.WithArgs(atom, c.Args[1])))
	return c.requireDefined(c.Claim.Poly)
}

func (c *checker) checkEstimate() error {
	if err := c.requireCounts(0, 3); err != nil {
		return err
	}
	f, argument, err := c.asFunction(c.Args[0])
	if err != nil {
		return err
	}
	a, aConstant := c.Args[1].AsConstant()
	b, bConstant := c.Args[2].AsConstant()
	offset, offsetConstant := c.Claim.Poly.Sub(c.Args[0].Scale(a)).Sub(argument.Scale(b)).AsConstant()
	if !aConstant || !bConstant || !offsetConstant || c.Claim.Equality {
		return errors.New("the claim does not have the form a*f(p) + b*p + c >= 0")
	}
	if a.IsZero() { // p lies in the domain, since f(p) is defined
		least := c.polyRange(argument).Intersect(f.Domain()).Mul(b.Interval()).Lo
		if !(least >= model.At(offset.Neg()).Above()) {
			return errors.New("the domain does not give the claim")
		}
		return c.requireDefined(c.Args[0])
	}
	// f(t) - slope*t is concave in the slope from below and convex from above, so the two nearest doubles suffice.
	low, high := b.Neg().Quo(a).Enclose()
	domain := c.polyRange(argument)
	support := symbolic.Support(f, low, domain).Hull(symbolic.Support(f, high, domain))
	edge := model.At(offset.Neg().Quo(a))
	if a.Sign() > 0 && support.Lo >= edge.Above() || a.Sign() < 0 && support.Hi <= edge.Below() {
		return nil
	}
	return errors.New("the line crosses the function")
}
