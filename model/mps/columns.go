package mps

import (
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

type column struct {
	model.Variable
	node               *symbolic.Expr
	offset             int // of its first entry, or its last bound
	hasLower, hasUpper bool
	semi               bool
}

var zero, one = model.At(symbolic.Int(0)), model.At(symbolic.Int(1))

func (d *decoder) addColumn(name string) *column {
	c := &column{Variable: model.Variable{Name: name, Lower: zero}, node: symbolic.Var(len(d.columns)), offset: d.start}
	if d.wholeColumns {
		c.Type = model.Integer
	}
	d.columns, d.columnByName[name] = append(d.columns, c), c
	return c
}

// columnNamed returns a column that is no part of the model after a fault.
func (d *decoder) columnNamed(name string) *column {
	if c := d.columnByName[name]; c != nil {
		return c
	}
	d.fail("unknown column %.80q", name)
	return &column{node: symbolic.Var(0)}
}

func (d *decoder) readBound(fields []string) {
	kind, value := strings.ToUpper(fields[0]), ""
	if !d.need(fields, "a type, a vector, a column and a value", 2, 3, 4) {
		return
	}
	if takesNone := kind == "FR" || kind == "MI" || kind == "PL" || kind == "BV"; !takesNone || len(fields) == 4 {
		fields, value = fields[:len(fields)-1], fields[len(fields)-1]
	}
	if len(fields) == 3 {
		d.checkVector(fields[1])
	}
	c := d.columnNamed(fields[len(fields)-1])
	c.offset = d.start
	set := func(slot *model.Bound, has *bool, b model.Bound) {
		if *has && !slot.Equal(b) {
			d.fail("column %.80q has this bound twice; solvers disagree on which counts", c.Name)
		}
		*slot, *has = b, true
	}
	lower, upper := func(b model.Bound) { set(&c.Lower, &c.hasLower, b) }, func(b model.Bound) { set(&c.Upper, &c.hasUpper, b) }
	switch kind {
	case "LO", "LI":
		lower(d.bound(source.Lower, value))
	case "UP", "UI", "SC", "SI":
		upper(d.bound(source.Upper, value))
	case "FX":
		lower(model.At(d.number(value)))
		upper(c.Lower)
	case "FR":
		lower(model.Bound{})
		upper(model.Bound{})
	case "MI":
		lower(model.Bound{})
	case "PL":
		upper(model.Bound{})
	case "BV":
		lower(zero)
		upper(one)
		c.Type = model.Binary
	default:
		d.fail("the type of bound %.20q is not supported", kind)
	}
	if (kind == "LI" || kind == "UI" || kind == "SI") && c.Type == model.Continuous {
		c.Type = model.Integer
	}
	c.semi, d.extras.hasSI = c.semi || kind == "SC" || kind == "SI", d.extras.hasSI || kind == "SI"
}

func (d *decoder) bound(side source.Side, text string) model.Bound {
	b, err := side.Read(fortran.Replace(text))
	if err != nil {
		d.fail("%v", err)
	}
	return b
}

// gurobiVector is the name that Gurobi gives its bounds.
const gurobiVector = "BND1"

// assembleColumns applies the defaults: an integer column without any bound is binary, and a semi-continuous one without
// a lower bound has the threshold 1, but for Gurobi.
func (d *decoder) assembleColumns(m *model.Model, conditions *model.Conditions) {
	for i, c := range d.columns {
		if c.Type == model.Integer && !c.hasLower && !c.hasUpper {
			c.Type, c.Upper = model.Binary, one
		}
		if c.semi && !c.hasLower && d.vectors["BOUNDS"] != gurobiVector {
			c.Lower = one
		}
		m.Variables = append(m.Variables, c.Variable)
		err := source.Crossed(c.Lower, c.Upper)
		if err != nil {
			d.FailAt(c.offset, "column %.80q has %v; give both bounds", c.Name, err)
		} else if c.semi {
			err = source.AllowZero(conditions, m.Variables, i)
		}
		if err != nil {
			d.FailAt(c.offset, "%v", err)
		}
	}
}
