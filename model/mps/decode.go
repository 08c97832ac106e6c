package mps

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/quadratic"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// Decode reads a model. The objective is the first row of type N, or the one that OBJNAME names.
func Decode(data []byte) (*model.Model, error) {
	text := source.Open(data)
	text.Text = source.Symbols.Replace(text.Text)
	d := read(text, strings.Fields)
	if d.Err != nil { // a name may hold a space, which only the fixed layout allows
		if fixed := read(text, fixedFields); fixed.start > d.start {
			d = fixed
		}
	}
	if d.Err != nil {
		return nil, d.Err
	}
	return d.assemble()
}

// read reads up to ENDATA or the first fault. Solvers skip what follows ENDATA.
func read(text source.Cursor, split func(line string) []string) *decoder {
	d := &decoder{
		Cursor: text, table: naming.Table{},
		rowByName: map[string]*row{}, columnByName: map[string]*column{}, vectors: map[string]string{},
	}
	for ; !d.AtEnd() && d.section != "ENDATA"; d.Pos = min(d.Pos+1, len(d.Text)) {
		d.start = d.Pos
		switch line := d.TakeLine(); {
		case strings.TrimSpace(line) == "":
		case line[0] == '*' || line[0] == '$':
			d.table.Read(line[1:])
		case line[0] > ' ' && (d.section != "OBJSENSE" || senses[strings.ToUpper(line[:min(len(line), 3)])] == 0):
			d.readHeading(strings.Fields(line))
		case d.read == nil:
			d.fail("expected a section, in the first column")
		default:
			d.read(d.withoutComment(split(line)))
		}
	}
	if d.section != "ENDATA" {
		d.Fail("expected ENDATA, but the file ends; it may be truncated")
	} else if strings.Contains("\n"+d.Rest(), "\nENDATA") {
		d.fail("a second ENDATA follows; solvers would skip all that stands between the two")
	}
	return d
}

// fixedLayout matches a line whose names stand in columns 5 to 12, 15 to 22 and 40 to 47.
var fixedLayout = regexp.MustCompile(`^ (..) (.{8})  (.{8})  (.{12})   (.{8})  (.*)$`)

// fixedFields splits a line by its columns, if it keeps to them.
func fixedFields(line string) (fields []string) {
	code, _, _ := strings.Cut(line, " $ ")
	columns := fixedLayout.FindStringSubmatch(fmt.Sprintf("%-49s", code))
	if columns == nil || strings.TrimSpace(code) == "" {
		return strings.Fields(line)
	}
	for _, column := range columns[1:] {
		if field := strings.TrimSpace(column); field != "" {
			fields = append(fields, field)
		}
	}
	return fields
}

type decoder struct {
	source.Cursor
	start   int // of the line
	section string
	read    func(fields []string) // reads a line of the section
	table   naming.Table
	vectors map[string]string // by section, the name of its one vector

	name, objectiveName string
	maximize            bool
	rows                []*row
	columns             []*column
	rowByName           map[string]*row
	columnByName        map[string]*column
	wholeColumns        bool // between the markers of integer columns
	sets                []set
	extras              extras
}

type row struct {
	name, kind  string
	offset      int
	isCut       bool
	terms       []*symbolic.Expr
	last        *column // with a nonzero entry
	side, width model.Bound
	matrix      *matrix
	indicator   *model.Indicator
}

type set struct {
	name         string
	kind, offset int
	members      []source.Member
}

func (d *decoder) fail(format string, args ...any) { d.FailAt(d.start, format, args...) }

// need reports whether a line has one of the given numbers of fields.
func (d *decoder) need(fields []string, what string, counts ...int) bool {
	if !slices.Contains(counts, len(fields)) {
		d.fail("expected %s, found %d fields; only in the fixed layout can a name hold a space", what, len(fields))
	}
	return d.Err == nil
}

var senses = map[string]int{"MIN": -1, "MAX": 1}

func (d *decoder) readHeading(fields []string) {
	d.section, fields = strings.ToUpper(fields[0]), fields[1:]
	d.wholeColumns = false
	inline := false
	switch d.section {
	case "NAME":
		d.name, d.read, fields = strings.Join(fields, " "), nil, nil
	case "OBJSENSE":
		d.read, inline = d.readSense, true
	case "OBJNAME":
		d.read, inline = func(fields []string) { d.objectiveName = strings.Join(fields, " ") }, true
	case "ROWS", "USERCUTS":
		d.read = d.readRow
	case "LAZYCONS": // Gurobi gives a level
		d.read, fields = d.readRow, fields[min(1, len(fields)):]
	case "COLUMNS":
		d.read = d.readColumn
	case "RHS", "RANGES":
		d.read = d.readSides
	case "BOUNDS":
		d.read = d.readBound
	case "SOS", "SETS":
		d.read = d.readSet
	case "QUADOBJ", "QMATRIX":
		d.openMatrix(d.objective())
	case "QCMATRIX", "QSECTION":
		if d.need(fields, "the name of a row", 1) {
			d.openMatrix(d.rowNamed(fields[0]))
		}
		fields = nil
	case "INDICATORS":
		d.read = d.readIndicator
	case "ENDATA":
	case "GENCONS", "NLCONS", "NLOBJ", "SLPDATA":
		d.fail("a %s section is not supported; have the solver write an .lp file", d.section)
	default:
		d.fail("unknown section %.40q; a line of data must be indented", d.section)
	}
	if len(fields) > 0 && inline {
		d.read(fields)
	} else if len(fields) > 0 {
		d.fail("unexpected %.40q after %s", fields[0], d.section)
	}
}

