package nl

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// maxExpansion limits the operators and operands that writing out every defined variable would add.
const maxExpansion = 10_000_000

// binaryWord is the size in bytes of a binary file's operator or variable.
const binaryWord = 5

// Files is the content of STUB.nl, STUB.row and STUB.col. Row and Col are nil when those files are absent.
type Files struct{ NL, Row, Col []byte }

// Decode reads a model, in the file's order. Without Row and Col the names are c1, c2, ... and x1, x2, ...
func Decode(files Files) (*model.Model, error) {
	d := decoder{seen: map[segment]bool{}}
	d.numbers = map[string]symbolic.Rat{}
	switch {
	case !bytes.HasPrefix(files.NL, []byte("b")):
		d.Cursor = source.Open(files.NL)
	case len(files.NL) > binaryWord*source.MaxWords:
		return nil, source.ErrTooLong
	default:
		d.Text = string(files.NL)
	}
	if d.readHeader(); d.Err != nil {
		return nil, d.Err
	}
	d.allocate()
	for !d.AtEnd() {
		d.readSegment()
	}
	if d.checkComplete(); d.Err != nil {
		return nil, d.Err
	}
	return d.assemble(files)
}

type decoder struct {
	scanner
	header
	extras      extras
	seal        string
	seen        map[segment]bool
	boundsFirst bool // whether the bounds come before the rows

	vars        []model.Variable
	constraints []model.Constraint
	goals       []model.Objective
	rowParts    []parts
	goalParts   []parts
	references  []reference // the variables, then the defined variables
	measure     measure
	entriesRead [2]int // of the Jacobian and of the gradients
}

// segment identifies a segment that has no slot of its own to show that it was read.
type segment struct {
	letter byte
	index  int
	name   string
}

// parts is a function as the file splits it.
type parts struct {
	tree      *symbolic.Expr
	terms     []*symbolic.Expr
	hasLinear bool
}

func (p parts) sum() *symbolic.Expr {
	switch {
	case p.tree.Op != symbolic.OpConst:
		return symbolic.Sum(append([]*symbolic.Expr{p.tree}, p.terms...)...)
	case p.tree.Value.IsZero():
		return symbolic.Sum(p.terms...)
	}
	return symbolic.Sum(append(p.terms, p.tree)...)
}

func (d *decoder) allocate() {
	d.vars = make([]model.Variable, d.variables)
	d.constraints, d.rowParts = make([]model.Constraint, d.rows), make([]parts, d.rows)
	d.goals, d.goalParts = make([]model.Objective, d.objectives), make([]parts, d.objectives)
	d.references = make([]reference, d.variables+d.definedCount())
	for i := range d.variables {
		d.references[i] = reference{expr: symbolic.Var(i)}
	}
	d.extras.logical = make([]model.Constraint, d.logical)
	d.extras.functions = make([]function, d.functions)
	d.extras.defined, d.extras.complements = map[*symbolic.Expr]bool{}, map[int]complement{}
	d.extras.rowsRead = d.rows
}

func (d *decoder) readSegment() {
	switch letter := d.letter(); letter {
	case 'C':
		d.boundsFirst = d.seen[segment{letter: 'b'}]
		if i := d.index("row", d.rows); d.Err == nil {
			d.readTree(&d.rowParts[i].tree)
		}
	case 'L':
		if i := d.index("logical row", d.logical); d.Err == nil {
			d.readTree(&d.extras.logical[i].Body)
		}
	case 'O':
		if i := d.index("objective", d.objectives); d.Err == nil {
			d.goals[i].Maximize = d.integer() != 0
			d.readTree(&d.goalParts[i].tree)
		}
	case 'J':
		d.entriesRead[0] += d.readLinearPart("row", d.rowParts)
	case 'G':
		d.entriesRead[1] += d.readLinearPart("objective", d.goalParts)
	case 'V':
		d.readDefinedVariable()
	case 'F':
		d.readFunction()
	case 'S':
		d.readSuffix()
	default:
		d.readTable(letter)
	}
}

func (d *decoder) once(repeated bool) {
	if repeated {
		d.fail("this segment is given twice")
	}
}

func (d *decoder) mark(s segment) {
	d.once(d.seen[s])
	d.seen[s] = true
}

