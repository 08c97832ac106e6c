package symbolic

// maxSubstitutedTerms limits what one monomial may expand to.
const maxSubstitutedTerms = 20_000

// Substitution replaces variables by polynomials, all at once, and also in the arguments of the functions that are not
// opaque. Wherever each variable equals its image, a polynomial that is defined equals its own image, which is defined.
type Substitution struct {
	Ring *Ring
	// Image returns what replaces a variable, if anything does. It must give the same answer each time.
	Image func(variable Atom) (Poly, bool)

	functions map[Atom]Poly
	tooLarge  bool
}

// Apply returns p's image in canonical form. It fails if that is too large to multiply out.
func (s *Substitution) Apply(p Poly) (Poly, bool) {
	terms := make([]Term, 0, len(p))
	for _, t := range p {
		terms = s.appendImage(terms, t)
	}
	return Collect(terms), !s.tooLarge
}

func (s *Substitution) appendImage(terms []Term, t Term) []Term {
	var kept [shortMonomial]Factor
	unchanged, product := kept[:0], Poly{{One, t.Coef}}
	factors := s.Ring.Factors(t.Mono)
	for _, f := range factors {
		image, changed := s.atom(f.Atom)
		if !changed {
			unchanged = append(unchanged, f)
			continue
		}
		image = s.Ring.Power(image, Int(int64(f.Power)))
		if s.tooLarge = s.tooLarge || len(product)*len(image) > maxSubstitutedTerms || s.Ring.isBulky(image); s.tooLarge {
			return terms
		}
		product = s.Ring.Mul(product, image)
	}
	if len(unchanged) == len(factors) {
		return append(terms, t)
	}
	return s.Ring.AppendProduct(terms, product, Poly{{s.Ring.Monomial(unchanged), Int(1)}})
}

func (s *Substitution) atom(atom Atom) (image Poly, changed bool) {
	info := *s.Ring.Info(atom)
	if info.Kind == VariableAtom {
		return s.Image(atom)
	}
	own := s.Ring.PolyOf(atom)
	image, found := s.functions[atom]
	if !found {
		if image = own; !info.IsOpaque() {
			image = s.Ring.rebuild(atom, func(arg Poly) Poly { image, _ := s.Apply(arg); return image })
		}
		if s.functions == nil {
			s.functions = map[Atom]Poly{}
		}
		s.functions[atom] = image
	}
	return image, !image.Equal(own)
}

// Replace is [Substitution.Apply] for a table of images.
func (r *Ring) Replace(p Poly, images map[Atom]Poly) (Poly, bool) {
	s := Substitution{Ring: r, Image: func(variable Atom) (Poly, bool) {
		image, replaced := images[variable]
		return image, replaced
	}}
	return s.Apply(p)
}
