package proof

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// Ledger holds the facts proved about one system, or about one case of it. It is not safe for concurrent use.
type Ledger struct {
	*book
	// outer is the ledger that this one is a case of, and assumption the step that opened the case.
	outer      *Ledger
	assumption Fact

	atomRanges symbolic.Table[symbolic.Atom, knownRange] // of the model's own ledger
	caseRanges map[symbolic.Atom]knownRange              // of a case: what it adds to the outer ranges
	sumRanges  map[string]knownRange                     // by the Key of a monic sum; a case keeps none
	sumStarts  symbolic.Table[symbolic.Mono, bool]       // the first monomials of those sums, which spare most keys
	// substituted holds the functions that a substitution has shown to be defined, each with that step.
	substituted map[symbolic.Atom]Fact
}

// book is what a ledger and its cases share.
type book struct {
	system *model.System
	ring   *symbolic.Ring
	steps  []*entry                    // steps[0] stands for no fact
	claims symbolic.Table[Fact, Claim] // those of the steps again, side by side, since they are read far more often
	root   *Ledger                     // the model's own
	cases  map[Fact]*Ledger            // by assumption; zero gives the model's own ledger

	rowByName   map[string]int
	rowFacts    [][3]Fact // by row, in the order of sides
	varByName   map[string]int
	definitions symbolic.Table[symbolic.Atom, Definition]
	given       symbolic.Table[symbolic.Atom, bool] // the atoms that the model itself requires to be defined
	spent       time.Duration
}

type entry struct {
	Step
	within *Ledger // where the claim holds
	// gain estimates by how much the derivation magnifies an error in the model's rows.
	gain float64
	size float64 // of the claim's largest coefficient, the constant aside
	// isListed is scratch for Support.
	isListed bool
}

var sides = []Kind{Lower, Upper, Equal}

// NewLedger returns an empty ledger for a model's canonical form. New variables are appended to s.Variables.
func NewLedger(s *model.System) *Ledger {
	l := &Ledger{sumRanges: map[string]knownRange{}}
	l.book = &book{
		system: s, ring: s.Ring, root: l, steps: []*entry{{}}, cases: map[Fact]*Ledger{0: l},
		rowByName: make(map[string]int, len(s.Rows)), rowFacts: make([][3]Fact, len(s.Rows)),
		varByName: make(map[string]int, len(s.Variables)),
	}
	for i, v := range s.Variables {
		l.varByName[v.Name] = i
		lower, upper := v.Range()
		l.setKnown(s.Ring.Variable(i), knownRange{{Bound: lower}, {Bound: upper}})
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
func (l *Ledger) Claim(f Fact) Claim { return l.claims.Get(f) }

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
	definition := l.definitions.Get(atom)
	return definition, definition.Fact != 0
}

// Add checks a step and returns its fact. A fact that bounds one atom narrows that atom's range from then on.
func (l *Ledger) Add(step Step) (Fact, error) {
	start := time.Now()
	defer func() { l.spent += time.Since(start) }()
	step.Case = 0
	for _, f := range step.appendUses(make([]Fact, 0, shortSum)) {
		if !l.exists(f) {
			return 0, errors.New("it uses a step that does not come before it")
		} else if !l.holds(f) && (step.Kind != Cases || len(step.Terms) > 0) {
			return 0, errors.New("it uses a step from another case")
		}
	}
	if len(step.Defines) > 0 && l.outer != nil {
		return 0, errors.New("a case cannot define a variable")
	}
	step.Case = l.assumption
	c := checker{evaluator: evaluator{Ledger: l}, Step: step}
	if err := c.check(); err != nil {
		return 0, err
	}
	slices.Sort(c.used)
	c.Bounds = slices.Compact(c.used)
	fact := Fact(len(l.steps))
	within := l
	if step.Kind == Assume {
		within = &Ledger{book: l.book, outer: l, assumption: fact, caseRanges: map[symbolic.Atom]knownRange{}}
		l.cases[fact] = within
	}
	l.record(&entry{Step: c.Step, within: within, gain: c.gain, size: slope(c.Claim.Poly)})
	l.noteDefined(c.defines, fact)
	if _, ok := l.boundedAtom(c.Claim.Poly); ok {
		l.steps[fact].gain = min(c.gain, 1) // a bound is rounded outward, so errors do not pile up through it
		l.Remember(fact)
	}
	return fact, nil
}

func (l *Ledger) record(e *entry) {
	*l.claims.At(Fact(len(l.steps))) = e.Claim
	l.steps = append(l.steps, e)
}

func (l *Ledger) exists(f Fact) bool { return f > 0 && int(f) < len(l.steps) }

// holds reports whether f is a fact of this ledger, and not one of some case of it, or of another case.
func (l *Ledger) holds(f Fact) bool { return l.exists(f) && l.sees(l.steps[f].within) }

// Implies reports whether f is a fact of this ledger that states p >= 0, but for a factor and a constant to spare.
func (l *Ledger) Implies(f Fact, p symbolic.Poly) bool { return l.holds(f) && implies(l.Claim(f), p) }

// Row returns the fact for the side (Lower, Upper or Equal) of the system's row i, or zero if it has no such side.
func (l *Ledger) Row(i int, side Kind) Fact {
	fact := &l.rowFacts[i][slices.Index(sides, side)]
	if *fact == 0 {
		*fact, _ = l.root.Add(Step{Kind: side, Name: l.system.Rows[i].Name}) // the only error is a missing side
	}
	return *fact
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

// shortSum is the number of terms that a sum keeps on the stack.
const shortSum = 32

// Value returns the polynomial that terms add up to.
func (l *Ledger) Value(terms ...Term) symbolic.Poly {
	sum := make([]symbolic.Term, 0, shortSum)
	for _, t := range terms {
		value := t.Multiplier
		if t.Square != nil {
			value = l.ring.Mul(value, l.ring.Mul(t.Square, t.Square))
		}
		for _, f := range t.Facts {
			value = l.ring.Mul(value, l.Claim(f).Poly)
		}
		sum = append(sum, value...)
	}
	return slices.Clone(symbolic.Collect(sum)) // most terms cancel, and a claim is kept for long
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
func (l *Ledger) Support(facts []Fact, bounds bool) (support []Fact) {
	for pending := append(make([]Fact, 0, shortSum), facts...); len(pending) > 0; {
		f := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; f == 0 || l.steps[f].isListed {
			continue
		}
		l.steps[f].isListed, support = true, append(support, f)
		step := l.Step(f)
		if pending = step.appendUses(pending); bounds {
			pending = l.appendDefinitions(append(pending, step.Bounds...), step)
		}
	}
	for _, f := range support {
		l.steps[f].isListed = false
	}
	slices.Sort(support)
	return support
}

// appendDefinitions appends the steps that made the new variables which a step mentions.
func (l *Ledger) appendDefinitions(facts []Fact, step *Step) []Fact {
	for _, p := range step.appendPolys(make([]symbolic.Poly, 0, shortSum)) {
		l.ring.Walk(p, func(atom symbolic.Atom) bool {
			if definition, found := l.Definition(atom); found {
				facts = append(facts, definition.Fact)
			}
			return !l.given.Get(atom)
		})
	}
	return facts
}

func (s *Step) appendPolys(polys []symbolic.Poly) []symbolic.Poly {
	polys = append(append(polys, s.Claim.Poly, s.Divisor), s.Args...)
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
