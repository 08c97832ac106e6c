package presolve

import (
	"iter"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// maxCases limits a disjunction. Each shared row is proved in every case.
	maxCases = 16
	// maxProbings is how often the disjunctions are presolved, since fixing some may decide others.
	maxProbings = 3
	// caseSteps is the most work in one case.
	caseSteps = 400_000
	// A disjunction with disjuncts brings its own allowance, for each term of its rows. Others, such as a lone switch on a
	// flow, seldom yield a row, and share one small allowance.
	stepsPerDisjunctTerm, sharedProbingSteps = 1500, 400_000
)

// disjunction is a set of cases of which exactly one arises.
type disjunction struct {
	// cover is the row that says so. It is zero for the two values of one binary.
	cover proof.Fact
	cases []*alternative
	// whole has a part for each of the cases.
	whole *derive.Case
	// disjunctTerms counts the terms of the rows that are equalities in one of the cases only.
	disjunctTerms int
}

// alternative is one case of a disjunction, presolved.
type alternative struct {
	*state
	binary symbolic.Atom
	value  int64
}

// indicatorIn returns the polynomial that is 1 in this case, and 0 in the others.
func (a *alternative) indicatorIn(ring *symbolic.Ring) symbolic.Poly {
	return ring.PolyOf(a.binary).Scale(symbolic.Int(2*a.value - 1)).Shift(symbolic.Int(1 - a.value))
}

// newProbing returns the pass that presolves each case of each disjunction (Savelsbergh, 1994), and rules out those
// that are impossible.
func newProbing() pass {
	calls := 0
	return func(s *problem, _ changes) iter.Seq[transaction] {
		s.updateAll()
		disjunctions, fixed := s.presolveDisjunctions(), []transaction{}
		calls++
		for _, d := range disjunctions {
			for _, a := range d.cases {
				if calls < maxProbings && a.absurd != 0 && s.ruleOut(a) {
					fixed = append(fixed, transaction{narrowed{a.binary}})
				}
			}
		}
		if len(fixed) > 0 {
			disjunctions = nil // they are out of date
		}
		return slices.Values(append(fixed, transaction{probed{disjunctions}}))
	}
}

func (s *problem) presolveDisjunctions() (presolved []*disjunction) {
	shared, passes := work.NewBudget(s.ctx, sharedProbingSteps), rowPasses.Enabled(s.ctx)
	for _, d := range s.findDisjunctions() {
		d.whole = s.Whole()
		d.whole.Cover = d.cover
		budget := shared
		if d.disjunctTerms > 0 {
			budget = work.NewBudget(s.ctx, len(d.cases)*min(caseSteps, caseSteps/20+stepsPerDisjunctTerm*d.disjunctTerms))
		}
		for _, a := range d.cases {
			if !budget.Exhausted() {
				budget.Within(caseSteps, func() { s.presolveCase(d, a, budget, passes) })
			}
		}
		if !slices.ContainsFunc(d.cases, func(a *alternative) bool { return a.state == nil }) {
			presolved = append(presolved, d)
		}
	}
	return presolved
}

func (s *problem) presolveCase(d *disjunction, a *alternative, budget *work.Budget, passes []plugin.Instance[newPass]) {
	if part := d.whole.Assume(a.binary, a.value); part != nil {
		a.state = newState(s.ctx, part.Prover, budget, len(passes))
		a.outer, a.copies = s, map[*row]*row{}
		eliminated{a.binary, part.Ledger.Assumption(), nil}.apply(a.state)
		a.run(passes)
	}
}

// ruleOut proves that the binary of an impossible case has its other value.
func (s *problem) ruleOut(a *alternative) bool {
	other, err := s.Ledger.Assume(a.binary, 1-a.value)
	if err != nil {
		return false
	}
	claim := other.Claim(other.Assumption())
	fact := s.Prove(proof.Step{Kind: proof.Cases, Claim: claim, Premises: []proof.Fact{a.absurd, other.Assumption()}})
	return fact != 0
}

