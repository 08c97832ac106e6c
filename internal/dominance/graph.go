package dominance

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// edge leads to a vertex. Its label is the number of a coefficient, a power or an argument's place.
type edge struct{ to, label int32 }

// graph is a system as a labelled acyclic graph. Its first vertices are the variables. Each other one is a function of
// earlier ones, its parts, and no two have the same label and parts. So a permutation of the variables has at most one
// extension, and it is a symmetry of the system if it has one.
type graph struct {
	variables int
	labels    []int32
	parts     [][]edge
	edges     int

	ring      *symbolic.Ring
	numbers   map[string]int32   // of labels
	fractions map[[2]int64]int32 // the same, for small coefficients
	vertices  map[string]int32   // by key
	ofAtom    map[symbolic.Atom]int32
	ofMono    map[symbolic.Mono]int32
}

func newGraph(s *model.System, domains []domain) *graph {
	g := &graph{
		variables: len(s.Variables), ring: s.Ring, numbers: map[string]int32{}, vertices: map[string]int32{},
		fractions: map[[2]int64]int32{}, ofAtom: map[symbolic.Atom]int32{}, ofMono: map[symbolic.Mono]int32{},
	}
	for _, v := range s.Variables {
		lower, upper := v.Range()
		label := fmt.Sprint("variable", v.Type != model.Continuous, lower.Finite, upper.Finite, lower.Value, upper.Value)
		g.labels, g.parts = append(g.labels, g.number(label)), append(g.parts, nil)
	}
	g.poly("objective", s.Objective)
	for _, row := range s.Rows {
		if row.Lower.Finite {
			g.poly("nonnegative", normalised(row.Body.Shift(row.Lower.Value.Neg())))
		}
		if row.Upper.Finite {
			g.poly("nonnegative", normalised(row.Body.Neg().Shift(row.Upper.Value)))
		}
	}
	for _, d := range domains {
		g.poly("domain of "+d.function, d.argument)
	}
	return g
}

// normalised scales p so that its largest coefficient is 1 or -1.
func normalised(p symbolic.Poly) symbolic.Poly {
	if len(p) == 0 {
		return p
	}
	largest := slices.MaxFunc(p, func(a, b symbolic.Term) int { return a.Coef.Abs().Cmp(b.Coef.Abs()) })
	return p.Scale(largest.Coef.Abs().Inv())
}

func (g *graph) number(label string) int32 {
	number, found := g.numbers[label]
	if !found {
		number = int32(len(g.numbers))
		g.numbers[label] = number
	}
	return number
}

func (g *graph) coefficient(c symbolic.Rat) int32 {
	num, den, small := c.Parts()
	if !small {
		return g.number(c.String())
	}
	number, found := g.fractions[[2]int64{num, den}]
	if !found {
		number = g.number(c.String())
		g.fractions[[2]int64{num, den}] = number
	}
	return number
}

// key sorts the parts, and returns what identifies a vertex.
func key(label int32, parts []edge) string {
	slices.SortFunc(parts, func(a, b edge) int { return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.label, b.label)) })
	text := make([]byte, 0, 4+8*len(parts))
	put := func(n int32) { text = append(text, byte(n), byte(n>>8), byte(n>>16), byte(n>>24)) }
	put(label)
	for _, e := range parts {
		put(e.to)
		put(e.label)
	}
	return string(text)
}

func (g *graph) vertex(label string, parts []edge) int32 {
	number := g.number(label)
	k := key(number, parts)
	v, found := g.vertices[k]
	if !found {
		v = int32(len(g.labels))
		g.vertices[k], g.labels, g.parts, g.edges = v, append(g.labels, number), append(g.parts, parts), g.edges+len(parts)
	}
	return v
}

func (g *graph) poly(role string, p symbolic.Poly) int32 {
	parts := make([]edge, len(p))
	for i, t := range p {
		parts[i] = edge{g.mono(t.Mono), g.coefficient(t.Coef)}
	}
	return g.vertex(role, parts)
}

func (g *graph) mono(m symbolic.Mono) int32 {
	if atom, single := g.ring.AtomOf(m); single {
		return g.atom(atom)
	}
	v, found := g.ofMono[m]
	if !found {
		var parts []edge
		for _, f := range g.ring.Factors(m) {
			parts = append(parts, edge{g.atom(f.Atom), f.Power})
		}
		v = g.vertex("product", parts)
		g.ofMono[m] = v
	}
	return v
}

func (g *graph) atom(atom symbolic.Atom) int32 {
	info := g.ring.Info(atom)
	if info.Kind == symbolic.VariableAtom {
		return int32(info.Var)
	}
	v, found := g.ofAtom[atom]
	if !found {
		parts := make([]edge, len(info.Args))
		for i, arg := range info.Args {
			if parts[i].to = g.poly("argument", arg); !info.IsExtremum() {
				parts[i].label = int32(i)
			}
		}
		v = g.vertex(fmt.Sprint("function ", info.Name, " ", info.Exponent), parts)
		g.ofAtom[atom] = v
	}
	return v
}

// isSymmetry reports, exactly, whether a permutation of the variables maps the system to itself.
func (g *graph) isSymmetry(permutation []int32) bool {
	image := append(make([]int32, 0, len(g.labels)), permutation...)
	for j, k := range permutation {
		if g.labels[j] != g.labels[k] {
			return false
		}
	}
	var parts []edge
	for v := g.variables; v < len(g.labels); v++ {
		if !slices.ContainsFunc(g.parts[v], func(e edge) bool { return image[e.to] != e.to }) {
			image = append(image, int32(v))
			continue
		}
		parts = parts[:0]
		for _, e := range g.parts[v] {
			parts = append(parts, edge{image[e.to], e.label})
		}
		w, found := g.vertices[key(g.labels[v], parts)]
		if image = append(image, w); !found {
			return false
		}
	}
	return true
}
