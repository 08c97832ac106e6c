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

// field is a key of an object, and the way to read its value.
type field struct {
	key  string
	read func()
}

// fields reads an object with known keys, in any case. The first few of them are required.
func (d *decoder) fields(what string, required int, known []field) {
	d.next()
	start, seen := d.Pos, 0
	d.object(func(key scalar) {
		at := slices.IndexFunc(known, func(f field) bool { return strings.EqualFold(f.key, key.text) })
		switch {
		case at < 0:
			var keys []string
			for _, f := range known {
				keys = append(keys, f.key)
			}
			d.FailAt(key.offset, "unknown key %.40q in %s%s", key.text, what, hintOrList(key.text, keys))
		case seen&(1<<at) != 0:
			d.FailAt(key.offset, "the key %q is given twice in %s", known[at].key, what)
		default:
			seen |= 1 << at
			known[at].read()
		}
	})
	for at, f := range known[:required] {
		if seen&(1<<at) == 0 {
			d.FailAt(start, "%s needs the key %q", what, f.key)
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
	d.fields("the model", 1, []field{
		{"variables", func() { d.list(d.variable) }},
		{"constraints", func() { d.list(d.constraint) }},
		{"objective", d.objective},
		{"parameters", func() { d.table(d.parameter) }},
		{"start", func() { d.table(func(name scalar) { d.starts = append(d.starts, [2]scalar{name, d.scalar()}) }) }},
		{"name", func() { d.model.Name = d.string().text }},
		{"description", func() { d.model.Description = d.string().text }},
		{"version", d.version},
		{"sos", func() { d.list(d.set) }},
	})
	if d.next(); !d.AtEnd() {
		d.expected("the end of the file")
	}
}

func (d *decoder) version() {
	if v := d.scalar(); !d.number(v).Equal(symbolic.Int(version)) {
		d.FailAt(v.offset, "the format's version is %.20s, and this grcfind reads version %d", v.text, version)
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

// name reads a name that may be empty, and must otherwise pass a check.
func (d *decoder) name(check func(string) error) string {
	name := d.string()
	if name.text != "" {
		d.CheckAt(name.offset, check(name.text))
	}
	return name.text
}

func numeral(value scalar) string {
	return strings.ReplaceAll(strings.TrimSpace(value.text), "−", "-")
}

// number reads a decimal, or in quotes a quotient such as "1/3".
func (d *decoder) number(value scalar) symbolic.Rat {
	top, bottom, isQuotient := strings.Cut(numeral(value), "/")
	number, err := source.Number(top)
	d.CheckAt(value.offset, err)
	if !isQuotient {
		return number
	}
	divisor, err := source.Number(bottom)
	if d.CheckAt(value.offset, err); divisor.IsZero() {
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
	d.CheckAt(value.offset, err)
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
	d.fields("a variable", 1, []field{
		{"name", func() { name = d.string() }},
		{"type", func() {
			if !d.acceptNull() {
				v.Type = model.Type(d.choice("type", typeNames...))
			}
		}},
		{"lower", func() { v.Lower = d.bound(source.Lower) }},
		{"upper", func() { v.Upper = d.bound(source.Upper) }},
		{"start", func() { v.Start = d.start(d.scalar()) }},
	})
	v.Name = name.text
	d.CountItem()
	d.CheckAt(name.offset, d.symbols.Add(v.Name))
	if err := source.Crossed(v.Range()); err != nil && v.Type < semiContinuous {
		d.FailAt(name.offset, "variable %.80q has %v", v.Name, err)
	}
	d.scope[v.Name] = symbolic.Var(len(d.model.Variables))
	d.model.Variables = append(d.model.Variables, v)
	if last := len(d.model.Variables) - 1; v.Type >= semiContinuous {
		plainType := map[model.Type]model.Type{semiContinuous: model.Continuous, semiInteger: model.Integer}
		d.model.Variables[last].Type = plainType[v.Type]
		d.CheckAt(name.offset, source.AllowZero(&d.conditions, d.model.Variables, last))
	}
}

func (d *decoder) parameter(name scalar) {
	d.CheckAt(name.offset, d.symbols.Add(name.text))
	value := d.number(d.scalar())
	d.scope[name.text] = &symbolic.Expr{Op: symbolic.OpConst, Value: value, Name: name.text}
	d.model.Parameters = append(d.model.Parameters, model.Parameter{Name: name.text, Value: value})
}

func (d *decoder) objective() {
	if d.acceptNull() {
		return
	}
	objective := &model.Objective{}
	senses := []string{"minimize", "minimise", "minimum", "maximize", "maximise", "maximum"}
	d.fields("the objective", 2, []field{
		{"expr", func() { d.objectiveText = d.scalar() }},
		{"sense", func() { objective.Maximize = d.choice("sense", senses...) >= 3 }},
		{"name", func() { objective.Name = d.name(naming.Check) }},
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
		d.fields("a constraint", 1, []field{
			{"expr", func() { row.expr = d.string() }},
			{"name", func() { row.name = d.name(d.rowNames.Add) }},
			{"redundant", func() { row.redundant = d.boolean() }},
			{"if", func() { row.when = new(d.string()) }},
			{"complements", func() { row.partner = new(d.string()) }},
			{"free", func() { row.free = d.boolean() }},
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
	d.fields("an SOS set", 2, []field{
		{"type", func() { set.kind = d.scalar() }},
		{"members", func() { d.list(func() { set.members = append(set.members, d.string()) }) }},
		{"weights", func() { d.list(func() { set.weights = append(set.weights, d.number(d.scalar())) }) }},
		{"name", func() { set.name = d.name(naming.Check) }},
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
