package discovery

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/grcfind/grcfind/discovery/internal/explain"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic"
)

// Candidate is a proved redundant row.
type Candidate struct {
	Name    string `json:"name"`
	Family  string `json:"family"`
	Rule    string `json:"rule"`
	Meaning string `json:"meaning"`
	Expr    string `json:"expr"`
	// From names the model's rows that it follows from.
	From   []string `json:"from"`
	Kept   bool     `json:"kept"`
	Reason string   `json:"reason"`
	// RestsOn says whether a kept row needs the variables' bounds, and ForAnyData whether it holds whatever the model's
	// mutable parts are. grcfind.Generalize sets them.
	RestsOn    Basis `json:"rests_on,omitempty"`
	ForAnyData *bool `json:"for_any_data,omitempty"`
	// Derivation gives the proof in words, a sentence a step, if that was asked for.
	Derivation []string `json:"derivation,omitempty"`
	// Row is Expr as data, in the variables of Listing.Names.
	Row model.Constraint `json:"-"`
}

// Basis says what a row's proof needs besides the model's rows, and that its integer variables are whole.
type Basis string

// The bases, from the least to the most.
const (
	// BasisRows means that the row holds whatever the variables' bounds are. A binary variable stays one.
	BasisRows Basis = "rows"
	// BasisSigns means that it holds as long as no variable can change its sign.
	BasisSigns Basis = "signs"
	// BasisBounds means that a wider bound may make it false.
	BasisBounds Basis = "bounds"
)

// NewVariable is a variable that some candidate needs.
type NewVariable struct {
	Name       string `json:"name"`
	Definition string `json:"definition"`
	// Otherwise is the value where Definition divides by zero.
	Otherwise *float64 `json:"otherwise,omitempty"`
	Lower     *float64 `json:"lower"`
	Upper     *float64 `json:"upper"`
	// Kept reports whether the variable is in the strengthened model.
	Kept bool `json:"kept"`
	// Expr is Definition as data, in the variables of Listing.Names.
	Expr *symbolic.Expr `json:"-"`
}

// FamilyGain is what one family of rows added to the bound.
type FamilyGain struct {
	Family string `json:"family"`
	Kept   int    `json:"kept"`
	// Share is the family's part of the whole gain, from 0 to 1.
	Share float64 `json:"share"`
}

// Listing describes the findings.
type Listing struct {
	Candidates []Candidate
	// Omitted counts the dropped candidates that are not listed.
	Omitted int
	// Variables holds those that the listed candidates need, each after those in its definition.
	Variables []NewVariable
	Gains     []FamilyGain
	Networks  []Network
	// Names holds the model's variables, then every added one.
	Names []string
}

// List describes the kept rows, and up to maxDropped others of each rule (all, if that is negative).
func (f *Findings) List(maxDropped int, derivations bool) Listing {
	f.nameRows()
	narrator, names := explain.Narrator{Ledger: f.ledger}, (&model.Model{Variables: f.system.Variables}).VariableNames()
	listing := Listing{Candidates: []Candidate{}, Gains: []FamilyGain{}, Names: names, Networks: f.networks()}
	var listed []*row
	for _, g := range f.groups {
		if maxDropped < 0 {
			listing.Candidates = slices.Grow(listing.Candidates, len(g.rows))
		}
		dropped := 0
		for _, r := range g.rows {
			if !r.kept {
				if dropped++; maxDropped >= 0 && dropped > maxDropped {
					listing.Omitted++
					continue
				}
			}
			written := f.constraint(r)
			c := Candidate{
				Name: r.Name, Family: g.Family, Rule: g.Name, Meaning: cmp.Or(r.meaning, g.Meaning), Kept: r.kept, Reason: r.reason,
				Row: written, Expr: written.Format(names), From: narrator.From(r.Facts),
			}
			if derivations {
				c.Derivation = narrator.Derivation(r.Facts)
			}
			listing.Candidates, listed = append(listing.Candidates, c), append(listed, r)
		}
		listing.addGain(g, len(g.rows)-dropped)
	}
	total := 0.0
	for _, gain := range listing.Gains {
		total += gain.Share
	}
	for i := range listing.Gains {
		listing.Gains[i].Share /= max(total, math.SmallestNonzeroFloat64)
	}
	kept := f.variablesOf(f.keptRows())
	needed := f.variablesOf(listed)
	listing.Variables = make([]NewVariable, 0, len(needed))
	for _, index := range needed {
		_, isKept := slices.BinarySearch(kept, index)
		expr, otherwise := f.definition(index)
		v := f.system.Variables[index]
		listing.Variables = append(listing.Variables, NewVariable{
			Name: v.Name, Definition: symbolic.Format(expr, names), Expr: expr, Otherwise: otherwise,
			Lower: boundValue(v.Lower), Upper: boundValue(v.Upper), Kept: isKept,
		})
	}
	return listing
}

