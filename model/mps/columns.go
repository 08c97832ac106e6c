package mps

import (
	"fmt"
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
	onlyBounded        bool // only BOUNDS has named it, so it may be a misspelling
}

var zero, one = model.At(symbolic.Int(0)), model.At(symbolic.Int(1))

func (d *decoder) addColumn(name string) *column {
	c := &column{Variable: model.Variable{Name: name, Lower: zero}, node: symbolic.Var(len(d.columns)), offset: d.start}
	if d.wholeColumns {
		c.Type = model.Integer
	}
	d.CountItem()
	d.columns, d.columnByName[name] = append(d.columns, c), c
	return c
}

// use returns the column that a quadratic term, a set or an indicator names. Pyomo and HiGHS list such a column in
// COLUMNS only if it has a linear term.
func (d *decoder) use(name string) *column {
	c := d.columnByName[name]
	if c == nil {
		c = d.addColumn(name)
	}
	c.onlyBounded = false
	return c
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
	name := fields[len(fields)-1]
	c := d.columnByName[name]
	if c == nil {
		c = d.addColumn(name)
		c.onlyBounded = true
	}
	c.offset = d.start
	set := func(slot *model.Bound, has *bool, b model.Bound) {
		if *has && !slot.Equal(b) {
			d.fail("column %.80q has this bound twice; solvers disagree on which counts", c.Name)
		}
		*slot, *has = b, true
	}
	lower := func(b model.Bound) { set(&c.Lower, &c.hasLower, b) }
	upper := func(b model.Bound) { set(&c.Upper, &c.hasUpper, b) }
	switch kind {
	case "LO", "LI":
		b := d.bound(source.Lower, value)
		if c.semi && c.Upper.Equal(zero) && b.Value.Sign() > 0 { // Xpress has fixed it: the threshold is out of reach
			c.hasLower = false
		}
		lower(b)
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
		// Gurobi and Xpress write a fixed binary as FX, and then BV. Solvers agree that BV never widens an upper bound.
		if !c.hasUpper || !c.hasLower || !c.Lower.Equal(c.Upper) {
			lower(zero)
		}
		c.Type, c.hasUpper = model.Binary, true
		c.Lower, c.Upper = c.Range()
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
	d.CheckAt(d.start, err)
	return b
}

// gurobiVector is the name that Gurobi gives its bounds.
const gurobiVector = "BND1"

// assembleColumns applies the defaults: an integer column without any bound is binary, and a semi-continuous one
// without a lower bound has the threshold 1, but for Gurobi.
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
		switch {
		case c.onlyBounded:
			err = fmt.Errorf("unknown column %.80q", c.Name)
		case c.semi && (err == nil || c.hasLower || c.Upper.Equal(zero)):
			err = source.AllowZero(conditions, m.Variables, i)
		case err != nil:
			err = fmt.Errorf("column %.80q has %w; give both bounds", c.Name, err)
		}
		d.CheckAt(c.offset, err)
	}
}
