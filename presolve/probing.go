package presolve

import (
	"slices"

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
	// One case may take caseSteps. All together may take probingSteps, and probingStepsPerTerm for each term of the rows
	// that tie a binary to a continuous variable.
	caseSteps, probingSteps, probingStepsPerTerm = 400_000, 100_000, 1500
)

// disjunction is a set of cases of which exactly one arises.
type disjunction struct {
	// cover is the row that says so. It is zero for the two values of one binary.
	cover proof.Fact
	cases []*alternative
}

// alternative is one case of a disjunction, presolved.
type alternative struct {
	*state
	binary symbolic.Atom
	value  int64
}

// indicator returns the polynomial that is 1 in this case, and 0 in the others.
func (a *alternative) indicator() symbolic.Poly {
	return a.ring.PolyOf(a.binary).Scale(symbolic.Int(2*a.value - 1)).Shift(symbolic.Int(1 - a.value))
}

// probe presolves each case of each disjunction (Savelsbergh, 1994), and rules out those that are impossible. It keeps
// the presolved cases for InEveryCase.
func probe(s *state, _ []*row) (fixed int) {
	s.updateAll()
	s.presolveDisjunctions()
	if s.probings++; s.probings >= maxProbings {
		return 0
	}
	for _, d := range s.disjunctions {
		for _, a := range d.cases {
			if a.absurd != 0 && s.ruleOut(a) {
				fixed++
			}
		}
	}
	if fixed > 0 {
		s.disjunctions = nil
	}
	return fixed
}

func (s *state) presolveDisjunctions() {
	disjunctions, terms := s.findDisjunctions()
	budget, passes := work.NewBudget(s.ctx, probingSteps+probingStepsPerTerm*terms), rowPasses.Enabled(s.ctx)
	s.disjunctions = nil
	for _, d := range disjunctions {
		for _, a := range d.cases {
			if budget.Exhausted() {
				return
			}
			budget.Within(caseSteps, func() { s.presolveCase(a, budget, passes) })
		}
		if !slices.ContainsFunc(d.cases, func(a *alternative) bool { return a.state == nil }) {
			s.disjunctions = append(s.disjunctions, d)
		}
	}
}

func (s *state) presolveCase(a *alternative, budget *work.Budget, passes []plugin.Instance[pass]) {
	l, err := s.ledger.Assume(a.binary, a.value)
	if err != nil {
		return
	}
	a.state = newState(s.ctx, l, budget, len(passes))
	a.outer, a.copies = s, map[*row]*row{}
	a.eliminate(a.binary, l.Assumption(), nil)
	a.run(passes)
}

// ruleOut proves that the binary of an impossible case has its other value.
func (s *state) ruleOut(a *alternative) bool {
	other, err := s.ledger.Assume(a.binary, 1-a.value)
	if err != nil {
		return false
	}
	claim := other.Claim(other.Assumption())
	fact := s.prove(proof.Step{Kind: proof.Cases, Claim: claim, Premises: []proof.Fact{a.absurd, other.Assumption()}})
	s.noteBound(a.binary)
	return fact != 0
}

// findDisjunctions returns the rows that choose one binary of several, and then each binary alone. Those that switch
// a continuous variable come first, and the number of terms in the rows that they switch is returned too.
func (s *state) findDisjunctions() (disjunctions []*disjunction, terms int) {
	switches, chosen := map[symbolic.Atom]bool{}, map[symbolic.Atom]bool{}
	for _, r := range s.rows {
		binaries := slices.DeleteFunc(slices.Clone(r.variables), func(v symbolic.Atom) bool { return !s.isInteger(v) || !s.isBinary(v) })
		if r.dropped || r.stuck || r.isObjective() || len(binaries) == 0 || len(binaries) == len(r.variables) || len(binaries) > maxCases {
			continue
		}
		terms += len(r.Body)
		for _, v := range binaries {
			switches[v] = true
		}
	}
	for _, r := range s.rows {
		if d := s.readChoice(r); d != nil && slices.ContainsFunc(r.variables, func(v symbolic.Atom) bool { return switches[v] }) {
			disjunctions = append(disjunctions, d)
			for _, v := range r.variables {
				chosen[v] = true
			}
		}
	}
	for _, switching := range []bool{true, false} {
		for i := range s.ring.NumVariables() {
			if v := s.ring.Variable(i); switches[v] == switching && !chosen[v] && s.definitions[v] == nil && s.isBinary(v) && len(s.rowsWith(v)) > 1 {
				disjunctions = append(disjunctions, &disjunction{cases: []*alternative{{binary: v, value: 1}, {binary: v, value: 0}}})
			}
		}
	}
	return disjunctions, terms
}

// readChoice reads a row as "the indicators add up to 1", where each is a binary or 1 minus a binary. That covers
// y1 + y2 == y0 too, whose third case is that y0 is 0.
func (s *state) readChoice(r *row) *disjunction {
	if r.dropped || r.stuck || !r.isEquality() || len(r.variables) > maxCases || !s.ring.IsLinear(r.Body) ||
		slices.ContainsFunc(r.variables, func(v symbolic.Atom) bool { return !s.isBinary(v) }) {
		return nil
	}
	for _, sign := range []int64{1, -1} {
		row := s.poly(r.facts[lower]).Monic().Scale(symbolic.Int(sign))
		d, sum := &disjunction{cover: r.facts[lower]}, symbolic.Constant(symbolic.Int(-1))
		for _, t := range row {
			if t.Mono != symbolic.One {
				a := &alternative{binary: s.atomOf(t), value: int64(1 - sideFor(t.Coef))}
				d.cases, sum = append(d.cases, a), sum.Add((&alternative{s, a.binary, a.value}).indicator())
			}
		}
		if sum.Equal(row) {
			return d
		}
	}
	return nil
}