// findDisjunctions returns the rows that choose one binary of several, and then each binary alone, those that switch a
// continuous variable first.
func (s *problem) findDisjunctions() (disjunctions []*disjunction) {
	switches, chosen := s.findSwitches(), map[symbolic.Atom]bool{}
	isSwitch := func(v symbolic.Atom) bool { _, found := switches[v]; return found }
	for _, r := range s.rows {
		if d := s.readChoice(r); d != nil && slices.ContainsFunc(r.variables, isSwitch) {
			disjunctions = append(disjunctions, d)
			for _, v := range r.variables {
				chosen[v], d.disjunctTerms = true, d.disjunctTerms+switches[v]
			}
		}
	}
	for _, switching := range []bool{true, false} {
		for i := range s.Ring.NumVariables() {
			if v := s.Ring.Variable(i); s.IsInteger(v) && isSwitch(v) == switching && !chosen[v] && s.definitions[v] == nil &&
				s.IsBinary(v) && len(s.rowsWith(v)) > 1 {
				disjunctions = append(disjunctions, &disjunction{
					cases: []*alternative{{binary: v, value: 1}, {binary: v, value: 0}}, disjunctTerms: switches[v],
				})
			}
		}
	}
	return disjunctions
}

// findSwitches returns the binaries that share a row with a continuous variable. For each it counts the terms of the
// rows that look like a disjunct's equality: the two halves of a big-M form, a perspective, or an indicator row.
func (s *problem) findSwitches() map[symbolic.Atom]int {
	switches := map[symbolic.Atom]int{}
	if !s.HasIntegers() {
		return switches
	}
	shapes, halves := make([]uint64, len(s.rows)), map[uint64]int{}
	for i, r := range s.rows {
		if r.dropped || r.isEquality() || r.isObjective() {
			continue
		}
		continuous := r.Body.Without(func(t symbolic.Term) bool {
			return s.Ring.IsVariable(t.Mono) && s.IsInteger(s.atomOf(t))
		})
		// A plain sum between two multiples of a binary is a switched flow, not a balance.
		if _, terms := continuous.Split(); !s.Ring.IsLinear(terms) ||
			slices.ContainsFunc(terms, func(t symbolic.Term) bool { return t.Coef.Sign() != terms[0].Coef.Sign() }) {
			shapes[i] = shapeOf(terms)
			halves[shapes[i]]++
		}
	}
	for i, r := range s.rows {
		binaries := slices.DeleteFunc(slices.Clone(r.variables), func(v symbolic.Atom) bool {
			return !s.IsInteger(v) || !s.IsBinary(v)
		})
		if r.dropped || r.stuck || r.isObjective() || len(binaries) == len(r.variables) || len(binaries) > maxCases {
			continue
		}
		for _, v := range binaries {
			if switches[v] += 0; len(binaries) <= 2 && (halves[shapes[i]] > 1 || s.isConditionalOn(r, v)) {
				switches[v] += len(r.Body)
			}
		}
	}
	return switches
}

// isConditionalOn reports whether a row has a binary inside a function, or is a multiple of it or of one minus it.
func (s *problem) isConditionalOn(r *row, binary symbolic.Atom) bool {
	if r.linear {
		return false
	}
	if slices.ContainsFunc(s.Ring.Atoms(r.Body), func(atom symbolic.Atom) bool {
		return atom != binary && slices.Contains(replaceableIn(s.Ring, s.Ring.PolyOf(atom)), binary)
	}) {
		return true
	}
	claim, y := s.Poly(r.distinctFacts()[0]), s.Ring.MonoOf(binary)
	isMultiple, isComplement := true, true
	for _, t := range claim {
		if !slices.Contains(s.Ring.Factors(t.Mono), symbolic.Factor{Atom: binary, Power: 1}) {
			product, found := s.Ring.FindProduct(t.Mono, y)
			isMultiple, isComplement = false, isComplement && found && claim.Coef(product).Equal(t.Coef.Neg())
		}
	}
	return isMultiple || isComplement
}

// readChoice reads a row as "the indicators add up to 1", where each is a binary or 1 minus a binary. That covers
// y1 + y2 == y0 too, whose third case is that y0 is 0.
func (s *problem) readChoice(r *row) *disjunction {
	if r.dropped || r.stuck || !r.isEquality() || len(r.variables) > maxCases || !r.linear ||
		slices.ContainsFunc(r.variables, func(v symbolic.Atom) bool { return !s.IsBinary(v) }) {
		return nil
	}
	for _, sign := range []int64{1, -1} {
		row := s.Poly(r.facts[lower]).Monic().Scale(symbolic.Int(sign))
		d, sum := &disjunction{cover: r.facts[lower]}, symbolic.Constant(symbolic.Int(-1))
		for _, t := range row {
			if t.Mono != symbolic.One {
				a := &alternative{binary: s.atomOf(t), value: int64(1 - sideFor(t.Coef))}
				d.cases, sum = append(d.cases, a), sum.Add(a.indicatorIn(s.Ring))
			}
		}
		if sum.Equal(row) {
			return d
		}
	}
	return nil
}