func (d *decoder) readSense(fields []string) {
	word := strings.ToUpper(strings.Join(fields, " "))
	if !slices.Contains(strings.Fields("MIN MINIMIZE MAX MAXIMIZE"), word) {
		d.fail("expected MIN or MAX, found %.40q", word)
	}
	d.maximize = strings.HasPrefix(word, "MAX")
}

func (d *decoder) readRow(fields []string) {
	if !d.need(fields, "a type and a name", 2) {
		return
	}
	r := &row{kind: strings.ToUpper(fields[0]), name: fields[1], offset: d.start, isCut: d.section == "USERCUTS"}
	if len(r.kind) != 1 || !strings.Contains("NLGE", r.kind) {
		d.fail("a row has the type N, L, G or E, not %.20q", fields[0])
	} else if d.rowByName[r.name] != nil {
		d.fail("the name %.80q is used twice", r.name)
	}
	d.CountItem()
	d.rows, d.rowByName[r.name] = append(d.rows, r), r
}

// rowNamed returns a row that is no part of the model after a fault.
func (d *decoder) rowNamed(name string) *row {
	if r := d.rowByName[name]; r != nil {
		return r
	}
	d.fail("unknown row %.80q", name)
	return &row{}
}

// objective returns nil if there is none.
func (d *decoder) objective() *row {
	for _, r := range d.rows {
		if r.kind == "N" && (d.objectiveName == "" || r.name == d.objectiveName) {
			return r
		}
	}
	if d.objectiveName != "" {
		d.fail("OBJNAME names %.80q, which is no row of type N", d.objectiveName)
	}
	return nil
}

// fortran respells the exponent of 1.5D3.
var fortran = strings.NewReplacer("D", "e", "d", "e")

func (d *decoder) number(text string) symbolic.Rat {
	value, err := source.Number(fortran.Replace(text))
	d.CheckAt(d.start, err)
	return value
}

// withoutComment cuts a line at a dollar sign where a name could stand.
func (d *decoder) withoutComment(fields []string) []string {
	for i := 2; i < len(fields); i++ {
		if fields[i][0] == '$' && d.rowByName[fields[i]] == nil && d.columnByName[fields[i]] == nil {
			return fields[:i]
		}
	}
	return fields
}

func (d *decoder) readColumn(fields []string) {
	if !d.need(fields, "a column, and one or two rows with their values", 3, 5) {
		return
	}
	if fields[1] == "'MARKER'" {
		if d.wholeColumns = fields[2] == "'INTORG'"; len(fields) > 3 || !d.wholeColumns && fields[2] != "'INTEND'" {
			d.fail("only the markers 'INTORG' and 'INTEND' are supported")
		}
		return
	}
	c := d.columnByName[fields[0]]
	if c == nil {
		c = d.addColumn(fields[0])
	} else if c != d.columns[len(d.columns)-1] {
		d.fail("the entries of column %.80q do not stand together", c.Name)
	}
	for entry := range slices.Chunk(fields[1:], 2) {
		r, value := d.rowNamed(entry[0]), d.number(entry[1])
		if value.IsZero() { // SCIP repeats these
			continue
		}
		if r.last == c {
			d.fail("column %.80q has two entries in row %.80q", c.Name, r.name)
		}
		r.terms, r.last = append(r.terms, linear.Scaled(value, c.node)), c
	}
}

// checkVector refuses a second vector of sides, ranges or bounds. Some solvers use it, and others skip it.
func (d *decoder) checkVector(name string) {
	if first, seen := d.vectors[d.section]; seen && first != name {
		d.fail("%s holds a second vector, %.40q; solvers disagree on whether it counts", d.section, name)
	}
	d.vectors[d.section] = name
}

func (d *decoder) readSides(fields []string) {
	if !d.need(fields, "a vector, and one or two rows with their values", 2, 3, 4, 5) {
		return
	}
	if len(fields)%2 == 1 {
		d.checkVector(fields[0])
	}
	for entry := range slices.Chunk(fields[len(fields)%2:], 2) {
		r := d.rowNamed(entry[0])
		slot := map[bool]*model.Bound{true: &r.side, false: &r.width}[d.section == "RHS"]
		if slot.Finite {
			d.fail("row %.80q is in %s twice", r.name, d.section)
		}
		if sign := source.InfinitySign(entry[1]); sign != 0 && r.kind != "N" && r.kind != "E" {
			*slot = model.At(symbolic.Decimal(float64(sign) * 1e30))
		} else {
			*slot = model.At(d.number(entry[1]))
		}
	}
}

