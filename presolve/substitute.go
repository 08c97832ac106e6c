package presolve

import (
	"cmp"
	"slices"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// definition is what an eliminated variable equals.
type definition struct {
	// fact is c*variable + rest == 0, and variables are those of rest. Some may have been eliminated since.
	fact      proof.Fact
	variables []symbolic.Atom
	// written is the variable's value as the model wrote it, or nil where the fact says it as well.
	written *symbolic.Expr
}

func (s *problem) otherVariables(f proof.Fact, v symbolic.Atom) []symbolic.Atom {
	return slices.DeleteFunc(s.Ring.Variables(s.Poly(f)), func(other symbolic.Atom) bool { return other == v })
}

// definitionsOf returns the arguments and premises of a step that replaces the eliminated ones among the variables.
func (s *problem) definitionsOf(variables []symbolic.Atom) (args []symbolic.Poly, equalities []proof.Fact) {
	for _, v := range variables {
		if s.definitions[v] != nil {
			args, equalities = append(args, s.Ring.PolyOf(v)), append(equalities, s.resolve(v))
		}
	}
	return args, equalities
}

// resolve returns a variable's definition in the variables that are left. Like path compression, it keeps the result.
func (s *problem) resolve(v symbolic.Atom) proof.Fact {
	d := s.definitions[v]
	if args, equalities := s.definitionsOf(d.variables); len(args) > 0 {
		if resolved := s.substitute(d.fact, args, equalities); resolved != 0 {
			d.fact, d.variables = resolved, s.otherVariables(resolved, v)
		} else {
			d.variables = nil // it stays as it is, and the rows that it goes into get stuck
		}
	}
	return d.fact
}

// substitute returns the zero Fact if the result would be too large, or a remainder of rounded data.
func (s *problem) substitute(subject proof.Fact, args []symbolic.Poly, equalities []proof.Fact) proof.Fact {
	s.budget.Spend(stepCost + termCost*len(s.Poly(subject)))
	fact, _ := s.Ledger.Add(proof.Step{
		Kind: proof.Substitute, Premises: append([]proof.Fact{subject}, equalities...), Args: args,
	})
	return fact
}

// The work of checking a step, and of each term in it.
const stepCost, termCost = 40, 8

// rewrite returns the fact p - image == 0, where the image holds no eliminated variable. It is zero if p holds none.
func (s *problem) rewrite(p symbolic.Poly) (fact proof.Fact, image symbolic.Poly, ok bool) {
	args, equalities := s.definitionsOf(replaceableIn(s.Ring, p))
	if len(args) == 0 {
		return 0, p, true
	}
	s.budget.Spend(stepCost + termCost*len(p))
	fact, err := s.Ledger.Add(proof.Step{Kind: proof.Rewrite, Premises: equalities, Args: append(args, p)})
	return fact, p.Sub(s.Poly(fact)), err == nil
}

// valueOf returns what an eliminated variable equals.
func (s *problem) valueOf(v symbolic.Atom) (symbolic.Poly, bool) {
	if s.definitions[v] == nil {
		return nil, false
	}
	return s.solved(s.Poly(s.resolve(v)), v), true
}

// solved returns what an equality makes a variable that it holds only linearly.
func (s *problem) solved(equality symbolic.Poly, v symbolic.Atom) symbolic.Poly {
	return s.Ring.PolyOf(v).AddScaled(equality.Coef(s.Ring.MonoOf(v)).Inv().Neg(), equality)
}

// update substitutes the eliminated variables of a row, and reports whether the passes may use it.
func (s *problem) update(r *row) bool {
	if r.stale == 0 || r.stuck || r.dropped {
		return !r.stuck && !r.dropped
	}
	body, facts, ok := r.Body, r.facts, true
	if r.isObjective() {
		_, body, ok = s.rewrite(r.Body)
	} else if args, equalities := s.definitionsOf(r.variables); len(args) > 0 {
		for side, f := range r.facts {
			switch {
			case side == upper && r.isEquality():
				facts[upper] = facts[lower]
			case f != 0:
				facts[side] = s.substitute(f, args, equalities)
				body, ok = s.Poly(facts[side]).Scale(signOf(side)).Shift(r.bound(side).Value), ok && facts[side] != 0
			}
		}
	}
	if ok {
		s.replace(r, body, facts)
	}
	r.stuck = !ok || slices.ContainsFunc(r.variables, func(v symbolic.Atom) bool { return s.definitions[v] != nil })
	return !r.stuck
}

// replace gives a row another body.
func (s *problem) replace(r *row, body symbolic.Poly, facts [2]proof.Fact) {
	r.setBody(s.Ring, body)
	r.facts, r.stale, r.changed = facts, 0, true
}

// updateIfShort is update for a row that may have at most the given number of variables. It spares a long row the many
// small updates of a chain of eliminations.
func (s *problem) updateIfShort(r *row, variables int) bool {
	return len(r.variables)-2*r.stale <= variables && s.update(r) && len(r.variables) <= variables
}

func (s *problem) updateAll() {
	for _, r := range s.rows {
		s.update(r)
	}
}

// writer substitutes in expressions as they were written, so that sums stay grouped and domains stay whole.
type writer struct {
	*problem
	nodes     map[*symbolic.Expr]*symbolic.Expr
	variables map[int]*symbolic.Expr
}

func (s *problem) newWriter() *writer {
	return &writer{s, map[*symbolic.Expr]*symbolic.Expr{}, map[int]*symbolic.Expr{}}
}

// source returns a row's body as it was written, with the eliminated variables replaced.
func (w *writer) source(r *row) *symbolic.Expr {
	if r.Source == nil {
		return w.expr(w.Ring.Expr(r.Body))
	}
	return w.expr(r.Source)
}

func (w *writer) expr(e *symbolic.Expr) *symbolic.Expr {
	if e.Op == symbolic.OpVar {
		return cmp.Or(w.variable(e.Index), e)
	}
	if len(e.Args) == 0 {
		return e
	}
	// A node whose arguments are all leaves is cheaper to visit again than to remember.
	isDeep := slices.ContainsFunc(e.Args, func(arg *symbolic.Expr) bool { return len(arg.Args) > 0 })
	if isDeep && w.nodes[e] != nil {
		return w.nodes[e]
	}
	image := e
	for i, arg := range e.Args {
		if replaced := w.expr(arg); replaced != arg {
			if image == e {
				image = &symbolic.Expr{Op: e.Op, Name: e.Name, Args: slices.Clone(e.Args)}
			}
			image.Args[i] = replaced
		}
	}
	if isDeep {
		w.nodes[e] = image
	}
	return image
}

// variable returns nil for a variable that stays.
func (w *writer) variable(index int) *symbolic.Expr {
	v := w.Ring.Variable(index)
	if d := w.definitions[v]; d != nil && w.variables[index] == nil {
		written := d.written
		if written == nil {
			value, _ := w.valueOf(v)
			written = w.Ring.Expr(value)
		}
		w.variables[index] = w.expr(written)
	}
	return w.variables[index]
}

// without returns a row's body as it was written, less its term in a variable that it holds only linearly.
func (s *problem) without(r *row, v symbolic.Atom) *symbolic.Expr {
	w := s.newWriter()
	w.variables[s.Ring.Info(v).Var] = symbolic.Sum()
	return w.source(r)
}

// solvedFor returns what an equality makes a variable that it holds only linearly, as it was written. It is nil if
// that holds a variable which cancels, since that one might later be defined by this one.
func (s *problem) solvedFor(r *row, v symbolic.Atom) *symbolic.Expr {
	value, seen := s.without(r, v), map[*symbolic.Expr]bool{}
	var holdsOthers func(*symbolic.Expr) bool
	holdsOthers = func(e *symbolic.Expr) bool {
		if seen[e] || e.Op == symbolic.OpVar {
			return !seen[e] && !r.mentions(s.Ring.Variable(e.Index))
		}
		seen[e] = true
		return slices.ContainsFunc(e.Args, holdsOthers)
	}
	if holdsOthers(value) {
		return nil
	}
	if !r.Lower.Value.IsZero() {
		value = symbolic.Sub(value, symbolic.Const(r.Lower.Value))
	}
	if factor := r.Body.Coef(s.Ring.MonoOf(v)).Inv().Neg(); !factor.IsOne() {
		value = symbolic.Product(symbolic.Const(factor), value)
	}
	return value
}
