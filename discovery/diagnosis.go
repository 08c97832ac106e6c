package discovery

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/discovery/internal/explain"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Diagnosis says where a root bound is weak.
type Diagnosis struct {
	// Unbounded names the variables that need bounds, the likeliest first, if there is no finite bound.
	Unbounded []string
	// Terms holds the terms that the relaxation gets most wrong, if a gap is left.
	Terms []WeakTerm
	// Fractional counts the integer variables that the relaxation leaves between whole numbers.
	Fractional int
}

// WeakTerm is a nonlinear term with its share of the relaxation's error, and the widest of its variables.
type WeakTerm struct {
	// Expr is Text as data, in the variables of Listing.Names.
	Expr     *symbolic.Expr
	Text     string
	Share    float64
	Variable string
	Range    interval.Interval
}

// Diagnosis returns what Select saw in its last relaxation.
func (f *Findings) Diagnosis() Diagnosis { return f.diagnosis }

// The most variables and terms that a diagnosis names.
const mostUnbounded, mostWeakTerms = 20, 5

func (s *selector) diagnose() {
	switch {
	case s.Infeasible || s.isSettled():
	case math.IsInf(s.After, -1):
		s.diagnosis.Unbounded = s.unboundedVariables()
	case s.work.HasPoint():
		s.diagnosis.Terms = s.weakTerms()
		for i, value := range s.work.Point()[:s.firstAdded] {
			if s.system.Variables[i].Type != model.Continuous && math.Abs(value-math.Round(value)) > closedGap {
				s.diagnosis.Fractional++
			}
		}
	}
}

// unboundedVariables returns the variables of nonlinear terms that have an endless range even after propagation, or else
// those of the objective. The further the LP has run along one, the earlier it comes.
func (s *selector) unboundedVariables() (names []string) {
	ring, point := s.system.Ring, s.work.Point()
	isBounded := func(v symbolic.Atom) bool {
		return !ring.IsVariable(ring.MonoOf(v)) || s.work.Range(ring.MonoOf(v)).IsBounded()
	}
	variables := slices.DeleteFunc(s.nonlinearVariables(), isBounded)
	if len(variables) == 0 {
		variables = slices.DeleteFunc(ring.Atoms(s.index.Objective), isBounded)
	}
	size := func(v symbolic.Atom) float64 { return math.Abs(point[ring.Info(v).Var]) }
	slices.SortStableFunc(variables, func(a, b symbolic.Atom) int { return cmp.Compare(size(b), size(a)) })
	for _, atom := range variables[:min(len(variables), mostUnbounded)] {
		v, _ := s.index.Variable(atom)
		names = append(names, v.Name)
	}
	return names
}

// weakTerms weighs the distance between each term's column and its true value at the LP point by the multipliers of its
// rows. To first order, that is what the term's relaxation costs the bound.
func (s *selector) weakTerms() (terms []WeakTerm) {
	ring, point, weights := s.system.Ring, s.work.Point(), map[symbolic.Mono]float64{}
	for _, t := range s.index.Objective {
		weights[t.Mono] += t.Coef.Abs().Float()
	}
	for i, row := range s.presolved.System().Rows {
		if dual := s.work.Dual(relax.RowID(i)); dual > 0 {
			_, body := row.Body.Split()
			scale := dual / body.Norm()
			for _, t := range body {
				weights[t.Mono] += scale * t.Coef.Abs().Float()
			}
		}
	}
	costs, total := map[symbolic.Mono]float64{}, 0.0
	monos := slices.DeleteFunc(slices.Sorted(maps.Keys(weights)), func(m symbolic.Mono) bool {
		term := symbolic.Single(symbolic.Int(1), m)
		relaxed, lifted := s.work.Value(m)
		if !lifted || ring.IsLinear(term) || !ring.IsWritable(term) {
			return true
		}
		cost := weights[m] * math.Abs(relaxed-symbolic.Evaluate(ring.Expr(term), point))
		if !(cost > closedGap*max(1, math.Abs(s.After))) || math.IsInf(cost, 0) {
			return true
		}
		costs[m], total = cost, total+cost
		return false
	})
	slices.SortStableFunc(monos, func(a, b symbolic.Mono) int { return cmp.Compare(costs[b], costs[a]) })
	for _, m := range monos[:min(len(monos), mostWeakTerms)] {
		term := symbolic.Single(symbolic.Int(1), m)
		shown := s.unscaled(term)
		weak := WeakTerm{Expr: s.presolved.Expr(shown), Text: s.text(shown), Share: costs[m] / total}
		weak.Variable, weak.Range = s.widestVariable(term, point)
		terms = append(terms, weak)
	}
	return terms
}

// widestVariable returns the user's variable of p whose range is widest beside its value, and that range.
func (s *selector) widestVariable(p symbolic.Poly, point []float64) (name string, values interval.Interval) {
	ring, widest := s.system.Ring, -1.0
	ring.Walk(p, func(atom symbolic.Atom) bool {
		if v, isVariable := s.index.Variable(atom); isVariable {
			x := s.work.Range(ring.MonoOf(atom))
			if width := (x.Hi - x.Lo) / max(math.Abs(point[ring.Info(atom).Var]), math.Abs(x.Lo/2+x.Hi/2)/100, closedGap); !(width <= widest) {
				widest, name, values = width, v.Name, x
				if own, _ := s.ledger.Variable(v.Name); own != atom {
					values = s.ledger.Range(ring.PolyOf(own))
				}
			}
		}
		return true
	})
	return name, values
}

// unscaled returns a term without the factor that scaling has given it.
func (f *Findings) unscaled(term symbolic.Poly) symbolic.Poly {
	if own := f.presolved.InOwnVariables(term); len(own) == 1 {
		return own.Monic()
	}
	return term
}

// text writes a polynomial in the user's variables.
func (f *Findings) text(p symbolic.Poly) string {
	return symbolic.Format(f.presolved.Expr(p), (&model.Model{Variables: f.system.Variables}).VariableNames())
}

// NearMiss is a rule that would have matched but for one premise.
type NearMiss struct {
	Rule string
	// Missing is that line of the rule, with what its names stood for.
	Missing string
	// From names the rows that did match.
	From []string
}

// NearMisses returns the rules that found nothing, but came close.
func (f *Findings) NearMisses() (misses []NearMiss) {
	for _, miss := range f.nearMisses {
		var values []string
		for _, name := range slices.Sorted(maps.Keys(miss.Values)) {
			values = append(values, name+" = "+f.text(miss.Values[name]))
		}
		missing := miss.Line
		if len(values) > 0 {
			missing += ", with " + strings.Join(values, " and ")
		}
		misses = append(misses, NearMiss{miss.Rule.Name, missing, explain.Narrator{Ledger: f.ledger}.From(miss.Rows)})
	}
	return misses
}
