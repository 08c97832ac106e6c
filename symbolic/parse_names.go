package symbolic

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/grcfind/grcfind/internal/spelling"
)

// Prefixes of the calls that stand for an .nl file's imported functions and for their string arguments.
const (
	ExternalPrefix = "external:"
	StringPrefix   = "string:"
)

// oneOrMore is the arity of a function of a list.
const oneOrMore = -1

// writtenArity lists the functions that an expression may call: the operators of the .nl format, and a few more.
var writtenArity = func() map[string]int {
	table := map[string]int{}
	for arity, names := range map[int]string{
		1: "exp log log10 sqrt abs sin cos tan tanh floor ceil sinh cosh asin acos atan asinh acosh atanh not " +
			"erf errorf xlogx sign gamma log2",
		2: "atan2 mod div less precision round trunc or and iff lt le eq ge gt ne " +
			"atleast atmost exactly notatleast notatmost notexactly",
		3:         "if ifs implies",
		oneOrMore: "min max count numberof numberofs forall exists alldiff somesame piecewise",
	} {
		for name := range strings.FieldsSeq(names) {
			table[name] = arity
		}
	}
	return table
}()

// reservedWords go in backticks, so that a printed row with plain names is also a Python expression.
var reservedWords = func() map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq(`False None True and as assert async await break class continue def del elif
		else except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield
		exp log ln log10 sqrt abs sin cos tan tanh min max`) {
		words[word] = true
	}
	return words
}()

// IsWrittenFunction reports whether [Parse] knows a function of this name.
func IsWrittenFunction(name string) bool { return writtenArity[name] != 0 }

// CheckedCall returns the call of a function by its written name, in any case, or says what is wrong with it.
func CheckedCall(written string, args ...*Expr) (*Expr, error) {
	if strings.HasPrefix(written, ExternalPrefix) || strings.HasPrefix(written, StringPrefix) && len(args) == 0 {
		return Call(written, args...), nil
	}
	name := strings.ToLower(written)
	switch {
	case name == "ln":
		name = "log"
	case name == "rem":
		name = "mod"
	case name == "log2" && len(args) == 1:
		return Div(Call("log", args[0]), Call("log", Const(Int(2)))), nil
	case (name == "round" || name == "trunc") && len(args) == 1: // to no decimal places
		args = []*Expr{args[0], Sum()}
	}
	arity, known := writtenArity[name]
	switch {
	case !known:
		hint := spelling.Hint(name, slices.Sorted(maps.Keys(writtenArity)))
		return nil, fmt.Errorf("unknown function %.80q%s", written, hint)
	case arity == oneOrMore && len(args) == 0:
		return nil, fmt.Errorf("%s needs an argument", name)
	case arity != oneOrMore && len(args) != arity:
		return nil, fmt.Errorf("%s takes %d argument(s), not %d", name, arity, len(args))
	case name == "piecewise" && (len(args) < 4 || len(args)%2 != 0 ||
		slices.ContainsFunc(args[:len(args)-1], func(a *Expr) bool { return a.Op != OpConst })):
		return nil, fmt.Errorf("piecewise takes numbers (slope, breakpoint, ..., slope) and then its argument")
	}
	return Call(name, args...), nil
}

func startsName(c rune) bool { return c == '_' || unicode.IsLetter(c) }

func continuesName(c rune) bool { return startsName(c) || '0' <= c && c <= '9' }

func isIdentifier(name string) bool {
	for i, c := range name {
		if !continuesName(c) || i == 0 && !startsName(c) {
			return false
		}
	}
	return name != ""
}

// QuoteName returns a name as an expression spells it: in backticks unless it is a plain identifier.
func QuoteName(name string) string {
	if isIdentifier(name) && !reservedWords[name] {
		return name
	}
	return "`" + strings.ReplaceAll(name, "`", "``") + "`"
}
