package grcfind

import (
	"context"
	"testing"
	"time"
)

func TestStageEndsByItsShareOrTheReserveWhicheverIsFirst(t *testing.T) {
	start := time.Now()
	ctx, cancel := context.WithDeadline(t.Context(), start.Add(time.Hour))
	defer cancel()
	r := &run{ctx: ctx, start: start}
	for reserve, want := range map[time.Duration]time.Duration{
		0: 45 * time.Minute, 10 * time.Minute: 45 * time.Minute, 20 * time.Minute: 40 * time.Minute,
	} {
		stage, cancel := r.untilLeaving(0.75, reserve)
		if deadline, _ := stage.Deadline(); deadline.Sub(start) != want {
			t.Errorf("with a reserve of %v the stage may take %v, want %v", reserve, deadline.Sub(start), want)
		}
		cancel()
	}
}

func TestReserveSetsNoLimitOnAnUnlimitedRun(t *testing.T) {
	r := &run{ctx: context.Background(), start: time.Now()}
	stage, cancel := r.untilLeaving(0.75, time.Minute)
	defer cancel()
	if deadline, limited := stage.Deadline(); limited {
		t.Errorf("the stage ends at %v", deadline)
	}
}
