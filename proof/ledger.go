package proof

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// Ledger holds the facts proved about one system. It is not safe for concurrent use.
type Ledger struct {
	system      *model.System
	ring        *symbolic.Ring
	steps       []*entry // steps[0] stands for no fact
	rowByName   map[string]int
	rowFacts    map[rowSide]Fact
	varByName   map[string]int
	definitions map[symbolic.Atom]Definition
	given       map[symbolic.Atom]bool // the atoms that the model itself requires to be defined
	atomRanges  rangeTable
	sumRanges   map[string]knownRange // by the Key of a monic sum
	spent       time.Duration
}

type entry struct {
	Step
	// gain estimates by how much the derivation magnifies an error in the model's rows.
	gain float64
	size float64 // of the claim's largest coefficient, the constant aside
}

type rowSide struct {
	row  int
	kind Kind
}

// NewLedger returns an empty ledger for a model's canonical form. New variables are appended to s.Variables.
func NewLedger(s *model.System) *Ledger {
	l := &Ledger{
		system: s, ring: s.Ring, steps: []*entry{{}},
		rowByName: map[string]int{}, rowFacts: map[rowSide]Fact{}, varByName: map[string]int{},
		definitions: map[symbolic.Atom]Definition{}, given: map[symbolic.Atom]bool{},
		atomRanges: make(rangeTable, s.Ring.NumAtoms()), sumRanges: map[string]knownRange{},
	}
	for i, v := range s.Variables {
		l.varByName[v.Name] = i
		lower, upper := v.Range()
		l.atomRanges[s.Ring.Variable(i)] = knownRange{{Bound: lower}, {Bound: upper}}
	}
	for i, row := range s.Rows {
		l.rowByName[row.Name] = i
		l.give(row.Body)
	}
	l.give(s.Objective)
	return l
}

// System returns the system that the facts are about.
func (l *Ledger) System() *model.System { return l.system }

// Step returns the step that proved f. The caller must not change it.
func (l *Ledger) Step(f Fact) *Step { return &l.steps[f].Step }

// Claim returns what f says.
func (l *Ledger) Claim(f Fact) Claim { return l.steps[f].Claim }

// Spent returns the time that checking has taken.
func (l *Ledger) Spent() time.Duration { return l.spent }

// Variable returns the atom of the variable with that name.
func (l *Ledger) Variable(name string) (symbolic.Atom, bool) {
	index, found := l.varByName[name]
	if !found {
		return 0, false
	}
	return l.ring.Variable(index), true
}

// Definition returns the definition of a variable that a step made.
func (l *Ledger) Definition(atom symbolic.Atom) (Definition, bool) {
	definition, found := l.definitions[atom]
	return definition, found
}

// Add checks a step and returns its fact. A fact that bounds one atom narrows that atom's range from then on.
func (l *Ledger) Add(step Step) (Fact, error) {
	start := time.Now()
	defer func() { l.spent += time.Since(start) }()
	if !l.holdsAll(step.Premises) || slices.ContainsFunc(step.Terms, func(t Term) bool { return !l.holdsAll(t.Facts) }) {
		return 0, errors.New("it uses a step that does not come before it")
	}
	c := checker{evaluator: evaluator{Ledger: l}, Step: step}
	if err := c.check(); err != nil {
		return 0, err
	}
	slices.Sort(c.used)
	c.Bounds = slices.Compact(c.used)
	fact := Fact(len(l.steps))
	l.steps = append(l.steps, &entry{c.Step, c.gain, slope(c.Claim.Poly)})
	if _, ok := l.boundedAtom(c.Claim.Poly); ok {
		l.steps[fact].gain = min(c.gain, 1) // a bound is rounded outward, so errors do not pile up through it
		l.Remember(fact)
	}
	return fact, nil
}

func (l *Ledger) holds(f Fact) bool { return f > 0 && int(f) < len(l.steps) }

func (l *Ledger) holdsAll(facts []Fact) bool {
	return !slices.ContainsFunc(facts, func(f Fact) bool { return !l.holds(f) })
}

// Row returns the fact for the side (Lower, Upper or Equal) of the system's row i, or zero if it has no such side.
func (l *Ledger) Row(i int, side Kind) Fact {
	fact, found := l.rowFacts[rowSide{i, side}]
	if !found {
		fact, _ = l.Add(Step{Kind: side, Name: l.system.Rows[i].Name}) // the only error is a missing side
		l.rowFacts[rowSide{i, side}] = fact
	}
	return fact
}

// RowFacts returns the facts that row i states: one equality, or one inequality for each finite side.
func (l *Ledger) RowFacts(i int) []Fact {
	row := l.system.Rows[i]
	if row.IsEquality() {
		return []Fact{l.Row(i, Equal)}
	}
	var facts []Fact
	if row.Lower.Finite {
		facts = append(facts, l.Row(i, Lower))
	}
	if row.Upper.Finite {
		facts = append(facts, l.Row(i, Upper))
	}
	return facts
}

// Combine adds a Sum step. With no terms, it shows a claim that the ranges make evident.
func (l *Ledger) Combine(claim Claim, terms ...Term) (Fact, error) {
	return l.Add(Step{Kind: Sum, Claim: claim, Terms: terms})
}

// FreshName returns stem if no variable has that name, and otherwise stem with a number.
func (l *Ledger) FreshName(stem string) string {
	name := stem
	for n := 2; ; n++ {
		if _, taken := l.varByName[name]; !taken {
			return name
		}
		name = fmt.Sprintf("%s_%d", stem, n)
	}
}

// Support returns the given facts and all that they rest on, rising. With bounds false, it leaves out the steps that
// only supplied a range.
func (l *Ledger) Support(facts []Fact, bounds bool) []Fact {
	seen := map[Fact]bool{}
	var support []Fact
	for pending := slices.Clone(facts); len(pending) > 0; {
		f := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if f == 0 || seen[f] {
			continue
		}
		seen[f] = true
		support = append(support, f)
		step := l.Step(f)
		pending = append(pending, step.Uses()...)
		if bounds {
			pending = append(append(pending, step.Bounds...), l.definitionsIn(step)...)
		}
	}
	slices.Sort(support)
	return support
}

// definitionsIn returns the steps that made the new variables which a step mentions.
func (l *Ledger) definitionsIn(step *Step) []Fact {
	if len(l.definitions) == 0 {
		return nil
	}
	var facts []Fact
	seen := map[symbolic.Atom]bool{}
	for _, p := range step.polys() {
		l.ring.Walk(p, func(atom symbolic.Atom) bool {
			if definition, found := l.definitions[atom]; found {
				facts = append(facts, definition.Fact)
			}
			fresh := !seen[atom] && !l.given[atom]
			seen[atom] = true
			return fresh
		})
	}
	return facts
}

func (s *Step) polys() []symbolic.Poly {
	polys := append(make([]symbolic.Poly, 0, 2+len(s.Args)+2*len(s.Terms)), s.Claim.Poly, s.Divisor)
	polys = append(polys, s.Args...)
	for _, t := range s.Terms {
		polys = append(polys, t.Multiplier, t.Square)
	}
	return polys
}

// slope returns the size of p's largest coefficient, the constant aside unless it stands alone.
func slope(p symbolic.Poly) float64 {
	if _, rest := p.Split(); len(rest) > 0 {
		return rest.Norm()
	}
	return p.Norm()
}
