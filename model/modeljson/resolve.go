package modeljson

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/grcfind/grcfind/internal/spelling"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// resolve reads what refers to names: the objective, the rows and the table of start values.
func (d *decoder) resolve() {
	if d.Err != nil {
		return
	}
	if objective := d.model.Objective; objective != nil {
		var err error
		if objective.Expr, err = symbolic.Parse(d.objectiveText.text, d.lookUp); err != nil {
			d.failIn("the objective", d.objectiveText, err)
		}
	}
	for i := 0; i < len(d.rows) && d.Err == nil; i++ {
		if d.rows[i].name == "" {
			d.rows[i].name = d.rowNames.Fresh("c" + strconv.Itoa(i+1))
		}
		d.resolveRow(d.rows[i])
	}
	for i := 0; i < len(d.sets) && d.Err == nil; i++ {
		d.resolveSet(d.sets[i])
	}
	for i := 0; i < len(d.starts) && d.Err == nil; i++ {
		d.resolveStart(d.starts[i][0], d.starts[i][1])
	}
}

func (d *decoder) lookUp(name string) (*symbolic.Expr, bool) {
	e, ok := d.scope[name]
	return e, ok
}

func (d *decoder) resolveRow(text rowText) {
	row := d.relation(text.name, text.expr, text.free || text.partner != nil)
	row.Redundant = text.redundant
	if text.when != nil {
		d.resolveIndicator(row, *text.when)
		return
	}
	if text.partner != nil {
		pair := model.Complement{Row: len(d.model.Constraints), Variable: d.variableNamed(*text.partner)}
		d.conditions.Complements = append(d.conditions.Complements, pair)
	}
	d.model.Constraints = append(d.model.Constraints, row)
}

// relation reads a row, or only a body if it is free.
func (d *decoder) relation(name string, text scalar, free bool) (row model.Constraint) {
	var err error
	if row.Name = name; free {
		row.Body, err = symbolic.Parse(text.text, d.lookUp)
	} else {
		row, err = model.ParseRow(name, text.text, d.lookUp)
	}
	if err != nil {
		d.failIn(fmt.Sprintf("row %.80q", name), text, err)
	}
	return row
}

func (d *decoder) resolveIndicator(row model.Constraint, when scalar) {
	condition := d.relation(row.Name, when, false)
	if d.Err != nil {
		return
	}
	indicator, ok := source.Switch(condition)
	if !ok || !d.model.Variables[indicator.Variable].IsBinary() {
		d.FailAt(when.offset, `row %.80q: "if" takes a binary variable and its value, such as "on == 1"`, row.Name)
	}
	indicator.Row = row
	d.conditions.Indicators = append(d.conditions.Indicators, indicator)
}

func (d *decoder) resolveSet(text setText) {
	kind := slices.Index([]string{"1", "2"}, text.kind.text) + 1
	if kind == 0 || text.weights != nil && len(text.weights) != len(text.members) {
		d.FailAt(text.kind.offset, "an SOS set has the type 1 or 2, and a weight for each member or for none")
		return
	}
	members := make([]source.Member, len(text.members))
	for i, name := range text.members {
		if members[i].Variable = d.variableNamed(name); text.weights != nil {
			members[i].Weight = text.weights[i]
		}
	}
	set, err := source.OrderedSet(text.name, kind, members)
	d.CheckAt(text.kind.offset, err)
	d.conditions.Sets = append(d.conditions.Sets, set)
}

func (d *decoder) variableNamed(name scalar) int {
	if e := d.scope[name.text]; e != nil && e.Op == symbolic.OpVar {
		return e.Index
	}
	d.FailAt(name.offset, "unknown variable %.80q%s", name.text, d.hint(name.text))
	return 0
}

func (d *decoder) resolveStart(name, value scalar) {
	switch e := d.scope[name.text]; {
	case e == nil || e.Op != symbolic.OpVar:
		d.FailAt(name.offset, "a start value for the unknown variable %.80q%s", name.text, d.hint(name.text))
	case d.model.Variables[e.Index].Start != nil:
		d.FailAt(name.offset, "the start value of %.80q is given twice", name.text)
	default:
		d.model.Variables[e.Index].Start = d.start(value)
	}
}

func (d *decoder) hint(name string) string {
	return spelling.Hint(name, slices.Sorted(maps.Keys(d.scope)))
}

// failIn reports a fault in an expression, at its very column when the file spells the text plainly.
func (d *decoder) failIn(what string, text scalar, err error) {
	fault, located := errors.AsType[*symbolic.SyntaxError](err)
	if !located {
		d.FailAt(text.offset, "%s: %v", what, err)
		return
	}
	hint := ""
	if fault.Unknown != "" {
		hint = d.hint(fault.Unknown)
	}
	if text.escaped || !text.quoted {
		d.FailAt(text.offset, "%s, at character %d: %s%s", what, fault.Column, fault.Message, hint)
		return
	}
	before := string([]rune(text.text)[:fault.Column-1])
	d.FailAt(text.offset+len(`"`)+len(before), "%s: %s%s", what, fault.Message, hint)
}
