package view

import (
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Wording says how to write a row that is in normal form. The zero value is ready for use.
type Wording struct {
	// aliases holds the one to write for each variable.
	aliases map[symbolic.Atom]symbolic.Poly
	// ByNames asks for the model's own term wherever it has a product under other names.
	ByNames bool
}

// Learn makes w prefer the variables of p, unless it has a choice for them already.
func (v *Forms) Learn(w *Wording, p symbolic.Poly) {
	if w.aliases == nil {
		w.aliases = map[symbolic.Atom]symbolic.Poly{}
	}
	for _, t := range p {
		for _, f := range v.Ring.Factors(t.Mono) {
			if v.Ring.Info(f.Atom).Kind != symbolic.VariableAtom {
				continue
			}
			normal := v.Normal(v.Ring.PolyOf(f.Atom))
			if len(normal) != 1 {
				continue
			}
			if atom, ok := v.Ring.AtomOf(normal[0].Mono); ok && w.aliases[atom] == nil {
				w.aliases[atom] = v.Ring.PolyOf(f.Atom).Scale(normal[0].Coef.Inv())
			}
		}
	}
}

// Express writes p, which is in normal form, in the model's own terms, and a term by its name where a row gives it one.
// In normal form, the result is p plus the lemma.
func (v *Forms) Express(p symbolic.Poly, w *Wording) (symbolic.Poly, derive.Lemma) {
	var terms []symbolic.Term
	var changes []derive.Lemma
	for _, t := range p {
		written, change := v.expressMono(t.Mono, w)
		if terms = append(terms, written.Scale(t.Coef)...); len(change.Terms) > 0 {
			changes = append(changes, change.Scale(t.Coef))
		}
	}
	return symbolic.Collect(terms), derive.Sum(changes...)
}

func (v *Forms) expressMono(m symbolic.Mono, w *Wording) (written symbolic.Poly, change derive.Lemma) {
	if !w.ByNames || v.names[m] != nil {
		return v.expressOwn(m, w)
	}
	if own, equal, found := v.ownTerm(m); found {
		written, change = v.expressOwn(own[0].Mono, w)
		return written.Scale(own.Lead()), equal.Plus(own.Lead(), change)
	}
	return v.expressOwn(m, w)
}

func (v *Forms) expressOwn(m symbolic.Mono, w *Wording) (written symbolic.Poly, change derive.Lemma) {
	atom, single := v.Ring.AtomOf(m)
	switch row := v.names[m]; {
	case row != nil:
		c := row.Normal.Coef(m).Inv().Neg()
		v.Learn(w, row.Poly)
		written, _ = v.Express(m.Term().AddScaled(c, row.Normal), w)
		return written, row.Scale(c)
	case len(v.spellings.Get(m)) > 0:
		return v.spellings.Get(m)[0], change
	case single && w.aliases[atom] != nil:
		return w.aliases[atom], change
	case single:
		return v.expressArgument(atom, w)
	case v.Ring.Degree(m) > maxRewrittenPower:
		return m.Term(), change
	}
	written = unity
	for _, f := range v.Ring.Factors(m) {
		factor, more := v.expressMono(v.Ring.MonoOf(f.Atom), w)
		for range f.Power {
			m, _ = v.Ring.DivMono(m, v.Ring.MonoOf(f.Atom))
			if len(more.Terms) > 0 {
				change = derive.Sum(change, more.Times(v.Ring, v.Ring.Mul(written, m.Term())))
			}
			written = v.Ring.Mul(written, factor)
		}
	}
	return written, change
}

// expressArgument rewords the argument of a function that the model does not have.
func (v *Forms) expressArgument(atom symbolic.Atom, w *Wording) (symbolic.Poly, derive.Lemma) {
	if _, normal, known := v.Ring.FunctionOf(v.Ring.MonoOf(atom)); known {
		written, change := v.Express(normal, w)
		if image := v.Ring.WithArgs(atom, written); !written.Equal(normal) && v.Ledger.IsDefined(image) {
			equal, _ := v.Conclude(proof.Zero(written.Sub(normal)), nil, change) // without it, the row's proof fails
			return image, v.Congruence(atom, written, equal).Neg()
		}
	}
	return v.Ring.PolyOf(atom), derive.Lemma{}
}
