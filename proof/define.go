package proof

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// requireFresh rules out circular definitions: a step can mention only variables that exist, and cannot define one.
func (c *checker) requireFresh() error {
	seen := map[string]bool{}
	for _, name := range c.Defines {
		if _, taken := c.varByName[name]; taken || seen[name] || name == "" {
			return fmt.Errorf("the variable name %q is not new", name)
		}
		seen[name] = true
	}
	return nil
}

// declare makes a variable. No check may fail after it.
func (c *checker) declare(name string, definition Definition) symbolic.Poly {
	atom := c.ring.AddVariable()
	definition.Fact = Fact(len(c.steps))
	c.varByName[name], *c.definitions.At(atom) = len(c.system.Variables), definition
	c.system.Variables = append(c.system.Variables, model.Variable{Name: name})
	return c.ring.PolyOf(atom)
}

func (c *checker) checkDefine() error {
	if len(c.Defines) != 1 || len(c.Args) < 1 || len(c.Args) > 2 {
		return errors.New("a definition takes one name, a numerator and at most a denominator")
	}
	definition := Definition{Numerator: c.Args[0], Denominator: one}
	if len(c.Args) == 2 {
		definition.Denominator = c.Args[1]
	}
	if !c.isNonzero(definition.Denominator) {
		return errors.New("the bounds allow the denominator to be zero")
	}
	if err := c.requireFresh(); err != nil {
		return err
	}
	variable := c.declare(c.Defines[0], definition)
	c.Claim = Zero(c.ring.Mul(variable, definition.Denominator).Sub(definition.Numerator))
	return nil
}

func (c *checker) checkShares() error {
	if len(c.Defines) == 0 {
		return errors.New("there are no shares")
	}
	if err := errors.Join(c.requireCounts(len(c.Defines), len(c.Defines)), c.requireFresh()); err != nil {
		return err
	}
	for i, part := range c.Args {
		if !c.premise(i).Poly.Equal(part) {
			return fmt.Errorf("premise %d does not show that its part is nonnegative", i+1)
		}
	}
	whole := symbolic.Collect(slices.Concat(c.Args...))
	total := []symbolic.Term{{Mono: symbolic.One, Coef: symbolic.Int(-1)}}
	for i, part := range c.Args {
		otherwise := symbolic.Int(int64(1 - min(i, 1)))
		share := c.declare(c.Defines[i], Definition{Numerator: part, Denominator: whole, Otherwise: &otherwise})
		total = append(total, share...)
	}
	c.Claim = Zero(symbolic.Collect(total))
	return nil
}

// checkShare holds where the sum is zero too, because then every part is.
func (c *checker) checkShare() error {
	if err := c.requireCounts(1, 0); err != nil {
		return err
	}
	atom, found := c.Variable(c.Name)
	definition := c.definitions.Get(atom)
	if !found || definition.Fact != c.Premises[0] || definition.Otherwise == nil {
		return fmt.Errorf("the premise does not define a share %q", c.Name)
	}
	c.Claim = Nonnegative(c.ring.PolyOf(atom))
	if c.Kind == ShareOf {
		c.Claim = Zero(c.ring.Mul(c.Claim.Poly, definition.Denominator).Sub(definition.Numerator))
	}
	return nil
}
