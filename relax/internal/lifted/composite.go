package lifted

import (
	"fmt"
	"math"
	"slices"

	"github.com/grcfind/grcfind/relax/internal/univariate"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// mostAnalysisSteps bounds the interval operations that all the composite functions of one graph may take.
const mostAnalysisSteps = 1_500_000

// source returns the one column of which c is a function, which is c itself if it has several arguments.
func (s *strengthener) source(c Column) Column {
	for len(s.sources) < len(s.Columns) {
		s.sources = append(s.sources, None)
	}
	if s.sources[c] == None {
		source := One
		for arg := range s.Columns[c].arguments {
			if next := s.source(arg); source == One {
				source = next
			} else if next != One && next != source {
				source = c
				break
			}
		}
		if info := &s.Columns[c]; source == One && info.name == "" && info.sum == nil && info.factors == nil {
			source = c
		}
		s.sources[c] = source
	}
	return s.sources[c]
}

// arguments yields the columns of a sum, the bases of a product, or the argument of a function.
func (info *ColumnInfo) arguments(yield func(Column) bool) {
	for _, e := range info.sum {
		if !yield(e.column) {
			return
		}
	}
	for _, p := range info.factors {
		if !yield(p.Base) {
			return
		}
	}
	if info.name != "" {
		yield(info.arg)
	}
}

// composeFunctions gives one term to each largest subexpression in one column that the LP needs.
func (s *strengthener) composeFunctions() {
	for i := s.from.constraints; i < s.to.constraints; i++ {
		k := s.Constraints[i]
		isSum := k.Role == Definition && s.Columns[k.owner].sum != nil && s.source(k.owner) == k.owner
		if !k.separable && (!s.plan.Loaded[i] || k.coned || k.Role != Stated && !isSum) {
			continue
		}
		if f, changed := s.composed(k.form, k.convex); changed {
			s.Constraints[i].form, s.Constraints[i].Linear = f, f.within(k.sides.enclosure())
			s.changed = true
		}
	}
	if s.from.constraints == 0 {
		if f, changed := s.composed(s.costForm, s.costConvex); changed {
			s.setCost(f)
			s.define(Objective, f, Hint)
		}
	}
	for _, t := range s.Terms[s.from.terms:s.to.terms] {
		if s.plan.Need[t.Owner] != 0 && t.Owner == t.Result && s.source(t.Result) == t.Result {
			s.composed(Form{{t.A, plusOne}}, nil)
			s.composed(Form{{t.B, plusOne}}, nil)
		}
	}
}

// composed returns f with each group of entries that have one source replaced by one column, where that is tighter.
func (s *strengthener) composed(f Form, except []Column) (result Form, changed bool) {
	if !slices.ContainsFunc(f, func(e Entry) bool { return s.source(e.column) != e.column }) {
		return f, false
	}
	groups := map[Column]Form{}
	var order []Column
	for _, e := range f {
		source := s.source(e.column)
		if source == One || slices.Contains(except, e.column) {
			result = append(result, e)
			continue
		}
		if groups[source] == nil {
			order = append(order, source)
		}
		groups[source] = append(groups[source], e)
	}
	for _, source := range order {
		group := groups[source]
		lead := group[len(group)-1].coef
		if c, ok := s.composite(group, lead.Inv(), source); ok {
			result, changed = append(result, Entry{c, lead}), true
		} else {
			result = append(result, group...)
		}
	}
	return result.collected(), changed
}

// analysis is that of the first composite function with some key, and its lead. Function is nil if it has failed.
type analysis struct {
	*univariate.Function
	lead symbolic.Rat
}

// composite returns the column of scale times a group, with a term that makes it one function of its source.
func (s *strengthener) composite(group Form, scale symbolic.Rat, source Column) (Column, bool) {
	if int(source) >= len(s.box) || s.IsBinary(source) || s.Columns[source].Opaque || !s.gainsByComposing(group, source) {
		return None, false
	}
	if s.algebra == nil {
		s.algebra, s.functions = univariate.NewAlgebra(), map[string]analysis{}
	}
	group, budget := group.scaled(scale), 200
	if len(group) == 1 && s.Columns[group[0].column].hasPreferred {
		return None, false
	}
	e, domain := s.expression(group, source, &budget), roundedOutward(s.box[source])
	if budget < 0 || e.IsQuadratic() {
		return None, false
	}
	shape, lead := s.algebra.KeyUpToFactor(e)
	key := fmt.Sprint(shape, domain)
	f, known := s.functions[key]
	if !known && s.analysisSteps < mostAnalysisSteps {
		f.Function, _ = s.algebra.Function(e, domain)
		f.lead = lead
		s.functions[key], s.analysisSteps = f, s.analysisSteps+s.algebra.TakeSteps()
	}
	if f.Function == nil {
		return None, false
	}
	c := s.sumOf(group)
	if !s.Columns[c].hasPreferred {
		s.addFunction(c, f.Times(lead.Quo(f.lead)), source)
		s.Terms[len(s.Terms)-1].Size = f.Size
		s.Columns[c].preferred, s.Columns[c].hasPreferred = ^int32(len(s.Terms)-1), true
	}
	return c, true
}

// roundedOutward widens a range to powers of two, so that like expressions share one analysis.
func roundedOutward(x span) span {
	down := func(end float64) float64 {
		fraction, exponent := math.Frexp(end)
		switch {
		case end == 0 || !interval.IsFinite(end) || fraction == -0.5:
			return end
		case end > 0:
			return math.Ldexp(0.5, exponent)
		}
		return math.Ldexp(-1, exponent)
	}
	return span{Lo: down(x.Lo), Hi: -down(-x.Hi)}
}

// gainsByComposing is false for a group that its own terms relax exactly: one function of a line, or several that bend
// the same way. Only on an endless range does a line beside them matter, for propagation.
func (s *strengthener) gainsByComposing(group Form, source Column) bool {
	functions, bends, hasLine := 0, map[symbolic.Curvature]bool{}, false
	for _, e := range group {
		if s.isLine(e.column, source) {
			hasLine = true
			continue
		}
		info := &s.Columns[e.column]
		if info.term == 0 || !s.isLine(s.Terms[info.term-1].A, source) {
			return true
		}
		functions++
		bends[s.Terms[info.term-1].Bend*symbolic.Curvature(e.coef.Sign())] = true
	}
	bendsBothWays := functions > 1 && (len(bends) > 1 || bends[symbolic.Indefinite])
	return bendsBothWays || functions > 0 && hasLine && !s.box[source].IsBounded()
}

func (s *strengthener) isLine(c, source Column) bool {
	sum := s.Columns[c].sum
	bends := func(e Entry) bool { return !s.isLine(e.column, source) }
	return c == source || s.source(c) == One || sum != nil && !slices.ContainsFunc(sum, bends)
}

// expression writes a form in its source. Shared parts are written out, so it counts them against a budget.
func (s *strengthener) expression(f Form, source Column, budget *int) univariate.Expr {
	var parts []univariate.Expr
	for _, e := range f {
		info, part := &s.Columns[e.column], univariate.Constant(e.coef)
		of := func(c Column) univariate.Expr { return s.expression(Form{{c, plusOne}}, source, budget) }
		switch *budget--; {
		case *budget < 0 || e.column == One:
		case e.column == source:
			part = part.Times(univariate.Variable())
		case info.name != "":
			part = part.Times(s.algebra.Call(info.name, of(info.arg)))
		case info.factors == nil:
			part = part.Times(s.expression(info.sum, source, budget))
		default:
			for _, p := range info.factors {
				part = part.Times(s.algebra.Power(of(p.Base), p.Exponent))
			}
		}
		parts = append(parts, part)
	}
	return univariate.Sum(parts...)
}
