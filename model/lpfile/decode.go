package lpfile

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/quadratic"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// Decode reads a model. Variables are numbered as they first appear, and lie in [0, inf) unless Bounds says otherwise.
func Decode(data []byte) (*model.Model, error) {
	d := decoder{strays: map[int]int{}, semi: map[int]numeral{}, extras: extras{kept: map[*symbolic.Expr]statement{}}}
	d.Cursor = source.Open(data)
	d.Text, d.table, d.variables = source.Symbols.Replace(d.Text), naming.Table{}, map[string]int{}
	d.SkipSpace, d.Scan = d.skipSpace, d.scan
	if d.Advance(); d.Kind != source.HeadingToken || d.section > rows {
		d.expected("Minimize or Maximize")
	}
	if units := slices.Sorted(maps.Keys(d.table[naming.Constant])); len(units) > 0 {
		d.unit = units[0]
	}
	for d.Kind == source.HeadingToken && d.section != end {
		d.readSection()
	}
	if d.Kind != source.HeadingToken {
		d.expected("a section or End")
	}
	if offsets := slices.Sorted(maps.Values(d.strays)); len(offsets) > 0 {
		line, _, _ := strings.Cut(d.Text[offsets[0]:], "\n")
		d.FailAt(offsets[0], "unknown section %.40q; if it begins with a variable that has no other use, indent it",
			strings.TrimSpace(line))
	}
	if d.unit != "" && !d.unitFixed {
		d.Fail("%.80s carries a constant, so Bounds must fix it at 1", d.unit)
	}
	if secondEnd.MatchString(d.Rest()) {
		d.Fail("a second End follows; solvers would skip all that stands between the two")
	}
	if d.Err != nil {
		return nil, d.Err
	}
	return d.assemble()
}

type decoder struct {
	scanner
	model      model.Model
	conditions model.Conditions
	extras     extras
	nodes      []*symbolic.Expr // of the variables

	// later holds the user cuts and the general and nonlinear constraints, which follow the other rows.
	later        []model.Constraint
	semi         map[int]numeral // the semi-continuous variables, each with its threshold if the list gives one
	strays       map[int]int     // the offset of each variable that so far may as well be an unknown heading
	listing      bool            // whether the section is a list of names
	sawFormula   bool            // whether the present row has one
	hasObjective bool
	maximize     bool
	unit         string // the variable that carries the objective's constant, if any
	unitFixed    bool
}

var (
	lazyLevel = regexp.MustCompile(`^[123][ \t]*(\n|\\)`)
	secondEnd = regexp.MustCompile(`(?im)^[ \t]*end[ \t]*$`)
)

func (d *decoder) readSection() {
	current := d.section
	if current == refused || current <= maximize && d.hasObjective {
		d.Fail("a %s section here is not supported", d.Word)
	}
	if level := lazyLevel.FindStringSubmatchIndex(d.Rest()); current == lazyRows && level != nil {
		d.Pos += level[2]
	}
	d.listing = binaries <= current && current <= semiIntegers
	d.byWords = sosSets <= current && current <= nlpData
	d.Advance()
	if current <= maximize {
		d.readObjective(current == maximize)
	}
	for current > maximize && d.inSection() {
		switch current {
		case rows, lazyRows, userCuts:
			d.readRow(current)
		case bounds:
			d.readBound()
		case sosSets:
			d.readSet()
		case nonlinearObjective:
			d.readNonlinearObjective()
		case nonlinearRows:
			d.readNonlinearRow()
		case generalConstraints:
			d.readGeneral()
		case nlpData:
			d.readNLPData()
		default:
			d.readListed(current)
		}
	}
}

func (d *decoder) label() (name string) {
	if d.Kind == source.LabelToken {
		name = d.Word
		d.CheckAt(d.Start, naming.Check(name))
		d.Advance()
	}
	return name
}

func (d *decoder) readObjective(maximize bool) {
	d.hasObjective, d.maximize = true, maximize
	if d.Kind == source.NameToken && strings.HasPrefix(d.Text[d.Start:], "multi-objectives") {
		d.Fail("several objectives are not supported in LP files")
	}
	if d.extras.objective = d.label(); d.inSection() {
		d.addToObjective(d.sum(true))
		if d.sawFormula {
			d.Fail("a formula in the objective; Xpress moves it into a row")
		}
	}
}

