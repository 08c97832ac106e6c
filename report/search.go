package report

import (
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/grcfind/grcfind"
)

// The frame of the plot over time, in the units of its template.
const courseLeft, courseRight, courseTop, courseBottom = 100, 930, 12, 312

// searchPage is what the template of a search shows.
type searchPage struct {
	*grcfind.Solution
	Ending, Effort string
	Course         *course
	Points         []grcfind.Moment
	Answers        []table
	Listed         [][]string
	Style          template.CSS
}

// course is a search's history in the page's coordinates.
type course struct {
	Bound, Best    string // SVG paths
	Marks          []mark
	XTicks, YTicks []tick
	Clipped        bool
}

// mark is a new best point.
type mark struct {
	grcfind.Moment
	X, Y float64
}

// SolutionHTML writes the result of [grcfind.Solve] as one page that loads nothing else. It plots the solution's
// History, if that is set. order is as for [SolutionText].
func SolutionHTML(w io.Writer, s *grcfind.Solution, order []string) error {
	return writePage(w, "search", searchPage{
		Solution: s, Ending: ending(s), Effort: count(int(s.Nodes), "node") + ", " + count(s.Rows, "added row"),
		Course: newCourse(s.History), Answers: answers(s), Listed: values(s, order), Style: template.CSS(pageStyle),
		Points: slices.DeleteFunc(slices.Clone(s.History), func(m grcfind.Moment) bool { return m.FoundBy == "" }),
	})
}

// newCourse returns nil if the history holds no finite value.
func newCourse(history []grcfind.Moment) *course {
	shown := tellingValues(history)
	if len(shown) == 0 {
		return nil
	}
	x := axis{0, max(history[len(history)-1].Seconds, 1e-3), courseLeft, courseRight}
	y := newAxis(shown, func(p grcfind.Point) float64 { return p.Y }, courseBottom, courseTop)
	c := &course{XTicks: x.ticks(), YTicks: y.ticks()}
	height := func(value float64) float64 {
		c.Clipped = c.Clipped || value < y.low || value > y.high
		return y.place(min(max(value, y.low), y.high))
	}
	var bound, best strings.Builder
	for _, m := range history {
		for path, value := range map[*strings.Builder]*float64{&bound: m.Bound, &best: m.Objective} {
			if value != nil && path.Len() == 0 {
				fmt.Fprintf(path, "M%g %g", x.place(m.Seconds), height(*value))
			} else if value != nil {
				fmt.Fprintf(path, "H%gV%g", x.place(m.Seconds), height(*value))
			}
		}
		if m.FoundBy != "" && m.Objective != nil {
			c.Marks = append(c.Marks, mark{m, x.place(m.Seconds), height(*m.Objective)})
		}
	}
	c.Bound, c.Best = bound.String(), best.String()
	return c
}

// tellingValues returns the values that the plot must show. Those far from the last would flatten the rest.
func tellingValues(history []grcfind.Moment) (shown []grcfind.Point) {
	const far = 5 // times the size of the last values
	reach := 0.0
	for _, m := range slices.Backward(history) {
		for _, value := range []*float64{m.Bound, m.Objective} {
			if value == nil {
				continue
			}
			if len(shown) < 4 { // the last two values
				reach = max(reach, far*max(1, math.Abs(*value)))
			}
			if math.Abs(*value) <= reach {
				margin := 1e-4 * math.Abs(*value) // so that the labels differ
				shown = append(shown, grcfind.Point{Y: *value - margin}, grcfind.Point{Y: *value + margin})
			}
		}
	}
	return shown
}
