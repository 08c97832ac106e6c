// Package osil reads OSiL, the XML format of COIN-OR's Optimization Services and of MINLPLib. An element or an
// attribute that it does not know is an error.
package osil

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// maxEntries limits the numbers of the matrix that the attribute "mult" may stand for.
const maxEntries = 2_000_000

// Decode reads a model. Variables and rows without names are x1, x2, ... and c1, c2, ...
func Decode(data []byte) (*model.Model, error) {
	var d decoder
	d.Cursor = source.Open(data)
	file := d.parse()
	d.expect(file, "", "osil")
	root := d.child(file, "osil")
	d.expect(root, "", "instanceHeader instanceData")
	header, instance := d.child(root, "instanceHeader"), d.child(root, "instanceData")
	d.model.Name = strings.TrimSpace(string(d.child(header, "name").text))
	d.model.Description = strings.TrimSpace(string(d.child(header, "description").text))
	d.expect(instance, "", "variables objectives constraints linearConstraintCoefficients quadraticCoefficients "+
		"nonlinearExpressions specialOrderedSets")
	for _, part := range []struct {
		name string
		read func(*element)
	}{
		{"variables", d.readVariables}, {"constraints", d.readRows}, {"objectives", d.readObjective},
		{"linearConstraintCoefficients", d.readMatrix}, {"quadraticCoefficients", d.readQuadratic},
		{"nonlinearExpressions", d.readNonlinear}, {"specialOrderedSets", d.readSets},
	} {
		if e := d.child(instance, part.name); d.Err == nil {
			part.read(e)
		}
	}
	if d.Err != nil {
		return nil, d.Err
	}
	m := d.model
	if m.Objective != nil {
		m.Objective.Expr = symbolic.Sum(d.terms[0]...)
	}
	for i := range m.Constraints {
		m.Constraints[i].Body = symbolic.Sum(d.terms[i+1]...)
	}
	m.SetConditions(d.conditions)
	if err := naming.CheckModel(&m); err != nil {
		return nil, err
	}
	return &m, nil
}

type decoder struct {
	document
	model      model.Model
	conditions model.Conditions
	nodes      []*symbolic.Expr   // of the variables
	terms      [][]*symbolic.Expr // of the objective, and then of each row
	// What "mult" has added: variables and rows, and numbers of the matrix.
	unlisted, entries int
}

// times returns how often an element counts, and adds its repetitions to a total that has a limit.
func (d *decoder) times(e *element, total *int, limit int) int {
	n := d.whole(e, "mult", "1", 1, math.MaxInt32)
	if *total += n - 1; *total > limit {
		d.FailAt(e.offset, "mult of <%s> repeats more than the limit of %d items", e.name, limit)
		return 1
	}
	return n
}

// bounds reads lb and ub. The largest double is how the reference implementation writes infinity.
func (d *decoder) bounds(e *element, defaultLower string) (lower, upper model.Bound) {
	read := func(side source.Side, text string) model.Bound {
		b, err := side.ReadExact(text)
		if err != nil {
			d.FailAt(e.offset, "in <%s>: %v", e.name, err)
		}
		b.Finite = b.Finite && float64(side)*b.Value.Float() < math.MaxFloat64/2
		return b
	}
	lower, upper = read(source.Lower, e.attribute("lb", defaultLower)), read(source.Upper, e.attribute("ub", "INF"))
	if err := source.Crossed(lower, upper); err != nil && !isSemi(e) {
		d.FailAt(e.offset, "<%s> has %v", e.name, err)
	}
	return lower, upper
}

// types lists the types of variable. D is semi-continuous, and J semi-integer.
var types = map[string]model.Type{
	"C": model.Continuous, "B": model.Binary, "I": model.Integer, "D": model.Continuous, "J": model.Integer,
}

func isSemi(e *element) bool { return e.attribute("type", "") == "D" || e.attribute("type", "") == "J" }

