package pattern

import (
	"slices"

	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

// target is what remains of a polynomial. The pattern's remaining terms must add up to scale*rest.
type target struct {
	rest  symbolic.Poly
	scale symbolic.Rat // zero until a term of the row has fixed it
	isRow bool
	// oriented says that the scale must be positive, as for an inequality.
	oriented bool
}

// role orders a pattern's terms: the fewer ways a term can fit, the sooner it is matched.
type role uint8

const (
	knownTerm    role = iota // is subtracted
	singleTerm               // takes one term
	factoredTerm             // a factor times a name of the kind sum: takes every term that has the factor
	numberTerm               // a name of the kind constant: takes the constant term, or zero
	familyTerm               // a sum over an index: takes every term that fits
	restTerm                 // a name of the kind sum: takes all that is left
)

func (m *matcher) roleOf(t *syntax.Term) role {
	if m.known(t.Slots) {
		return knownTerm
	}
	if t.Sum() != nil {
		return familyTerm
	}
	lone := len(t.Factors) == 1 && t.Factors[0].Slot != syntax.None && t.Factors[0].Power == 1
	switch open := m.openSum(t.Factors); {
	case open != syntax.None && lone:
		return restTerm
	case open != syntax.None:
		return factoredTerm
	case lone && m.rule.Names[t.Factors[0].Slot].Kind == syntax.Constant:
		return numberTerm
	}
	return singleTerm
}

// openSum returns the place of a factor of the kind sum that has no value yet, or None.
func (m *matcher) openSum(factors []syntax.Factor) int {
	return slices.IndexFunc(factors, func(f syntax.Factor) bool {
		return f.Slot != syntax.None && f.Power == 1 && m.rule.Names[f.Slot].Kind == syntax.Sum && !m.cell(f.Slot).set
	})
}

// sum matches a pattern's terms against a polynomial.
func (m *matcher) sum(terms []syntax.Term, t target, then next) bool {
	if len(terms) == 0 {
		return len(t.rest) == 0 && then()
	}
	if !m.Budget.Spend(len(terms)) {
		return true
	}
	first, firstRole := 0, restTerm+1
	for i := range terms {
		if r := m.roleOf(&terms[i]); r < firstRole {
			first, firstRole = i, r
		}
	}
	term := &terms[first]
	if firstRole == knownTerm {
		t, ok := m.subtract(term, t)
		return ok && m.sum(without(terms, first), t, then)
	}
	if firstRole != singleTerm && t.scale.IsZero() {
		t.scale = symbolic.Int(1)
	}
	again := func() bool { return m.sum(terms, t, then) }
	switch firstRole {
	case singleTerm:
		return slices.ContainsFunc(t.rest, func(taken symbolic.Term) bool {
			return m.product(term.Factors, t.share(term, taken), again)
		})
	case factoredTerm:
		return m.factored(term, t, again)
	case familyTerm:
		index, summand := term.Sum().Index, term.Sum().Args[0].Terms[0]
		summand.Coef = summand.Coef.Mul(term.Coef)
		f := family{index: index, summand: summand, target: t, others: without(terms, first)}
		return len(t.rest) <= maxFamily && m.take(&f, len(t.rest)-1, 0, then)
	}
	value := t.rest
	if firstRole == numberTerm {
		value = symbolic.Constant(value.Coef(symbolic.One))
	}
	return m.bind(term.Factors[0].Slot, value.Scale(t.scale.Quo(term.Coef)), again)
}

// without returns s less its element i, and leaves s as it is.
func without[T any](s []T, i int) []T {
	switch i {
	case 0:
		return s[1:]
	case len(s) - 1:
		return s[:i]
	}
	return slices.Concat(s[:i], s[i+1:])
}

// share returns what the factors of a pattern's term must multiply to, for it to equal a term of the target.
func (t target) share(term *syntax.Term, taken symbolic.Term) share {
	s := share{coef: symbolic.Int(1), mono: taken.Mono}
	if !t.scale.IsZero() {
		s.coef = taken.Coef.Mul(t.scale).Quo(term.Coef)
	} else if t.oriented {
		s.coef = symbolic.Int(int64(taken.Coef.Sign() * term.Coef.Sign()))
	}
	return s
}

// subtract takes a known term from the target. A row must hold it, and the first such term fixes the row's scale.
func (m *matcher) subtract(term *syntax.Term, t target) (target, bool) {
	value, ok := m.evalTerm(term)
	if value = m.Normal(value); !ok || len(value) == 0 {
		return t, ok
	}
	last := value[len(value)-1]
	present := t.rest.Coef(last.Mono)
	if t.isRow && present.IsZero() {
		return t, false
	}
	if t.scale.IsZero() {
		if t.scale = last.Coef.Quo(present); t.oriented && t.scale.Sign() < 0 {
			return t, false
		}
	}
	t.rest = t.rest.AddScaled(t.scale.Inv().Neg(), value)
	return t, m.Budget.Spend(1 + len(t.rest)/4)
}

// factored matches factor*name, where the name is of the kind sum.
func (m *matcher) factored(term *syntax.Term, t target, then next) bool {
	open := m.openSum(term.Factors)
	factor := syntax.Term{Coef: term.Coef, Factors: without(term.Factors, open)}
	var tried []symbolic.Mono
	collect := func() bool {
		value, _ := m.evalTerm(&factor)
		if value = m.Normal(value); len(value) != 1 || slices.Contains(tried, value[0].Mono) || !m.Budget.Spend(len(t.rest)) {
			return false
		}
		tried = append(tried, value[0].Mono)
		var quotient []symbolic.Term
		for _, taken := range t.rest {
			if mono, ok := m.Ring.DivMono(taken.Mono, value[0].Mono); ok {
				quotient = append(quotient, symbolic.Term{Mono: mono, Coef: taken.Coef.Mul(t.scale).Quo(value[0].Coef)})
			}
		}
		return len(quotient) > 0 && m.bind(term.Factors[open].Slot, symbolic.Collect(quotient), then)
	}
	return slices.ContainsFunc(t.rest, func(taken symbolic.Term) bool {
		return m.product(factor.Factors, share{mono: taken.Mono, partial: true}, collect)
	})
}

// The fewest and the most terms in a sum over an index. Each takes a level of recursion.
const minFamily, maxFamily = 2, 10_000

// family is a sum over an index while it is matched.
type family struct {
	index   int
	summand syntax.Term
	target
	// others are the pattern's remaining terms. If there are any, they get the terms that do not fit, which left holds.
	others []syntax.Term
	left   []symbolic.Term
}

// take gives an element of the index to each term of the target that fits the summand, from term i down. The constant
// comes last, since it says least about where to look next.
func (m *matcher) take(f *family, i, element int, then next) (stop bool) {
	defer func(outer int) { m.at[f.index] = outer }(m.at[f.index])
	if i < 0 {
		after := f.target
		m.at[f.index], m.sizes[f.index], after.rest = 0, element, symbolic.Collect(slices.Clone(f.left))
		return element >= minFamily && m.sum(f.others, after, then)
	}
	m.at[f.index] = element
	fits := false
	m.product(f.summand.Factors, f.share(&f.summand, f.rest[i]), func() bool {
		value, _ := m.evalTerm(&f.summand)
		if fits = m.Normal(value).Equal(f.rest[i : i+1].Scale(f.scale)); fits {
			stop = m.take(f, i-1, element+1, then)
		}
		return fits
	})
	if !fits && len(f.others) > 0 {
		f.left = append(f.left, f.rest[i])
		stop = m.take(f, i-1, element, then)
		f.left = f.left[:len(f.left)-1]
	}
	return stop || m.Budget.Exhausted()
}
