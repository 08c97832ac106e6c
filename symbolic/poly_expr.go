package symbolic

// maxWrittenLength limits the text of one atom. Text cannot share parts, so it can be exponentially longer than the
// model.
const maxWrittenLength = 10_000

// IsWritable reports whether Expr gives p at a moderate length, in a form that Canonical turns back into p. That fails
// for a sum that was left unexpanded in a product, since it would be read back expanded.
func (r *Ring) IsWritable(p Poly) bool {
	for _, t := range p {
		if t.Coef.BitLen() > maxCoefBits {
			return false
		}
		for _, f := range r.monos.factorsOf(t.Mono) {
			if r.lengths[f.Atom] > maxWrittenLength {
				return false
			}
		}
	}
	return true
}

func (r *Ring) lengthOf(info AtomInfo) int {
	if info.Kind == PowerAtom && info.Exponent.IsOne() {
		return maxWrittenLength + 1
	}
	length := 1
	for _, arg := range info.Args {
		for _, t := range arg {
			if t.Coef.BitLen() > maxCoefBits {
				return maxWrittenLength + 1
			}
			for _, f := range r.monos.factorsOf(t.Mono) {
				length = min(length+1+r.lengths[f.Atom], maxWrittenLength+1)
			}
		}
	}
	return length
}

// Expr returns p as an expression that a person would write: the constant last, and negative powers as quotients.
func (r *Ring) Expr(p Poly) *Expr {
	constant, rest := p.Split()
	summands := make([]*Expr, 0, len(p))
	for _, t := range rest {
		summands = append(summands, r.termExpr(t))
	}
	switch {
	case constant.Sign() > 0 && len(rest) > 0 && rest[0].Coef.Sign() < 0:
		summands = append([]*Expr{Const(constant)}, summands...) // 1 - x, not -x + 1
	case !constant.IsZero():
		summands = append(summands, Const(constant))
	}
	return Sum(summands...)
}

func (r *Ring) termExpr(t Term) *Expr {
	var divisors []*Expr
	factors := make([]*Expr, 0, 1+len(r.Factors(t.Mono)))
	size := t.Coef.Abs()
	if !size.IsOne() {
		factors = append(factors, Const(size))
	}
	for _, f := range r.Factors(t.Mono) {
		if f.Power == 1 && r.IsReciprocal(f.Atom) {
			divisors = append(divisors, r.Expr(r.Info(f.Atom).Args[0]))
			continue
		}
		factor := r.atomExpr(f.Atom)
		if f.Power > 1 {
			factor = Pow(factor, Const(Int(int64(f.Power))))
		}
		factors = append(factors, factor)
	}
	term := Product(factors...)
	for _, divisor := range divisors {
		term = Div(term, divisor)
	}
	if t.Coef.Sign() < 0 {
		return Neg(term)
	}
	return term
}

func (r *Ring) atomExpr(atom Atom) *Expr {
	if !r.IsFunction(atom) {
		return r.leaves.At(atom)
	}
	info := r.Info(atom)
	args := make([]*Expr, len(info.Args))
	for i, arg := range info.Args {
		args[i] = r.Expr(arg)
	}
	switch {
	case info.Kind == CallAtom && info.Name == "pow" && len(args) == 2:
		return Pow(args[0], args[1])
	case info.Kind == CallAtom:
		return Call(info.Name, args...)
	case info.Exponent.IsOne():
		return args[0]
	case info.Exponent.Equal(Fraction(1, 2)):
		return Call("sqrt", args[0])
	}
	return Pow(args[0], Const(info.Exponent))
}