func (d *decoder) readVariables(list *element) {
	d.expect(list, "numberOfVariables", "var")
	var names []string
	for _, e := range list.children {
		d.expect(e, "name type lb ub init mult", "")
		letter := e.attribute("type", "C")
		kind, known := types[letter]
		if !known {
			d.FailAt(e.offset, "the type of variable %.20q is not supported", letter)
		}
		v := model.Variable{Type: kind}
		if v.Lower, v.Upper = d.bounds(e, "0"); !v.Lower.Equal(v.Upper) {
			v.Lower, v.Upper = source.Lower.Limit(v.Lower), source.Upper.Limit(v.Upper)
		}
		if start := e.attribute("init", "NaN"); start != "NaN" {
			v.Start = new(d.number(e, start).Float())
		}
		for range d.times(e, &d.unlisted, source.MaxUnlisted) {
			d.CountItem()
			i := len(d.nodes)
			d.nodes = append(d.nodes, symbolic.Var(i))
			d.model.Variables = append(d.model.Variables, v)
			names = append(names, e.attribute("name", ""))
			if isSemi(e) {
				d.model.Variables[i].Name = names[i]
				d.CheckAt(e.offset, source.AllowZero(&d.conditions, d.model.Variables, i))
			}
		}
	}
	if d.checkCount(list, "numberOfVariables", len(names)); len(names) == 0 {
		d.FailAt(list.offset, "expected <osil>, with variables in its <instanceData>")
	}
	naming.Distinguish(names, func(i int) string { return "x" + strconv.Itoa(i+1) })
	for i, name := range names {
		d.model.Variables[i].Name = name
	}
}

func (d *decoder) constant(e *element) (terms []*symbolic.Expr) {
	if value := d.number(e, e.attribute("constant", "0")); !value.IsZero() {
		return []*symbolic.Expr{symbolic.Const(value)}
	}
	return nil
}

func (d *decoder) readRows(list *element) {
	d.expect(list, "numberOfConstraints", "con")
	var names []string
	d.terms = [][]*symbolic.Expr{nil}
	for _, e := range list.children {
		d.expect(e, "name lb ub constant mult", "")
		lower, upper := d.bounds(e, "-INF")
		for range d.times(e, &d.unlisted, source.MaxUnlisted) {
			d.CountItem()
			d.model.Constraints = append(d.model.Constraints, model.Constraint{Lower: lower, Upper: upper})
			d.terms, names = append(d.terms, d.constant(e)), append(names, e.attribute("name", ""))
		}
	}
	d.checkCount(list, "numberOfConstraints", len(names))
	naming.Distinguish(names, func(i int) string { return "c" + strconv.Itoa(i+1) })
	for i, name := range names {
		d.model.Constraints[i].Name = name
	}
}

func (d *decoder) readObjective(list *element) {
	if len(d.items(list, "numberOfObjectives", "obj")) == 0 {
		return
	}
	e := list.children[0]
	d.expect(e, "name maxOrMin constant weight numberOfObjCoef", "coef")
	sense, weight := e.attribute("maxOrMin", "min"), e.attribute("weight", "NaN")
	if len(list.children) > 1 || weight != "NaN" && !d.number(e, weight).IsOne() {
		d.FailAt(list.offset, "several objectives, and weights, are not supported in OSiL files")
	} else if sense != "min" && sense != "max" {
		d.FailAt(e.offset, "maxOrMin is max or min, not %.20q", sense)
	}
	d.model.Objective = &model.Objective{Name: e.attribute("name", ""), Maximize: sense == "max"}
	d.checkCount(e, "numberOfObjCoef", len(e.children))
	for _, coefficient := range e.children {
		d.expect(coefficient, "idx", "")
		weight := d.number(coefficient, string(coefficient.text))
		d.terms[0] = append(d.terms[0], linear.Scaled(weight, d.variable(coefficient, "idx")))
	}
	d.terms[0] = append(d.terms[0], d.constant(e)...)
}

func (d *decoder) variable(e *element, attribute string) *symbolic.Expr {
	return d.nodes[d.whole(e, attribute, "", 0, len(d.nodes))]
}

// add adds a term to the row that idx names. The objective is row -1.
func (d *decoder) add(e *element, term *symbolic.Expr) {
	first := 0
	if d.model.Objective != nil {
		first = -1
	}
	if row := d.whole(e, "idx", "", first, len(d.model.Constraints)); d.Err == nil {
		d.terms[row+1] = append(d.terms[row+1], term)
	}
}

