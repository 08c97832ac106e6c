package modeljson

import (
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/internal/spelling"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// Decode reads a model.
func Decode(data []byte) (*model.Model, error) {
	d := decoder{scope: map[string]*symbolic.Expr{}, symbols: naming.Set{}, rowNames: naming.Set{}}
	d.Cursor = source.Open(data)
	d.document()
	d.resolve()
	if d.Err != nil {
		return nil, d.Err
	}
	m := d.model
	m.SetConditions(d.conditions)
	return &m, nil
}

// decoder keeps expressions as text until every name is declared, since keys come in any order.
type decoder struct {
	syntax
	model             model.Model
	scope             map[string]*symbolic.Expr
	symbols, rowNames naming.Set
	objectiveText     scalar
	rows              []rowText
	sets              []setText
	conditions        model.Conditions
	starts            [][2]scalar // name and value
}

// fields reads an object with known keys, in any case. The first few of them are required.
func (d *decoder) fields(what string, known []string, required int, field func(key string)) {
	d.next()
	start, seen := d.Pos, 0
	d.object(func(key scalar) {
		at := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, key.text) })
		switch {
		case at < 0:
			d.FailAt(key.offset, "unknown key %.40q in %s%s", key.text, what, hintOrList(key.text, known))
		case seen&(1<<at) != 0:
			d.FailAt(key.offset, "the key %q is given twice in %s", known[at], what)
		default:
			seen |= 1 << at
			field(known[at])
		}
	})
	for at, key := range known[:required] {
		if seen&(1<<at) == 0 {
			d.FailAt(start, "%s needs the key %q", what, key)
		}
	}
}

func hintOrList(word string, known []string) string {
	if hint := spelling.Hint(word, known); hint != "" {
		return hint
	}
	return "; expected one of " + strings.Join(known, ", ")
}

func (d *decoder) document() {
	keys := []string{"variables", "constraints", "objective", "parameters", "start", "name", "description", "version", "sos"}
	d.fields("the model", keys, 1, func(key string) {
		switch key {
		case "variables":
			d.list(d.variable)
		case "constraints":
			d.list(d.constraint)
		case "sos":
			d.list(d.set)
		case "objective":
			d.objective()
		case "parameters":
			d.table(d.parameter)
		case "start":
			d.table(func(name scalar) { d.starts = append(d.starts, [2]scalar{name, d.scalar()}) })
		case "name":
			d.model.Name = d.string().text
		case "description":
			d.model.Description = d.string().text
		case "version":
			if v := d.scalar(); !d.number(v).Equal(symbolic.Int(version)) {
				d.FailAt(v.offset, "the format's version is %.20s, and this grcfind reads version %d", v.text, version)
			}
		}
	})
	if d.next(); !d.AtEnd() {
		d.expected("the end of the file")
	}
}

func (d *decoder) table(entry func(key scalar)) {
	if !d.acceptNull() {
		d.object(entry)
	}
}

// string reads a string; null is the empty one.
func (d *decoder) string() scalar {
	value := d.scalar()
	if value.isNull() {
		value.text = ""
	} else if !value.quoted {
		d.FailAt(value.offset, "expected a string in double quotes, found %.40q", value.text)
	}
	return value
}

func (d *decoder) check(at scalar, err error) {
	if err != nil {
		d.FailAt(at.offset, "%v", err)
	}
}

func numeral(value scalar) string {
	return strings.ReplaceAll(strings.TrimSpace(value.text), "−", "-")
}

// number reads a decimal, or in quotes a quotient such as "1/3".
func (d *decoder) number(value scalar) symbolic.Rat {
	top, bottom, isQuotient := strings.Cut(numeral(value), "/")
	number, err := source.Number(top)
	d.check(value, err)
	if !isQuotient {
		return number
	}
	divisor, err := source.Number(bottom)
	if d.check(value, err); divisor.IsZero() {
		d.FailAt(value.offset, "a division by zero")
		return divisor
	}
	return number.Quo(divisor)
}

func (d *decoder) bound(side source.Side) model.Bound {
	value := d.scalar()
	switch {
	case value.isNull():
		return model.Bound{}
	case strings.Contains(value.text, "/"):
		return side.Of(d.number(value))
	}
	bound, err := side.Read(numeral(value))
	d.check(value, err)
	return bound
}

func (d *decoder) start(value scalar) *float64 {
	if value.isNull() {
		return nil
	}
	return new(d.number(value).Float())
}

// choice reads one of the given words, in any case, or its first three or more letters.
func (d *decoder) choice(what string, words ...string) int {
	value := d.string()
	written := strings.ToLower(strings.ReplaceAll(strings.TrimSpace(value.text), "-", ""))
	at := slices.IndexFunc(words, func(word string) bool { return len(written) >= 3 && strings.HasPrefix(word, written) })
	if at < 0 {
		d.FailAt(value.offset, "unknown %s %.40q%s", what, value.text, hintOrList(written, words))
	}
	return max(at, 0)
}