func (d *decoder) readTree(slot **symbolic.Expr) {
	d.once(*slot != nil)
	d.endLine()
	*slot = d.readRoot()
}

func (d *decoder) readLinearPart(what string, functions []parts) int {
	i, count := d.index(what, len(functions)), d.count()
	if d.Err == nil {
		d.once(functions[i].hasLinear)
		d.endLine()
		functions[i].terms, functions[i].hasLinear = d.readTerms(count, d.variables), true
	}
	return count
}

func (d *decoder) readTerms(count, references int) (terms []*symbolic.Expr) {
	for ; count > 0 && d.Err == nil; count-- {
		variable, coefficient := d.readReference(references, 1), d.number()
		if d.endLine(); !coefficient.IsZero() {
			terms = append(terms, linear.Scaled(coefficient, variable))
		}
	}
	return terms
}

func (d *decoder) readFunction() {
	i := d.index("function", d.functions)
	f := function{kind: d.integer(), arity: d.integer(), name: d.name()}
	if d.Err == nil {
		d.once(d.extras.functions[i].name != "")
		d.extras.functions[i] = f
	}
	d.endLine()
}

// checkComplete catches a file that was cut between two segments.
func (d *decoder) checkComplete() {
	lacks := func(missing bool, what string, index int) {
		if missing {
			d.field = len(d.Text)
			d.fail("the file lacks %s; it is truncated or damaged", fmt.Sprintf(what, index))
		}
	}
	for i, p := range d.rowParts {
		lacks(p.tree == nil, "segment C%d", i)
	}
	for i, p := range d.goalParts {
		lacks(p.tree == nil, "segment O%d", i)
	}
	for i, row := range d.extras.logical {
		lacks(row.Body == nil, "segment L%d", i)
	}
	for i, f := range d.extras.functions {
		lacks(f.name == "", "segment F%d", i)
	}
	lacks(d.rows > 0 && !d.seen[segment{letter: 'r'}], "the bounds of its %d rows", d.rows)
	lacks(d.variables > 0 && !d.seen[segment{letter: 'b'}], "the bounds of its %d variables", d.variables)
	// Some writers count too many entries, so a shortage matters only if a whole segment may be gone.
	bare := func(p parts) bool { return !p.hasLinear }
	bareRow := bare
	if d.boundsFirst && !d.seen[segment{letter: 'k'}] { // SCIP's layout: no J segment for a nonlinear row, and G last
		bareRow = func(p parts) bool {
			return bare(p) && d.entriesRead[1] == 0 && p.tree != nil && p.tree.Op == symbolic.OpConst
		}
	}
	jacobian, gradient := d.jacobian-d.entriesRead[0], d.gradient-d.entriesRead[1]
	lacks(jacobian > 0 && slices.ContainsFunc(d.rowParts, bareRow), "%d Jacobian entries", jacobian)
	lacks(gradient > 0 && slices.ContainsFunc(d.goalParts, bare), "%d gradient entries", gradient)
}

func (d *decoder) assemble(files Files) (*model.Model, error) {
	if err := d.applyNames(files); err != nil {
		return nil, err
	}
	d.markIntegers(d.vars)
	for _, v := range d.vars {
		// Modelling systems clip an integer's bounds to its domain, so there a crossing is an infeasible model, not a slip.
		if err := source.Crossed(v.Range()); err != nil && v.Type == model.Continuous {
			return nil, fmt.Errorf("variable %.80q has %w", v.Name, err)
		}
	}
	for i, p := range d.rowParts {
		row := &d.constraints[i]
		if err := source.Crossed(row.Lower, row.Upper); err != nil {
			return nil, fmt.Errorf("row %.80q has %w", row.Name, err)
		}
		row.Body = p.sum()
	}
	for i, p := range d.goalParts {
		d.goals[i].Expr = p.sum()
	}
	x := d.extras
	m := &model.Model{Variables: d.vars, Constraints: d.constraints, Extras: &x}
	if len(d.goals) > 0 {
		m.Objective, x.objectives = &d.goals[0], d.goals[1:]
	}
	conditions := x.lift(m.Variables)
	m.Opaque = x.opaque(m)
	m.SetConditions(conditions)
	return m, nil
}