// vector reads a list of <el>, each of which stands for mult numbers that rise by incr.
func (d *decoder) vector(list *element) (values []symbolic.Rat) {
	d.expect(list, "", "el")
	for _, e := range list.children {
		d.expect(e, "mult incr", "")
		value, step := d.number(e, string(e.text)), d.number(e, e.attribute("incr", "0"))
		for range d.times(e, &d.entries, maxEntries) {
			if _, _, short := value.Parts(); !short && !step.IsZero() {
				d.FailAt(e.offset, "incr leads to a number of more than the limit of 18 digits")
				break
			}
			values, value = append(values, value), value.Add(step)
		}
	}
	return values
}

// indices reads a vector of whole numbers from 0 up to but excluding limit.
func (d *decoder) indices(list *element, limit int) (indices []int) {
	for _, value := range d.vector(list) {
		n, whole := value.Int64()
		if !whole || n < 0 || n >= int64(limit) {
			d.FailAt(list.offset, "<%s> holds %s, which is not a whole number from 0 to %d", list.name, value, limit-1)
		}
		indices = append(indices, int(n))
	}
	return indices
}

// readMatrix reads a sparse matrix, by rows if it lists colIdx, and else by columns.
func (d *decoder) readMatrix(e *element) {
	if len(e.children) == 0 {
		d.checkCount(e, "numberOfValues", 0)
		return
	}
	minor, lines, length := "rowIdx", len(d.nodes), len(d.model.Constraints)
	byRows := len(d.child(e, "colIdx").children) > 0
	if byRows {
		minor, lines, length = "colIdx", length, lines
	}
	d.expect(e, "numberOfValues", "start value "+minor)
	values, places := d.vector(d.child(e, "value")), d.indices(d.child(e, minor), length)
	starts := d.indices(d.child(e, "start"), len(values)+1)
	if d.checkCount(e, "numberOfValues", len(values)); len(places) != len(values) || len(starts) != lines+1 ||
		!slices.IsSorted(starts) || starts[0] != 0 || starts[lines] != len(values) {
		d.FailAt(e.offset, "<start>, <%s> and <value> do not make a sparse matrix of %d lines", minor, lines)
	}
	for line := 0; line < lines && d.Err == nil; line++ {
		for k := starts[line]; k < starts[line+1]; k++ {
			row, column := places[k], line
			if byRows {
				row, column = column, row
			}
			d.terms[row+1] = append(d.terms[row+1], linear.Scaled(values[k], d.nodes[column]))
		}
	}
}

func (d *decoder) readQuadratic(list *element) {
	for _, e := range d.items(list, "numberOfQuadraticTerms", "qTerm") {
		d.expect(e, "idx idxOne idxTwo coef", "")
		x, y := d.variable(e, "idxOne"), d.variable(e, "idxTwo")
		term := symbolic.Product(x, y)
		if x == y {
			term = symbolic.Pow(x, symbolic.Const(symbolic.Int(2)))
		}
		d.add(e, linear.Scaled(d.number(e, e.attribute("coef", "1")), term))
	}
}

func (d *decoder) readNonlinear(list *element) {
	for _, e := range d.items(list, "numberOfNonlinearExpressions", "nl") {
		if d.expect(e, "idx shape", anyChildren); len(e.children) != 1 {
			d.FailAt(e.offset, "<nl> holds one expression")
			return
		}
		d.add(e, d.expression(e.children[0]))
	}
}

// readSets reads the extension that SCIP reads. The members are in the order of the list.
func (d *decoder) readSets(list *element) {
	for _, e := range d.items(list, "numberOfSOS", "sos") {
		d.expect(e, "type numberOfVar", "var")
		d.checkCount(e, "numberOfVar", len(e.children))
		var members []source.Member
		for _, member := range e.children {
			d.expect(member, "idx", "")
			members = append(members, source.Member{Variable: d.variable(member, "idx").Index})
		}
		set, err := source.OrderedSet("", d.whole(e, "type", "", 1, 3), members)
		d.CheckAt(e.offset, err)
		d.conditions.Sets = append(d.conditions.Sets, set)
	}
}
