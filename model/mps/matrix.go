package mps

import (
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/symbolic"
)

// matrix is the symmetric matrix Q of a row's quadratic part. The sections differ in what they list and mean:
//
//	QUADOBJ, QSECTION   one triangle   x'Qx/2
//	QMATRIX             all entries    x'Qx/2
//	QCMATRIX            all entries    x'Qx
type matrix struct {
	section string
	offset  int
	pairs   [][2]int // as first listed
	entries map[[2]int]symbolic.Rat
}

func (d *decoder) openMatrix(r *row) {
	if r == nil || r.matrix != nil {
		d.fail("%s needs a row that has no quadratic part yet", d.section)
		return
	}
	q := &matrix{section: d.section, offset: d.start, entries: map[[2]int]symbolic.Rat{}}
	r.matrix, d.read = q, func(fields []string) {
		if !d.need(fields, "two columns and a value", 3) {
			return
		}
		pair := [2]int{d.use(fields[0]).node.Index, d.use(fields[1]).node.Index}
		sum, seen := q.entries[pair] // SCIP lists some twice
		if q.entries[pair] = sum.Add(d.number(fields[2])); !seen {
			q.pairs = append(q.pairs, pair)
		}
	}
}

func (d *decoder) matrixTerms(r *row) (terms []*symbolic.Expr) {
	q := r.matrix
	if q == nil {
		return nil
	}
	isTriangle := q.section == "QUADOBJ" || q.section == "QSECTION"
	for _, pair := range q.pairs {
		x, y, value := d.columns[pair[0]], d.columns[pair[1]], q.entries[pair]
		mirror, mirrored := q.entries[[2]int{pair[1], pair[0]}]
		if q.section != "QCMATRIX" {
			value = value.Mul(symbolic.Fraction(1, 2))
		}
		switch {
		case x == y:
			terms = append(terms, linear.Scaled(value, symbolic.Pow(x.node, symbolic.Const(symbolic.Int(2)))))
		case isTriangle && mirrored:
			d.FailAt(q.offset, "%s takes one triangle, but lists %.80q and %.80q both ways; solvers disagree on that",
				q.section, x.Name, y.Name)
		case !isTriangle && !mirror.Equal(q.entries[pair]):
			d.FailAt(q.offset, "%s must be symmetric, but is not for %.80q and %.80q; solvers disagree on that",
				q.section, x.Name, y.Name)
		case isTriangle || pair[0] < pair[1]:
			terms = append(terms, linear.Scaled(value.Add(value), symbolic.Product(x.node, y.node)))
		}
	}
	return terms
}
