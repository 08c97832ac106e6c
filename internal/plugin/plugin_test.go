package plugin

import (
	"math"
	"testing"
)

var numbers = NewTable("number",
	Plugin[func() int]{"one", "Finds one thing.", func() int { return 1 }},
	Plugin[func() int]{"two", "Finds two things.", func() int { return 2 }},
)

func TestALoopCountsWhatIsEnabled(t *testing.T) {
	s := NewStatistics([]string{"one"}, true)
	for range 3 {
		for _, p := range numbers.Enabled(With(t.Context(), s)) {
			p.Stop(p.Start(), p.Run())
			p.AddGain(0.5)
			p.AddGain(math.Inf(1))
		}
	}
	totals := s.Totals()
	if len(totals) != 1 || totals[0].Name != "two" || totals[0].Calls != 3 || totals[0].Found != 6 ||
		totals[0].Gain != 1.5 {
		t.Errorf("got %+v", totals)
	}
}

func TestALoopNeedsNoStatistics(t *testing.T) {
	sum := 0
	for _, p := range numbers.Enabled(t.Context()) {
		sum += p.Run()
		p.Stop(p.Start(), 1)
	}
	if sum != 3 {
		t.Errorf("the plug-ins add up to %d", sum)
	}
}
