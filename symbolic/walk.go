package symbolic

import "slices"

// Contains reports whether e or any node below it passes the test.
func (e *Expr) Contains(test func(*Expr) bool) bool {
	return test(e) || slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Contains(test) })
}

// Walk visits the nodes of the expressions in the order in which they are written. It enters a shared node only once.
func Walk(visit func(*Expr), exprs ...*Expr) {
	entered := map[*Expr]bool{}
	var walk func([]*Expr)
	walk = func(exprs []*Expr) {
		for _, e := range exprs {
			if len(e.Args) == 0 {
				visit(e)
			} else if !entered[e] {
				entered[e] = true
				visit(e)
				walk(e.Args)
			}
		}
	}
	walk(exprs)
}

// VariablesIn returns the variables of the expressions, rising.
func VariablesIn(exprs ...*Expr) (variables []int) {
	Walk(func(e *Expr) {
		if e.Op == OpVar {
			variables = append(variables, e.Index)
		}
	}, exprs...)
	slices.Sort(variables)
	return slices.Compact(variables)
}

// Rewriter returns a function that replaces each node of an expression, from the leaves up, by what change makes of a
// copy of it. Shared nodes stay shared, over all its calls.
func Rewriter(change func(*Expr) *Expr) (rewrite func(*Expr) *Expr) {
	done := map[*Expr]*Expr{}
	return func(e *Expr) *Expr {
		if done[e] == nil {
			node := *e
			node.Args = slices.Clone(e.Args)
			for i, arg := range e.Args {
				node.Args[i] = rewrite(arg)
			}
			done[e] = change(&node)
		}
		return done[e]
	}
}
