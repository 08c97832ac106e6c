package main

import (
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/model/sol"
)

func init() { programs["mocksolver"] = mockSolver }

// mockSolver is an AMPL solver that prints its options and answers with the start. Its last option can make it
// misbehave.
func mockSolver() {
	fmt.Printf("%q\n", os.Args[2:])
	m, _, err := modelfile.Read(os.Args[1] + ".nl")
	if err != nil {
		log.Fatal(err)
	}
	answer := sol.Solution{
		Message: "mock", Options: []int{1, 1, 0}, Rows: len(m.Constraints), Variables: len(m.Variables),
		Duals: make([]float64, len(m.Constraints)), Primals: make([]float64, len(m.Variables)),
	}
	for i, v := range m.Variables {
		if v.Start != nil && os.Args[len(os.Args)-1] != "zeros" {
			answer.Primals[i] = *v.Start
		}
	}
	switch os.Args[len(os.Args)-1] {
	case "crash":
		os.Exit(7)
	case "infeasible", "misled":
		if slices.ContainsFunc(m.Constraints, isAdded) || os.Args[len(os.Args)-1] == "infeasible" {
			answer.Code, answer.Message, answer.Primals = sol.Infeasible, "mock: infeasible", nil
		}
	case "weak":
		answer.Code = sol.Limit
		answer.Suffixes = []sol.Suffix{{Name: "bestbound", Kind: 7, Entries: []sol.Entry{{Value: -1e4}}}}
	case "hang":
		signal.Ignore(os.Interrupt)
		time.Sleep(time.Minute)
	case "die":
		terminateParent()
		time.Sleep(time.Minute)
	case "interrupt":
		signals := make(chan os.Signal, 1)
		signal.Notify(signals, syscall.SIGTERM)
		terminateParent()
		answer.Message = fmt.Sprint("got ", <-signals)
	}
	data, err := sol.Encode(&answer)
	if err == nil {
		err = os.WriteFile(os.Args[1]+".sol", data, 0o666)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func isAdded(row model.Constraint) bool { return strings.HasPrefix(row.Name, "grc") }

func terminateParent() {
	if grcfind, err := os.FindProcess(os.Getppid()); err != nil || grcfind.Signal(syscall.SIGTERM) != nil {
		log.Fatal("cannot signal grcfind")
	}
}
