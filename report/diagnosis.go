package report

import (
	"fmt"
	"strings"

	"github.com/grcfind/grcfind"
)

// advice is a sentence, and the items that it introduces.
type advice struct {
	Lead  string
	Items []string
}

// whatToTry words an analysis's diagnosis. It is empty where the rows have done their work.
func whatToTry(a *grcfind.Analysis) (all []advice) {
	const fewVariables, fewRules, enough = 8, 3, 0.1
	d := a.Diagnosis
	if kept, _ := partition(a); d == nil || len(kept) > 0 && a.RootBound.After != nil && (a.GapClosed == nil || *a.GapClosed >= enough) {
		return nil
	}
	if names := d.UnboundedVariables; len(names) > 0 {
		all = append(all, advice{"There is no finite root bound. Give these variables bounds, even loose ones:", names[:min(len(names), fewVariables)]})
	}
	if len(d.WeakTerms) > 0 {
		terms := advice{Lead: "These terms hold most of the relaxation's error. Narrower bounds on their variables would tighten it:"}
		for _, t := range d.WeakTerms {
			terms.Items = append(terms.Items, weakTerm(t, a.Names))
		}
		all = append(all, terms)
	} else if d.FractionalVariables > 0 {
		all = append(all, advice{Lead: fmt.Sprintf("The nonlinear terms cost the root bound nothing. The gap comes from %s that the relaxation leaves fractional, "+
			"so smaller big-M constants or a hull form may help.", count(d.FractionalVariables, "integer variable"))})
	}
	if len(d.NearMisses) > 0 {
		rules := advice{Lead: "These rules nearly matched:"}
		for _, miss := range d.NearMisses[:min(len(d.NearMisses), fewRules)] {
			rules.Items = append(rules.Items, fmt.Sprintf("%s fits %s, but needs %s", miss.Rule, clipped(strings.Join(miss.From, ", ")), clipped(miss.Missing)))
		}
		all = append(all, rules)
	}
	return all
}

func weakTerm(t grcfind.WeakTerm, names []string) string {
	place := ""
	if t.Expr != nil {
		p := newPrinter(names, t.Expr)
		if t.Term = p.text(t.Expr); p.scope != "" {
			place, t.Variable = " of "+p.scope, strings.TrimPrefix(t.Variable, p.scope+".")
		}
	}
	return fmt.Sprintf("%s in %s%s, where %s", Percent(&t.Share), clipped(t.Term), place, rangeOf(t))
}

func rangeOf(t grcfind.WeakTerm) string {
	switch {
	case t.Lower == nil:
		return t.Variable + " has no lower bound"
	case t.Upper == nil:
		return t.Variable + " has no upper bound"
	}
	return fmt.Sprintf("%s runs from %.3g to %.3g", t.Variable, *t.Lower, *t.Upper)
}

func clipped(text string) string {
	const longest = 160
	if runes := []rune(text); len(runes) > longest {
		return string(runes[:longest]) + "..."
	}
	return text
}

func (s *sheet) advice(all []advice) {
	for _, a := range all {
		s.heading("%s", a.Lead)
		for _, item := range a.Items {
			s.line("  %s", item)
		}
	}
}
