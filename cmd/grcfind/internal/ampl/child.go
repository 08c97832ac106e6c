package ampl

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"
	"time"
)

// longestGrace is the most time that a solver gets, once it is told to stop, to write its best point.
const longestGrace = 10 * time.Second

// ending is how a solver's process ended.
type ending struct {
	// limited is set if it was told to stop, and hung if it then had to be killed.
	limited, hung bool
	err           error
	// lastOutput is the end of what it printed.
	lastOutput []byte
}

// String returns a remark to append to a message.
func (e ending) String() string {
	switch {
	case e.hung:
		return " (it hung, and was killed)"
	case e.err != nil:
		return fmt.Sprintf(" (%v)", e.err)
	}
	return ""
}

// tail keeps the last pages of what is written to it.
type tail []byte

func (t *tail) Write(text []byte) (int, error) {
	const kept = 1 << 16
	if *t = append(*t, text...); len(*t) > 2*kept {
		*t = append((*t)[:0], (*t)[len(*t)-kept:]...)
	}
	return len(text), nil
}

// runSolver runs the solver, with no shell. It passes signals on, and interrupts the solver at the time limit.
func (j *Job) runSolver(ctx context.Context, program, stub string, options handover) (end ending) {
	child := exec.Command(program, append([]string{stub, "-AMPL"}, options.arguments...)...)
	printed := new(tail)
	child.Stdout, child.Stderr = io.MultiWriter(printed, j.Log), os.Stderr
	child.WaitDelay = time.Second // a process that the solver leaves behind may hold its output open
	// If the solver is grcfind, it must not start another.
	child.Env = append(os.Environ(), OptionsVariable+"=", "GRCFIND_SOLVER="+noSolver)
	child.Env = append(child.Env, options.environment...)
	child.SysProcAttr = ownGroup()
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	defer signal.Stop(signals)
	runtime.LockOSThread() // Linux ties the child's life to the thread that starts it
	defer runtime.UnlockOSThread()
	if ctx.Err() != nil {
		return ending{limited: true}
	}
	if err := child.Start(); err != nil {
		return ending{err: err}
	}
	done := make(chan error)
	go func() { done <- child.Wait() }()

	var timeUp, graceOver <-chan time.Time
	grace := longestGrace
	if j.TimeLimit > 0 {
		timeUp, grace = time.After(j.TimeLimit), min(max(j.TimeLimit, 2*time.Second), grace)
	}
	for {
		received := os.Interrupt
		select {
		case end.err = <-done:
			if end.limited { // a wrapper script may have gone, and left the solver itself behind
				signalGroup(child.Process, os.Kill)
			}
			end.lastOutput = *printed
			return end
		case <-graceOver:
			end.hung, received = true, os.Kill
		case <-timeUp:
		case received = <-signals:
		}
		signalGroup(child.Process, received)
		if !end.limited {
			end.limited, graceOver = true, time.After(grace)
		}
	}
}
