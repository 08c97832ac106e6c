package principles

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// longestImplicit limits the terms of a row that is solved for one of its variables.
const longestImplicit = 5

// solvedRows returns the short equalities that give a variable only implicitly, each solved for it: y*divisor == rest,
// with a divisor that is never zero, and log(y) == a sum of logarithms and a linear form. Unless all is set, it leaves
// out the rows that are explicit in some other variable.
func solvedRows(v *view.View, all bool) (solved []proof.Fact) {
	r := v.Ring
	for _, f := range v.Equalities(false) {
		row := v.Poly(f)
		if len(row) > longestImplicit {
			continue
		}
		cofactorOf := func(y symbolic.Atom) symbolic.Poly {
			cofactor, rest := r.Divide(row, r.MonoOf(y))
			if slices.Contains(r.Variables(slices.Concat(cofactor, rest)), y) {
				return nil
			}
			return cofactor
		}
		variables := r.Variables(row)
		isExplicit := slices.ContainsFunc(variables, func(y symbolic.Atom) bool {
			cofactor := cofactorOf(y)
			return len(cofactor) > 0 && len(cofactor.Varying()) == 0
		})
		var divisors []symbolic.Poly
		for _, y := range variables {
			divisor := cofactorOf(y)
			switch {
			case v.IsInteger(y) || isExplicit && (!all || v.Uses(y) > 2*len(divisor)) || slices.ContainsFunc(divisors, divisor.Monic().Equal):
			case len(r.Variables(divisor)) == 1 && v.IsPolynomial(divisor) && !v.Ledger.Range(divisor).Contains(0):
				whole := r.PolyOf(y) // what the divisor divides without remainder
				if divisors = append(divisors, divisor.Monic()); len(divisor) == 1 {
					whole, _ = r.Divide(row.Scale(divisor.Lead().Inv()), divisor[0].Mono)
				}
				quotient := v.Known(f).Times(r, r.Power(divisor, minusOne)).Plus(minusOne, v.Cancels(divisor, plusOne).Times(r, whole))
				solved = append(solved, v.Try(proof.Step{Kind: proof.Sum, Claim: quotient.Claim(), Terms: quotient.Terms}))
			case divisor == nil && !isExplicit:
				solved = append(solved, exponentiated(v, f, y))
			}
		}
	}
	return derive.Proved(solved...)
}

// exponentiated solves log(y) == sum(c*log(x)) + rest for y, as y == exp(rest)*product(x^c). It is zero for another row.
func exponentiated(v *view.View, f proof.Fact, y symbolic.Atom) proof.Fact {
	r := v.Ring
	isLog := func(t symbolic.Term) bool {
		atom, single := r.AtomOf(t.Mono)
		return single && r.Info(atom).Name == "log" && len(r.Variables(t.Mono.Term())) == 1 && len(r.Info(atom).Args[0]) == 1
	}
	row := v.Poly(f)
	at := slices.IndexFunc(row, func(t symbolic.Term) bool { return isLog(t) && v.Mentions(t.Mono, y) })
	if at < 0 {
		return 0
	}
	own := row[at].Mono.Term()
	exponent := own.AddScaled(row[at].Coef.Inv().Neg(), row)
	rest := exponent.Without(isLog)
	if slices.Contains(r.Variables(exponent), y) || slices.ContainsFunc(rest, func(t symbolic.Term) bool {
		return !r.IsVariable(t.Mono) && len(r.Variables(t.Mono.Term())) > 0
	}) {
		return 0
	}
	atomOf := func(p symbolic.Poly) symbolic.Atom { return r.FirstAtom(p[0].Mono) }
	argumentOf := func(log symbolic.Poly) symbolic.Poly { return r.Info(atomOf(log)).Args[0] }
	// The lemma reads (the argument of the logarithm) - exp(exponent)*product == 0 throughout.
	sum := v.Congruence(atomOf(r.Call("exp", own)), exponent, f).Plus(minusOne, v.Identity("exp-of-log", argumentOf(own)))
	product := unity
	for _, t := range exponent.Sub(rest) {
		log, c := t.Mono.Term(), symbolic.Constant(t.Coef)
		exponent = exponent.Sub(symbolic.Poly{t})
		undone, power := v.Identity("exp-of-log", argumentOf(log)), r.Power(r.Call("exp", log), t.Coef)
		same := v.Identity("exp-of-multiple", log, c)
		if t.Coef.IsInt() && t.Coef.Sign() > 0 {
			same = same.Plus(plusOne, v.Expanded(power, func(a symbolic.Atom) (derive.Lemma, bool) { return undone, a == atomOf(r.Call("exp", log)) }))
		} else {
			same = same.Plus(plusOne, v.Congruence(atomOf(power), argumentOf(log), v.Show(undone)))
		}
		split := v.Identity("exp-of-sum", symbolic.Poly{t}, exponent).Plus(plusOne, same.Times(r, r.Call("exp", exponent)))
		sum, product = sum.Plus(plusOne, split.Times(r, product)), r.Mul(product, r.Power(argumentOf(log), t.Coef))
	}
	return v.Try(proof.Step{Kind: proof.Sum, Claim: sum.Claim(), Terms: sum.Terms})
}

// withRows returns a view that has further rows, or the view itself if there are none.
func withRows(v *view.View, rows []proof.Fact) *view.View {
	if len(rows) == 0 {
		return v
	}
	return v.With(slices.Concat(v.Rows, rows))
}
