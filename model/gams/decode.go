package gams

import (
	"maps"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/internal/spelling"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// Decode reads the model that a file's solve statement names. The objective is the variable that it optimises.
func Decode(data []byte) (*model.Model, error) {
	d := decoder{symbols: map[string]*symbol{}}
	d.Cursor = source.Open(data)
	d.Text, d.macros, d.table = source.Symbols.Replace(d.Text), map[string]string{}, naming.Table{}
	d.SkipSpace, d.Scan = d.skipSpace, d.scan
	for d.Advance(); d.Kind != source.EndToken && d.solved == nil; {
		d.statement()
	}
	if d.solved == nil {
		d.Fail("the file has no solve statement; it may be truncated")
	}
	if d.Err != nil {
		return nil, d.Err
	}
	return d.assemble()
}

type symbolKind uint8

const (
	variableSymbol symbolKind = iota
	equationSymbol
	scalarSymbol
	modelSymbol
	setSymbol
	familySymbol // an indexed variable
)

// symbol is what an identifier stands for.
type symbol struct {
	kind       symbolKind
	name       string
	offset     int            // of its declaration
	index      int            // of a variable or an equation
	value      *symbolic.Expr // of a variable or a scalar; of an equation, its left side less its right
	inEquation bool
	assigned   bool      // whether an attribute was set
	semi       bool      // whether a variable is semi-continuous
	members    []*symbol // of a model or a family
	pairs      []pairing // of a model
	settings   []string  // of a model
	labels     []string  // of a set
	set        *symbol   // of a family
	sosType    int       // of a family
}

type decoder struct {
	scanner
	symbols   map[string]*symbol // by lower-case identifier
	equations []*symbol
	families  []*symbol
	scalars   []*symbol
	unlisted  int  // what all indices stand for
	relaxed   bool // whether the model type drops integrality
	model     model.Model
	extras    extras
	depth     int
	defining  bool    // whether an equation is being read
	solved    *symbol // the model of the solve statement
}

var (
	indexedOperations = naming.Words("sum prod smin smax ord card sameas")
	programming       = naming.Words(`table tables alias loop if while for repeat acronym acronyms singleton execute
		execute_load`)
	statementStarts = naming.Words(`variable variables equation equations scalar scalars parameter parameters 
		model models
		solve option options display free positive nonnegative negative binary integer
		sos1 sos2 semicont semiint set sets table alias`)
)

func (d *decoder) hint(word string) string {
	return spelling.Hint(word, slices.Sorted(maps.Keys(d.symbols)))
}

func (d *decoder) statement() {
	start, word := d.Start, d.Word
	if d.Accept(";") {
		return
	}
	if d.Kind != source.NameToken {
		d.expected("a statement")
		return
	}
	if sym := d.symbols[word]; sym != nil {
		d.Advance()
		d.use(sym, start)
		return
	}
	switch word {
	case "variable", "variables", "free", "positive", "nonnegative", "negative", "binary", "integer",
		"sos1", "sos2", "semicont", "semiint":
		d.declareVariables()
	case "equation", "equations":
		d.declare(equationSymbol, func(*symbol) {})
	case "scalar", "scalars", "parameter", "parameters":
		d.declare(scalarSymbol, d.scalarData)
	case "model", "models":
		d.declare(modelSymbol, d.modelMembers)
	case "option", "options":
		d.option(start)
	case "display":
		d.skipStatement(start)
	case "solve":
		d.solve()
	case "set", "sets":
		d.declare(setSymbol, d.setData)
	default:
		if programming[word] {
			d.Fail("a %s statement; %s", word, convertAdvice)
		}
		d.Fail("unknown name %.80q%s", d.written(), d.hint(word))
	}
}

// endStatement reads the semicolon, which GAMS does not need before a keyword.
func (d *decoder) endStatement() {
	if !d.Accept(";") && (d.Kind != source.NameToken || !statementStarts[d.Word]) {
		d.expected("an operator or ;")
	}
}

// skipStatement reads to the next semicolon, and returns the statement on one line.
func (d *decoder) skipStatement(start int) string {
	text := []byte(strings.Join(strings.Fields(d.Text[start:d.Pos]), " "))
	for d.Kind != source.EndToken && !d.At(";") {
		if d.Advance(); d.Start > d.PreviousEnd {
			text = append(text, ' ')
		}
		text = append(text, d.written()...)
	}
	d.require(";")
	return string(text)
}

// option keeps an option for the written file. Only intVarUp could change the model.
func (d *decoder) option(start int) {
	text := d.skipStatement(start)
	_, value, found := strings.Cut(strings.ToLower(text), "intvarup")
	if found && !strings.HasPrefix(strings.TrimLeft(value, " ="), "0") {
		d.FailAt(start, "intVarUp other than 0 is not supported; give the integer variables their upper bounds")
	}
	d.extras.settings = append(d.extras.settings, text)
}

// use reads a statement that begins with a declared identifier.
func (d *decoder) use(sym *symbol, start int) {
	switch {
	case d.At("("):
		d.FailAt(start, "%s is indexed; %s", sym.name, convertAdvice)
	case sym.kind == equationSymbol && d.Accept(".."):
		d.define(sym, start)
	case sym.kind == scalarSymbol && d.Accept("="):
		if sym.inEquation {
			d.FailAt(start, "%s changes after an equation has used it; %s", sym.name, convertAdvice)
		}
		sym.value = symbolic.Const(d.constant())
		d.endStatement()
	case sym.kind == scalarSymbol || sym.kind == setSymbol || !d.Accept(".") || d.Kind != source.NameToken:
		d.expected("a definition or an assignment")
	case sym.kind == modelSymbol:
		sym.settings = append(sym.settings, sym.name+"."+d.skipStatement(d.Start))
	default:
		d.assignAttribute(sym)
	}
}

func (d *decoder) constant() symbolic.Rat {
	start := d.Start
	value, ok := symbolic.ExactValue(d.sum())
	if !ok {
		d.FailAt(start, "expected a number; %s", convertAdvice)
	}
	return value
}

var relations = map[string]string{"=e=": "==", "=l=": "<=", "=g=": ">=", "=n=": "<="}

func (d *decoder) define(sym *symbol, start int) {
	row := &d.model.Constraints[sym.index]
	if row.Body != nil {
		d.FailAt(start, "equation %s is defined twice", sym.name)
	}
	d.defining = true
	left, relation := d.sum(), d.Word
	if relations[relation] == "" || d.Kind != source.SymbolToken {
		d.expected("an operator, =E=, =L=, =G= or =N=")
		return
	}
	d.Advance()
	right := d.sum()
	sym.value = symbolic.Sub(left, right)
	// Only a range can fail.
	*row, _ = model.RowFromRelation(row.Name, []*symbolic.Expr{left, right}, []string{relations[relation]})
	if relation == "=n=" {
		row.Upper = model.Bound{}
	}
	d.defining = false
	d.endStatement()
}
