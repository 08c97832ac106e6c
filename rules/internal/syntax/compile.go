package syntax

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/grcfind/grcfind/internal/spelling"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// compiler keeps the first fault, so that its methods need not return one.
type compiler struct {
	rule          *Rule
	ring          *symbolic.Ring // variable i is slot i
	abbreviations map[string]*symbolic.Expr
	factors       map[symbolic.Atom]Factor
	firstLine     []int // of each slot
	err           *Error
}

func (c *compiler) fail(line int, format string, args ...any) {
	if c.err == nil {
		c.err = &Error{line, fmt.Sprintf(format, args...)}
	}
}

var (
	// by Kind
	kindNames = []string{"term", "variable", "continuous", "binary", "atom", "linear", "constant", "sum", "parameter"}

	wholeName  = regexp.MustCompile(`^(` + word + `)(?:\[(` + word + `)\])?$`)
	forKey     = regexp.MustCompile(`^for\s+(` + word + `)$`)
	comparison = regexp.MustCompile(`==|<=|>=|!=|≤|≥|≠|<|>|=`)
	hasTerm    = regexp.MustCompile(`(?s)^has\s+(?:(\S+)\s*=\s)?(.*)$`)
	byMethod   = regexp.MustCompile(`(?s)^(.*[\w)\]])\s+by\s+(best\s+)?([a-z][\w-]*)$`)
	whileFlow  = regexp.MustCompile(`(?s)^(.*[\w)\]])\s+while\s+(` + word + `(?:\[` + word + `\])?)$`)
	shareOf    = regexp.MustCompile(`(?s)^\s*share\((.*)\)$`)
	namedCall  = regexp.MustCompile(`(?s)^([a-z][a-z0-9-]*)\((.*)\)$`)
)

// slot returns the slot of a name such as "x" or "x[k]", and makes it on first sight.
func (c *compiler) slot(text string, line int) int {
	name := Name{Text: text, Index: None}
	if parts := wholeName.FindStringSubmatch(text); parts == nil {
		c.fail(line, "%.80q is not a name", text)
	} else if name.Text = parts[1]; parts[2] != "" {
		name.Index = c.index(parts[2])
	}
	slot := slices.IndexFunc(c.rule.Names, func(n Name) bool { return n.Text == name.Text })
	if slot == None {
		c.ring.AddVariable()
		c.rule.Names, c.firstLine = append(c.rule.Names, name), append(c.firstLine, line)
		return len(c.rule.Names) - 1
	}
	if c.rule.Names[slot].Index != name.Index {
		c.fail(line, "%s has another index on line %d", name.Text, c.firstLine[slot])
	}
	return slot
}

func (c *compiler) index(text string) int {
	if !slices.Contains(c.rule.Indexes, text) {
		c.rule.Indexes = append(c.rule.Indexes, text)
	}
	return slices.Index(c.rule.Indexes, text)
}

func (c *compiler) compile(fields map[string]*yaml.Node) {
	r := c.rule
	c.values(fields["values"])
	for _, pair := range c.pairs(fields["let"]) {
		text := c.scalar(pair[1])
		meaning := c.expression(text.Value, text.Line)
		stem, _, _ := strings.Cut(pair[0].Value, "[")
		if !wholeName.MatchString(pair[0].Value) ||
			slices.ContainsFunc(r.Names, func(n Name) bool { return n.Text == stem }) {
			c.fail(text.Line, "%.80q is not a new name", pair[0].Value)
		}
		c.abbreviations[pair[0].Value] = meaning
	}
	c.site(fields["each"], fields["parts"])
	c.eachLine(fields["match"], func(line Relation) { r.Match = append(r.Match, c.pattern(line)) })
	c.eachLine(fields["where"], func(line Relation) {
		r.Where = append(r.Where, c.relation(line, Zero, Nonnegative, Positive, Nonzero))
	})
	c.eachLine(fields["define"], func(line Relation) { r.Define = append(r.Define, c.definition(line)) })
	c.eachLine(fields["using"], func(line Relation) { r.Using = append(r.Using, c.hint(line)) })
	for _, key := range []string{"show", "derive", "tangents"} {
		c.eachLine(fields[key], func(line Relation) { r.Steps = append(r.Steps, c.step(line, key)) })
	}
	r.Eliminate, r.Multiply = c.terms(fields["eliminate"]), c.terms(fields["multiply"])
	c.kinds(fields["kinds"])
	if c.err == nil {
		c.validate()
	}
}

func (c *compiler) step(line Relation, key string) Step {
	step := Step{Derived: key != "show", Tangents: key == "tangents"}
	if parts := whileFlow.FindStringSubmatch(line.Text); parts != nil {
		line.Text, step.While = parts[1], c.form(c.expression(parts[2], line.Line), line.Line)
	}
	if parts := byMethod.FindStringSubmatch(line.Text); parts != nil {
		line.Text, step.ByMeans, step.Best = parts[1], true, parts[2] != ""
		if parts[3] != "am-gm" {
			c.fail(line.Line, "unknown method %.40q; a line may end in \"by am-gm\"", parts[3])
		} else if step.Best && step.While != nil {
			c.fail(line.Line, "the best constant may differ between cases, so it cannot be sought while a flow runs")
		}
	}
	if step.Tangents || step.ByMeans {
		step.Relation = c.relation(line, Nonnegative)
	} else {
		step.Relation = c.relation(line, Zero, Nonnegative)
	}
	return step
}

func (c *compiler) terms(node *yaml.Node) (terms []Relation) {
	c.eachLine(node, func(line Relation) {
		line.Form = c.form(c.expression(line.Text, line.Line), line.Line)
		terms = append(terms, line)
	})
	return terms
}