func boundValue(b model.Bound) *float64 {
	if !b.Finite {
		return nil
	}
	return new(b.Value.Float())
}

// constraint returns a row as it is listed and written.
func (f *Findings) constraint(r *row) model.Constraint {
	c := r.Constraint(f.system.Ring)
	if ring := f.system.Ring; ring.AnyAtom(r.Body, ring.IsFunction) {
		c.Body = f.withOwnDivisors(f.presolved.Bracketed(c.Body, r.presolved.Body))
	}
	return c
}

func (l *Listing) addGain(g *group, kept int) {
	if kept == 0 {
		return
	}
	at := slices.IndexFunc(l.Gains, func(gain FamilyGain) bool { return gain.Family == g.Family })
	if at < 0 {
		at, l.Gains = len(l.Gains), append(l.Gains, FamilyGain{Family: g.Family})
	}
	l.Gains[at].Kept += kept
	l.Gains[at].Share += g.gain
}

// nameRows numbers the kept rows first, and avoids the model's own names.
func (f *Findings) nameRows() {
	const stem = "grc"
	taken := map[string]bool{}
	take := func(name string) {
		if strings.HasPrefix(name, stem) {
			taken[name] = true
		}
	}
	for _, c := range f.model.Constraints {
		take(c.Name)
	}
	for _, v := range f.system.Variables {
		take(v.Name)
	}
	number := 0
	for _, kept := range []bool{true, false} {
		for _, g := range f.groups {
			for _, r := range g.rows {
				for isOpen := r.kept == kept; isOpen; isOpen = taken[r.Name] {
					number++
					r.Name = stem + strconv.Itoa(number)
				}
			}
		}
	}
}

// variablesOf returns the numbers of the added variables that the rows need, rising.
func (f *Findings) variablesOf(rows []*row) []int {
	needed := map[int]bool{}
	var visit func(p symbolic.Poly)
	visit = func(p symbolic.Poly) {
		for _, atom := range f.newVariablesIn(p) {
			if index := f.system.Ring.Info(atom).Var; !needed[index] {
				needed[index] = true
				definition, _ := f.ledger.Definition(atom)
				visit(definition.Numerator)
				visit(definition.Denominator)
			}
		}
	}
	for _, r := range rows {
		visit(r.Body)
	}
	return slices.Sorted(maps.Keys(needed))
}

func (f *Findings) definition(index int) (expr *symbolic.Expr, otherwise *float64) {
	ring := f.system.Ring
	definition, _ := f.ledger.Definition(ring.Variable(index))
	expr = f.presolved.Expr(definition.Numerator)
	// An offset stays in its brackets, unless multiplying it out cancels a large number.
	own := f.presolved.InOwnVariables(definition.Numerator)
	if ring.IsLinear(own) || f.index.IsPolynomial(own) && own.Norm() <= definition.Numerator.Norm() {
		expr = ring.Expr(own)
	}
	if value, constant := definition.Denominator.AsConstant(); !constant || !value.IsOne() {
		expr = symbolic.Div(expr, f.presolved.Expr(definition.Denominator))
	}
	if definition.Otherwise != nil {
		otherwise = new(definition.Otherwise.Float())
	}
	return expr, otherwise
}

// AllowForRounding loosens the kept rows whose terms are huge, at a feasible point if one is given, or over their whole
// range. In doubles, t^6 == w^2 is off by 0.5 at t = 370.
func (f *Findings) AllowForRounding(feasible []float64) {
	rows, ring := f.keptRows(), f.system.Ring
	point := f.startPoint(feasible, f.variablesOf(rows))
	for _, r := range rows {
		size := 0.0
		for i := range r.Body {
			term := r.Body[i : i+1]
			least := f.ledger.Range(term).Abs().Lo
			if point != nil {
				if value := math.Abs(symbolic.Evaluate(ring.Expr(term), point)); value > least && !math.IsInf(value, 0) {
					least = value
				}
			}
			size += least
		}
		r.Row = r.WithRoomForRounding(size)
	}
}

