package discovery

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/discovery/internal/explain"
	"github.com/grcfind/grcfind/discovery/internal/trial"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Diagnosis says where a root bound is weak.
type Diagnosis struct {
	// Unbounded names the variables that need bounds, the likeliest first, if there is no finite bound.
	Unbounded []string
	// Terms holds the families of terms that the relaxation gets most wrong, if a gap is left.
	Terms []WeakTerm
	// Fractional counts the integer variables that the relaxation leaves between whole numbers.
	Fractional int
	// Integers, if it is set, encloses the share of the gap that exact integers close.
	Integers *interval.Interval
	// Narrowings holds the trials with narrower bounds that raised the bound, the best first.
	Narrowings []Narrowing

	pending *diagnostician
}

// WeakTerm is a family of nonlinear terms with its share of the relaxation's error, and the widest variable of its
// weakest member.
type WeakTerm struct {
	// Expr is Text as data, in the variables of Listing.Names. It is nil for a family of several terms.
	Expr     *symbolic.Expr
	Text     string
	Count    int
	Share    float64
	Variable string
	Range    interval.Interval
}

// Narrowing is the share of the gap that closes when some variables' ranges are halved around the best point.
type Narrowing struct {
	Variables string
	Count     int
	Gain      float64
}

// The most variables and families that a diagnosis names, and the most families whose variables it narrows.
const mostUnbounded, mostWeakTerms, mostNarrowed = 20, 5, 3

// leastGain is the share of the gap from which a narrowing is worth a mention.
const leastGain = 0.05

// diagnose notes what needs the selector's state, and keeps its relaxation for Diagnose.
func (s *selector) diagnose() {
	switch {
	case s.Infeasible || s.isSettled():
	case math.IsInf(s.After, -1):
		s.diagnosis.Unbounded = s.unboundedVariables()
	case s.work.HasPoint():
		s.diagnosis.pending = &diagnostician{Findings: s.Findings, work: s.work.Clone(), bound: s.After}
		s.diagnosis.pending.survey(s.work)
	}
}

// diagnostician holds the last relaxation of Select, and what it showed.
type diagnostician struct {
	*Findings
	work  *relax.Relaxation
	bound float64
	// families gathers the nonlinear terms, and costs holds what the relaxation of each term costs the bound.
	families []termFamily
	costs    map[symbolic.Mono]float64
	point    []float64
}

// survey reads the root's LP point.
func (d *diagnostician) survey(root *relax.Relaxation) {
	d.families = d.termFamilies(root)
	d.costs, d.point = d.termCosts(root), root.Point()
	for i, value := range d.point[:d.firstAdded] {
		if d.system.Variables[i].Type != model.Continuous && math.Abs(value-math.Round(value)) > closedGap {
			d.diagnosis.Fractional++
		}
	}
	d.diagnosis.Terms = d.weakTerms(root)
}

// surveyLeaf reads an LP point with whole integers. Fractional ones can hide the terms' errors, which show there.
func (d *diagnostician) surveyLeaf() {
	if costs := d.termCosts(d.work); total(costs) > total(d.costs) {
		d.costs, d.point = costs, d.work.Point()
		d.diagnosis.Terms = d.weakTerms(d.work)
	}
}

// Diagnose says where the last relaxation of Select is weak. Given a feasible point of the user's model and its value,
// it tests its claims by trials. It can be called once.
func (f *Findings) Diagnose(ctx context.Context, best float64, point []float64) Diagnosis {
	const smallGap = 1e-4
	d := f.diagnosis.pending
	if f.diagnosis.pending = nil; d == nil {
		return f.diagnosis
	}
	defer d.work.Close()
	switch {
	case math.IsInf(best, 1):
		if len(f.diagnosis.Terms) == 0 && f.diagnosis.Fractional > 0 && trial.NewGap(ctx, d.work, best).Dive() {
			d.surveyLeaf()
		}
	case best-d.bound <= smallGap*math.Abs(best):
		return Diagnosis{}
	case point != nil:
		d.runTrials(trial.NewGap(ctx, d.work, best), point)
	}
	return f.diagnosis
}

func (d *diagnostician) runTrials(trials *trial.Gap, best []float64) {
	found := &d.diagnosis
	if found.Fractional > 0 {
		var integers []symbolic.Atom
		for i := range d.firstAdded {
			if d.system.Variables[i].Type != model.Continuous {
				integers = append(integers, d.system.Ring.Variable(i))
			}
		}
		found.Integers = &interval.Interval{Hi: trials.FixIntegers(d.valuesAt(best, integers))}
		if found.Integers.Hi < 1 && d.work.HasPoint() {
			d.surveyLeaf()
		}
	}
	var weakest []symbolic.Mono
	for _, family := range d.families[:min(len(found.Terms), mostNarrowed)] {
		weakest = append(weakest, family.members...)
	}
	for _, role := range d.rolesIn(weakest) {
		if gain := trials.Halve(d.system.Ring, d.valuesAt(best, role.variables)); gain >= leastGain {
			found.Narrowings = append(found.Narrowings, Narrowing{role.name, len(role.variables), gain})
		}
	}
	slices.SortStableFunc(found.Narrowings, func(a, b Narrowing) int { return cmp.Compare(b.Gain, a.Gain) })
	if found.Integers != nil && found.Integers.Hi > 0.5 {
		found.Integers.Lo = min(trials.BranchOnIntegers(), found.Integers.Hi)
	}
}

// valuesAt returns the values of presolved variables at a point of the user's model.
func (f *Findings) valuesAt(point []float64, variables []symbolic.Atom) map[symbolic.Atom]float64 {
	values := make(map[symbolic.Atom]float64, len(variables))
	for _, v := range variables {
		values[v] = symbolic.Evaluate(f.presolved.Expr(f.system.Ring.PolyOf(v)), point)
	}
	return values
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
