package proof

import (
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof/internal/partial"
	"github.com/grcfind/grcfind/symbolic"
)

// latestVersion is the version that is written. It has substitution, cases and more kinds of inequality.
const latestVersion = 2

// Certificate is the stored form of a proof. Steps are numbered from 1, and polynomials are expressions in the
// model's names.
type Certificate struct {
	Version int          `json:"version"`
	Steps   []StoredStep `json:"steps"`
	// Rows lists, for each added row, the steps that state its sides.
	Rows map[string][]Fact `json:"rows"`
}

// StoredStep is a Step in text. Claim is set only for the kinds that do not give their own.
type StoredStep struct {
	Kind     Kind         `json:"kind"`
	Name     string       `json:"name,omitempty"`
	Defines  []string     `json:"defines,omitempty"`
	Claim    string       `json:"claim,omitempty"`
	Equality bool         `json:"equality,omitempty"`
	Args     []string     `json:"args,omitempty"`
	Premises []Fact       `json:"premises,omitempty"`
	Terms    []StoredTerm `json:"terms,omitempty"`
	Divisor  string       `json:"divisor,omitempty"`
	Bounds   []Fact       `json:"bounds,omitempty"`
	Case     Fact         `json:"case,omitempty"`
}

// StoredTerm is a Term in text.
type StoredTerm struct {
	Multiplier string `json:"multiplier"`
	Facts      []Fact `json:"steps,omitempty"`
	Square     string `json:"square,omitempty"`
}

// Text writes p in the names of the variables.
func (l *Ledger) Text(p symbolic.Poly) string {
	name := func(i int) string { return symbolic.QuoteName(l.system.Variables[i].Name) }
	return symbolic.Notation{Variable: name}.Format(l.ring.Expr(p))
}

// Certificate returns the proof of the given rows, and of the present Bounds of the given new variables.
func (l *Ledger) Certificate(rows map[string][]Fact, variables []symbolic.Atom) *Certificate {
	var goals []Fact
	for _, facts := range rows {
		goals = append(goals, facts...)
	}
	for _, atom := range variables {
		goals = append(goals, l.definitions.Get(atom).Fact, l.known(atom)[below].by, l.known(atom)[above].by)
	}
	w := writer{l, map[Fact]Fact{}}
	certificate := &Certificate{Version: latestVersion, Steps: []StoredStep{}, Rows: map[string][]Fact{}}
	for _, f := range l.Support(goals, true) {
		certificate.Steps = append(certificate.Steps, w.store(l.Step(f)))
		w.number[f] = Fact(len(certificate.Steps))
	}
	for name, facts := range rows {
		certificate.Rows[name] = w.renumber(facts)
	}
	return certificate
}

type writer struct {
	*Ledger
	number map[Fact]Fact
}

func (w *writer) renumber(facts []Fact) (numbers []Fact) {
	for _, f := range facts {
		numbers = append(numbers, w.number[f])
	}
	return numbers
}

func (w *writer) optional(p symbolic.Poly) string {
	if p == nil {
		return ""
	}
	return w.Text(p)
}

func (w *writer) store(step *Step) StoredStep {
	stored := StoredStep{
		Kind: step.Kind, Name: step.Name, Defines: step.Defines, Divisor: w.optional(step.Divisor),
		Premises: w.renumber(step.Premises), Bounds: w.renumber(step.Bounds), Case: w.number[step.Case],
	}
	if step.Kind == Sum || step.Kind == Exclude || step.Kind == Estimate || step.Kind == Assume || step.Kind == Cases {
		stored.Claim, stored.Equality = w.Text(step.Claim.Poly), step.Claim.Equality
	}
	for _, arg := range step.Args {
		stored.Args = append(stored.Args, w.Text(arg))
	}
	for _, t := range step.Terms {
		stored.Terms = append(stored.Terms, StoredTerm{w.Text(t.Multiplier), w.renumber(t.Facts), w.optional(t.Square)})
	}
	return stored
}

// Replay checks each step of a certificate about a model, and returns the ledger that holds them under their numbers.
func Replay(m *model.Model, certificate *Certificate) (*Ledger, error) {
	if v := certificate.Version; v > latestVersion || v < 0 {
		return nil, fmt.Errorf("the proof has format version %d, and this program reads up to %d", v, latestVersion)
	}
	l := NewLedger(model.NewSystem(m).WithConditions(m))
	for _, need := range slices.Concat(partial.Needs(l.ring, m.Expressions())...) {
		if need.Within == "" {
			l.give(l.ring.PolyOf(need.Atom))
		}
	}
	for i, stored := range certificate.Steps {
		if err := l.replay(stored); err != nil {
			return nil, fmt.Errorf("step %d (%s) fails: %w", i+1, stored.Kind, err)
		}
	}
	return l, nil
}

// replay checks a stored step and adds it.
func (l *Ledger) replay(stored StoredStep) error {
	var failure error
	scope := func(name string) (*symbolic.Expr, bool) {
		index, found := l.varByName[name]
		return symbolic.Var(index), found
	}
	parse := func(text string) symbolic.Poly {
		if text == "" || failure != nil {
			return nil
		}
		e, err := symbolic.ParseExact(text, scope)
		if err != nil {
			failure = err
			return nil
		}
		return l.ring.Canonical(e)[0]
	}
	step := Step{
		Kind: stored.Kind, Name: stored.Name, Defines: stored.Defines, Premises: stored.Premises,
		Claim: Claim{parse(stored.Claim), stored.Equality}, Divisor: parse(stored.Divisor),
	}
	for _, arg := range stored.Args {
		step.Args = append(step.Args, parse(arg))
	}
	for _, t := range stored.Terms {
		step.Terms = append(step.Terms, Term{parse(t.Multiplier), t.Facts, parse(t.Square)})
	}
	if failure != nil {
		return failure
	}
	within := l.cases[stored.Case]
	if within == nil {
		return fmt.Errorf("step %d, which it names as its case, is no earlier assumption", stored.Case)
	}
	for _, f := range stored.Bounds {
		if !within.holds(f) {
			return fmt.Errorf("it takes a bound from step %d, which does not come before it", f)
		}
		l.Remember(f)
	}
	_, err := within.Add(step)
	return err
}
