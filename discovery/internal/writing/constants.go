package writing

import (
	"cmp"
	"math"
	"slices"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// moderate is the factor within which a number inside a power, or an irrational constant, may stay as it is.
const moderate = 1e3

func isModerate(x float64) bool { return math.Abs(x) <= moderate && math.Abs(x) >= 1/moderate }

// withPlainPowers returns a fact with each (c*x)^r as c^r*x^r, where c is far from 1. A relaxation could not see so
// small or large a base. It returns the fact itself if there is no such power, or that cannot be proved.
func withPlainPowers(l *proof.Ledger, fact proof.Fact) proof.Fact {
	ring, claim := l.System().Ring, l.Claim(fact)
	terms := []proof.Term{proof.Scaled(symbolic.Int(1), fact)}
	for _, t := range claim.Poly {
		for _, f := range ring.Factors(t.Mono) {
			info := *ring.Info(f.Atom)
			if info.Kind != symbolic.PowerAtom || info.Exponent.IsInt() || f.Power > 1 || len(info.Args[0]) != 1 {
				continue
			}
			if base := info.Args[0][0]; base.Mono != symbolic.One && base.Coef.Sign() > 0 && !isModerate(base.Coef.Float()) {
				args := []symbolic.Poly{symbolic.Constant(base.Coef), base.Mono.Term(), symbolic.Constant(info.Exponent)}
				if identity, err := l.Add(proof.Step{Kind: proof.Identity, Name: "power-of-product", Args: args}); err == nil {
					rest, _ := ring.DivMono(t.Mono, ring.MonoOf(f.Atom))
					terms = append(terms, proof.Times(symbolic.Single(t.Coef.Neg(), rest), identity))
					break
				}
			}
		}
	}
	if len(terms) == 1 {
		return fact
	}
	plain, _ := l.Combine(proof.Claim{Poly: l.Value(terms...), Equality: claim.Equality}, terms...)
	return cmp.Or(plain, fact)
}

// withoutConstants returns p with each irrational constant that is far from 1, such as exp(-25), replaced by a decimal
// beside it, and nonnegative terms that add up to the change times the sign. A constant stays if the sign of its
// cofactor is not known.
func withoutConstants(l *proof.Ledger, p symbolic.Poly, sign int64) (symbolic.Poly, []proof.Term) {
	const room = 1e-14
	ring := l.System().Ring
	var terms []proof.Term
	for _, t := range p {
		for _, f := range ring.Factors(t.Mono) {
			if f.Power > 1 || !isConstant(ring, f.Atom) {
				continue
			}
			rest, _ := ring.DivMono(t.Mono, ring.MonoOf(f.Atom))
			value, cofactor := l.Range(ring.PolyOf(f.Atom)), symbolic.Single(t.Coef.Mul(symbolic.Int(sign)), rest)
			if !value.IsBounded() || value.Contains(0) || isModerate(value.Hi) {
				continue
			}
			// With a nonnegative cofactor the constant must rise, and with a nonpositive one fall.
			gap := ring.PolyOf(f.Atom).Neg().Shift(symbolic.Decimal(value.Hi + room*math.Abs(value.Hi)))
			if values := l.Range(cofactor); values.Lo < 0 && values.Hi > 0 {
				continue
			} else if values.Lo < 0 {
				gap, cofactor = ring.PolyOf(f.Atom).Shift(symbolic.Decimal(value.Lo-room*math.Abs(value.Lo)).Neg()), cofactor.Neg()
			}
			if bound, err := l.Combine(proof.Nonnegative(gap)); err == nil {
				terms = append(terms, proof.Times(cofactor, bound))
				break
			}
		}
	}
	return p.AddScaled(symbolic.Int(sign), l.Value(terms...)), terms
}

func isConstant(ring *symbolic.Ring, atom symbolic.Atom) bool {
	info := ring.Info(atom)
	return info.Kind != symbolic.VariableAtom && !slices.ContainsFunc(info.Args, func(arg symbolic.Poly) bool {
		return slices.ContainsFunc(arg, func(t symbolic.Term) bool { return t.Mono != symbolic.One })
	})
}
