package apply

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/rules/internal/pattern"
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

var unity = symbolic.Unity

// define makes the rule's new variables. Matches share those that have the same value.
func (in *instance) define() error {
	for i := range in.rule.Define {
		line, make := &in.rule.Define[i], in.defineEach
		if line.IsShare {
			make = in.defineShares
		}
		if err := make(line); err != nil && !errors.Is(err, errNoValue) {
			return failure(&line.Relation, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (in *instance) defineEach(line *syntax.Definition) error {
	return in.each(&line.Relation, func(place pattern.Place, numerator symbolic.Poly) error {
		args := []symbolic.Poly{numerator}
		if line.Denominator != nil {
			denominator, ok := in.Eval(line.Denominator)
			if !ok {
				return errNoValue
			}
			scale := cmp.Or(denominator.Lead().Abs(), symbolic.Int(1)).Inv()
			args = []symbolic.Poly{numerator.Scale(scale), denominator.Scale(scale)}
		}
		key := fmt.Sprint(in.Site != nil, in.expressAll(args, place)) // only those on a network get bounds at once
		d, found := in.definitions[key]
		if !found {
			d = in.newVariable(in.rule.Names[line.Slot].Text, args)
		}
		if d.Fact == 0 && (in.Site == nil || !in.Ring.IsLinear(d.Variable)) {
			return in.Cause
		}
		in.definitions[key], in.defined = d, append(in.defined, derive.Proved(d.Fact)...)
		in.Set(line.Slot, d.Variable)
		in.offer(place, d.Lemma)
		return nil
	})
}

// expressAll writes some values in the model's own terms, and returns a key for them.
func (in *instance) expressAll(values []symbolic.Poly, place pattern.Place) (key string) {
	for i, value := range values {
		var change derive.Lemma
		values[i], change = in.Express(in.Normal(value), in.wording)
		in.offerFactsOf(place, change)
		key += strconv.Quote(values[i].Key())
	}
	return key
}

// newVariable defines args[0], over args[1] if that is given. On a network it is named after one of the model's
// variables, and elsewhere it gets a number.
func (in *instance) newVariable(stem string, args []symbolic.Poly) derive.Definition {
	in.Budget.Spend(proofCost)
	if variables := in.Ring.Variables(args[0]); in.Site != nil && len(args) == 1 && len(variables) > 0 {
		if slices.Contains(variables, in.Site.Namesake) {
			return in.View.DefineAfter(stem, in.Site.Namesake, args[0])
		}
		return in.View.DefineAfter(stem, variables[0], args[0])
	}
	if in.named[stem]++; in.named[stem] > 1 {
		stem = fmt.Sprintf("%s_%d", stem, in.named[stem])
	}
	return in.Define(stem, args[0], args[1:]...)
}

// defineShares gives each element its share of the sum over the line's index. Only the shares' total becomes a row.
func (in *instance) defineShares(line *syntax.Definition) error {
	var parts []symbolic.Poly
	var names []string
	err := in.each(&line.Relation, func(_ pattern.Place, part symbolic.Poly) error {
		variables := in.Ring.Variables(part)
		if len(variables) == 0 || in.Range(part).Lo < 0 {
			return errNoValue
		}
		parts, names = append(parts, part), append(names, in.View.NameAfter(in.rule.Names[line.Slot].Text, variables[0]))
		return nil
	})
	if err != nil {
		return err
	}
	everywhere := pattern.Place{Index: syntax.None}
	key := in.expressAll(parts, everywhere)
	if in.shares[key].Total == 0 {
		in.Budget.Spend(proofCost * len(parts))
		in.shares[key] = in.DefineShares(names, parts)
	}
	shares := in.shares[key]
	if shares.Total == 0 {
		return in.Cause
	}
	in.Each(line.For, func(element int) bool {
		in.Set(line.Slot, shares.Parts[element].Variable)
		in.offer(pattern.Place{Index: line.For, Element: element}, shares.Parts[element].Lemma)
		return true
	})
	in.offer(everywhere, in.Known(shares.Total))
	in.defined = append(in.defined, shares.Total)
	return nil
}
