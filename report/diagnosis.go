package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grcfind/grcfind"
)

// advice is a sentence, and the items that it introduces.
type advice struct {
	Lead  string
	Items []string
}

// whatToTry words an analysis's diagnosis.
func whatToTry(a *grcfind.Analysis) (all []advice) {
	const fewVariables, fewRules = 8, 3
	d := a.Diagnosis
	if d == nil {
		return nil
	}
	if names := d.UnboundedVariables; len(names) > 0 {
		all = append(all, advice{"There is no finite root bound. Give these variables bounds, even loose ones:",
			names[:min(len(names), fewVariables)]})
	}
	all = slices.Concat(all, aboutIntegers(d), aboutTerms(d, a.Names), aboutBounds(d))
	if kept, _ := partition(a); len(d.NearMisses) > 0 && len(kept) == 0 {
		rules := advice{Lead: "These rules nearly matched:"}
		for _, miss := range d.NearMisses[:min(len(d.NearMisses), fewRules)] {
			rules.Items = append(rules.Items, fmt.Sprintf("%s fits %s, but needs %s",
				miss.Rule, clipped(strings.Join(miss.From, ", ")), clipped(miss.Missing)))
		}
		all = append(all, rules)
	}
	return all
}

// aboutIntegers says only what the trials have shown.
func aboutIntegers(d *grcfind.Diagnosis) (all []advice) {
	const telling = 0.2
	if d.Integers == nil {
		if d.FractionalVariables == 0 {
			return nil
		}
		return []advice{{Lead: fmt.Sprintf("The relaxation leaves %s fractional. Without a feasible point, their part "+
			"in the gap is unknown.", count(d.FractionalVariables, "integer variable"))}}
	}
	if closed := d.Integers.AtLeast; closed >= telling {
		all = append(all, advice{Lead: fmt.Sprintf("The relaxation leaves %s fractional. With exact integers, "+
			"at least %s of the remaining gap closes, so smaller big-M constants or a hull form may help.",
			count(d.FractionalVariables, "integer variable"), Percent(&closed))})
	}
	if left := 1 - d.Integers.AtMost; left >= telling {
		all = append(all, advice{Lead: fmt.Sprintf("At least %s of the remaining gap is due to the nonlinear terms: "+
			"it stays when the integers are exact.", Percent(&left))})
	}
	return all
}

func aboutTerms(d *grcfind.Diagnosis, names []string) []advice {
	if len(d.WeakTerms) == 0 {
		return nil
	}
	terms, total := advice{}, 0.0
	for _, t := range d.WeakTerms {
		terms.Items, total = append(terms.Items, weakTerm(t, names)), total+t.Share
	}
	terms.Lead = fmt.Sprintf("These terms hold %s of the relaxation's error:", Percent(new(min(total, 1))))
	return []advice{terms}
}

func aboutBounds(d *grcfind.Diagnosis) []advice {
	const few = 3
	if len(d.NarrowerBounds) == 0 {
		return nil
	}
	bounds := advice{Lead: "Narrower bounds help, if you know any. " +
		"In a trial, halving these ranges around the best point closed:"}
	for _, n := range d.NarrowerBounds[:min(len(d.NarrowerBounds), few)] {
		item := fmt.Sprintf("%s of the remaining gap for %s", Percent(&n.Gain), clipped(n.Variables))
		if n.Count > 1 {
			item += " (" + count(n.Count, "variable") + ")"
		}
		bounds.Items = append(bounds.Items, item)
	}
	return []advice{bounds}
}

func weakTerm(t grcfind.WeakTerm, names []string) string {
	place := ""
	if t.Count > 1 {
		place = " (" + count(t.Count, "term") + ")"
	}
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
	return fmt.Sprintf("%s runs from %.3g to %.3g", t.Variable, *t.Lower+0, *t.Upper+0)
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
