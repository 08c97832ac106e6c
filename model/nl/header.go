package nl

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/source"
)

// header is the counts on lines 2 to 10 of a file.
type header struct {
	variables, rows, objectives, ranges, equalities, logical int

	nonlinearRows, nonlinearObjectives                   int
	linearComplements, nonlinearComplements              int
	twoSidedComplements, shiftedComplements              int
	nonlinearNetwork, linearNetwork                      int
	inRows, inObjectives, inBoth                         int // how many leading variables cover the nonlinear ones
	arcs, functions, arithmetic, flags                   int
	binaries, integers, wholeBoth, wholeRows, wholeGoals int
	jacobian, gradient                                   int
	longestRow, longestVariable                          int
	defined                                              [5]int // used in both, rows, objectives, one row, one objective
}

// The values of header.arithmetic in a binary file.
const (
	littleEndian = 1
	bigEndian    = 2
)

type headerLine struct {
	comment  string
	required int
	fields   []*int
}

func (h *header) lines() []headerLine {
	return []headerLine{
		{"vars, constraints, objectives, ranges, eqns, lcons", 3,
			[]*int{&h.variables, &h.rows, &h.objectives, &h.ranges, &h.equalities, &h.logical}},
		{"nonlinear constraints, objectives; ccons: lin, nonlin, nd, nzlb", 2,
			[]*int{&h.nonlinearRows, &h.nonlinearObjectives, &h.linearComplements, &h.nonlinearComplements,
				&h.twoSidedComplements, &h.shiftedComplements}},
		{"network constraints: nonlinear, linear", 2, []*int{&h.nonlinearNetwork, &h.linearNetwork}},
		{"nonlinear vars in constraints, objectives, both", 2, []*int{&h.inRows, &h.inObjectives, &h.inBoth}},
		{"linear network variables; functions; arith, flags", 2, []*int{&h.arcs, &h.functions, &h.arithmetic, &h.flags}},
		{"discrete variables: binary, integer, nonlinear (b,c,o)", 2,
			[]*int{&h.binaries, &h.integers, &h.wholeBoth, &h.wholeRows, &h.wholeGoals}},
		{"nonzeros in Jacobian, gradients", 2, []*int{&h.jacobian, &h.gradient}},
		{"max name lengths: constraints, variables", 2, []*int{&h.longestRow, &h.longestVariable}},
		{"common exprs: b,c,o,c1,o1", 5, []*int{&h.defined[0], &h.defined[1], &h.defined[2], &h.defined[3], &h.defined[4]}},
	}
}

func (h *header) definedCount() int {
	return h.defined[0] + h.defined[1] + h.defined[2] + h.defined[3] + h.defined[4]
}

func (h *header) String() string {
	var out strings.Builder
	for _, line := range h.lines() {
		for _, field := range line.fields {
			out.WriteString(" " + strconv.Itoa(*field))
		}
		fmt.Fprintf(&out, "\t# %s\n", line.comment)
	}
	return out.String()
}

// maxOptions is the most options that the first line may hold.
const maxOptions = 9

func (d *decoder) readHeader() {
	d.skipBlankLines()
	form := d.letter()
	if form != 'g' && form != 'b' {
		d.fail("not an .nl file: it must begin with g (text) or b (binary)")
	}
	d.readOptions()
	for _, line := range d.lines() {
		d.skipBlankLines()
		for i, field := range line.fields {
			if i >= line.required && d.atLineEnd() {
				break
			}
			if *field = d.integer(); *field < 0 || *field > len(d.Text)+d.slack(field) {
				d.fail("the header claims %d (%s), more than a file of %d bytes holds; it is truncated or damaged",
					*field, line.comment, len(d.Text))
			}
		}
		d.TakeLine()
		d.take(1)
	}
	d.extras.flags = d.flags
	d.checkCounts()
	switch {
	case form == 'g':
		d.skipBlankLines()
	case d.arithmetic == bigEndian:
		d.order = binary.BigEndian
	case d.arithmetic <= littleEndian:
		d.order = binary.LittleEndian
	default:
		d.fail("the binary file has numbers of kind %d, which is not IEEE; write it as text", d.arithmetic)
	}
}

// slack lets the fields that count nothing in this file exceed its size.
func (h *header) slack(field *int) int {
	if field == &h.longestRow || field == &h.longestVariable {
		return 1 << 30
	}
	return 0
}

func (d *decoder) readOptions() {
	x := &d.extras
	if !d.atLineEnd() {
		for n := d.index("the number of options", maxOptions+1); n > 0 && !d.atLineEnd(); n-- {
			x.options = append(x.options, d.integer())
		}
	}
	if len(x.options) > 1 && x.options[1] == withTolerance && !d.atLineEnd() {
		x.tolerance = d.float()
	}
	_, d.seal, _ = strings.Cut(d.TakeLine(), sealPrefix)
	d.take(1)
}

func (d *decoder) checkCounts() {
	nonlinear := max(d.inRows, d.inObjectives)
	if d.inBoth > min(d.inRows, d.inObjectives) || nonlinear+d.binaries+d.integers > d.variables ||
		d.wholeBoth > d.inBoth || d.wholeRows > d.inRows-d.inBoth || d.wholeGoals > nonlinear-d.inRows {
		d.field = 0
		d.fail("the header's counts of nonlinear and integer variables contradict each other")
	}
	items := d.variables + d.rows + d.objectives + d.logical + d.functions + d.definedCount()
	if items > min(source.MaxItems, len(d.Text)) {
		d.field = 0
		d.fail("the header claims %d variables and rows, beyond the file's size or the limit of %d", items, source.MaxItems)
	}
}

// markIntegers applies the order of the variables: nonlinear in both rows and objectives, in rows only, in objectives
// only, each group with its integers last; then linear, binary, integer.
func (h *header) markIntegers(variables []model.Variable) {
	mark := func(end, count int, kind model.Type) {
		for i := end - count; i < end; i++ {
			v := &variables[i]
			v.Type = model.Binary
			// The format cannot say "binary" of a nonlinear variable, so its bounds decide, there and everywhere.
			if lower, upper := v.Range(); !lower.Equal(v.Lower) || !upper.Equal(v.Upper) {
				v.Type = kind
			}
		}
	}
	mark(h.inBoth, h.wholeBoth, model.Integer)
	mark(h.inRows, h.wholeRows, model.Integer)
	mark(h.inObjectives, h.wholeGoals, model.Integer)
	mark(h.variables-h.integers, h.binaries, model.Binary)
	mark(h.variables, h.integers, model.Integer)
}
