package view

import (
	"cmp"
	"errors"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// rewrite replaces an atom by image. The lemma says that atom - image == 0.
type rewrite struct {
	image symbolic.Poly
	lemma derive.Lemma
}

// aliasPasses limits how often rows that became aliases through other aliases are looked for.
const aliasPasses = 8

// findAliases merges variables that are proportional, and replaces those that are fixed. Presolve leaves none, but the
// rows from cases and the propagated bounds bring more.
func (v *Forms) findAliases(linear []proof.Fact) {
	for i := range v.Ring.NumVariables() {
		atom := v.Ring.Variable(i)
		v.weight[atom] = nonlinearWeight * v.View.Uses(atom)
		if v.IsInteger(atom) {
			v.weight[atom] += integerWeight
		}
		if v.View.Uses(atom)+len(v.View.RowsWith(atom)) > 0 {
			v.alias(atom, v.Fixing(atom))
		}
	}
	for pass, before := 0, -1; pass < aliasPasses && before < v.aliases; pass++ {
		before = v.aliases
		for _, row := range linear {
			if len(v.Poly(row)) <= 2 || v.aliases > 0 {
				v.tryAlias(row)
			}
		}
	}
}

// maxAliasBits keeps the ratios along a chain of aliases short.
const maxAliasBits = 256

func (v *Forms) tryAlias(row proof.Fact) {
	p := v.Normal(v.Poly(row))
	_, rest := p.Split()
	if len(p) > 2 || len(rest) == 0 || p[0].Coef.BitLen()+p[len(p)-1].Coef.BitLen() > maxAliasBits {
		return
	}
	leaves, _ := v.Ring.AtomOf(rest[len(rest)-1].Mono)
	if stays, _ := v.Ring.AtomOf(rest[0].Mono); stays != leaves {
		if v.weight[leaves] > v.weight[stays] { // by weight, so that chains stay shallow
			leaves, stays = stays, leaves
		}
		v.weight[stays] += v.weight[leaves] + 1
	}
	v.alias(leaves, v.Show(v.Known(row).Sub(v.Justify(v.Poly(row)))))
}

// alias solves an equality for an atom, unless its proof has failed.
func (v *Forms) alias(atom symbolic.Atom, equality proof.Fact) {
	if factor := v.Poly(equality).Coef(v.Ring.MonoOf(atom)); !factor.IsZero() {
		lemma := v.Known(equality).Scale(factor.Inv())
		v.aliases++
		*v.rewrites.At(atom) = &rewrite{v.Ring.PolyOf(atom).Sub(lemma.Poly), lemma}
	}
}

// rewriteOf returns the next step from an atom towards normal form, or nil if it is there.
func (v *Forms) rewriteOf(atom symbolic.Atom) *rewrite {
	if v.Ring.Info(atom).Kind == symbolic.VariableAtom || v.settled.Get(atom) {
		return v.rewrites.Get(atom)
	}
	*v.settled.At(atom) = true
	if _, known := v.Ring.Info(atom).Function(); !known {
		return nil
	}
	argument := v.Ring.Info(atom).Args[0]
	standard := v.standardArgument(v.Normal(argument), v.Ring.Info(atom).Name == "exp") // only there is a shift a factor
	if standard.Equal(argument) {
		return nil
	}
	image := v.Ring.WithArgs(atom, standard)
	// A sum that was left unexpanded must stay so.
	if len(image) > 1 || slices.Contains(v.Ring.Atoms(image), atom) || !v.Ledger.IsDefined(image) {
		return nil
	}
	for _, a := range v.Ring.Atoms(image) {
		*v.settled.At(a) = true // an image is final, which rules out cycles
	}
	equal := v.whole.Show(v.linearLemma(argument.Sub(standard)))
	v.alias(atom, v.whole.Show(v.whole.Congruence(atom, standard, equal)))
	return v.rewrites.Get(atom)
}

// Normal returns p in normal form.
func (v *Forms) Normal(p symbolic.Poly) symbolic.Poly { return v.normalise(p, nil) }

// Justify returns the lemma that p, less its normal form, is zero.
func (v *Forms) Justify(p symbolic.Poly) derive.Lemma {
	var parts []derive.Lemma
	v.normalise(p, &parts)
	return derive.Sum(parts...)
}

func (v *Forms) normalise(p symbolic.Poly, parts *[]derive.Lemma) symbolic.Poly {
	for slices.ContainsFunc(p, func(t symbolic.Term) bool { _, r := v.firstRewrite(t.Mono); return r != nil }) {
		terms := make([]symbolic.Term, 0, len(p))
		for _, t := range p {
			atom, r := v.firstRewrite(t.Mono)
			if r == nil {
				terms = append(terms, t)
				continue
			}
			rest, _ := v.Ring.DivMono(t.Mono, v.Ring.MonoOf(atom))
			terms = v.Ring.AppendProduct(terms, symbolic.Poly{{Mono: rest, Coef: t.Coef}}, r.image)
			if parts != nil {
				*parts = append(*parts, r.lemma.Times(v.Ring, symbolic.Single(t.Coef, rest)))
			}
		}
		p = symbolic.Collect(terms)
	}
	return p
}

// maxRewrittenPower leaves high powers alone: each unit of a power is one step, and lengthens the coefficient.
const maxRewrittenPower = 16

func (v *Forms) firstRewrite(m symbolic.Mono) (symbolic.Atom, *rewrite) {
	for _, f := range v.Ring.Factors(m) {
		if r := v.rewriteOf(f.Atom); r != nil && f.Power <= maxRewrittenPower {
			return f.Atom, r
		}
	}
	return 0, nil
}

// Conclude proves a claim, given a lemma with the normal form of divisor*claim. A nil divisor is 1.
func (v *Forms) Conclude(claim proof.Claim, divisor symbolic.Poly, a derive.Lemma) (proof.Fact, error) {
	target := claim.Poly
	if divisor != nil {
		target = v.Ring.Mul(target, divisor)
	}
	a.Terms = slices.Concat(a.Terms, v.Justify(target.Sub(a.Poly)).Terms)
	return v.Checked(v.ShowDivided(claim, divisor, a))
}

// Checked returns a fact that was just proved or, if it is zero, why it was refused.
func (v *Forms) Checked(f proof.Fact) (proof.Fact, error) {
	if f == 0 {
		return 0, cmp.Or(v.Cause, errors.New("a step that it rests on was refused"))
	}
	return f, nil
}
