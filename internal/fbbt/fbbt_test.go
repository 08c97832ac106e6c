package fbbt

import (
	"math"
	"testing"

	"github.com/grcfind/grcfind/symbolic/interval"
)

type span = interval.Interval

func TestOneEndlessSummandIsStillBoundedByTheOthers(t *testing.T) {
	var sum Activity
	bounded, endless := span{Lo: 1, Hi: 2}, interval.AtMost(5)
	sum.Add(bounded)
	sum.Add(endless)
	if got := sum.Without(endless); got != bounded {
		t.Errorf("without the endless summand: %v", got)
	}
	got := sum.Without(bounded)
	if got != endless || sum.Range() != interval.AtMost(7) || sum.Slack(interval.AtLeast(4)) != 3 {
		t.Errorf("without the bounded summand: %v, in all %v", got, sum.Range())
	}
}

func TestASmallSummandSurvivesAHugeOne(t *testing.T) {
	var sum Activity
	sum.Add(interval.Point(1e20))
	sum.Add(interval.Point(1))
	if got := sum.Without(interval.Point(1e20)); !got.Contains(1) {
		t.Errorf("got %v", got)
	}
}

func TestCofactor(t *testing.T) {
	for _, c := range [][4]span{
		{{Lo: 2, Hi: 4}, {Lo: 1, Hi: 2}, interval.Entire(), {Lo: 1, Hi: 4}},
		{{Lo: 2, Hi: 4}, {Lo: -1, Hi: 2}, interval.AtLeast(0), {Lo: 1, Hi: math.Inf(1)}},
		{{Lo: 0, Hi: 4}, {Lo: 0, Hi: 2}, {Lo: -9, Hi: 9}, {Lo: -9, Hi: 9}},
	} {
		if got := Cofactor(c[0], c[1], c[2]); got != c[3] {
			t.Errorf("%v over %v within %v: got %v, want %v", c[0], c[1], c[2], got, c[3])
		}
	}
}
