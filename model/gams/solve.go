package gams

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	modelTypes   = naming.Words("lp qcp nlp dnlp cns mip miqcp minlp rmip rmiqcp rminlp mcp mpec rmpec")
	furtherSolve = regexp.MustCompile(`(?im)(^|;)[ \t]*solve\s+\w+\s+(us|min|max)`)
	laterType    = regexp.MustCompile(
		`(?im)(^|;)[ \t]*(free|positive|nonnegative|negative|binary|integer|sos[12]|semicont|semiint)\s+variables?\b`)
)

func (d *decoder) solve() {
	d.Advance()
	solved, modelType := d.lookUp(modelSymbol, "a model"), ""
	for d.Kind == source.NameToken {
		switch word := d.Word; {
		case d.Accept("using") || d.Accept("use") || d.Accept("us"):
			modelType = d.modelType()
		case strings.HasPrefix(word, "min") || strings.HasPrefix(word, "max"):
			d.Advance()
			d.model.Objective = &model.Objective{Maximize: word[1] == 'a', Expr: d.lookUp(variableSymbol, "a variable").value}
		default:
			d.expected("using, minimizing or maximizing")
		}
	}
	lacksObjective := d.model.Objective == nil && modelType != "cns" && modelType != "mcp"
	if modelType == "" || lacksObjective || !d.At(";") && d.Kind != source.EndToken {
		d.expected("a model type, an objective and ;")
	}
	if at := furtherSolve.FindStringIndex(d.Rest()); at != nil {
		d.FailAt(d.Pos+at[0], "a second solve statement; a file must hold one problem")
	}
	if at := laterType.FindStringIndex(d.Rest()); at != nil {
		d.FailAt(d.Pos+at[0], "a type that is declared after the solve statement still applies to it; declare it before")
	}
	if d.relaxed = strings.HasPrefix(modelType, "r"); d.relaxed {
		for i := range d.model.Variables {
			d.model.Variables[i].Type = model.Continuous
		}
	}
	d.extras.settings = append(d.extras.settings, solved.settings...)
	d.solved, d.extras.modelName = solved, solved.name
	d.extras.directives = d.standing
	d.extras.modelType, d.extras.epilogue = strings.ToUpper(modelType), strings.TrimRight(d.Rest(), " \t\n")
}

func (d *decoder) lookUp(kind symbolKind, what string) *symbol {
	sym := d.symbols[d.Word]
	if sym == nil || sym.kind != kind {
		d.expected(what)
		return &symbol{}
	}
	d.Advance()
	return sym
}

func (d *decoder) modelType() string {
	start, word := d.Start, d.Word
	if d.Accept("%") {
		word = strings.ToLower(d.macros[d.Word])
		if d.Advance(); !d.At("%") {
			d.expected("%")
		}
	}
	if !modelTypes[word] {
		d.FailAt(start, "the model type %.20q is not supported", word)
	}
	d.Advance()
	return word
}

func (d *decoder) assemble() (*model.Model, error) {
	m, x := d.model, d.extras
	m.Constraints, m.Extras = nil, &x
	place := map[*symbol]int{}
	for _, sym := range d.solved.members {
		if row := d.model.Constraints[sym.index]; row.Body == nil {
			d.FailAt(sym.offset, "equation %s is declared but never defined", sym.name)
			return nil, d.Err
		} else if _, listed := place[sym]; !listed {
			place[sym], m.Constraints = len(m.Constraints), append(m.Constraints, row)
		}
	}
	x.declarations = d.unusedDeclarations(place)
	for i, v := range m.Variables {
		if err := source.Crossed(v.Lower, v.Upper); err != nil {
			d.FailAt(d.symbols[strings.ToLower(v.Name)].offset, "variable %s has %v", v.Name, err)
			return nil, d.Err
		}
		if lower, upper := v.Range(); !lower.Equal(v.Lower) || !upper.Equal(v.Upper) {
			m.Variables[i].Type = model.Integer // a binary variable with wider bounds
		}
	}
	if m.SetConditions(d.conditions(&m, place)); d.Err != nil {
		return nil, d.Err
	}
	x.attributes = d.extras.attributes
	d.restoreObjective(&m)
	if err := dialect.RestoreNames(&m, d.table, &x.Spelling); err != nil {
		return nil, fmt.Errorf("with the names in its comments: %w", err)
	}
	return &m, nil
}

// unusedDeclarations declares the scalars, and the equations outside the model. The statements that are kept may
// refer to them.
func (d *decoder) unusedDeclarations(place map[*symbol]int) (statements []string) {
	for _, sym := range d.scalars {
		statement := "Scalar " + sym.name + ";"
		if sym.value != nil {
			statement += " " + sym.name + " = " + sym.value.Value.String() + ";"
		}
		statements = append(statements, statement)
	}
	for _, sym := range d.equations {
		if _, listed := place[sym]; !listed {
			statements = append(statements, "Equation "+sym.name+";")
		}
	}
	return statements
}

// restoreObjective undoes what Encode does to an objective that is no variable. It checks that the last variable is
// free and has no use but in the last row, which defines it, so the comment that asks for this cannot change the model.
func (d *decoder) restoreObjective(m *model.Model) {
	last, lastRow := len(m.Variables)-1, len(m.Constraints)-1
	if m.Objective == nil || lastRow < 0 || m.Objective.Expr.Index != last {
		return
	}
	v, row := m.Variables[last], m.Constraints[lastRow]
	name, marked := d.table[naming.Objective][v.Name]
	if !marked || v.Type != model.Continuous || v.Lower.Finite || v.Upper.Finite || !row.IsEquality() ||
		slices.ContainsFunc(m.Conditions().Complements, func(c model.Complement) bool { return c.Variable == last }) {
		return
	}
	var value *symbolic.Expr
	switch goal := m.Objective.Expr; {
	case row.Body == goal:
		value = symbolic.Const(row.Lower.Value)
	case row.Body.Op == symbolic.OpSub && row.Body.Args[0] == goal:
		value = row.Body.Args[1]
	}
	if value == nil || mentions(value, last) ||
		slices.ContainsFunc(m.Constraints[:lastRow], func(c model.Constraint) bool { return mentions(c.Body, last) }) {
		return
	}
	m.Variables, m.Constraints = m.Variables[:last], m.Constraints[:lastRow]
	m.Objective.Name, m.Objective.Expr = name, value
	if value.Op == symbolic.OpConst && value.Value.IsZero() && name == "" && !m.Objective.Maximize {
		m.Objective = nil
	}
}

func mentions(e *symbolic.Expr, variable int) bool {
	return e.Contains(func(e *symbolic.Expr) bool { return e.Op == symbolic.OpVar && e.Index == variable })
}
