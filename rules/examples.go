package rules

import (
	"context"
	"fmt"

	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/shorthand"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

// Check runs the examples of every rule, and returns the first failure.
func (s *Set) Check(ctx context.Context) error {
	for _, rule := range s.rules {
		if err := rule.Check(ctx); err != nil {
			return err
		}
	}
	return nil
}

// Check runs the rule alone on each of its examples. An error gives the file, the line and the cause.
func (r *Rule) Check(ctx context.Context) error {
	strict := *r
	strict.builtIn = false
	for _, example := range r.body.Examples {
		m, err := exampleModel(example)
		if err != nil {
			return fileError(r.File, err)
		}
		l := proof.NewLedger(model.NewSystem(m))
		v := view.Of(l)
		result := (&Set{[]*Rule{&strict}}).Match(ctx, v, network.Find(ctx, v))
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if len(result.Unproved) > 0 {
			return fileError(r.File, faultAt(example.Line, "rule %s is unproved on this example: %s", r.Name,
				result.Unproved[0].Cause))
		}
		if len(result.Warnings) > 0 {
			return fileError(r.File, faultAt(example.Line, "the rule stops at its work limit on this example"))
		}
		if err := compare(l, result.Found, example); err != nil {
			return fileError(r.File, err)
		}
	}
	return nil
}

func faultAt(line int, format string, args ...any) error {
	return &syntax.Error{Line: line, Message: fmt.Sprintf(format, args...)}
}

func exampleModel(example syntax.Example) (*model.Model, error) {
	var b shorthand.Builder
	for _, given := range example.Given {
		if err := b.Add(given.Value); err != nil {
			return nil, faultAt(given.Line, "%v", err)
		}
	}
	for _, name := range example.Integer {
		if !b.MakeInteger(name.Value) {
			return nil, faultAt(name.Line, "the example has no variable %.80q", name.Value)
		}
	}
	var terms []*symbolic.Expr
	for _, text := range example.Terms {
		term, err := symbolic.Parse(text.Value, b.Scope)
		if err != nil {
			return nil, faultAt(text.Line, "in %.80q: %v", text.Value, err)
		}
		terms = append(terms, term)
	}
	b.Model.Objective = &model.Objective{Expr: symbolic.Sum(terms...)}
	return &b.Model, nil
}

// compare checks that each row which an example lists was found, up to scale, or that none was if it lists none.
func compare(l *proof.Ledger, found []Found, example syntax.Example) error {
	var facts []proof.Fact
	for _, group := range found {
		facts = append(append(facts, group.Facts...), group.Curves...)
	}
	if len(example.Gives) == 0 && len(facts) > 0 {
		return faultAt(example.Line, "the example should give nothing, but gives %s", shorthand.Describe(l, facts))
	}
	for _, text := range example.Gives {
		wanted, err := shorthand.Claim(l, text.Value)
		if err != nil {
			return faultAt(text.Line, "in %.80q: %v; the example gives %s", text.Value, err, shorthand.Describe(l, facts))
		}
		if !shorthand.States(l, facts, wanted) {
			return faultAt(text.Line, "the example should give %s, but gives %s", text.Value, shorthand.Describe(l, facts))
		}
	}
	return nil
}
