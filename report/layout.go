package report

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/grcfind/grcfind/discovery"
)

// The network's frame, in the units of its template.
const networkWidth, networkHeight, networkMargin = 960, 440, 40

type position struct{ X, Y float64 }

// byDistance places the nodes of a graph so that distances on the page follow distances along its edges. It lowers the
// stress by stochastic gradient descent (Zheng, Pawar and Goodman), from a fixed seed. gonum's Isomap would put the
// leaves of one node on top of each other.
func byDistance(n discovery.Network) ([]position, float64) {
	const sweeps, lastRate = 40, 0.05
	distance, longest := distances(len(n.Nodes), n.Arcs)
	random := rand.New(rand.NewPCG(1, 1))
	at := make([]position, len(n.Nodes))
	var pairs [][2]int
	for i := range at {
		at[i] = position{random.Float64(), random.Float64()}
		for j := range i {
			pairs = append(pairs, [2]int{i, j})
		}
	}
	for sweep := range sweeps {
		rate := longest * longest * math.Pow(lastRate/(longest*longest), float64(sweep)/(sweeps-1))
		random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
		for _, pair := range pairs {
			p, q, wanted := &at[pair[0]], &at[pair[1]], distance[pair[0]][pair[1]]
			dx, dy := p.X-q.X, p.Y-q.Y
			length := max(math.Hypot(dx, dy), 1e-9)
			move := min(1, rate/(wanted*wanted)) * (length - wanted) / (2 * length)
			p.X, p.Y, q.X, q.Y = p.X-move*dx, p.Y-move*dy, q.X+move*dx, q.Y+move*dy
		}
	}
	return fit(at), networkHeight
}

// distances counts the edges between each two nodes. Separate parts count as a little further than any others.
func distances(nodes int, edges []discovery.NetworkArc) (distance [][]float64, longest float64) {
	neighbours := make([][]int, nodes)
	for _, e := range edges {
		neighbours[e.From], neighbours[e.To] = append(neighbours[e.From], e.To), append(neighbours[e.To], e.From)
	}
	for source := range nodes {
		row := slices.Repeat([]float64{math.Inf(1)}, nodes)
		row[source] = 0
		for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
			for _, next := range neighbours[queue[0]] {
				if math.IsInf(row[next], 1) {
					row[next] = row[queue[0]] + 1
					longest, queue = max(longest, row[next]), append(queue, next)
				}
			}
		}
		distance = append(distance, row)
	}
	longest++
	for _, row := range distance {
		for j := range row {
			row[j] = min(row[j], longest)
		}
	}
	return distance, longest
}

// fit turns the drawing so that its longer direction lies across the page, and stretches it to the frame.
func fit(at []position) []position {
	var x, y, xx, xy, yy float64
	for _, p := range at {
		x, y, xx, xy, yy = x+p.X, y+p.Y, xx+p.X*p.X, xy+p.X*p.Y, yy+p.Y*p.Y
	}
	n := float64(len(at))
	sin, cos := math.Sincos(math.Atan2(2*(xy-x*y/n), (xx-x*x/n)-(yy-y*y/n)) / 2)
	across := axis{math.Inf(1), math.Inf(-1), 2 * networkMargin, networkWidth - 2*networkMargin}
	down := axis{math.Inf(1), math.Inf(-1), networkMargin, networkHeight - networkMargin}
	const padding = 0.2 // of an edge's length: a straight chain stays straight
	for i, p := range at {
		at[i] = position{cos*p.X + sin*p.Y, cos*p.Y - sin*p.X}
		across.low, across.high = min(across.low, at[i].X-padding), max(across.high, at[i].X+padding)
		down.low, down.high = min(down.low, at[i].Y-padding), max(down.high, at[i].Y+padding)
	}
	for i, p := range at {
		at[i] = position{across.place(p.X), down.place(p.Y)}
	}
	return at
}
