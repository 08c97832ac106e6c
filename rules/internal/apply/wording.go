package apply

import (
	"slices"

	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/prover"
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

// isWorded reports whether a step's claim is written out. One that only serves other steps stays in normal form.
func (a *application) isWorded(step *syntax.Step) bool {
	return step.Derived && !a.isSummed(step)
}

// isSummed reports whether a step's rows are added up over the matches.
func (a *application) isSummed(step *syntax.Step) bool {
	return step.Derived && step.Op == syntax.Zero && a.rule.Eliminate != nil
}

func (in *instance) goal(p symbolic.Poly, step *syntax.Step) prover.Goal {
	claim := proof.Claim{Poly: p, Equality: step.Op == syntax.Zero}
	normal := in.Normal(p)
	switch {
	case !in.isWorded(step):
		claim.Poly = normal
		return prover.Goal{Written: claim, Normal: normal}
	case len(normal) > 0:
		return in.worded(proof.Claim{Poly: normal, Equality: claim.Equality}, in.wording)
	case !claim.Equality || !slices.ContainsFunc(in.rule.Match, func(p syntax.Pattern) bool {
		return p.Label != syntax.None
	}):
		return prover.Goal{}
	}
	return prover.Goal{Written: proof.Zero(p.Scale(plainScale(p)))}
}

// worded returns the goal of a claim in normal form, in the model's own terms and with plain numbers.
func (d *Deriver) worded(claim proof.Claim, wording *view.Wording) prover.Goal {
	written, change := d.Express(claim.Poly, wording)
	scale := plainScale(written)
	return prover.Goal{
		Written: proof.Claim{Poly: written.Scale(scale), Equality: claim.Equality}, Normal: claim.Poly.Scale(scale),
		Rewording: change.Scale(scale),
	}
}

// maxUnits limits the coefficients that are tried as a row's unit.
const maxUnits = 6

// fractionLength is what a number counts for that no short decimal can write.
const fractionLength = 40

// plainScale returns a positive factor that makes p short to write: 1, or one that makes a coefficient 1.
func plainScale(p symbolic.Poly) symbolic.Rat {
	var scales []symbolic.Rat
	_, rest := p.Split()
	for _, t := range rest {
		if scale := t.Coef.Abs().Inv(); len(scales) < maxUnits && !slices.ContainsFunc(scales, scale.Equal) {
			scales = append(scales, scale)
		}
	}
	best, least := symbolic.Int(1), writtenLength(p)
	for _, scale := range scales {
		if length := writtenLength(p.Scale(scale)); length < least {
			best, least = scale, length
		}
	}
	return best
}

func writtenLength(p symbolic.Poly) (length int) {
	for _, t := range p {
		switch size := t.Coef.Abs(); {
		case size.IsOne():
		case size.IsShortDecimal():
			length += len(size.String())
		default:
			length += fractionLength
		}
	}
	return length
}
