// Package partial finds the functions that an expression needs to be defined.
package partial

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Need is a function that has to be defined for an expression to be. Canonical forms can lose it: 0*log(x) is 0.
type Need struct {
	Atom symbolic.Atom
	// Within names the arguments of opaque calls that enclose it. Such a call may be a condition, which needs only one
	// of its branches, so the same function elsewhere is another need.
	Within string
}

// Needs returns the needs of each expression.
func Needs(ring *symbolic.Ring, exprs []*symbolic.Expr) [][]Need {
	f := partFinder{place: map[*symbolic.Expr]int{}}
	found := make([][]*part, len(exprs))
	for i, e := range exprs {
		f.found, f.seen = nil, nil
		f.visit(e, nil)
		found[i] = f.found
	}
	polys, needs := ring.Canonical(f.exprs...), make([][]Need, len(exprs))
	for i, parts := range found {
		for _, p := range parts {
			var within strings.Builder
			for a := p.within; a != nil; a = a.call.within {
				fmt.Fprintf(&within, "%q%d", polys[a.call.expr].Key(), a.number)
			}
			for _, term := range polys[p.expr] {
				for _, factor := range ring.Factors(term.Mono) {
					if mayBeUndefined(ring.Info(factor.Atom)) {
						needs[i] = append(needs[i], Need{factor.Atom, within.String()})
					}
				}
			}
		}
	}
	return needs
}

func mayBeUndefined(info *symbolic.AtomInfo) bool {
	if f, ok := info.Function(); ok {
		return !f.Defined(interval.Entire())
	}
	return info.Kind != symbolic.VariableAtom && !info.IsExtremum()
}

// part is a reciprocal, a power or a call.
type part struct {
	expr   int // among partFinder.exprs
	within *argument
}

// argument is one argument of an opaque call.
type argument struct {
	call   *part
	number int
}

type partFinder struct {
	exprs []*symbolic.Expr
	place map[*symbolic.Expr]int
	found []*part // of the present expression
	seen  map[visit]bool
}

type visit struct {
	node   *symbolic.Expr
	within *argument
}

func (f *partFinder) visit(e *symbolic.Expr, within *argument) {
	if len(e.Args) == 0 || f.seen[visit{e, within}] {
		return
	}
	if slices.ContainsFunc(e.Args, func(arg *symbolic.Expr) bool { return len(arg.Args) > 0 }) {
		if f.seen == nil {
			f.seen = map[visit]bool{}
		}
		f.seen[visit{e, within}] = true
	}
	var call *part
	switch e.Op {
	case symbolic.OpDiv:
		f.add(e, symbolic.Div(symbolic.Product(), e.Args[1]), within)
	case symbolic.OpPow:
		if n := e.Args[1]; n.Op != symbolic.OpConst || !n.Value.IsInt() || n.Value.Sign() < 0 {
			f.add(e, e, within)
		}
	case symbolic.OpCall:
		call = f.add(e, e, within)
	}
	for i, arg := range e.Args {
		if call != nil && symbolic.IsOpaqueCall(e.Name, len(e.Args)) {
			f.visit(arg, &argument{call, i})
		} else {
			f.visit(arg, within)
		}
	}
}

func (f *partFinder) add(node, partial *symbolic.Expr, within *argument) *part {
	place, known := f.place[node]
	if !known {
		place = len(f.exprs)
		f.place[node], f.exprs = place, append(f.exprs, partial)
	}
	f.found = append(f.found, &part{place, within})
	return f.found[len(f.found)-1]
}

// Parts returns the parts of expressions that may be undefined.
func Parts(exprs []*symbolic.Expr) []*symbolic.Expr {
	f := partFinder{place: map[*symbolic.Expr]int{}}
	for _, e := range exprs {
		f.visit(e, nil)
	}
	return f.exprs
}
