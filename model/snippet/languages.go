package snippet

import (
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/symbolic"
)

// longestName is generous for the languages that set no limit.
const longestName = 255

const commonFunctions = "exp log log10 sqrt sin cos tan tanh sinh cosh asin acos atan asinh acosh atanh"

var pythonIdentifiers = naming.Alphabet{MaxLength: longestName, Reserved: naming.Words(`false none true and as assert
	async await break class continue def del elif else except finally for from global if import in is lambda nonlocal
	not or pass raise return try while with yield name`)}

var pyomo = language{
	Language: dialect.Language{
		Name: "Pyomo", Power: "**",
		Functions: func() map[string]string {
			table := dialect.Functions("pyo.", commonFunctions+" floor ceil")
			table["abs"] = "abs"
			return table
		}(),
		Rewrite: func(e *symbolic.Expr) *symbolic.Expr {
			return dialect.Extremum(e, func(x *symbolic.Expr) *symbolic.Expr { return symbolic.Call("abs", x) })
		},
	},
	alphabet: pythonIdentifiers,
	indexing: pyomoIndexing,
	comment:  "#",
	preamble: "import pyomo.environ as pyo\n\n",
	reference: func(name string) (string, bool) {
		if slices.ContainsFunc(strings.Split(name, "."), func(part string) bool {
			return !plainPath.MatchString(part) || !pythonIdentifiers.Allows(baseName(part))
		}) {
			return "model.find_component(" + strconv.Quote(name) + ")", true
		}
		return "model." + name, true
	},
	variable: func(s *snippet, name string, v model.Variable) {
		domain := [...]string{model.Binary: ", domain=pyo.Binary", model.Integer: ", domain=pyo.Integers"}[v.Type]
		lower, upper := dialect.BoundText(v.Lower, "None"), dialect.BoundText(v.Upper, "None")
		s.line("model.%s = pyo.Var(bounds=(%s, %s)%s)", name, lower, upper, domain)
	},
	row: func(s *snippet, name string, c model.Constraint) {
		if c.IsRange() {
			s.line("model.%s = pyo.Constraint(expr=(%s, %s, %s))", name, c.Lower.Value, s.Format(c.Body), c.Upper.Value)
		} else {
			s.line("model.%s = pyo.Constraint(expr=%s)", name, c.FormatWith(s.Format))
		}
	},
}

var amplIdentifiers = naming.Alphabet{MaxLength: longestName, Reserved: naming.Words(`all binary by check complements
	contains current default dimen div else environ exists forall if in infinity initial integer less local logical max
	min mod option prod setof shell_exitcode solve_exitcode solve_message solve_result solve_result_num suffix sum
	symbolic table then union until while within`)}

var ampl = language{
	Language: dialect.Language{
		Name: "AMPL", Functions: dialect.Functions("", commonFunctions+" abs min max floor ceil atan2"),
	},
	alphabet: amplIdentifiers,
	indexing: amplIndexing, symbolPrefix: "grc_",
	comment:   "#",
	reference: subscripted(amplIdentifiers, "[]", false),
	variable: func(s *snippet, name string, v model.Variable) {
		text := "var " + name + [...]string{model.Binary: " binary", model.Integer: " integer"}[v.Type]
		if v.Lower.Finite {
			text += " >= " + v.Lower.Value.String()
		}
		if v.Upper.Finite {
			text += " <= " + v.Upper.Value.String()
		}
		s.line("%s;", text)
	},
	row: func(s *snippet, name string, c model.Constraint) {
		s.line("subject to %s: %s;", name, c.FormatWith(s.Format))
	},
}

var jump = language{
	Language: dialect.Language{Name: "JuMP", Functions: dialect.Functions("", commonFunctions+" abs min max atan2:atan")},
	// A new name becomes a Julia variable, so it may be neither a keyword nor one that the snippet uses.
	alphabet: naming.Alphabet{MaxLength: longestName, Reserved: naming.Words(commonFunctions + ` abs min max model
		baremodule begin break catch const continue do else elseif end export false finally for function global if
		import let local macro module quote return struct true try using while`)},
	indexing: jumpIndexing,
	comment:  "#",
	reference: func(name string) (string, bool) {
		if base := baseName(name); plainPath.MatchString(name) {
			return "model[:" + base + "]" + name[len(base):], true
		}
		return "variable_by_name(model, " + strings.ReplaceAll(strconv.Quote(name), "$", `\$`) + ")", true
	},
	variable: func(s *snippet, name string, v model.Variable) {
		domain := [...]string{model.Binary: ", Bin", model.Integer: ", Int"}[v.Type]
		lower, upper := dialect.BoundText(v.Lower, "-Inf"), dialect.BoundText(v.Upper, "Inf")
		s.line("@variable(model, %s <= %s <= %s%s)", lower, name, upper, domain)
	},
	row: func(s *snippet, name string, c model.Constraint) {
		s.line("@constraint(model, %s, %s)", name, c.FormatWith(s.Format))
	},
}

var gams = language{
	Language:  dialect.GAMS,
	alphabet:  dialect.GAMSIdentifiers,
	comment:   "*",
	preamble:  "$offDigit\n",
	reference: subscripted(dialect.GAMSIdentifiers, "()", true),
	variable: func(s *snippet, name string, v model.Variable) {
		lower, upper := v.Range()
		s.line("%sVariable %s;", [...]string{model.Binary: "Binary ", model.Integer: "Integer "}[v.Type], name)
		s.line("%[1]s.lo = %[2]s; %[1]s.up = %[3]s;", name, dialect.BoundText(lower, "-inf"), dialect.BoundText(upper, "inf"))
	},
	row: func(s *snippet, name string, c model.Constraint) {
		for _, half := range dialect.Halves(c.Lower, c.Upper) {
			equation := name
			if half.Suffix != "" {
				equation = s.speller.Fresh(name + half.Suffix)
			}
			s.line("Equation %s;", equation)
			dialect.Wrap(&s.out, s.GAMSDefinition(equation, c.Body, half))
		}
	},
}
