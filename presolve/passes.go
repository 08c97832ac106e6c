package presolve

import (
	"iter"
	"slices"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/symbolic"
)

// changes is what has changed since a pass last ran.
type changes struct {
	rows []*row
	// takeNarrowed returns the variables with a new bound, and forgets them.
	takeNarrowed func() []symbolic.Atom
}

// pass reads the problem and yields what it finds. Each transaction is applied before the pass goes on.
type pass = func(*problem, changes) iter.Seq[transaction]

// newPass makes a pass for one run, with whatever state it keeps between its calls.
type newPass = func() pass

// rowPasses look at one row at a time, so they also serve in a case, at a cost in proportion to what it touches.
var rowPasses = plugin.NewTable("presolve", []plugin.Plugin[newPass]{
	{Name: "fixed-variables", Doc: "Replaces a variable whose bounds meet by its value.", Run: always(fixVariables)},
	{Name: "bound-rows", Doc: "Turns a row on one variable into its bounds.", Run: eachRow(takeBoundRow)},
	{
		Name: "aliases", Run: eachRow(mergeAlias),
		Doc: "Merges variables that a row makes proportional, and copies that differ by an offset.",
	},
	{
		Name: "parallel-rows", Run: eachRow(joinParallel),
		Doc: "Joins rows that differ only in scale and sides, such as the two halves of an equality.",
	},
	{
		Name: "activities", Run: eachRow(useActivity),
		Doc: "Fixes the variables that a row forces to a bound, and drops the sides that cannot bind.",
	},
}...)

// modelPasses need to know all of a variable's rows.
var modelPasses = plugin.NewTable("presolve", []plugin.Plugin[newPass]{
	{
		Name: "named-terms", Run: always(replaceNames),
		Doc: "Replaces a free variable that only names a term, a subtotal or the objective.",
	},
	{Name: "slacks", Doc: "Turns an equality with a slack variable into an inequality.", Run: eachRow(dropSlack)},
	{
		Name: "offsets", Run: once(removeOffsets),
		Doc: "Counts a variable from the zero, and in the direction, that the model's terms use.",
	},
	{Name: "sums-of-rows", Doc: "Takes out of a row an equality that was added to it.", Run: eachRow(sparsify)},
	{
		Name: "scaling", Run: once(scaleVariables),
		Doc: "Scales the variables by their ranges, where that evens out the coefficients.",
	},
	{
		Name: "probing", Run: newProbing,
		Doc: "Presolves each case of each disjunction, and fixes the binaries of impossible ones.",
	},
}...)

func always(p pass) newPass { return func() pass { return p } }

// eachRow makes a pass of a function that looks at one changed row.
func eachRow(reduce func(*problem, *row) transaction) newPass {
	return always(func(s *problem, changed changes) iter.Seq[transaction] {
		return func(yield func(transaction) bool) {
			for _, r := range changed.rows {
				if !r.dropped && s.budget.Spend(1) && !yield(reduce(s, r)) {
					return
				}
			}
		}
	})
}

// once makes a pass of a function that looks at the whole model, at the first call only.
func once(reduce func(*problem) []transaction) newPass {
	return func() pass {
		done := false
		return func(s *problem, _ changes) iter.Seq[transaction] {
			var found []transaction
			if !done {
				found, done = reduce(s), true
			}
			return slices.Values(found)
		}
	}
}

// run calls the passes in order, and starts again from the first after any reduction, until none finds one.
func (s *state) run(table []plugin.Instance[newPass]) {
	passes := make([]pass, len(table))
	for i := range table {
		passes[i] = table[i].Run()
	}
	takeNarrowed := func() (variables []symbolic.Atom) {
		variables, s.narrowed = s.narrowed, nil
		return variables
	}
	for i := 0; i < len(passes) && s.absurd == 0 && !s.budget.Exhausted(); i++ {
		start, failures := table[i].Start(), s.Failures
		found := s.applyAll(passes[i](s.problem, changes{s.take(i), takeNarrowed}))
		if s.outer == nil { // the work in a case counts as probing
			table[i].Stop(start, found)
			table[i].AddFailures(s.Failures - failures)
		}
		if found > 0 {
			i = -1
		}
	}
	s.updateAll()
}

// applyAll makes the reductions until one refutes the model, and counts the transactions that changed it.
func (s *state) applyAll(transactions iter.Seq[transaction]) (found int) {
	for t := range transactions {
		for _, r := range t {
			r.apply(s)
		}
		if slices.ContainsFunc(t, func(r reduction) bool { _, isNote := r.(probed); return !isNote }) {
			found++
		}
		if s.absurd != 0 {
			break
		}
	}
	return found
}
