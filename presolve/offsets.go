package presolve

import (
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// changeVariable replaces v by a new variable that stands for factor*(v + offset).
func (s *problem) changeVariable(v symbolic.Atom, factor, offset symbolic.Rat) transaction {
	d := s.Define(s.Ledger.System().Variables[s.Ring.Info(v).Var].Name+"_std",
		s.Ring.PolyOf(v).Shift(offset).Scale(factor))
	if d.Fact == 0 {
		return nil
	}
	standard := s.atomOf(d.Variable[0])
	return append(transaction{introduced{standard, d.Fact}}, s.replaceBy(v, standard, d.Fact)...)
}

// continuousVariables returns those that are left and that no stuck row holds, rising.
func (s *problem) continuousVariables() (variables []symbolic.Atom) {
	s.updateAll()
	for i := range s.Ring.NumVariables() {
		v := s.Ring.Variable(i)
		if s.IsInteger(v) || s.definitions[v] != nil {
			continue
		}
		if rows := s.rowsWith(v); len(rows) > 0 && !slices.ContainsFunc(rows, func(r *row) bool { return r.stuck }) {
			variables = append(variables, v)
		}
	}
	return variables
}

// removeOffsets counts each variable from the zero that the model's terms use, and turns round one that is never
// positive. Then a flow is nonnegative again, and a product is one term.
func removeOffsets(s *problem) (changed []transaction) {
	variables, written, expanded := s.continuousVariables(), s.writtenOffsets(), s.expandedOffsets()
	for _, v := range variables {
		b, offset, factor := s.bounds(v), symbolic.Rat{}, symbolic.Int(1)
		fromZero := func(offset symbolic.Rat) bool { return b[lower].Equal(model.At(offset.Neg())) }
		if use := written[s.Ring.Info(v).Var]; !use.differ && (use.count > 1 || fromZero(use.offset)) {
			offset = use.offset
		}
		hasOwnZero := b[upper].Equal(model.At(b[lower].Value.Neg())) || b[upper].Equal(model.At(symbolic.Rat{}))
		if offset.IsZero() && expanded[v] && b[lower].Finite && b[lower].Value.Sign() < 0 && !hasOwnZero {
			offset = b[lower].Value.Neg()
		}
		if b[upper].Finite && b[upper].Value.Add(offset).Sign() <= 0 {
			factor = factor.Neg()
		}
		if !offset.IsZero() || !factor.IsOne() {
			changed = append(changed, s.changeVariable(v, factor, offset))
		}
	}
	return changed
}

// offsetUse says whether a variable is always written as a multiple of variable + offset, and how often.
type offsetUse struct {
	offset symbolic.Rat
	count  int
	differ bool
}

// affine is slope*variable + constant. Its variable is -1 if it is a number.
type affine struct {
	variable        int
	slope, constant symbolic.Rat
}

// offsetReader finds the largest parts of expressions that are affine in one variable.
type offsetReader struct {
	uses []offsetUse
	seen map[*symbolic.Expr]bool // the nodes that are not affine
}

func (s *problem) writtenOffsets() []offsetUse {
	reader, w := offsetReader{make([]offsetUse, s.Ring.NumVariables()), map[*symbolic.Expr]bool{}}, s.newWriter()
	mayHaveOffset := func(v symbolic.Atom) bool {
		use := reader.uses[s.Ring.Info(v).Var]
		return use.count == 0 || !use.differ && !use.offset.IsZero()
	}
	for _, linear := range []bool{true, false} { // the linear rows are short to read, and settle most variables
		for _, r := range s.rows {
			if r.dropped || r.linear != linear || !slices.ContainsFunc(r.variables, mayHaveOffset) {
				continue
			}
			source := r.Source
			if r.changed || source == nil {
				source = w.source(r)
			}
			if part, ok := reader.read(source); ok {
				reader.note(part)
			}
		}
	}
	return reader.uses
}

func (o *offsetReader) note(part affine) {
	if part.variable >= 0 && !part.slope.IsZero() {
		use, offset := &o.uses[part.variable], part.constant.Quo(part.slope)
		use.differ, use.offset, use.count = use.differ || use.count > 0 && !use.offset.Equal(offset), offset, use.count+1
	}
}

// read returns e if it is affine in at most one variable. Otherwise it notes the parts of e that are.
func (o *offsetReader) read(e *symbolic.Expr) (whole affine, ok bool) {
	switch {
	case e.Op == symbolic.OpConst:
		return affine{variable: -1, constant: e.Value}, true
	case e.Op == symbolic.OpVar:
		return affine{variable: e.Index, slope: symbolic.Int(1)}, true
	case o.seen[e]:
		return whole, false
	}
	var buffer [4]affine
	parts, varying := buffer[:0], 0
	ok = e.Op != symbolic.OpPow && e.Op != symbolic.OpCall
	for _, arg := range e.Args {
		part, isAffine := o.read(arg)
		if ok = ok && isAffine; isAffine {
			parts, varying = append(parts, part), varying+min(1, part.variable+1)
		}
	}
	if ok && varying <= 1 && (e.Op != symbolic.OpDiv || parts[1].variable < 0 && !parts[1].constant.IsZero()) {
		return combineAffine(e.Op, parts), true
	}
	if len(parts) < len(e.Args) { // a shallow node is cheaper to read again than to remember
		o.seen[e] = true
	}
	for _, part := range parts {
		o.note(part)
	}
	return whole, false
}

// combineAffine applies an arithmetic operation to parts of which at most one varies, and no divisor.
func combineAffine(op symbolic.Op, parts []affine) affine {
	whole := affine{variable: -1}
	if op == symbolic.OpProduct || op == symbolic.OpDiv {
		whole.constant = symbolic.Int(1)
	}
	for i, part := range parts {
		switch whole.variable = max(whole.variable, part.variable); {
		case op == symbolic.OpDiv && i == 1:
			whole.slope, whole.constant = whole.slope.Quo(part.constant), whole.constant.Quo(part.constant)
		case op == symbolic.OpProduct || op == symbolic.OpDiv:
			whole.slope, whole.constant = whole.slope.Mul(part.constant).Add(whole.constant.Mul(part.slope)),
				whole.constant.Mul(part.constant)
		case op == symbolic.OpNeg || op == symbolic.OpSub && i == 1:
			whole.slope, whole.constant = whole.slope.Sub(part.slope), whole.constant.Sub(part.constant)
		default:
			whole.slope, whole.constant = whole.slope.Add(part.slope), whole.constant.Add(part.constant)
		}
	}
	return whole
}

// expandedOffsets marks the variables that look multiplied out from an offset: wherever one multiplies other variables,
// the row has their product without it too.
func (s *problem) expandedOffsets() map[symbolic.Atom]bool {
	expanded := map[symbolic.Atom]bool{}
	for _, r := range s.rows {
		for _, t := range r.Body {
			if factors := s.Ring.Factors(t.Mono); !r.dropped && len(factors) > 1 {
				for _, f := range factors {
					if soFar, seen := expanded[f.Atom]; soFar || !seen {
						rest, _ := s.Ring.DivMono(t.Mono, s.Ring.MonoOf(f.Atom))
						expanded[f.Atom] = !r.Body.Coef(rest).IsZero()
					}
				}
			}
		}
	}
	return expanded
}
