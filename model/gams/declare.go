package gams

import (
	"math"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// declare reads a list of identifiers, parted by commas or line breaks, and calls each after every one.
func (d *decoder) declare(kind symbolKind, each func(*symbol)) {
	d.Advance()
	for d.Kind == source.NameToken && !statementStarts[d.Word] {
		sym := d.introduce(kind)
		if d.Err != nil {
			return
		}
		d.skipExplanation(sym)
		each(sym)
		d.Accept(",")
	}
	d.endStatement()
}

// introduce returns the symbol of the current word. Only a variable may be declared again, to give it a type.
func (d *decoder) introduce(kind symbolKind) *symbol {
	sym, fresh := d.symbols[d.Word], &symbol{kind: kind, name: d.written(), offset: d.Start}
	var set *symbol
	if kind == variableSymbol {
		set = d.indexSet()
	}
	if sym != nil {
		if kind != variableSymbol || sym.kind != variableSymbol && sym.kind != familySymbol || set != nil && set != sym.set {
			d.Fail("the name %.80q is used twice", fresh.name)
		}
		return sym
	}
	d.CountItem()
	sym, d.symbols[d.Word] = fresh, fresh
	d.extras.Taken = append(d.extras.Taken, sym.name)
	switch {
	case set != nil:
		sym.kind = familySymbol
		d.addMembers(sym, set)
	case kind == variableSymbol:
		d.addVariable(sym)
	case kind == scalarSymbol:
		d.scalars = append(d.scalars, sym)
	case kind == equationSymbol:
		sym.index, d.model.Constraints = len(d.equations), append(d.model.Constraints, model.Constraint{Name: sym.name})
		d.equations = append(d.equations, sym)
	}
	return sym
}

func (d *decoder) addVariable(sym *symbol) {
	sym.value = symbolic.Var(len(d.model.Variables))
	sym.index, d.model.Variables = len(d.model.Variables), append(d.model.Variables, model.Variable{Name: sym.name})
}

// skipExplanation passes the identifier, and the text that may follow on its line, with or without quotes.
func (d *decoder) skipExplanation(sym *symbol) {
	switch d.TakeWhile(func(c rune) bool { return c == ' ' || c == '\t' }); d.Peek() {
	case '(':
		d.Fail("%s is indexed; %s", sym.name, convertAdvice)
	case '\'', '"':
		d.Advance()
	default:
		text := d.TakeWhile(func(c rune) bool { return !strings.ContainsRune(",;/\n", c) })
		if at := strings.Index(text, d.lineComment); d.lineComment != "" && at >= 0 {
			d.Pos -= len(text) - at
		}
	}
	d.Advance()
}

func (d *decoder) declareVariables() {
	var declared model.Variable
	zero, typed := model.At(symbolic.Int(0)), true
	semi, sosType := strings.HasPrefix(d.Word, "semi"), map[string]int{"sos1": 1, "sos2": 2}[d.Word]
	switch d.Word {
	case "semicont":
		declared.Lower = model.At(symbolic.Int(1))
	case "semiint":
		declared.Type, declared.Lower = model.Integer, model.At(symbolic.Int(1))
	case "positive", "nonnegative", "sos1", "sos2":
		declared.Lower = zero
	case "negative":
		declared.Upper = zero
	case "integer":
		declared.Type, declared.Lower = model.Integer, zero
	case "binary":
		declared.Type, declared.Lower, declared.Upper = model.Binary, zero, model.At(symbolic.Int(1))
	case "variable", "variables":
		typed = false
	}
	if typed {
		if d.Advance(); !d.At("variable") && !d.At("variables") {
			d.expected("Variables")
		}
	}
	d.declare(variableSymbol, func(sym *symbol) {
		if !typed {
			return
		}
		if sym.assigned { // GAMS would apply the type first, whatever the order
			d.Fail("the type of %s must be declared before its attributes are set", sym.name)
		}
		sym.semi, sym.sosType = semi, sosType
		for _, member := range sym.variables() {
			v := &d.model.Variables[member.index]
			v.Type, v.Lower, v.Upper = declared.Type, declared.Lower, declared.Upper
		}
	})
}

// variables returns the members of a family, or else the symbol itself.
func (sym *symbol) variables() []*symbol {
	if sym.kind == familySymbol {
		return sym.members
	}
	return []*symbol{sym}
}

func (d *decoder) scalarData(sym *symbol) {
	if d.Accept("/") {
		start := d.Start
		if sym.value = d.signed(d.primary); sym.value.Op != symbolic.OpConst {
			d.FailAt(start, "expected a number")
		}
		d.require("/")
	}
}

func (d *decoder) modelMembers(sym *symbol) {
	d.require("/")
	for ; d.Kind == source.NameToken || d.At("-"); d.Accept(",") {
		if sym.members == nil && d.Accept("all") {
			sym.members = d.equations[:len(d.equations):len(d.equations)]
			continue
		}
		pair := pairing{flipped: d.Accept("-"), equation: d.lookUp(equationSymbol, "an equation")}
		if sym.members = append(sym.members, pair.equation); !pair.flipped && !d.At(".") {
			continue
		}
		d.require(".")
		pair.variable = d.lookUp(variableSymbol, "a variable")
		sym.pairs = append(sym.pairs, pair)
	}
	d.require("/")
}

// assignAttribute reads "lo = 1;" and the like.
func (d *decoder) assignAttribute(owner *symbol) {
	start, attribute, targets := d.Start, d.Word, []*symbol{owner}
	if d.Advance(); owner.kind == familySymbol {
		targets = d.selected(owner, true)
	} else if d.At("(") {
		d.Fail("%s is indexed; %s", owner.name, convertAdvice)
	}
	d.require("=")
	owner.assigned = true
	value, infinite := d.extendedNumber()
	if attribute == "prior" && infinite != 0 && (owner.semi || owner.sosType != 0) {
		d.FailAt(start, "an infinite priority on %s is not supported", owner.name)
	}
	for _, sym := range targets {
		switch {
		case sym.kind == variableSymbol && setAttribute(&d.model.Variables[sym.index], attribute, value, infinite):
		case infinite != 0:
			d.FailAt(start, "%s.%.20s cannot be infinite with this sign", sym.name, attribute)
		case attribute == "m" || attribute == "l" || attribute == "scale" || attribute == "prior" || attribute == "stage":
			d.extras.attributes = append(d.extras.attributes, attributeOf(sym.name, attribute)+" = "+value.String()+";")
		default:
			d.FailAt(start, "%s has no attribute %.20q to set", sym.name, attribute)
		}
	}
	d.endStatement()
}

// extendedNumber reads a constant, or an infinity, whose sign it returns.
func (d *decoder) extendedNumber() (value symbolic.Rat, infinite source.Side) {
	mark := d.scanner
	negative := d.Signs()
	switch {
	case !d.Accept("inf") && !d.Accept("infinity"):
		if d.Err == nil {
			d.scanner = mark
		}
		return d.constant(), 0
	case negative:
		return value, source.Lower
	}
	return value, source.Upper
}

// setAttribute reports whether the attribute belongs in the model, and can have this value.
func setAttribute(v *model.Variable, attribute string, value symbolic.Rat, infinite source.Side) bool {
	switch {
	case attribute == "lo" && infinite == source.Lower:
		v.Lower = model.Bound{}
	case attribute == "up" && infinite == source.Upper:
		v.Upper = model.Bound{}
	case attribute == "prior" && infinite == source.Upper: // GAMS's way to relax one variable
		v.Type = model.Continuous
	case infinite != 0 || math.IsInf(value.Float(), 0):
		return false
	case attribute == "lo":
		v.Lower = model.LowerBound(value)
	case attribute == "up":
		v.Upper = model.UpperBound(value)
	case attribute == "fx":
		v.Lower, v.Upper, v.Start = model.At(value), model.At(value), new(value.Float())
	case attribute == "l":
		v.Start = new(value.Float())
	default:
		return false
	}
	return true
}
