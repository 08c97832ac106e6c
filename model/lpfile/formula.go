package lpfile

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// formulaFunctions maps Xpress's functions to ours. Its LOG has the base 10.
var formulaFunctions = dialect.Functions("", `exp ln:log log:log10 log10 sqrt abs sin cos tan
	arcsin:asin arccos:acos arctan:atan
	min max erf sign`)

// formula reads Xpress's "{ EXP ( x ) }". Its operators bind as ours do, so it is respelled for our parser.
func (d *decoder) formula() *symbolic.Expr {
	start, variables := d.Start, map[string]*symbolic.Expr{}
	var words []string
	d.byWords, d.sawFormula = true, true
	for d.Advance(); d.inSection() && !d.At("}"); {
		word := d.Word
		switch {
		case d.Kind == source.NumberToken || len(word) == 1 && strings.Contains("+-*/^(),", word) || word == "**":
			d.Advance()
		case strings.HasPrefix(strings.TrimLeftFunc(d.Rest(), isBlank), "( "):
			if word = formulaFunctions[strings.ToLower(word)]; word == "" {
				d.Fail("unknown function %.40q", d.Word)
			}
			d.Advance()
		case strings.ContainsAny(word, "+-*/^") && !d.isVariable(word):
			d.Fail("the parts of a formula must be parted by spaces")
		default:
			v := d.variable()
			word = "v" + strconv.Itoa(v.Index)
			variables[word] = v
		}
		words = append(words, word)
	}
	d.byWords = false
	d.require("}")
	scope := func(name string) (*symbolic.Expr, bool) { return variables[name], variables[name] != nil }
	e, err := symbolic.Parse(strings.Join(words, " "), scope)
	if fault, failed := errors.AsType[*symbolic.SyntaxError](err); failed {
		d.FailAt(start, "in this formula: %s", fault.Message)
		return symbolic.Sum()
	}
	return e
}

// nlpAdvice is the lines of Xpress's NLP data that only guide its local solver.
var nlpAdvice = regexp.MustCompile(`^\S+[ \t]+(enforced|determined_by)\b[^\n]*`)

func (d *decoder) readNLPData() {
	if d.match(nlpAdvice) == nil {
		d.Fail("NLP data other than enforced and determined_by is not supported")
	}
}
