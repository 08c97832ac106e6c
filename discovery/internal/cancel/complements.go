package cancel

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// mostComplements limits the pairs that one binary keeps apart.
const mostComplements = 4

// slack is a linear form that is never negative, and that a big-M row makes zero at one value of a binary.
type slack struct {
	form symbolic.Poly
	// sign is the row that says form >= 0, or zero where the bounds do.
	sign, bigM proof.Fact
}

// AdmitComplements admits s*t == 0 for the slacks of which a binary makes one or the other zero, as it does with the
// multiplier and the slack of an inner problem's inequality. It returns their terms.
func (p *Pool) AdmitComplements() (terms []symbolic.Mono) {
	slacks, binaries := p.slacks()
	for _, binary := range binaries {
		sides := slacks[binary]
		if len(sides[0])*len(sides[1]) > mostComplements {
			continue
		}
		for _, s := range sides[0] {
			for _, t := range sides[1] {
				prove := func() derive.Lemma { return p.complement(binary, [2]slack{s, t}) }
				e := Lazy(p.Ring.Mul(s.form, t.form), prove)
				p.Admit(e)
				for _, term := range e.Poly {
					if p.IsCoupling(term.Mono) {
						terms = append(terms, term.Mono)
					}
				}
			}
		}
	}
	return terms
}

// slacks returns, by binary and its value, the slacks that are then zero.
func (p *Pool) slacks() (slacks map[symbolic.Atom][2][]slack, binaries []symbolic.Atom) {
	signs := map[string]proof.Fact{}
	var switched []proof.Fact
	for _, f := range p.Rows {
		if row := p.Poly(f); p.IsEquality(f) || len(row) > longestFactorRow || !p.Ring.IsLinear(row) {
			continue
		} else if count := len(p.BinariesIn(row)); count == 0 {
			signs[p.Ledger.Claim(f).Key()] = f
		} else if count == 1 && p.ContinuousIn(row) > 0 {
			switched = append(switched, f)
		}
	}
	slacks = map[symbolic.Atom][2][]slack{}
	for _, f := range switched {
		binary := p.BinariesIn(p.Poly(f))[0]
		coef, value := p.Poly(f).Coef(p.Ring.MonoOf(binary)), 0
		s := slack{form: p.Ring.PolyOf(binary).Scale(coef).Sub(p.Poly(f)), bigM: f}
		if coef.Sign() < 0 {
			s.form, value = s.form.Shift(coef.Neg()), 1
		}
		if s.sign = signs[proof.Nonnegative(s.form).Key()]; s.sign == 0 && p.Ledger.Range(s.form).Lo < 0 {
			continue
		}
		sides, seen := slacks[binary]
		if !seen {
			binaries = append(binaries, binary)
		}
		sides[value] = append(slices.Clip(sides[value]), s)
		slacks[binary] = sides
	}
	return slacks, binaries
}

func (p *Pool) complement(binary symbolic.Atom, slacks [2]slack) derive.Lemma {
	whole, claim := p.Whole(), proof.Zero(p.Ring.Mul(slacks[0].form, slacks[1].form))
	whole.Split(binary)
	return p.Known(whole.Everywhere(claim, func(c *derive.Case) proof.Fact {
		value := slices.Index(whole.Parts, c)
		s, sign := slacks[value], derive.Lemma{}
		if ratio, stated := s.form.Ratio(p.Poly(s.sign)); stated {
			sign = p.Known(s.sign).Scale(ratio)
		}
		zero := c.Squeeze(c.AtLeastZero(s.form, sign), p.Known(s.bigM))
		return c.Combine(claim, proof.Times(slacks[1-value].form, zero))
	}))
}