// LoosenRatios turns the kept equalities that a solver's presolve would misuse into narrow ranges.
func (f *Findings) LoosenRatios() {
	for _, r := range f.keptRows() {
		if r.IsRatio(f.system.Ring) {
			r.Row = r.Loosened()
		}
	}
}

// LoosenEqualities turns the kept equalities into narrow ranges, on which a local solver does not fail.
func (f *Findings) LoosenEqualities() {
	for _, r := range f.keptRows() {
		r.Row = r.Loosened()
	}
}

// Strengthen returns the model with the kept rows and their variables appended, and the proof of them. start, if not
// nil, replaces the model's start values. Where all of those are set, the added variables get theirs by definition.
func (f *Findings) Strengthen(start []float64) (*model.Model, *proof.Certificate) {
	f.nameRows()
	f.publishBounds()
	stronger, rows := f.model.Clone(), f.keptRows()
	added := f.variablesOf(rows)
	point := f.startPoint(start, added)
	place := make([]int, len(f.system.Variables))
	for i := range stronger.Variables {
		if place[i] = i; start != nil {
			stronger.Variables[i].Start = &point[i]
		}
	}
	var atoms []symbolic.Atom
	for _, index := range added {
		v := f.system.Variables[index]
		if point != nil && !math.IsNaN(point[index]) && !math.IsInf(point[index], 0) {
			v.Start = &point[index]
		}
		place[index], stronger.Variables = len(stronger.Variables), append(stronger.Variables, v)
		atoms = append(atoms, f.system.Ring.Variable(index))
	}
	facts := map[string][]proof.Fact{}
	for _, r := range rows {
		c := f.constraint(r)
		c.Body, facts[r.Name] = symbolic.Renumber([]*symbolic.Expr{c.Body}, place)[0], r.Facts
		stronger.Constraints = append(stronger.Constraints, c)
	}
	return stronger, f.ledger.Certificate(facts, atoms)
}

// startPoint extends start, or the model's own start values, to the added variables. It is nil without either.
func (f *Findings) startPoint(start []float64, added []int) []float64 {
	point := make([]float64, len(f.system.Variables))
	if copy(point, start); start == nil {
		for i, v := range f.model.Variables {
			if v.Start == nil {
				return nil
			}
			point[i] = *v.Start
		}
	}
	for _, index := range added {
		expr, otherwise := f.definition(index)
		point[index] = symbolic.Evaluate(expr, point)
		if otherwise != nil && expr.Op == symbolic.OpDiv && symbolic.Evaluate(expr.Args[1], point) <= 0 {
			point[index] = *otherwise
		}
	}
	return point
}

// System returns the canonical form of the model with the kept rows, and the bound products that are worth making
// again from a narrower box.
func (f *Findings) System() (*model.System, []relax.Product) {
	f.publishBounds()
	var rows []model.Row
	for _, r := range f.keptRows() {
		rows = append(rows, r.Row.Row)
	}
	var products []relax.Product
	for _, p := range f.products {
		if variable := f.system.Ring.PolyOf(p.Variable); f.presolved.InOwnVariables(variable).Equal(variable) {
			products = append(products, relax.Product{Row: f.presolved.InOwnVariables(p.Row), Variable: p.Variable})
		}
	}
	return f.system.With(rows...), products
}

// Reduced is System for the presolved model.
func (f *Findings) Reduced() (*presolve.Reduced, []relax.Product) {
	f.publishBounds()
	reduced := f.presolved.Reduce(presolvedRows(f.keptRows())...)
	products := make([]relax.Product, len(f.products))
	for i, p := range f.products {
		variable, _ := reduced.System.Ring.AtomOf(reduced.Poly(f.system.Ring.PolyOf(p.Variable))[0].Mono)
		products[i] = relax.Product{Row: reduced.Poly(p.Row), Variable: variable}
	}
	return reduced, products
}

// Presolved returns the presolved model without any discovered row.
func (f *Findings) Presolved() *presolve.Reduced { return f.presolved.Reduce() }

// ProofTime returns the time that checking proofs has taken.
func (f *Findings) ProofTime() time.Duration { return f.ledger.Spent() }
