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

// Diagnosis says why a root bound is no better, so that a user has something to try.
type Diagnosis struct {
	// UnboundedVariables names those that need bounds, the likeliest first. It is set if the root has no bound.
	UnboundedVariables []string `json:"unbounded_variables,omitempty"`
	// WeakTerms holds the terms whose relaxation costs the bound most.
	WeakTerms []WeakTerm `json:"weak_terms,omitempty"`
	// FractionalVariables counts the integer variables that the relaxation leaves between whole numbers.
	FractionalVariables int `json:"fractional_variables,omitempty"`
	// Integers says what part of the gap is theirs, if that was tested.
	Integers *IntegerShare `json:"integers,omitempty"`
	// NarrowerBounds holds the trials with narrower bounds that raised the root bound, the best first.
	NarrowerBounds []Narrowing `json:"narrower_bounds,omitempty"`
	// NearMisses holds the rules that would have matched but for one premise.
	NearMisses []NearMiss `json:"near_misses,omitempty"`
}

// IntegerShare encloses the share of the remaining gap that closes when the integers are exact, and the nonlinear
// terms stay relaxed.
type IntegerShare struct {
	AtLeast float64 `json:"at_least"`
	AtMost  float64 `json:"at_most"`
}

// WeakTerm is a nonlinear term that the root relaxation gets wrong, or the common form of Count such terms.
type WeakTerm struct {
	Term  string `json:"term"`
	Count int    `json:"count"`
	// Expr is a single Term as data, in the variables of Listing.Names.
	Expr *symbolic.Expr `json:"-"`
	// Share is its part of the error of all terms, each weighed by the multipliers of its rows, from 0 to 1.
	Share float64 `json:"share"`
	// Variable has the widest range beside its value in the weakest of the terms. Lower and Upper give that range.
	Variable string   `json:"variable"`
	Lower    *float64 `json:"lower"`
	Upper    *float64 `json:"upper"`
}

// Narrowing is a trial in which both bounds of some variables were moved halfway to the best point.
type Narrowing struct {
	// Variables is a name, or the common form of Count names.
	Variables string `json:"variables"`
	Count     int    `json:"count"`
	// Gain is the share of the remaining gap that this closed.
	Gain float64 `json:"gain"`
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
		s.diagnosis.UnboundedVariables = s.unboundedVariables()
	case s.work.HasPoint():
		s.diagnostician = &diagnostician{Findings: s.Findings, work: s.work.Clone(), bound: s.After}
		s.diagnostician.survey(s.work)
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
			d.diagnosis.FractionalVariables++
		}
	}
	d.diagnosis.WeakTerms = d.weakTerms(root)
}

// surveyLeaf reads an LP point with whole integers. Fractional ones can hide the terms' errors, which show there.
func (d *diagnostician) surveyLeaf() {
	if costs := d.termCosts(d.work); total(costs) > total(d.costs) {
		d.costs, d.point = costs, d.work.Point()
		d.diagnosis.WeakTerms = d.weakTerms(d.work)
	}
}

// Diagnose says where the last relaxation of Select is weak, or returns nil if there is nothing to say. Given a
// feasible value, it tests its claims by trials at that point, which is the model's own start if it is nil. It can be
// called once.
func (f *Findings) Diagnose(ctx context.Context, best float64, point []float64) *Diagnosis {
	const smallGap = 1e-4
	found := &f.diagnosis
	if d := f.diagnostician; d != nil {
		f.diagnostician = nil
		defer d.work.Close()
		switch point = f.startPoint(point, nil); {
		case math.IsInf(best, 1):
			if len(found.WeakTerms) == 0 && found.FractionalVariables > 0 && trial.NewGap(ctx, d.work, best).Dive() {
				d.surveyLeaf()
			}
		case best-d.bound <= smallGap*math.Abs(best):
			return nil
		case point != nil:
			d.runTrials(trial.NewGap(ctx, d.work, best), point)
		}
	}
	if len(found.UnboundedVariables)+len(found.WeakTerms)+found.FractionalVariables == 0 {
		return nil
	}
	found.NearMisses = f.describeNearMisses()
	return new(*found)
}

func finite(value float64) *float64 {
	if !interval.IsFinite(value) {
		return nil
	}
	return &value
}

func (d *diagnostician) runTrials(trials *trial.Gap, best []float64) {
	found := &d.diagnosis
	if found.FractionalVariables > 0 {
		var integers []symbolic.Atom
		for i := range d.firstAdded {
			if d.system.Variables[i].Type != model.Continuous {
				integers = append(integers, d.system.Ring.Variable(i))
			}
		}
		found.Integers = &IntegerShare{AtMost: trials.FixIntegers(d.valuesAt(best, integers))}
		if found.Integers.AtMost < 1 && d.work.HasPoint() {
			d.surveyLeaf()
		}
	}
	var weakest []symbolic.Mono
	for _, family := range d.families[:min(len(found.WeakTerms), mostNarrowed)] {
		weakest = append(weakest, family.members...)
	}
	for _, role := range d.rolesIn(weakest) {
		if gain := trials.Halve(d.system.Ring, d.valuesAt(best, role.variables)); gain >= leastGain {
			found.NarrowerBounds = append(found.NarrowerBounds, Narrowing{role.name, len(role.variables), gain})
		}
	}
	slices.SortStableFunc(found.NarrowerBounds, func(a, b Narrowing) int { return cmp.Compare(b.Gain, a.Gain) })
	if found.Integers != nil && found.Integers.AtMost > 0.5 {
		found.Integers.AtLeast = min(trials.BranchOnIntegers(), found.Integers.AtMost)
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

// unboundedVariables returns the variables of nonlinear terms that have an endless range even after propagation, or
// else those of the objective. The further the LP has run along one, the earlier it comes.
func (s *selector) unboundedVariables() (names []string) {
	ring, point := s.system.Ring, s.work.Point()
	isBounded := func(v symbolic.Atom) bool {
		return ring.IsFunction(v) || s.work.Range(ring.MonoOf(v)).IsBounded()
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

// NearMiss is a rule of which one premise is missing.
type NearMiss struct {
	Rule string `json:"rule"`
	// Missing is that line of the rule, with what its names stood for.
	Missing string `json:"missing"`
	// From names the model's rows that did match.
	From []string `json:"from"`
}

// describeNearMisses returns the rules that found nothing, but came close.
func (f *Findings) describeNearMisses() (misses []NearMiss) {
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
