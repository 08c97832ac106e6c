package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"runtime/pprof"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/memory"
	"github.com/grcfind/grcfind/internal/atomicfile"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
)

// The hidden flags.
const (
	profileFlag = "cpuprofile"
	abortFlag   = "abort-on-signal"
)

// session is one run of a command.
type session struct {
	config.Settings
	abortOnSignal bool
}

// action wraps a command's work in what all commands share: settings, profiling and exit codes.
func action(work func(s *session, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		err := runSession(command, args, work)
		if _, usage := errors.AsType[misuse](err); err == nil || usage {
			return err
		}
		return failure{err}
	}
}

func runSession(command *cobra.Command, args []string, work func(*session, []string) error) (err error) {
	defer func() {
		if fault := recover(); fault != nil { // Go's own exit code for a panic is that of bad usage
			err = fmt.Errorf("internal error, please report it: %v\n%s", fault, debug.Stack())
		}
	}()
	flags := command.Flags()
	s := &session{abortOnSignal: flags.Changed(abortFlag)}
	if s.abortOnSignal {
		go dieWithParent()
	}
	if s.Settings, err = config.Load(flags); err != nil {
		return err
	}
	if path := flags.Lookup(profileFlag).Value.String(); path != "" {
		var profile bytes.Buffer
		if err := pprof.StartCPUProfile(&profile); err != nil {
			return err
		}
		defer func() {
			pprof.StopCPUProfile()
			err = errors.Join(err, atomicfile.Write(atomicfile.File{Path: path, Data: profile.Bytes()}))
		}()
	}
	return work(s, args)
}

// dieWithParent ends a batch's worker once the pipe from its parent closes.
func dieWithParent() {
	_, _ = io.Copy(io.Discard, os.Stdin)
	os.Exit(exitFailure)
}

// limitMemory ends the process if it outgrows the memory limit. Outputs are atomic, so nothing is left half written.
func (s *session) limitMemory() {
	if s.MemoryLimit == 0 {
		return
	}
	limit := s.MemoryLimit
	s.MemoryLimit = memory.Room(limit) // for a search
	memory.Watch(limit, func() {
		say(fmt.Sprintf("the memory limit of %.6g MB was exceeded", float64(limit)/(1<<20)))
		os.Exit(exitFailure)
	})
}

// interruptible returns a context that the first Ctrl-C or SIGTERM ends. A second one kills the process.
func (s *session) interruptible() (context.Context, context.CancelFunc) {
	if s.abortOnSignal {
		return context.WithCancel(context.Background())
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// read reads the model to work on. It takes the time spent off the time limit, and as much again for each later
// pass over a file of that size.
func (s *session) read(path string, laterPasses int) (*model.Model, []string, error) {
	start := time.Now()
	m, warnings, err := modelfile.Read(path)
	s.Spend(time.Duration(1+laterPasses) * time.Since(start))
	return m, warnings, err
}
