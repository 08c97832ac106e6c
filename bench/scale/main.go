//go:build unix

// Command scale measures the time and memory of the grcfind binary on large models: suggest and analyze on the files
// named, and suggest on generated water networks, power grids and disjunctions at two sizes.
//
//	go run ./bench/scale -bin ./grcfind [-limit 20s] [MODEL...]
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
)

var (
	binary = flag.String("bin", "grcfind", "the `program` to measure")
	limit  = flag.Duration("limit", 20*time.Second, "the time limit of analyze")
)

type usage struct{ wall, megabytes float64 }

func main() {
	flag.Parse()
	scratch, err := os.MkdirTemp("", "scale")
	if err == nil {
		err = measureAll(scratch)
		_ = os.RemoveAll(scratch) // a leftover folder does not spoil the figures
	}
	if err != nil {
		log.Fatal(err)
	}
}

func measureAll(scratch string) error {
	fmt.Println("| model | nonzeros | suggest | per 100,000 nonzeros | analyze |\n|---|--:|--:|--:|--:|")
	for _, path := range flag.Args() {
		if err := measure(path, scratch); err != nil {
			return err
		}
	}
	for _, size := range []int{300, 3000} {
		water, _ := planted.WaterNetwork(1, size)
		polar, _ := planted.PowerGrid(1, size, true)
		units, _ := planted.OptionalUnits(1, size/10)
		for _, m := range []*model.Model{water, polar, units} {
			path := filepath.Join(scratch, m.Name+".nl")
			if err := modelfile.Write(m, path); err != nil {
				return err
			}
			if err := measure(path, ""); err != nil {
				return err
			}
		}
	}
	return nil
}

// measure prints one line. With a folder for its output, it runs analyze and verify too.
func measure(path, scratch string) error {
	m, _, err := modelfile.Read(path)
	if err != nil {
		return err
	}
	system := model.NewSystem(m)
	nonzeros := len(system.Objective)
	for _, row := range system.Rows {
		nonzeros += len(row.Body)
	}
	suggest, err := run("suggest", path, "--json")
	if err != nil {
		return err
	}
	per := 1e5 / float64(nonzeros)
	fmt.Printf("| %s | %d | %v | %v |", filepath.Base(path), nonzeros, suggest, usage{suggest.wall * per, suggest.megabytes * per})
	if scratch != "" {
		output := filepath.Join(scratch, "stronger.nl")
		analyze, err := run("analyze", path, "--json", "--time-limit", limit.String(), "-o", output)
		if err != nil {
			return err
		}
		if _, err := run("verify", path, output); err != nil {
			return err
		}
		fmt.Print(" ", analyze)
	}
	fmt.Println(" |")
	return nil
}

func (u usage) String() string { return fmt.Sprintf("%.2f s, %.0f MB", u.wall, u.megabytes) }

// run reads the peak memory in Linux's unit, which is the kibibyte.
func run(args ...string) (usage, error) {
	// Linux starts a child's peak from this process's, so that is brought down first.
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // elsewhere there is no such file, and no need
	command, start := exec.Command(*binary, args...), time.Now()
	if err := command.Run(); err != nil {
		return usage{}, fmt.Errorf("%v: %w", args, err)
	}
	return usage{time.Since(start).Seconds(), float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024}, nil
}
