package planted

import (
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// respellings each write a model in another way that has the same points, as people and their tools do.
var respellings = []func(*builder){
	(*builder).withPairs, (*builder).withPorts, (*builder).withNamedTerms, (*builder).withSlacks, (*builder).withFixedData,
	(*builder).withOffsets, (*builder).withBoundRows, (*builder).withSumsOfRows, (*builder).withSubtotals,
	(*builder).withSignedNames,
}

// Respelt returns a small model in one to three other spellings, and a feasible point. Every third is disjunctive.
func Respelt(seed uint64) (m *model.Model, point []float64) {
	families := Families()
	family := families[seed/3%uint64(len(families))]
	if seed%3 == 0 {
		family = Disjunctive
	}
	style := Style(seed / 3 / uint64(len(families)) % 4)
	b := build(fmt.Sprintf("respelt_%s_%d_%d", family, style, seed), seed, style, recipes[family])
	for range b.count(1, 3) {
		respellings[b.IntN(len(respellings))](b)
	}
	return b.result()
}

func (b *builder) text(e *symbolic.Expr) string { return symbolic.Format(e, b.model.VariableNames()) }

func (b *builder) hasValue(e *symbolic.Expr) bool { return b.valueOf(b.text(e)).enclosure.IsBounded() }

// free adds a variable without bounds that has the value of an expression.
func (b *builder) free(e *symbolic.Expr) *symbolic.Expr {
	b.variable("r", b.text(e), 0, 0)
	last := len(b.values) - 1
	b.model.Variables[last].Lower, b.model.Variables[last].Upper = model.Bound{}, model.Bound{}
	return symbolic.Var(last)
}

func (b *builder) addRow(body *symbolic.Expr, lower, upper model.Bound) {
	b.row(b.text(body), lower, upper)
}

// withPairs writes equalities as two inequalities, some of them in a disjunct that the logic forces on.
func (b *builder) withPairs() {
	on, off := b.whole(1, 0, 1), b.whole(0, 0, 1)
	for i, c := range slices.Clone(b.model.Constraints) {
		if c.IsEquality() {
			b.model.Constraints[i].Lower = model.Bound{}
			excess := sum(b.text(c.Body) + " - " + literal(c.Lower.Value))
			b.row(product("3", excess)+either(b.oneIn(2), " + 1000*"+off, ""), zero, model.Bound{})
		}
	}
	b.equate(on+" + "+off, "1")
	b.row(off+" - "+on, model.Bound{}, zero)
}

// replace rewrites the model, and then adds a row new == old for each part that choose has given a variable.
func (b *builder) replace(choose func(*symbolic.Expr) bool) {
	var definitions []*symbolic.Expr
	rewrite(&b.model, func(e *symbolic.Expr) *symbolic.Expr {
		if !choose(e) || !b.hasValue(e) {
			return e
		}
		variable := b.free(e)
		definitions = append(definitions, symbolic.Sub(variable, e))
		return variable
	})
	for _, definition := range definitions {
		b.addRow(definition, zero, zero)
	}
}

func (b *builder) withPorts() {
	b.replace(func(e *symbolic.Expr) bool { return e.Op == symbolic.OpVar && b.oneIn(3) })
}

func (b *builder) withNamedTerms() {
	b.replace(func(e *symbolic.Expr) bool { return e.Op >= symbolic.OpProduct && b.oneIn(2) })
}

func (b *builder) withSubtotals() {
	b.replace(func(e *symbolic.Expr) bool { return (e.Op == symbolic.OpSum || e.Op == symbolic.OpSub) && b.oneIn(3) })
}

// withSignedNames declares each name nonnegative that is so at the point. Its term may be negative elsewhere.
func (b *builder) withSignedNames() {
	first := len(b.values)
	b.withNamedTerms()
	for j := first; j < len(b.values); j++ {
		if b.values[j].enclosure.Lo >= 0 {
			b.model.Variables[j].Lower = zero
		}
	}
}

func (b *builder) withFixedData() {
	rewrite(&b.model, func(e *symbolic.Expr) *symbolic.Expr {
		if e.Op != symbolic.OpConst || e.Value.IsInt() || !e.Value.IsShortDecimal() || b.oneIn(2) {
			return e
		}
		variable := b.free(e)
		v := &b.model.Variables[variable.Index]
		v.Lower, v.Upper = model.At(e.Value), model.At(e.Value)
		return variable
	})
}

func (b *builder) withSlacks() {
	for i, c := range b.model.Constraints {
		if c.Upper.Finite && !c.Lower.Finite && b.hasValue(c.Body) {
			slack := b.free(symbolic.Sub(symbolic.Const(c.Upper.Value), c.Body))
			b.model.Variables[slack.Index].Lower = zero
			b.model.Constraints[i].Body, b.model.Constraints[i].Lower = symbolic.Sum(c.Body, slack), c.Upper
		}
	}
	if !b.hasValue(b.model.Objective.Expr) {
		return
	}
	cost := b.free(b.model.Objective.Expr)
	b.addRow(symbolic.Sub(cost, b.model.Objective.Expr), zero, zero)
	b.model.Objective = &model.Objective{Name: "cost", Maximize: b.model.Objective.Maximize, Expr: cost}
}

// withOffsets puts unit*(x + offset) for some continuous variables. The unit may be negative.
func (b *builder) withOffsets() {
	images := map[int]*symbolic.Expr{}
	for j := range b.model.Variables {
		v := &b.model.Variables[j]
		if v.Type != model.Continuous || !b.values[j].exact || b.oneIn(2) {
			continue
		}
		unit := symbolic.Decimal([]float64{1, 1, -1, 1e-4, 1e3}[b.IntN(5)])
		offset := symbolic.Decimal([]float64{0, 0.5, 20}[b.IntN(3)])
		v.Lower.Value, v.Upper.Value = v.Lower.Value.Quo(unit).Sub(offset), v.Upper.Value.Quo(unit).Sub(offset)
		if unit.Sign() < 0 {
			v.Lower, v.Upper = v.Upper, v.Lower
		}
		b.values[j] = b.valueOf(v.Name + "/" + literal(unit) + " - " + literal(offset))
		images[j] = symbolic.Product(symbolic.Const(unit), symbolic.Sum(symbolic.Var(j), symbolic.Const(offset)))
	}
	rewrite(&b.model, func(e *symbolic.Expr) *symbolic.Expr {
		if e.Op == symbolic.OpVar && images[e.Index] != nil {
			return images[e.Index]
		}
		return e
	})
}

func (b *builder) withBoundRows() {
	for j := range b.model.Variables {
		if v := &b.model.Variables[j]; v.Type == model.Continuous && (v.Lower.Finite || v.Upper.Finite) {
			b.row(v.Name, v.Lower, v.Upper)
			v.Lower, v.Upper = model.Bound{}, model.Bound{}
		}
	}
}

// withSumsOfRows adds to some equalities the one before, and keeps some of those as they were too.
func (b *builder) withSumsOfRows() {
	var last *model.Constraint
	var kept []model.Constraint
	for i := range b.model.Constraints {
		if c := &b.model.Constraints[i]; c.IsEquality() {
			if last != nil && b.oneIn(2) {
				if b.oneIn(2) {
					kept = append(kept, *c)
				}
				side := model.At(c.Lower.Value.Add(last.Lower.Value))
				c.Body, c.Lower, c.Upper = symbolic.Sum(c.Body, last.Body), side, side
			}
			last = c
		}
	}
	for _, c := range kept {
		b.addRow(c.Body, c.Lower, c.Upper)
	}
}
