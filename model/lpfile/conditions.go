package lpfile

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/quadratic"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// readIndicator reads the row after the arrow. As in Gurobi and CPLEX, the variable before it becomes binary.
func (d *decoder) readIndicator(condition model.Constraint, start int) {
	indicator, ok := source.Switch(condition)
	if !ok {
		d.FailAt(start, "an indicator row begins with a variable, and = 0 or = 1")
		return
	}
	d.model.Variables[indicator.Variable].Type = model.Binary
	indicator.Row = model.Constraint{Name: condition.Name, Body: d.sum(false)}
	if d.applyTrailingBound(&indicator.Row.Lower, &indicator.Row.Upper, ""); d.sawFormula {
		d.FailAt(start, "a formula in an indicator row is not supported")
	}
	indicator.Row = quadratic.WithoutInfiniteSides(indicator.Row)
	d.conditions.Indicators = append(d.conditions.Indicators, indicator)
}

func (e *encoder) writeIndicators() error {
	for i, indicator := range e.Model.Conditions().Indicators {
		name := e.Model.Conditions().IndicatorName(i)
		row, err := e.Row(indicator.Row)
		isQuadratic := func(t quadratic.Term) bool { return len(t.Variables) > 1 }
		// Only Xpress has quadratic ones.
		if err == nil && e.Model.Extras != e.extras && slices.ContainsFunc(row.Terms, isQuadratic) {
			err = errors.New("is not linear, which this format needs; write .json")
		}
		if err != nil {
			return fmt.Errorf("the indicator row %.80q %w", name, err)
		}
		for _, half := range dialect.Halves(row.Lower, row.Upper) {
			e.write(rows, fmt.Sprintf("%s: %s = %d ->%s%s", e.Fresh(name+half.Suffix), e.Variables[indicator.Variable],
				source.SwitchValue(indicator), e.termsText(row.Terms, false), e.rightSide(half)))
		}
	}
	return nil
}

var (
	setHead   = regexp.MustCompile(`^(?:(\S+?)\s*:\s*)?[Ss]([12])\s*::`)
	setMember = regexp.MustCompile(`^(\S+?)\s*:\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)(?:\s|\\|$)`)
	setSide   = regexp.MustCompile(`^==?[ \t]*[Ss]([12])\b`)
)

// readSet reads "name: S1 :: x:1 y:2".
func (d *decoder) readSet() {
	start, head := d.Start, d.match(setHead)
	if head == nil {
		d.expected("a section, a set such as name: S1 ::, or a member such as x:1")
		return
	}
	var members []source.Member
	for d.inSection() && !setHead.MatchString(d.Text[d.Start:]) {
		at, member := d.Start, d.match(setMember)
		if member == nil {
			break
		}
		weight := d.NumberAt(at, member[2])
		variable := d.variableNamed(member[1], at, false)
		members = append(members, source.Member{Variable: variable.Index, Weight: weight})
	}
	d.addSet(start, head[1], head[2], members)
}

func (d *decoder) addSet(start int, name, kind string, members []source.Member) {
	set, err := source.OrderedSet(name, int(kind[0]-'0'), members)
	d.CheckAt(start, err)
	d.conditions.Sets = append(d.conditions.Sets, set)
}

// readRowAsSet reads the end of Xpress's "x + 2 y = S1", whose coefficients are the weights.
func (d *decoder) readRowAsSet(row model.Constraint) bool {
	if !d.At("==") {
		return false
	}
	start, side := d.Start, d.match(setSide)
	if side == nil {
		return false
	}
	terms := []*symbolic.Expr{row.Body}
	if row.Body.Op == symbolic.OpSum {
		terms = row.Body.Args
	}
	var members []source.Member
	for _, term := range terms {
		weight := symbolic.Int(1)
		if term.Op == symbolic.OpNeg {
			weight, term = weight.Neg(), term.Args[0]
		} else if term.Op == symbolic.OpProduct && term.Args[0].Op == symbolic.OpConst {
			weight, term = term.Args[0].Value, term.Args[1]
		}
		if term.Op != symbolic.OpVar {
			d.FailAt(start, "an SOS set is a sum of variables, each with its weight")
		}
		members = append(members, source.Member{Variable: term.Index, Weight: weight})
	}
	d.addSet(start, row.Name, side[1], members)
	return true
}

func (e *encoder) writeSets() {
	for i, set := range e.Model.Conditions().Sets {
		var text strings.Builder
		fmt.Fprintf(&text, "%s: S%d ::", e.Fresh(e.Model.Conditions().SetName(i)), set.Type)
		set = source.InDoubles(set)
		for place, member := range set.Members {
			text.WriteString(" " + e.Variables[member] + ":" + e.Number(set.Weight(place)))
		}
		e.write(sosSets, text.String())
	}
}

// readThreshold notes a semi-continuous variable. Xpress lists its threshold, which is 1 by default.
func (d *decoder) readThreshold(variable int, list section) {
	var threshold numeral
	if d.Accept(">=") {
		threshold = d.signedNumeral()
	} else if list != semiContinuous {
		threshold = numeral{text: "1", offset: -1}
	}
	d.semi[variable] = threshold
	d.extras.thresholdsListed = d.extras.thresholdsListed || threshold.text != ""
}

func (d *decoder) allowZeros() error {
	for _, i := range slices.Sorted(maps.Keys(d.semi)) {
		v, threshold := &d.model.Variables[i], d.semi[i]
		switch isZero := v.Lower.Equal(model.At(symbolic.Rat{})); {
		case threshold.text != "" && isZero:
			value, err := source.Number(threshold.text)
			if err == nil && value.Sign() > 0 {
				v.Lower = model.At(value)
			}
			if err != nil {
				return fmt.Errorf("the threshold of %.80q: %w", v.Name, err)
			}
		case threshold.text != "" && threshold.offset >= 0:
			return fmt.Errorf("the semi-continuous variable %.80q has both a threshold and a lower bound; "+
				"solvers disagree on what that means", v.Name)
		}
		if err := source.AllowZero(&d.conditions, d.model.Variables, i); err != nil {
			return err
		}
	}
	return nil
}