func (c *compiler) values(node *yaml.Node) {
	for _, pair := range c.pairs(node) {
		slot := c.slot(pair[0].Value, pair[0].Line)
		name := &c.rule.Names[slot]
		for _, text := range c.scalars(pair[1]) {
			value, err := symbolic.ParseRat(text.Value)
			if err != nil {
				c.fail(text.Line, "%.40q is not a number", text.Value)
			}
			name.Values = append(name.Values, value)
		}
		if name.Kind = Constant; name.Index == None || len(name.Values) == 0 {
			c.fail(pair[0].Line, "values are given to an indexed name, as in \"t[j]: [1, 2]\"")
		}
	}
}

func (c *compiler) kinds(node *yaml.Node) {
	for _, pair := range c.pairs(node) {
		stem, _, _ := strings.Cut(pair[0].Value, "[")
		word := c.scalar(pair[1])
		kind := slices.Index(kindNames, word.Value)
		slot := slices.IndexFunc(c.rule.Names, func(n Name) bool { return n.Text == stem })
		switch {
		case kind == None:
			c.fail(word.Line, "unknown kind %.40q%s; the kinds are %s", word.Value, spelling.Hint(word.Value, kindNames),
				strings.Join(kindNames, ", "))
		case slot == None:
			c.fail(word.Line, "the rule does not use the name %.80q", stem)
		default:
			if c.rule.Names[slot].Kind = Kind(kind); Kind(kind) == Parameter {
				c.rule.Parameter = slot
			}
		}
	}
}

// eachLine reads a list whose entries are text, or "for k: text".
func (c *compiler) eachLine(node *yaml.Node, read func(Relation)) {
	for _, item := range c.list(node) {
		index := None
		if item.Kind == yaml.MappingNode && len(item.Content) == 2 {
			parts := forKey.FindStringSubmatch(item.Content[0].Value)
			if parts == nil {
				c.fail(item.Line, "expected text or \"for k: text\"")
				return
			}
			index, item = c.index(parts[1]), item.Content[1]
		}
		if text := c.scalar(item); c.err == nil {
			read(Relation{Form: &Form{}, For: index, Line: text.Line, Text: text.Value})
		}
	}
}

func (c *compiler) relation(line Relation, allowed ...Op) Relation {
	sides := comparison.Split(line.Text, -1)
	if len(sides) != 2 {
		c.fail(line.Line, "%.80q needs exactly one comparison", line.Text)
		return line
	}
	left, right := c.expression(sides[0], line.Line), c.expression(sides[1], line.Line)
	op := comparison.FindString(line.Text)
	if op == "<=" || op == "≤" || op == "<" {
		left, right = right, left
	}
	line.Op = map[string]Op{
		"<=": Nonnegative, ">=": Nonnegative, "≤": Nonnegative, "≥": Nonnegative, "<": Positive, ">": Positive,
		"!=": Nonzero, "≠": Nonzero,
	}[op]
	if !slices.Contains(allowed, line.Op) {
		c.fail(line.Line, "the comparison %s cannot stand here", op)
	}
	line.Form = c.form(symbolic.Sub(left, right), line.Line)
	return line
}

func (c *compiler) pattern(line Relation) Pattern {
	parts := hasTerm.FindStringSubmatch(line.Text)
	if parts == nil {
		return Pattern{Relation: c.relation(line, Zero, Nonnegative), Label: None}
	}
	p := Pattern{Relation: line, Has: true, Label: None}
	if p.Form = c.form(c.expression(parts[2], line.Line), line.Line); len(p.Terms) != 1 {
		c.fail(line.Line, "has takes one term, not a sum")
	}
	if parts[1] != "" {
		p.Label = c.slot(parts[1], line.Line)
	}
	return p
}

func (c *compiler) definition(line Relation) Definition {
	name, text, found := strings.Cut(line.Text, "=")
	if !found {
		c.fail(line.Line, "a definition reads \"name = expression\"")
	}
	d := Definition{Relation: line, Slot: c.slot(strings.TrimSpace(name), line.Line)}
	if parts := shareOf.FindStringSubmatch(text); parts != nil {
		if text, d.IsShare = parts[1], true; line.For == None {
			c.fail(line.Line, "shares need an index, as in \"for k: s[k] = share(x[k])\"")
		}
	}
	e := c.expression(text, line.Line)
	if e.Op == symbolic.OpDiv && !d.IsShare {
		e, d.Denominator = e.Args[0], c.form(e.Args[1], line.Line)
	}
	d.Form = c.form(e, line.Line)
	return d
}

func (c *compiler) hint(line Relation) Hint {
	if comparison.MatchString(line.Text) {
		return Hint{Relation: c.relation(line, Zero, Nonnegative)}
	}
	arity, known := map[string]int{Square: 1, PartHint: 3}, []string{Square, PartHint}
	for _, identity := range proof.Identities() {
		arity[identity.Name], known = len(identity.Params), append(known, identity.Name)
	}
	h := Hint{Relation: line}
	parts := namedCall.FindStringSubmatch(line.Text)
	if parts == nil {
		c.fail(line.Line, "expected an identity, as in pythagoras(a); in a [list], quote one that has a comma")
		return h
	}
	if h.Identity = parts[1]; arity[h.Identity] == 0 {
		c.fail(line.Line, "unknown identity %.80q%s", h.Identity, spelling.Hint(h.Identity, known))
	}
	for _, arg := range c.expression("min("+parts[2]+")", line.Line).Args { // min takes any list
		h.Args = append(h.Args, c.form(arg, line.Line))
	}
	if len(h.Args) != arity[h.Identity] {
		c.fail(line.Line, "%s takes %d argument(s), not %d", h.Identity, arity[h.Identity], len(h.Args))
	}
	return h
}