// readSet reads the head "S1 name" of a set, or a member and its weight. In Xpress's SETS the set's name comes first.
func (d *decoder) readSet(fields []string) {
	isHead := fields[0] == "S1" || fields[0] == "S2"
	if isHead && d.columnByName[fields[0]] != nil || d.section == "SETS" && len(fields) == 3 {
		isHead = isHead && !strings.HasPrefix(d.Text[d.start:], "   ")
	}
	if isHead {
		s := set{kind: int(fields[0][1] - '0'), offset: d.start}
		if fields = fields[1:]; len(fields) > 1 && fields[0] == "SOS" {
			fields = fields[1:]
		}
		if len(fields) > 0 { // a priority may follow
			s.name = fields[0]
		}
		d.sets = append(d.sets, s)
		return
	}
	if len(d.sets) == 0 {
		d.fail("expected the head of a set, which begins with S1 or S2")
		return
	}
	s := &d.sets[len(d.sets)-1]
	if len(fields) == 3 && fields[0] == s.name {
		fields = fields[1:]
	} else if at := strings.LastIndexByte(fields[0], ':'); len(fields) == 1 && at > 0 {
		fields = []string{fields[0][:at], fields[0][at+1:]}
	}
	if d.need(fields, "a column and its weight", 2) {
		s.members = append(s.members, source.Member{Variable: d.use(fields[0]).node.Index, Weight: d.number(fields[1])})
	}
}

func (d *decoder) readIndicator(fields []string) {
	if !d.need(fields, "IF, a row, a column and its value", 4) {
		return
	}
	r, c, value := d.rowNamed(fields[1]), d.use(fields[2]), model.At(d.number(fields[3]))
	indicator, ok := source.Switch(model.Constraint{Body: c.node, Lower: value, Upper: value})
	if !ok || fields[0] != "IF" || r.kind == "N" || r.indicator != nil {
		d.fail("an indicator has the type IF, a row of its own, and the value 0 or 1")
	}
	r.indicator = &indicator
}

func (d *decoder) assemble() (*model.Model, error) {
	x := d.extras
	m, conditions, objective := &model.Model{Name: d.name, Extras: &x}, model.Conditions{}, d.objective()
	d.assembleColumns(m, &conditions)
	x.userCuts = map[*symbolic.Expr]bool{}
	for _, r := range d.rows {
		d.start = r.offset
		switch c := d.constraint(r); {
		case r == objective:
			if !r.side.Value.IsZero() {
				c.Body = symbolic.Sum(c.Body, symbolic.Const(r.side.Value.Neg()))
			}
			m.Objective = &model.Objective{Name: d.table.Original(naming.Objective, r.name), Maximize: d.maximize, Expr: c.Body}
		case r.indicator != nil:
			if v := m.Variables[r.indicator.Variable]; !v.IsBinary() {
				d.fail("the indicator variable %.80q is not binary", v.Name)
			}
			r.indicator.Row = c
			conditions.Indicators = append(conditions.Indicators, *r.indicator)
		default:
			if c.Redundant = r.isCut; r.isCut {
				c.Body = new(*c.Body) // a node of its own, as the key
				x.userCuts[c.Body] = true
			}
			m.Constraints = append(m.Constraints, c)
		}
	}
	for _, s := range d.sets {
		ordered, err := source.OrderedSet(s.name, s.kind, s.members)
		d.CheckAt(s.offset, err)
		conditions.Sets = append(conditions.Sets, ordered)
	}
	if d.Err != nil {
		return nil, d.Err
	}
	m.SetConditions(conditions)
	if err := dialect.RestoreNames(m, d.table, &x.Spelling); err != nil {
		return nil, err
	}
	return m, nil
}

// constraint returns a row with its sides. A range extends an inequality away from its side, and an equality in the
// direction of its sign.
func (d *decoder) constraint(r *row) model.Constraint {
	c := model.Constraint{Name: r.name, Body: symbolic.Sum(append(r.terms, d.matrixTerms(r)...)...)}
	d.CheckAt(d.start, naming.Check(r.name))
	side, width := r.side.Value, r.width.Value
	hasRange := r.width.Finite && isModerate(width)
	switch {
	case r.kind == "N":
	case r.kind == "L" || r.kind == "E" && width.Sign() < 0:
		c.Lower, c.Upper = model.Bound{Value: side.Sub(width.Abs()), Finite: hasRange}, model.At(side)
	case r.kind == "G" || r.width.Finite:
		c.Lower, c.Upper = model.At(side), model.Bound{Value: side.Add(width.Abs()), Finite: hasRange}
	default:
		c.Lower, c.Upper = model.At(side), model.At(side)
	}
	return quadratic.WithoutInfiniteSides(c)
}

// isModerate reports whether a range is less than the number that files have for infinity.
func isModerate(width symbolic.Rat) bool { return width.Abs().Float() < 1e30 }
