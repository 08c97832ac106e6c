// Package explain puts proofs into words.
package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Narrator words the facts of one ledger.
type Narrator struct{ Ledger *proof.Ledger }

func isRow(step *proof.Step) bool {
	return step.Kind == proof.Lower || step.Kind == proof.Upper || step.Kind == proof.Equal
}

// isEvident reports whether a step only restates the bounds, so that it needs no sentence of its own.
func isEvident(step *proof.Step) bool { return step.Kind == proof.Sum && len(step.Terms) == 0 }

// From returns the names of the model's rows that the facts are derived from, leaving out those that only gave bounds.
func (n Narrator) From(facts []proof.Fact) []string {
	names := []string{}
	for _, f := range n.Ledger.Support(facts, false) {
		if step := n.Ledger.Step(f); isRow(step) {
			names = append(names, step.Name)
		}
	}
	return slices.Compact(names)
}

// Derivation returns a numbered sentence for each step that leads to the facts.
func (n Narrator) Derivation(facts []proof.Fact) []string {
	t := telling{Narrator: n, labels: map[proof.Fact]string{}}
	var sentences []string
	for _, f := range n.Ledger.Support(facts, false) {
		step := n.Ledger.Step(f)
		switch {
		case isRow(step):
			t.labels[f] = "`" + step.Name + "`"
		case isEvident(step) && !slices.Contains(facts, f):
			t.labels[f] = "the bound " + t.claim(step.Claim)
		default:
			t.labels[f] = fmt.Sprintf("(%d)", len(sentences)+1)
			where := ""
			if step.Case != 0 {
				where = " [case " + t.labels[step.Case] + "]"
			}
			sentences = append(sentences, fmt.Sprintf("%s%s %s: %s.", t.labels[f], where, t.argument(step), t.claim(step.Claim)))
		}
	}
	return sentences
}

type telling struct {
	Narrator
	labels map[proof.Fact]string
}

func (t telling) claim(c proof.Claim) string {
	plus, minus := c.Poly.Sides()
	left, right := t.Ledger.Text(plus), t.Ledger.Text(minus)
	if c.Equality {
		return left + " == " + right
	}
	if len(plus.Varying()) == 0 {
		return right + " <= " + left
	}
	return left + " >= " + right
}

func (t telling) argument(step *proof.Step) string {
	switch step.Kind {
	case proof.Sum:
		return t.sum(step)
	case proof.Exclude:
		return t.labels[step.Premises[0]] + " cannot hold otherwise"
	case proof.Squeeze:
		return t.labels[step.Premises[0]] + " and " + t.labels[step.Premises[1]] + " leave no room"
	case proof.Part:
		const cases = "either the whole flow is zero, and so is each part of it, or the other factor is"
		return "In " + t.labels[step.Premises[0]] + ", " + cases
	case proof.Substitute:
		return "In " + t.labels[step.Premises[0]] + ", " + t.replacements(step.Args, step.Premises[1:])
	case proof.Rewrite:
		return "In this expression, " + t.replacements(step.Args, step.Premises)
	case proof.Assume:
		return "Take the case"
	case proof.Cases:
		return "One of the cases must arise, so by " + t.list(step.Premises)
	case proof.Identity:
		return "By the identity " + step.Name
	case proof.Congruence:
		return "By " + t.labels[step.Premises[0]] + ", the two arguments are equal"
	case proof.Estimate:
		return "Within the bounds, the function stays on one side of this line"
	case proof.Taylor:
		if len(step.Args) > 3 {
			return "A function whose curvature is at least " + t.Ledger.Text(step.Args[2]) + " lies this far above its tangent"
		}
		return "Piece by piece over the range of " + t.Ledger.Text(step.Args[1])
	case proof.AtMost:
		return "A minimum is at most each of its arguments"
	case proof.Attained:
		return "A minimum is one of its arguments, so by " + t.list(step.Premises)
	case proof.Mean:
		const means, bounded = "A weighted arithmetic mean is at least the geometric one", ", which is bounded by "
		return strings.TrimSuffix(means+bounded+t.list(step.Premises), bounded)
	case proof.LogMean:
		return "The logarithmic mean lies between the lesser of its numbers and their average"
	case proof.Downhill:
		return "Every flow runs downhill, so none exceeds the whole supply, by " + t.list(step.Premises)
	case proof.Define:
		return "Define " + symbolic.QuoteName(step.Defines[0])
	case proof.Shares:
		whole := t.Ledger.Text(symbolic.Collect(slices.Concat(step.Args...)))
		return "Define each part's share of " + whole + " (any shares will do where that is zero)"
	}
	return "By the definition of the shares in " + t.labels[step.Premises[0]]
}

func (t telling) replacements(variables []symbolic.Poly, equalities []proof.Fact) string {
	phrases := make([]string, len(equalities))
	for i, f := range equalities {
		phrases[i] = t.Ledger.Text(variables[i]) + " by " + t.labels[f]
	}
	return "replace " + strings.Join(phrases, ", and ")
}

func (t telling) list(facts []proof.Fact) string {
	labels := make([]string, len(facts))
	for i, f := range facts {
		labels[i] = t.labels[f]
	}
	return strings.Join(labels, ", ")
}

func (t telling) sum(step *proof.Step) string {
	if isEvident(step) {
		return "By the bounds"
	}
	phrases := make([]string, len(step.Terms))
	for i, term := range step.Terms {
		phrases[i] = t.term(term, i == 0)
	}
	if step.Divisor != nil && !step.Divisor.Equal(symbolic.Unity) {
		phrases = append(phrases, "divide by "+t.Ledger.Text(step.Divisor))
	}
	if len(step.Bounds) > 0 {
		phrases = append(phrases, "use the bounds")
	}
	return strings.Join(phrases, ", then ")
}

func (t telling) term(term proof.Term, first bool) string {
	var factors []string
	for _, f := range term.Facts {
		factors = append(factors, t.labels[f])
	}
	if term.Square != nil {
		factors = append(factors, "the square of "+t.Ledger.Text(term.Square))
	}
	verb, multiplier := "add", term.Multiplier
	if !first && multiplier.Lead().Sign() < 0 {
		verb, multiplier = "subtract", multiplier.Neg()
	}
	if value, constant := multiplier.AsConstant(); !constant || !value.IsOne() || len(factors) == 0 {
		text := t.Ledger.Text(multiplier)
		if len(multiplier) > 1 {
			text = "(" + text + ")"
		}
		factors = append(factors, text)
	}
	switch {
	case !first:
		return verb + " " + strings.Join(factors, " times ")
	case len(factors) == 1:
		return "Take " + factors[0]
	}
	return "Multiply " + factors[0] + " by " + strings.Join(factors[1:], " and by ")
}
