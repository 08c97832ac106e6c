package proof

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/grcfind/grcfind/symbolic"
)

// checkSubstitute gives a premise with variables replaced by what they equal.
func (c *checker) checkSubstitute() error {
	if len(c.Premises) == 0 {
		return errors.New("there is no premise to substitute in")
	}
	subject := c.premise(0)
	image, cancelled, err := c.substitute(subject.Poly, c.Args, c.Premises[1:])
	if _, constant := image.AsConstant(); !constant {
		c.gain *= max(1, cancelled/slope(image))
	}
	c.Claim = Claim{image, subject.Equality}
	return cmp.Or(err, c.requireSmallGain())
}

// checkRewrite gives the equality of the last argument with its image.
func (c *checker) checkRewrite() error {
	if len(c.Args) == 0 {
		return errors.New("there is nothing to rewrite")
	}
	subject := c.Args[len(c.Args)-1]
	image, _, err := c.substitute(subject, c.Args[:len(c.Args)-1], c.Premises)
	c.Claim = Zero(subject.Sub(image))
	return err
}

// substitute solves each fact for its variable, and replaces those in p. It also returns the largest coefficient
// of the result before like terms cancelled.
func (c *checker) substitute(p symbolic.Poly, variables []symbolic.Poly, facts []Fact) (symbolic.Poly, float64, error) {
	if len(variables) != len(facts) {
		return nil, 0, errors.New("each variable that is replaced needs one equality")
	}
	images := make(map[symbolic.Atom]symbolic.Poly, len(variables))
	for i, variable := range variables {
		equality, isVariable := c.steps[facts[i]].Claim, len(variable) == 1 && c.ring.IsVariable(variable[0].Mono)
		if !isVariable || !equality.Equality || equality.Poly.Coef(variable[0].Mono).IsZero() {
			return nil, 0, fmt.Errorf("argument %d is not a variable that its premise can be solved for", i+1)
		}
		atom, _ := c.ring.AtomOf(variable[0].Mono)
		images[atom] = c.ring.PolyOf(atom).AddScaled(equality.Poly.Coef(variable[0].Mono).Inv().Neg(), equality.Poly)
	}
	s := symbolic.Substitution{Ring: c.ring, Image: func(atom symbolic.Atom) (symbolic.Poly, bool) {
		image, replaced := images[atom]
		return image, replaced
	}}
	terms, largest := make([]symbolic.Term, 0, len(p)), 0.0
	for i := range p {
		image, ok := s.Apply(p[i : i+1])
		if terms = append(terms, image...); !ok || len(terms) > maxTerms {
			return nil, 0, errTooLarge
		}
		_, varying := image.Split()
		largest = max(largest, varying.Norm())
	}
	image := symbolic.Collect(terms)
	if !c.ring.IsWritable(image) {
		return nil, 0, errTooLong
	}
	c.defines = image
	return image, largest, nil
}
