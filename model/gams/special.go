package gams

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// Even in scalar GAMS an SOS set is an indexed variable: "Set s /1*3/; SOS2 Variable w(s);", with members w('1'), ...

var labelRange = regexp.MustCompile(`^(\D*)([1-9]\d*|0)\s*\*\s*(\D*)([1-9]\d*|0)$`)

// imply counts the labels, members and assignments that an index stands for. It reports whether reading may go on.
func (d *decoder) imply(sym *symbol, count int) bool {
	if d.unlisted += count; d.unlisted > source.MaxUnlisted {
		d.FailAt(sym.offset, "the indices stand for more than the limit of %d items", source.MaxUnlisted)
	}
	return d.Err == nil
}

// setData reads "/ 1*3, a /".
func (d *decoder) setData(sym *symbol) {
	data, _, closed := strings.Cut(d.Rest(), "/")
	if !d.At("/") || !closed {
		d.FailAt(sym.offset, "a set without its labels; %s", convertAdvice)
		return
	}
	for item := range strings.SplitSeq(strings.ToLower(data), ",") {
		item = strings.Trim(item, " \t\n'\"")
		if ends := labelRange.FindStringSubmatch(item); ends != nil && ends[1] == ends[3] {
			first, _ := strconv.Atoi(ends[2])
			last, _ := strconv.Atoi(ends[4])
			for n := first; n <= last && d.imply(sym, 1); n++ {
				sym.labels = append(sym.labels, ends[1]+strconv.Itoa(n))
			}
		} else if item != "" && !strings.ContainsFunc(item, func(c rune) bool { return !naming.IsWordPart(c) }) {
			sym.labels = append(sym.labels, item)
		} else {
			sym.labels = nil
			break
		}
	}
	if sym.labels == nil || d.Err != nil {
		d.FailAt(sym.offset, "a set that is not a plain list of labels; %s", convertAdvice)
		return
	}
	d.Pos += len(data) + len("/")
	d.Advance()
}

var oneIndex = regexp.MustCompile(`^[ \t]*\(\s*(\w+)\s*\)`)

// indexSet reads the "(s)" that follows the current word, if s is a set.
func (d *decoder) indexSet() *symbol {
	if index := oneIndex.FindStringSubmatch(d.Rest()); index != nil {
		if set := d.symbols[strings.ToLower(index[1])]; set != nil && set.kind == setSymbol {
			d.Pos += len(index[0])
			return set
		}
	}
	return nil
}

// addMembers gives an indexed variable a variable for each label of its set.
func (d *decoder) addMembers(family, set *symbol) {
	if !d.imply(family, len(set.labels)) {
		return
	}
	family.set, d.families = set, append(d.families, family)
	for _, label := range set.labels {
		member := &symbol{kind: variableSymbol, name: family.name + "('" + label + "')", offset: family.offset}
		if d.symbols[strings.ToLower(member.name)] != nil {
			d.FailAt(set.offset, "the set %s holds the label %.40s twice", set.name, label)
		}
		d.symbols[strings.ToLower(member.name)], family.members = member, append(family.members, member)
		d.addVariable(member)
	}
}

// selected reads "('label')", or "(set)" where all may be meant, and returns those members.
func (d *decoder) selected(family *symbol, all bool) []*symbol {
	d.require("(")
	members := family.members
	if member := d.symbols[strings.ToLower(family.name+"('"+d.Word+"')")]; member != nil && d.Kind == source.StringToken {
		members = []*symbol{member}
	} else if !all || d.Kind != source.NameToken || d.symbols[d.Word] != family.set {
		d.Fail("%s is indexed; %s", family.name, convertAdvice)
	}
	d.imply(family, len(members)-1)
	d.Advance()
	d.require(")")
	return members
}

// pairing is an entry "equation.variable" of a model, which a minus sign turns around.
type pairing struct {
	equation, variable *symbol
	flipped            bool
}