func (d *decoder) addToObjective(e *symbolic.Expr) {
	if d.model.Objective != nil {
		e = symbolic.Sum(d.model.Objective.Expr, e)
	}
	name := d.table.Original(naming.Objective, d.extras.objective)
	d.model.Objective = &model.Objective{Name: name, Maximize: d.maximize, Expr: e}
}

func (d *decoder) relation() string {
	op := d.Word
	if !d.Accept("<=") && !d.Accept(">=") && !d.Accept("==") {
		d.expected("+, -, <=, >= or =")
	}
	return op
}

// readRow reads "body op number", the range "number op body op number", an indicator row, or Xpress's SOS set.
func (d *decoder) readRow(in section) {
	row := model.Constraint{Name: d.label()}
	start := d.Start
	d.CountItem()
	leading, leadingOp, isRange := d.leadingBound()
	if isRange {
		d.applyBound(&row.Lower, &row.Upper, mirrored[leadingOp], leading)
	}
	if row.Body = d.sum(false); !isRange && d.readRowAsSet(row) {
		return
	}
	d.applyTrailingBound(&row.Lower, &row.Upper, leadingOp)
	switch {
	case d.Accept("->"):
		d.readIndicator(row, start)
	case d.At("<=") && d.Peek() == '-':
		d.Fail("only -> is supported in an indicator row")
	case d.inSection() && !d.firstOnLine && d.Kind != source.LabelToken:
		d.expected("the end of the row; only a number may stand on the right")
	case in == userCuts:
		row.Redundant = true
		d.keep(row, in, start)
	default:
		if d.model.Constraints = append(d.model.Constraints, row); d.sawFormula {
			d.extras.kept[row.Body] = statement{rows, d.linesFrom(start)}
		}
	}
	d.sawFormula = false
}

// keep adds a row that is written back as its text from start.
func (d *decoder) keep(row model.Constraint, in section, start int) {
	d.CountItem()
	row.Body = new(*row.Body) // a node of its own, as the key
	d.later, d.extras.kept[row.Body] = append(d.later, row), statement{in, d.linesFrom(start)}
}

func (d *decoder) readListed(list section) {
	if d.Kind != source.NameToken {
		d.expected("a variable")
		return
	}
	i := d.variable().Index
	if d.Err != nil {
		return
	}
	if list >= semiContinuous {
		d.readThreshold(i, list)
	}
	switch v := &d.model.Variables[i]; {
	case list == binaries:
		v.Type = model.Binary
	case (list == generals || list == semiIntegers) && v.Type != model.Binary:
		v.Type = model.Integer
	}
}

func (d *decoder) assemble() (*model.Model, error) {
	m, x := d.model, d.extras
	m.Extras, x.spaced = &x, d.spaced
	m.Constraints = d.nameRows()
	for i, row := range m.Constraints {
		m.Constraints[i] = quadratic.WithoutInfiniteSides(row)
	}
	for i := range m.Variables {
		v := &m.Variables[i]
		v.Lower, v.Upper = v.Range()
		if _, semi := d.semi[i]; semi {
			continue
		}
		if err := source.Crossed(v.Lower, v.Upper); err != nil {
			return nil, fmt.Errorf("variable %.80q has %w (the lower bound is 0 unless Bounds gives another)", v.Name, err)
		}
	}
	if err := d.allowZeros(); err != nil {
		return nil, err
	}
	m.SetConditions(d.conditions)
	if err := dialect.RestoreNames(&m, d.table, &x.Spelling); err != nil {
		return nil, err
	}
	return &m, nil
}

// nameRows returns all the rows, with distinct names. A repeated label, which Gurobi writes, gains a number. Those
// without one are c1, c2, ... by place, and g1, g2, ... among the later rows.
func (d *decoder) nameRows() []model.Constraint {
	all, first := slices.Concat(d.model.Constraints, d.later), len(d.model.Constraints)
	names := naming.OfRows(all)
	naming.Distinguish(names, func(i int) string {
		if i >= first {
			return "g" + strconv.Itoa(i-first+1)
		}
		return "c" + strconv.Itoa(i+1)
	})
	for i, name := range names {
		all[i].Name = name
	}
	return all
}