// The types whose variable is zero, or within its bounds.
const semiContinuous, semiInteger = model.Integer + 1, model.Integer + 2

var typeNames = []string{
	model.Continuous: "continuous", model.Binary: "binary", model.Integer: "integer",
	semiContinuous: "semicontinuous", semiInteger: "semiinteger",
}

func (d *decoder) variable() {
	var v model.Variable
	var name scalar
	d.fields("a variable", []string{"name", "type", "lower", "upper", "start"}, 1, func(key string) {
		switch key {
		case "name":
			name = d.string()
		case "type":
			if !d.acceptNull() {
				v.Type = model.Type(d.choice("type", typeNames...))
			}
		case "lower":
			v.Lower = d.bound(source.Lower)
		case "upper":
			v.Upper = d.bound(source.Upper)
		case "start":
			v.Start = d.start(d.scalar())
		}
	})
	v.Name = name.text
	d.CountItem()
	d.check(name, d.symbols.Add(v.Name))
	if err := source.Crossed(v.Range()); err != nil && v.Type < semiContinuous {
		d.FailAt(name.offset, "variable %.80q has %v", v.Name, err)
	}
	d.scope[v.Name] = symbolic.Var(len(d.model.Variables))
	d.model.Variables = append(d.model.Variables, v)
	if last := len(d.model.Variables) - 1; v.Type >= semiContinuous {
		d.model.Variables[last].Type = map[model.Type]model.Type{semiContinuous: model.Continuous, semiInteger: model.Integer}[v.Type]
		d.check(name, source.AllowZero(&d.conditions, d.model.Variables, last))
	}
}

func (d *decoder) parameter(name scalar) {
	d.check(name, d.symbols.Add(name.text))
	value := d.number(d.scalar())
	d.scope[name.text] = &symbolic.Expr{Op: symbolic.OpConst, Value: value, Name: name.text}
	d.model.Parameters = append(d.model.Parameters, model.Parameter{Name: name.text, Value: value})
}

func (d *decoder) objective() {
	if d.acceptNull() {
		return
	}
	objective := &model.Objective{}
	d.fields("the objective", []string{"expr", "sense", "name"}, 2, func(key string) {
		switch key {
		case "expr":
			d.objectiveText = d.scalar()
		case "sense":
			objective.Maximize = d.choice("sense", "minimize", "minimise", "minimum", "maximize", "maximise", "maximum") >= 3
		case "name":
			name := d.string()
			if objective.Name = name.text; name.text != "" {
				d.check(name, naming.Check(name.text))
			}
		}
	})
	d.model.Objective = objective
}

// rowText is a row whose names are not yet looked up.
type rowText struct {
	name            string
	expr            scalar
	when, partner   *scalar // of an indicator row, and of a complementarity condition
	redundant, free bool
}

func (d *decoder) constraint() {
	var row rowText
	if d.next() == '"' {
		row.expr = d.string()
	} else {
		d.fields("a constraint", []string{"expr", "name", "redundant", "if", "complements", "free"}, 1, func(key string) {
			switch key {
			case "expr":
				row.expr = d.string()
			case "name":
				name := d.string()
				if row.name = name.text; row.name != "" {
					d.check(name, d.rowNames.Add(row.name))
				}
			case "redundant":
				row.redundant = d.boolean()
			case "if":
				row.when = new(d.string())
			case "complements":
				row.partner = new(d.string())
			case "free":
				row.free = d.boolean()
			}
		})
	}
	if row.when != nil && (row.partner != nil || row.free || row.redundant) {
		d.FailAt(row.when.offset, `a row with "if" can be neither redundant, free nor a complement`)
	}
	d.CountItem()
	d.rows = append(d.rows, row)
}

// setText is an SOS set whose members are not yet looked up.
type setText struct {
	name    string
	kind    scalar
	members []scalar
	weights []symbolic.Rat
}

func (d *decoder) set() {
	var set setText
	d.fields("an SOS set", []string{"type", "members", "weights", "name"}, 2, func(key string) {
		switch key {
		case "type":
			set.kind = d.scalar()
		case "members":
			d.list(func() { set.members = append(set.members, d.string()) })
		case "weights":
			d.list(func() { set.weights = append(set.weights, d.number(d.scalar())) })
		case "name":
			name := d.string()
			if set.name = name.text; set.name != "" {
				d.check(name, naming.Check(set.name))
			}
		}
	})
	d.sets = append(d.sets, set)
}

func (d *decoder) boolean() bool {
	value := d.scalar()
	truth, err := strconv.ParseBool(value.text)
	if err != nil {
		d.FailAt(value.offset, "expected true or false, found %.40q", value.text)
	}
	return truth
}
