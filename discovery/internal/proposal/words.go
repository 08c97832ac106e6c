package proposal

import (
	"fmt"
	"strings"

	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Add lists the facts that were proved, with a sentence that says what they mean in the model's names.
func (g *Group) Add(meaning string, facts ...proof.Fact) {
	for _, f := range facts {
		if f == 0 {
			continue
		}
		if g.Meanings == nil {
			g.Meanings = map[proof.Fact]string{}
		}
		g.Facts, g.Meanings[f] = append(g.Facts, f), meaning
	}
}

// Text returns a polynomial in the names of the user's variables. Their units are presolve's.
func Text(v *view.View, p symbolic.Poly) string {
	names := map[int]string{}
	for _, atom := range v.Ring.Variables(p) {
		variable, _ := v.Variable(atom)
		names[v.Ring.Info(atom).Var] = variable.Name
	}
	return symbolic.Notation{Variable: func(i int) string { return symbolic.QuoteName(names[i]) }}.Format(v.Ring.Expr(p))
}

// Say is fmt.Sprintf in the model's names: it writes a polynomial by Text, and a fact by RowName.
func Say(v *view.View, format string, args ...any) string {
	for i, arg := range args {
		switch arg := arg.(type) {
		case symbolic.Poly:
			args[i] = Text(v, arg)
		case proof.Fact:
			args[i] = RowName(v, arg)
		}
	}
	return fmt.Sprintf(format, args...)
}

// Names lists the variables of a polynomial.
func Names(v *view.View, p symbolic.Poly) string {
	var names []string
	for _, atom := range v.Ring.Variables(p) {
		names = append(names, Text(v, v.Ring.PolyOf(atom)))
	}
	return List(names)
}

// RowName returns the name of the user's row from which presolve made a fact.
func RowName(v *view.View, f proof.Fact) string {
	for {
		switch step := v.Ledger.Step(f); {
		case step.Kind == proof.Lower || step.Kind == proof.Upper || step.Kind == proof.Equal:
			return symbolic.QuoteName(step.Name)
		case len(step.Premises) > 0:
			f = step.Premises[0]
		case len(step.Terms) > 0 && len(step.Terms[0].Facts) > 0:
			f = step.Terms[0].Facts[0]
		default:
			return "a derived row"
		}
	}
}

// List joins a few phrases as a sentence does, and counts the others.
func List(phrases []string) string {
	const most = 4
	if len(phrases) > most {
		phrases = append(phrases[:most-1:most-1], fmt.Sprintf("%d more", len(phrases)-most+1))
	}
	if last := len(phrases) - 1; last > 0 {
		return strings.Join(phrases[:last], ", ") + " and " + phrases[last]
	}
	return strings.Join(phrases, "")
}
