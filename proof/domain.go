package proof

import (
	"fmt"

	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// give records that p is defined at every feasible point, because the model holds it.
func (l *Ledger) give(p symbolic.Poly) {
	l.ring.Walk(p, func(atom symbolic.Atom) bool {
		if !l.ring.IsFunction(atom) || l.given.Get(atom) {
			return false
		}
		*l.given.At(atom) = true
		return !l.ring.Info(atom).IsOpaque()
	})
}

// noteDefined records that a step has shown p to be defined.
func (l *Ledger) noteDefined(p symbolic.Poly, by Fact) {
	l.ring.Walk(p, func(atom symbolic.Atom) bool {
		if !l.ring.IsFunction(atom) || l.given.Get(atom) || l.definedBy(atom) != 0 {
			return false
		}
		if l.substituted == nil {
			l.substituted = map[symbolic.Atom]Fact{}
		}
		l.substituted[atom] = by
		return !l.ring.Info(atom).IsOpaque()
	})
}

// definedBy returns the step that has shown a function to be defined, or zero.
func (l *Ledger) definedBy(atom symbolic.Atom) Fact {
	if by := l.substituted[atom]; by != 0 || l.outer == nil {
		return by
	}
	return l.outer.definedBy(atom)
}

// IsDefined reports whether p is known to be defined at every feasible point.
func (l *Ledger) IsDefined(p symbolic.Poly) bool { return l.RequireDefined(p) == nil }

// RequireDefined names a function in the polynomials that is not known to be defined at every feasible point.
func (l *Ledger) RequireDefined(polys ...symbolic.Poly) error {
	return (&evaluator{Ledger: l}).requireDefined(polys...)
}

// InDomain reports whether the ranges alone keep a function's argument within its domain.
func (l *Ledger) InDomain(atom symbolic.Atom) bool {
	return (&evaluator{Ledger: l}).isInDomain(l.ring.Info(atom))
}

// requireDefined checks the side conditions: each function is the model's own, or its argument's range lies in its
// domain.
func (e *evaluator) requireDefined(polys ...symbolic.Poly) error {
	var fresh []symbolic.Atom
	var seen map[symbolic.Atom]bool
	for _, p := range polys {
		e.ring.Walk(p, func(atom symbolic.Atom) bool {
			if !e.ring.IsFunction(atom) || e.given.Get(atom) || seen[atom] {
				return false
			}
			if by := e.definedBy(atom); by != 0 {
				e.used = append(e.used, by)
				return false
			}
			if seen == nil {
				seen = map[symbolic.Atom]bool{}
			}
			seen[atom], fresh = true, append(fresh, atom)
			return true
		})
	}
	// An argument's range holds only if the argument is defined, which its own turn in this loop shows.
	for _, atom := range fresh {
		switch p := e.ring.PolyOf(atom); {
		case e.isInDomain(e.ring.Info(atom)):
		case e.ring.IsWritable(p):
			return fmt.Errorf("the bounds do not show that %s is defined", e.Text(p))
		default:
			return errTooLong
		}
	}
	return nil
}

func (e *evaluator) isInDomain(info *symbolic.AtomInfo) bool {
	if f, ok := info.Function(); ok {
		return f.Defined(interval.Entire()) || f.Defined(e.polyRange(info.Args[0]))
	}
	return info.IsExtremum() || !info.IsOpaque() && e.isPositive(info.Args[0])
}