// conditions returns the model's SOS sets, semi-continuous variables and complementarity conditions, and changes its
// variables and rows to suit. place holds each equation's row.
func (d *decoder) conditions(m *model.Model, place map[*symbol]int) (c model.Conditions) {
	for _, family := range d.families {
		set := model.SOS{Name: family.name, Type: family.sosType}
		for _, member := range family.members {
			set.Members = append(set.Members, member.index)
		}
		if set.Type == 0 {
			d.FailAt(family.offset, "%s is indexed; %s", family.name, convertAdvice)
		}
		c.Sets = append(c.Sets, set)
	}
	for i, v := range m.Variables {
		if sym := d.symbols[strings.ToLower(v.Name)]; sym.semi {
			d.CheckAt(sym.offset, source.AllowZero(&c, m.Variables, i))
		}
	}
	if d.relaxed {
		c = model.Conditions{}
		d.extras.attributes = slices.DeleteFunc(d.extras.attributes, isMember)
	}
	for _, pair := range d.solved.pairs {
		row, v, body := &m.Constraints[place[pair.equation]], m.Variables[pair.variable.index], pair.equation.value
		atLeast, atMost := row.Lower.Finite, row.Upper.Finite
		if pair.flipped {
			body, atLeast, atMost = symbolic.Neg(body), atMost, atLeast
		}
		if atLeast != atMost && !v.Lower.Equal(v.Upper) && (atLeast && v.Upper.Finite || atMost && v.Lower.Finite) {
			d.FailAt(pair.equation.offset, "the relation of %s does not suit the bounds of %s, which it complements",
				pair.equation.name, v.Name)
		}
		*row = model.Constraint{Name: row.Name, Body: body}
		c.Complements = append(c.Complements, model.Complement{Row: place[pair.equation], Variable: pair.variable.index})
	}
	return c
}

// spellSets returns the identifier of each member of an SOS set by name, and writes the sets' declarations. Those that
// came from a GAMS file keep their identifiers.
func (e *encoder) spellSets(out *strings.Builder) (map[string]string, error) {
	identifiers := map[string]string{}
	for i, set := range e.model.Conditions().Sets {
		if len(set.Members) == 0 {
			continue
		}
		family, _, kept := strings.Cut(e.extras.Variables[e.variables[set.Members[0]].Name], "(")
		if !kept {
			family = e.speller.Fresh(e.model.Conditions().SetName(i))
		}
		var labels []string
		for place, member := range set.Members {
			v, label := e.variables[member], strconv.Itoa(place+1)
			if identifiers[v.Name] != "" || v.Type != model.Continuous || e.semi[member] {
				return nil, fmt.Errorf("in GAMS the members of SOS sets are continuous and in one set each, and %.80q is not; "+
					"write .lp, .mps or .json", v.Name)
			}
			if kept {
				label = strings.Trim(strings.TrimPrefix(e.extras.Variables[v.Name], family), "(')")
			}
			identifiers[v.Name], labels = family+"('"+label+"')", append(labels, label)
		}
		index := e.speller.Fresh(family + "_index")
		dialect.Wrap(out, fmt.Sprintf("Set %s / %s /;", index, strings.Join(labels, ", ")))
		fmt.Fprintf(out, "SOS%d Variable %s(%s);\n", set.Type, family, index)
	}
	for _, pair := range e.model.Conditions().Complements {
		if name := e.variables[pair.Variable].Name; identifiers[name] != "" {
			return nil, fmt.Errorf("in GAMS no row can complement one member of an SOS set, as one does %.80q; "+
				"write .nl or .json", name)
		}
	}
	return identifiers, nil
}

func isMember(identifier string) bool { return strings.Contains(identifier, "(") }

// attributeOf returns "x.lo", or "w.lo('1')" for a member of a set.
func attributeOf(identifier, attribute string) string {
	if family, index, found := strings.Cut(identifier, "("); found {
		return family + "." + attribute + "(" + index
	}
	return identifier + "." + attribute
}
