package source

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

var decimalComma = regexp.MustCompile(`^[-+]?[0-9.]+,[0-9]`)

// Number reads a finite decimal exactly.
func Number(text string) (symbolic.Rat, error) {
	value, err := symbolic.ParseRat(text)
	switch {
	case err != nil && decimalComma.MatchString(text):
		return value, fmt.Errorf("%.40q has a comma; decimals are written with a point", text)
	case err != nil && strings.ContainsFunc(text, IsDash):
		return value, fmt.Errorf("%.40q has an en dash or the like where a minus sign belongs; write -", text)
	case err != nil && InfinitySign(text) != 0:
		return value, errors.New("only a bound can be infinite")
	case err != nil:
		return value, fmt.Errorf("%.40q: %w", text, err)
	}
	if _, _, small := value.Parts(); !small && math.IsInf(value.Float(), 0) {
		return symbolic.Rat{}, fmt.Errorf("%.40q is too large for a double", text)
	}
	return value, nil
}

// InfinitySign returns 1 or -1 for a spelling of infinity, and 0 for any other text.
func InfinitySign(text string) int {
	word, negative := strings.CutPrefix(text, "-")
	word = strings.TrimPrefix(word, "+")
	switch {
	case !strings.EqualFold(word, "inf") && !strings.EqualFold(word, "infinity") && word != "∞":
		return 0
	case negative:
		return -1
	}
	return 1
}

// Side is the sign of the infinity that means "no bound".
type Side int

// The two sides of a range.
const (
	Lower Side = -1
	Upper Side = 1
)

// Of returns the bound that value means on this side.
func (s Side) Of(value symbolic.Rat) model.Bound {
	if s == Lower {
		return model.LowerBound(value)
	}
	return model.UpperBound(value)
}

// Limit returns a variable's bound on this side, or none if it is huge.
func (s Side) Limit(b model.Bound) model.Bound {
	if !b.Finite {
		return b
	}
	return s.Of(b.Value)
}

// Read reads a variable's bound, which is none if it is infinite or huge.
func (s Side) Read(text string) (model.Bound, error) {
	bound, err := s.ReadExact(text)
	return s.Limit(bound), err
}

// ReadExact reads a bound, which is none only if it is infinite.
func (s Side) ReadExact(text string) (model.Bound, error) {
	switch Side(InfinitySign(text)) {
	case s:
		return model.Bound{}, nil
	case -s:
		return model.Bound{}, fmt.Errorf("no value meets the bound %s; its sign is wrong", text)
	}
	value, err := Number(text)
	return model.At(value), err
}

// Crossed reports bounds that leave no value.
func Crossed(lower, upper model.Bound) error {
	if lower.Finite && upper.Finite && lower.Value.Cmp(upper.Value) > 0 {
		return fmt.Errorf("crossed bounds: the lower bound %s is above the upper bound %s", lower.Value, upper.Value)
	}
	return nil
}

// Start returns a variable's start value, if it has one that a file can hold.
func Start(v model.Variable) (symbolic.Rat, bool) {
	if v.Start == nil || math.IsNaN(*v.Start) || math.IsInf(*v.Start, 0) {
		return symbolic.Rat{}, false
	}
	return symbolic.Decimal(*v.Start), true
}
