package hunt

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/symbolic"
)

// Analyze analyses the case, and checks the status, the bounds, each listed row and variable, and the written files.
// The analysis is nil only if it could not be made.
func (c Case) Analyze(ctx context.Context, o grcfind.Options) (*grcfind.Analysis, error) {
	a, err := grcfind.Analyze(ctx, c.Model, o)
	if err != nil {
		return nil, err
	}
	return a, c.CheckAnalysis(a)
}

// Suggest checks the rows and variables that are found without an LP. It takes a small part of Analyze's time.
func (c Case) Suggest(ctx context.Context, o grcfind.Options) (*grcfind.Analysis, error) {
	a, err := grcfind.Suggest(ctx, c.Model, o)
	if err != nil {
		return nil, err
	}
	return a, c.checkListing(a)
}

// CheckAnalysis is the check that Analyze makes.
func (c Case) CheckAnalysis(a *grcfind.Analysis) error {
	if a.Status == grcfind.StatusInfeasible {
		return errors.New("a feasible model is called infeasible")
	}
	return errors.Join(
		c.CheckBound("the bound before", c.minimised(a.RootBound.Before, math.Inf(-1))),
		c.CheckBound("the bound after", c.minimised(a.RootBound.After, math.Inf(-1))),
		c.checkListing(a), checkFile(a, "stronger.json"), checkFile(a, "stronger.nl"),
	)
}

// listing is an analysis as a reader of its text would rebuild it.
type listing struct {
	model.Model
	definitions []*symbolic.Expr
}

func (l *listing) scope(name string) (*symbolic.Expr, bool) {
	index := slices.IndexFunc(l.Variables, func(v model.Variable) bool { return v.Name == name })
	return symbolic.Var(index), index >= 0
}

func readListing(a *grcfind.Analysis) (*listing, error) {
	l := &listing{Model: model.Model{Variables: slices.Clone(a.Original.Variables)}}
	bound := func(value *float64) model.Bound {
		if value == nil {
			return model.Bound{}
		}
		return model.At(symbolic.Decimal(*value))
	}
	for _, v := range a.Variables {
		definition, err := symbolic.Parse(v.Definition, l.scope)
		if err != nil {
			return nil, fmt.Errorf("the definition %s = %s: %w", v.Name, v.Definition, err)
		}
		l.definitions = append(l.definitions, definition)
		l.Variables = append(l.Variables, model.Variable{Name: v.Name, Lower: bound(v.Lower), Upper: bound(v.Upper)})
	}
	for _, listed := range a.Constraints {
		row, err := model.ParseRow(listed.Name, listed.Expr, l.scope)
		if err != nil {
			return nil, fmt.Errorf("the row %s: %w", listed.Expr, err)
		}
		l.Constraints = append(l.Constraints, row)
	}
	return l, nil
}

func (c Case) checkListing(a *grcfind.Analysis) error {
	l, err := readListing(a)
	if err != nil {
		return err
	}
	for _, point := range c.Points {
		if err := l.check(a, point); err != nil {
			return err
		}
	}
	return nil
}

// slightMiss is a relative violation that is still well within a solver's tolerance.
const slightMiss = 1e-7

// check evaluates the listing at a point in doubles. The rounding of the point itself can leave a function's domain, or
// be magnified by a steep one. Exact arithmetic settles that, but excuses no more than a slight miss.
func (l *listing) check(a *grcfind.Analysis, point []float64) error {
	point = slices.Clone(point)
	for i, v := range a.Variables {
		value := symbolic.Evaluate(l.definitions[i], point)
		if math.IsNaN(value) {
			if exact, defined := planted.Enclose(l.definitions[i], point); v.Otherwise != nil {
				value = *v.Otherwise
			} else if defined {
				value = exact.Mid()
			}
		}
		added := model.Model{Variables: l.Variables[len(point):][:1]}
		if point = append(point, value); planted.Violation(&added, []float64{value}) > rounding {
			return fmt.Errorf("%s = %s is out of its bounds at %v", v.Name, v.Definition, point)
		}
	}
	for i, listed := range a.Constraints {
		row := l.Constraints[i]
		by := planted.Violation(&model.Model{Constraints: []model.Constraint{row}}, point)
		if by > rounding && by <= slightMiss || math.IsNaN(symbolic.Evaluate(row.Body, point)) {
			exact, defined := planted.Enclose(row.Body, point)
			if defined && exact.Hi >= row.Lower.Below() && exact.Lo <= row.Upper.Above() {
				continue
			}
		}
		if by > rounding {
			return fmt.Errorf("the row %s of rule %s cuts off %v by %g", listed.Expr, listed.Rule, point, by)
		}
	}
	return nil
}

// checkFile writes the stronger model in memory, reads it back, and verifies it.
func checkFile(a *grcfind.Analysis, path string) error {
	files, err := modelfile.Encode(a.Strengthened, path)
	if err != nil {
		return err
	}
	written, _, err := modelfile.Decode(files...)
	if err != nil {
		return err
	}
	if _, err := grcfind.Verify(a.Original, written, a.Proof); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
