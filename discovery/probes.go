package discovery

import (
	"context"
	"math/rand/v2"

	"github.com/grcfind/grcfind/internal/parallel"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// probeDepth is the number of variables that a probe box halves.
const probeDepth = 3

// probeEffort is about what a search spends on a node.
var probeEffort = relax.Effort{Rounds: 8, Patience: 2, Precision: 1e-4, Age: 6}

type restriction struct {
	atom   symbolic.Atom
	within interval.Interval
}

func (s *selector) nonlinearVariables() []symbolic.Atom {
	var atoms []symbolic.Atom
	for i := range s.firstAdded {
		if atom := s.system.Ring.Variable(i); s.index.Uses(atom) > 0 {
			atoms = append(atoms, atom)
		}
	}
	return atoms
}

// probeBoxes returns boxes like those near the top of a search tree: a few nonlinear variables that the LP point leaves
// inside their range are held to one half of it.
func (t *comparison) probeBoxes() [][]restriction {
	ring := t.system.Ring
	var inside []symbolic.Atom
	for _, atom := range t.variables {
		x := t.work.Range(ring.MonoOf(atom))
		if value, _ := t.work.Value(ring.MonoOf(atom)); x.IsBounded() && x.Lo < value && value < x.Hi {
			inside = append(inside, atom)
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	var boxes [][]restriction
	for len(inside) > 0 && len(boxes) < t.probes {
		var box []restriction
		for _, i := range random.Perm(len(inside))[:min(probeDepth, len(inside))] {
			x := t.work.Range(ring.MonoOf(inside[i]))
			if middle := x.Lo/2 + x.Hi/2; random.IntN(2) == 0 {
				x.Hi = middle
			} else {
				x.Lo = middle
			}
			box = append(box, restriction{inside[i], x})
		}
		boxes = append(boxes, box)
	}
	return boxes
}

func (t *comparison) rangesOf(ctx context.Context, of *measured) []interval.Interval {
	if of.ranges == nil {
		r := of.Relaxation
		if t.narrowingWork > 0 {
			r = r.Clone()
			defer r.Close()
			r.Tighten(ctx, relax.TightenOptions{Work: t.narrowingWork})
		}
		for _, atom := range t.variables {
			of.ranges = append(of.ranges, r.Range(t.system.Ring.MonoOf(atom)))
		}
	}
	return of.ranges
}

func (t *comparison) probesOf(ctx context.Context, of *measured) []float64 {
	effort := probeEffort
	effort.Work = t.testingWork / int64(2*t.probes)
	for len(of.probes) < len(t.boxes) {
		boxes := t.boxes[len(of.probes):]
		boxes = boxes[:min(len(boxes), max(1, t.Threads))]
		probes, bounds := make([]*relax.Relaxation, len(boxes)), make([]float64, len(boxes))
		for i, box := range boxes {
			probes[i] = of.Clone()
			for _, half := range box {
				probes[i].Restrict(half.atom, half.within)
			}
		}
		parallel.Run(ctx, len(boxes), func(ctx context.Context, i int) {
			bounds[i] = max(of.bound, probes[i].Refine(ctx, effort).Bound)
		})
		for _, r := range probes {
			t.spent += r.Work() - of.Work()
			r.Close()
		}
		of.probes = append(of.probes, bounds...)
	}
	return of.probes
}
