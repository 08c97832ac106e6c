package dominance

import (
	"fmt"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// domain is the condition that a function is defined at an argument. It restricts the model even where the function
// cancels from the canonical form.
type domain struct {
	function string
	argument symbolic.Poly
}

// domainsOf lists the conditions of a system's rows and objective as they were written. It fails if they call a
// function whose domain is not known.
func domainsOf(s *model.System) (domains []domain, known bool) {
	var arguments []*symbolic.Expr
	note := func(function string, argument *symbolic.Expr) {
		domains, arguments = append(domains, domain{function: function}), append(arguments, argument)
	}
	seen, known := map[*symbolic.Expr]bool{}, true
	var walk func(e *symbolic.Expr)
	walk = func(e *symbolic.Expr) {
		if e == nil || len(e.Args) == 0 || seen[e] {
			return
		}
		seen[e] = true
		switch e.Op {
		case symbolic.OpDiv:
			note("divisor", e.Args[1])
		case symbolic.OpPow:
			if exponent, isConstant := symbolic.ExactValue(e.Args[1]); !isConstant { // the domain depends on the pair
				note("power", e)
				note("base", e.Args[0])
			} else if !exponent.IsInt() || exponent.Sign() < 0 {
				note(fmt.Sprint("power ", exponent), e.Args[0])
			}
		case symbolic.OpCall:
			if f, found := symbolic.LookupFunction(e.Name); !found || len(e.Args) != 1 {
				known = known && (e.Name == "min" || e.Name == "max")
			} else if !f.Defined(interval.Entire()) {
				note(e.Name, e.Args[0])
			}
		}
		for _, arg := range e.Args {
			walk(arg)
		}
	}
	walk(s.ObjectiveSource)
	for _, row := range s.Rows {
		walk(row.Source)
	}
	for i, argument := range s.Ring.Canonical(arguments...) {
		domains[i].argument = argument
	}
	return domains, known
}
