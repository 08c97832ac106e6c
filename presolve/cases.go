package presolve

import (
	"context"
	"maps"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Shared holds the rows that one method has shown to hold in every case of some disjunction.
type Shared struct {
	// Method is the name of a plug-in, and Meaning its sentence.
	Method, Meaning string
	Facts           []proof.Fact
}

// method derives rows from the presolved cases of one disjunction.
type method = func(*analysis) []proof.Fact

var methods = plugin.NewTable("cases", []plugin.Plugin[method]{
	{
		Name: "shared-equalities", Run: (*analysis).sharedEqualities,
		Doc: "This balance holds whichever case arises, so it needs no big-M.",
	},
	{
		Name: "shared-inequalities", Run: (*analysis).sharedInequalities,
		Doc: "The other cases nearly or fully meet this row of one case, so it needs a smaller big-M, or none.",
	},
	{
		Name: "case-secants", Run: (*analysis).secants,
		Doc: "A unit's concave cost lies above its secant, written in the flows that stop when the unit is off.",
	},
	{Name: "case-bounds", Doc: "Each case gives this quantity a range of its own.", Run: (*analysis).hullOfBounds},
	{
		Name: "case-products", Run: (*analysis).boundProducts,
		Doc: "A bound that holds in one case still holds when multiplied by a flow that is zero in the others.",
	},
}...)

// derivingSteps is the work that the methods may take on one disjunction, for each term of the rows that it touches.
// The disjunctions without disjuncts share sharedDerivingSteps.
const derivingSteps, sharedDerivingSteps = 3000, 1_000_000

// InEveryCase returns the rows that hold in every case of a disjunction.
//
// It also returns the presolved rows as later stages should see them. A hull form's perspectives are left out, and its
// linear rows are added in the original variables. Those tighten nothing, but show the structure.
func (r *Result) InEveryCase(ctx context.Context) (shared []Shared, rows []proof.Fact) {
	s := r.state
	if len(s.disjunctions) == 0 {
		return nil, r.Rows
	}
	common := &findings{
		stated: map[string]bool{}, perspectives: map[proof.Fact]bool{}, termsWith: map[symbolic.Atom][]symbolic.Mono{},
	}
	for _, f := range r.Rows {
		common.stated[r.Ledger.Claim(f).Key()] = true
	}
	enabled := methods.Enabled(ctx)
	for _, method := range enabled {
		shared = append(shared, Shared{Method: method.Name, Meaning: method.Doc})
	}
	s.derive(ctx, common, enabled, shared)
	// Inequalities that turn out to be equalities decide more in each case, so the cases are presolved again with them.
	for i := range shared {
		if equalities := s.impliedEqualities(ctx, shared[i].Facts); len(equalities) > 0 {
			shared[i].Facts = append(shared[i].Facts, equalities...)
			s.withRows(equalities).derive(ctx, common, enabled, shared)
		}
	}
	s.disjunctions = nil
	rows = slices.DeleteFunc(slices.Clone(r.Rows), func(f proof.Fact) bool { return common.perspectives[f] })
	return shared, append(rows, common.restated...)
}

// derive appends what each method finds in each disjunction to that method's rows.
func (s *state) derive(ctx context.Context, common *findings, enabled []plugin.Instance[method], shared []Shared) {
	const typicalShare = 8 // of its steps that an analysis takes
	var analyses []*analysis
	allowance := work.NewBudget(ctx, sharedDerivingSteps)
	for _, d := range s.disjunctions {
		if d.disjunctTerms == 0 && allowance.Exhausted() || len(enabled) == 0 {
			continue
		}
		if a := newAnalysis(ctx, s, d, common); a != nil {
			if d.disjunctTerms == 0 {
				allowance.Spend(a.size * derivingSteps / typicalShare)
			}
			// One disjunction's rows bring the terms that another's may need, so all are restated before any goes on.
			a.restate()
			analyses = append(analyses, a)
		}
	}
	for i, method := range enabled {
		start, failures, before := method.Start(), s.Failures, len(shared[i].Facts)
		for _, a := range analyses {
			shared[i].Facts = append(shared[i].Facts, method.Run(a)...)
		}
		method.Stop(start, len(shared[i].Facts)-before)
		method.AddFailures(s.Failures - failures)
	}
}

// findings is what the analyses of all disjunctions share.
type findings struct {
	stated       map[string]bool // by Claim.Key
	restated     []proof.Fact
	perspectives map[proof.Fact]bool
	// termsWith lists the nonlinear terms of the hull forms in the original variables, by variable.
	termsWith map[symbolic.Atom][]symbolic.Mono
}

// analysis is one disjunction while the methods work on it.
type analysis struct {
	*state // of the whole model
	*findings
	budget   *work.Budget
	whole    *derive.Case
	cases    []*setting
	binaries []symbolic.Atom
	// touched holds the model's rows that some case has changed.
	touched []*row
	size    int // their terms, once for each case
	// aggregations are those of them that add up the copies of a hull form.
	aggregations []*row
	// disjunctRows is made when it is first needed.
	disjunctRows []disjunctRow
	// vanishes marks the variables that some case sets to zero.
	vanishes map[symbolic.Atom]bool
	// known spans the equalities among those, and the shared ones, which equalities lists.
	known      span.Span
	equalities []proof.Fact
}

// setting is one case, with what it takes to decide and prove a claim there.
type setting struct {
	*alternative
	images symbolic.Substitution
	// plain gives the binaries their values. natural also writes each copy of a hull form as its original, or as zero.
	plain, natural map[symbolic.Atom]symbolic.Poly
	span           span.Span
	// spanned holds what was inserted into the span: a multiple of one equality of the case, or of none.
	spanned []proof.Term
	// own spans the equalities that determine the variables of this disjunct alone. It is made when first needed.
	own *span.Span
}

// maxSharedSize limits the terms and digits of a row in an elimination.
const maxSharedSize, minSurvival = 200, 1e-6

// newAnalysis returns nil if the disjunction touches no continuous variable, or a case is not fully decided.
func newAnalysis(ctx context.Context, s *state, d *disjunction, common *findings) *analysis {
	a := &analysis{
		state: s, findings: common, whole: d.whole, vanishes: map[symbolic.Atom]bool{},
		known: span.Span{MaxSize: maxSharedSize},
	}
	for _, c := range d.cases {
		a.binaries = append(a.binaries, c.binary)
		for _, r := range c.rows {
			if r.changed || r.dropped && !r.outer.dropped {
				a.touched, a.size = append(a.touched, r.outer), a.size+len(r.outer.Body)
			}
		}
	}
	slices.SortFunc(a.touched, byNumber)
	a.touched, a.budget = slices.Compact(a.touched), work.NewBudget(ctx, derivingSteps*a.size)
	if !slices.ContainsFunc(a.touched, func(r *row) bool {
		return !r.dropped && slices.ContainsFunc(r.variables, a.isContinuous)
	}) {
		return nil
	}
	a.touched = slices.DeleteFunc(a.touched, func(r *row) bool { return r.dropped })
	for _, c := range d.cases {
		c.budget = a.budget
		in := &setting{
			alternative: c, images: symbolic.Substitution{Ring: s.Ring, Image: c.valueOf},
			plain: map[symbolic.Atom]symbolic.Poly{}, span: span.Span{MaxSize: maxSharedSize, MinSurvival: minSurvival},
		}
		for _, v := range a.binaries {
			value, _ := c.valueOf(v)
			if _, decided := value.AsConstant(); !decided || c.definitions[v] == nil || c.absurd != 0 {
				return nil
			}
			in.plain[v] = value
		}
		for _, v := range c.eliminated {
			value, _ := c.valueOf(v)
			a.vanishes[v] = a.vanishes[v] || len(value) == 0
		}
		for _, r := range c.rows {
			if !r.dropped && !r.stuck && r.isEquality() {
				in.know(proof.Scaled(symbolic.Int(1), r.facts[lower]))
			}
		}
		in.natural, a.cases = maps.Clone(in.plain), append(a.cases, in)
	}
	for _, v := range a.cases[0].eliminated { // a copy of a fixed variable is a number in each case
		if values := a.valuesOf(v); values != nil {
			for i, c := range a.cases {
				c.natural[v] = values[i]
			}
		}
	}
	for _, r := range a.touched {
		if a.noteCopies(r); r.isEquality() {
			a.known.Insert(a.Poly(r.facts[lower]), 0, a.budget)
		}
	}
	return a
}

// valuesOf returns a variable's value in each case, or nil unless all of them fix it.
func (a *analysis) valuesOf(v symbolic.Atom) (values []symbolic.Poly) {
	for _, c := range a.cases {
		value := c.image(a.Ring.PolyOf(v))
		if _, fixed := value.AsConstant(); !fixed {
			return nil
		}
		values = append(values, value)
	}
	return values
}

func (s *problem) isContinuous(v symbolic.Atom) bool { return !s.IsInteger(v) }

// know adds a multiple of one of the case's equalities to its span.
func (c *setting) know(equality proof.Term) {
	c.span.Insert(c.Ring.Mul(equality.Multiplier, c.Poly(equality.Facts[0])), len(c.spanned), c.budget)
	c.spanned = append(c.spanned, equality)
}

// image returns p in the variables that the case leaves. One that is too large to compute stays as it is.
func (c *setting) image(p symbolic.Poly) symbolic.Poly {
	if image, ok := c.images.Apply(p); ok && c.budget.Spend(termCost*len(p)) {
		return image
	}
	return p
}

// residue returns what the case's equalities leave of p.
func (c *setting) residue(p symbolic.Poly) symbolic.Poly {
	residue, _ := c.span.Reduce(c.image(p), nil, c.budget)
	return residue
}

// noteCopies recognises the row x == x1 + x2 + ... of a hull form (Balas, 1985): each case leaves at most one part.
func (a *analysis) noteCopies(r *row) {
	whole := a.wholeOf(r.Row)
	if whole < 0 || a.IsInteger(whole) {
		return
	}
	equality := a.Poly(r.facts[lower])
	coef := equality.Coef(a.Ring.MonoOf(whole))
	parts := equality.AddScaled(coef.Neg(), a.Ring.PolyOf(whole))
	left := make([]symbolic.Poly, len(a.cases))
	for i, c := range a.cases {
		if left[i] = parts.Without(func(t symbolic.Term) bool {
			return len(c.image(symbolic.Poly{t})) == 0
		}); len(left[i]) > 1 {
			return
		}
	}
	a.aggregations = append(a.aggregations, r)
	for i, c := range a.cases {
		for _, t := range parts {
			c.natural[a.atomOf(t)] = nil
		}
		for _, t := range left[i] {
			c.natural[a.atomOf(t)] = a.Ring.PolyOf(whole).Scale(coef.Quo(t.Coef).Neg())
		}
	}
}

// isPerspective reports whether a monomial has a binary of the disjunction inside a function, as x/((1 - eps)*y + eps)
// does.
func (a *analysis) isPerspective(t symbolic.Term) bool {
	return slices.ContainsFunc(a.Ring.Factors(t.Mono), func(f symbolic.Factor) bool {
		return a.Ring.Info(f.Atom).Kind != symbolic.VariableAtom &&
			slices.ContainsFunc(a.Ring.Variables(a.Ring.PolyOf(f.Atom)), a.isOwnBinary)
	})
}

func (a *analysis) isOwnBinary(v symbolic.Atom) bool { return slices.Contains(a.binaries, v) }

// naturalForm returns a row's polynomial as the case's disjunct would state it: without the big-M or the perspective.
// It is nil if that is a number, or may be undefined in another case.
func (a *analysis) naturalForm(c *setting, p symbolic.Poly) symbolic.Poly {
	images := c.plain
	if a.Ring.IsLinear(p) || slices.ContainsFunc(p, a.isPerspective) {
		images = c.natural
	}
	form, ok := a.Ring.Replace(p, images)
	if _, constant := form.AsConstant(); constant || !ok || !a.budget.Spend(termCost*len(p)) || !a.Ledger.IsDefined(form) {
		return nil
	}
	return form
}

// show proves a claim in the case. Less the witnesses, its image must be nonnegative by the ranges, or zero, before or
// after the case's equalities reduce it.
func (c *setting) show(claim proof.Claim, witnesses ...proof.Term) proof.Fact {
	rest := claim.Poly.Sub(c.Ledger.Value(witnesses...))
	difference, image, ok := c.rewrite(rest)
	if !ok || c.budget.Exhausted() {
		return 0
	}
	if difference != 0 {
		witnesses = append(slices.Clip(witnesses), proof.Scaled(symbolic.Int(1), difference))
	}
	if len(image) > 0 && (claim.Equality || c.Ledger.Range(image).Lo < 0) {
		residue, trace := c.span.Reduce(image, nil, c.budget)
		if _, constant := residue.AsConstant(); c.budget.Exhausted() {
			return 0
		} else if constant {
			for _, part := range c.span.Sources(trace) {
				used := c.spanned[part.Index]
				witnesses = append(slices.Clip(witnesses), proof.Times(used.Multiplier.Scale(part.Coef), used.Facts...))
			}
		}
	}
	return c.Combine(claim, witnesses...)
}

// conclude proves a claim in each case, and so for the model, unless the model states it. The witnesses serve in own.
func (a *analysis) conclude(claim proof.Claim, own *setting, witnesses ...proof.Term) proof.Fact {
	key := claim.Key()
	if a.stated[key] {
		return 0
	}
	fact := a.whole.Everywhere(claim, func(part *derive.Case) proof.Fact {
		if c := a.cases[slices.Index(a.whole.Parts, part)]; c != own {
			return c.show(claim)
		}
		return own.show(claim, witnesses...)
	})
	a.stated[key] = fact != 0
	return fact
}
