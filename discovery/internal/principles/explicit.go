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
// out the quotients of rows that are explicit in some other variable.
func solvedRows(v *view.View, all bool) (solved []proof.Fact) {
	for _, f := range v.Equalities(false) {
		if len(v.Poly(f)) > longestImplicit {
			continue
		}
		solved = append(solved, quotients(v, f, all)...)
		for _, t := range v.Poly(f) {
			if power := exponentiated(v, f, t); power != 0 {
				solved = append(append(solved, power), quotients(v, power, false)...)
			}
		}
	}
	return solved
}

// quotients divides a row by the cofactor of each variable that it holds to the first power.
func quotients(v *view.View, f proof.Fact, all bool) (solved []proof.Fact) {
	r, row := v.Ring, v.Poly(f)
	isInTwo := func(t symbolic.Term) bool { return r.Degree(t.Mono) > 1 && len(r.Variables(t.Mono.Term())) == 2 }
	if !slices.ContainsFunc(row, isInTwo) {
		return nil
	}
	cofactors := map[symbolic.Atom]symbolic.Poly{}
	isExplicit := false
	for _, y := range r.Variables(row) {
		cofactor, rest := r.Divide(row, r.MonoOf(y))
		if len(cofactor) > 0 && !slices.Contains(r.Variables(slices.Concat(cofactor, rest)), y) {
			cofactors[y], isExplicit = cofactor, isExplicit || len(cofactor.Varying()) == 0
		}
	}
	var divisors []symbolic.Poly
	for _, y := range r.Variables(row) {
		divisor := cofactors[y]
		if len(r.Variables(divisor)) != 1 || v.IsInteger(y) ||
			isExplicit && (!all || v.Uses(y) > 2*len(divisor) || !v.IsPolynomial(divisor)) ||
			slices.ContainsFunc(divisors, divisor.Monic().Equal) ||
			v.Ledger.Range(divisor).Contains(0) {
			continue
		}
		divisors = append(divisors, divisor.Monic())
		base, exponent, divided := divisor, plusOne, r.PolyOf(y)
		if len(divisor) == 1 {
			base = divisor[0].Mono.Term()
			divided, _ = r.Divide(row, divisor[0].Mono)
			if atom, single := r.AtomOf(divisor[0].Mono); single && r.Info(atom).Kind == symbolic.PowerAtom {
				base, exponent = r.Info(atom).Args[0], r.Info(atom).Exponent
			}
		}
		quotient := v.Known(f).Times(r, r.Power(base, exponent.Neg())).
			Sub(v.Cancels(base, exponent).Times(r, divided))
		solved = append(solved, v.TryShow(quotient))
	}
	return derive.Proved(solved...)
}

// exponentiated solves log(y) == sum(c*log(x)) + rest for the argument of one of its terms, as y ==
// exp(rest)*product(x^c). Each argument is one term. It is zero for another row, and where the logarithms hold one
// variable in all.
func exponentiated(v *view.View, f proof.Fact, term symbolic.Term) proof.Fact {
	r := v.Ring
	isLog := func(t symbolic.Term) bool {
		atom, single := r.AtomOf(t.Mono)
		return single && r.Info(atom).Name == "log" && len(r.Variables(t.Mono.Term())) > 0 &&
			len(r.Info(atom).Args[0]) == 1
	}
	if !isLog(term) {
		return 0
	}
	own := term.Mono.Term()
	exponent := own.AddScaled(term.Coef.Inv().Neg(), v.Poly(f))
	rest := exponent.Without(isLog)
	if len(r.Variables(own.Add(exponent.Sub(rest)))) < 2 || slices.ContainsFunc(rest, func(t symbolic.Term) bool {
		return !r.IsVariable(t.Mono) && len(r.Variables(t.Mono.Term())) > 0
	}) {
		return 0
	}
	atomOf := func(p symbolic.Poly) symbolic.Atom { return r.FirstAtom(p[0].Mono) }
	argumentOf := func(log symbolic.Poly) symbolic.Poly { return r.Info(atomOf(log)).Args[0] }
	// The lemma reads (the argument of the logarithm) - exp(exponent)*product == 0 throughout.
	sum := v.Congruence(atomOf(r.Call("exp", own)), exponent, f).
		Sub(v.Identity("exp-of-log", argumentOf(own)))
	product := unity
	for _, t := range exponent.Sub(rest) {
		log, c := t.Mono.Term(), symbolic.Constant(t.Coef)
		exponent = exponent.Sub(symbolic.Poly{t})
		undone, power := v.Identity("exp-of-log", argumentOf(log)), r.Power(r.Call("exp", log), t.Coef)
		same := v.Identity("exp-of-multiple", log, c)
		if t.Coef.IsInt() && t.Coef.Sign() > 0 {
			argumentFor := func(a symbolic.Atom) (derive.Lemma, bool) { return undone, a == atomOf(r.Call("exp", log)) }
			same = same.Add(v.Expanded(power, argumentFor))
		} else {
			same = same.Add(v.Congruence(atomOf(power), argumentOf(log), v.Show(undone)))
		}
		split := v.Identity("exp-of-sum", symbolic.Poly{t}, exponent).
			Add(same.Times(r, r.Call("exp", exponent)))
		sum, product = sum.Add(split.Times(r, product)), r.Mul(product, r.Power(argumentOf(log), t.Coef))
	}
	return v.TryShow(sum)
}

// withoutLosses returns the limits that are left of the short nonlinear equalities when a loss is taken out: a variable
// that is never negative and stands in no other row, as a valve's does.
func withoutLosses(v *view.View) (limits []proof.Fact) {
	for _, f := range v.Equalities(false) {
		row := v.Poly(f)
		for _, t := range row {
			if len(row) <= longestImplicit && v.IsFlow(t.Mono) && len(v.RowsWith(v.Ring.FirstAtom(t.Mono))) == 1 &&
				v.Uses(v.Ring.FirstAtom(t.Mono)) == 0 {
				side := v.Known(f).Scale(symbolic.Int(int64(-t.Coef.Sign())))
				limits = append(limits, v.AtLeastZero(side.Poly.AddScaled(t.Coef.Abs(), t.Mono.Term()), side))
			}
		}
	}
	return derive.Proved(limits...)
}
