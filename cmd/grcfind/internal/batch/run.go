package batch

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/parallel"
)

// resultFile holds a model's result in its folder.
const resultFile = "grcfind-result.json"

// Batch describes a run.
type Batch struct {
	Out  string
	Jobs int
	// Fingerprint stands for everything but the model that decides a result.
	Fingerprint string
	// Timeout is when a child that has ignored its time limit is killed. Zero is never.
	Timeout time.Duration
	// Command returns the child that analyses model, writes output, and prints the result as JSON. It must end when
	// its standard input does.
	Command func(ctx context.Context, model, output string) *exec.Cmd
	// Finished, if set, is called for each model that was run, from any goroutine.
	Finished func()
}

// Run returns a record for each model, in order. When ctx ends, the unfinished ones are marked as not run.
func (b Batch) Run(ctx context.Context, models []string) []Record {
	records := make([]Record, len(models))
	var next atomic.Int64
	parallel.Run(ctx, min(b.Jobs, len(models)), func(ctx context.Context, _ int) {
		for i := next.Add(1) - 1; i < int64(len(models)); i = next.Add(1) - 1 {
			if records[i] = b.one(ctx, models[i]); b.Finished != nil && records[i].Status != statusNotRun {
				b.Finished()
			}
		}
	})
	return records
}

func (b Batch) one(ctx context.Context, path string) Record {
	record, err := b.obtain(ctx, path)
	if err != nil && ctx.Err() != nil {
		record = Record{Status: statusNotRun, Error: "interrupted"}
	} else if err != nil {
		record = Record{Status: statusFailed, Error: err.Error()}
	}
	record.Version, record.Input = summaryVersion, path
	return record
}

// obtain reads a model's finished result, and produces it first if there is none.
func (b Batch) obtain(ctx context.Context, path string) (Record, error) {
	if err := ctx.Err(); err != nil {
		return Record{}, err
	}
	name, err := folderName(path, b.Fingerprint)
	if err != nil {
		return Record{}, err
	}
	output := filepath.Join(name, filepath.Base(path))
	_, absent := os.Stat(filepath.Join(b.Out, name))
	if record, err := b.read(output); err == nil {
		record.Reused = true
		return record, nil
	}
	if absent == nil { // someone has damaged the folder
		if err := os.RemoveAll(filepath.Join(b.Out, name)); err != nil {
			return Record{}, err
		}
	}
	failure := b.produce(ctx, path, name)
	record, err := b.read(output) // another batch may have been quicker
	if err != nil && failure != nil {
		return Record{}, failure
	}
	return record, err
}

// produce fills a hidden folder and gives it its name.
func (b Batch) produce(ctx context.Context, path, name string) error {
	attempts := filepath.Join(b.Out, ".unfinished-"+name)
	work := filepath.Join(attempts, rand.Text())
	if err := os.MkdirAll(work, 0o777); err != nil {
		return err
	}
	result, err := b.analyse(ctx, path, filepath.Join(work, filepath.Base(path)))
	if err == nil {
		err = os.WriteFile(filepath.Join(work, resultFile), result, 0o666)
	}
	if err == nil {
		err = os.Rename(work, filepath.Join(b.Out, name))
	}
	// Once the work is done, other attempts at it, killed or running, are of no use. Failing to tidy loses nothing.
	if err == nil {
		work = attempts
	}
	_ = os.RemoveAll(work)
	_ = os.Remove(attempts)
	return err
}

func (b Batch) analyse(ctx context.Context, path, output string) ([]byte, error) {
	if b.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, b.Timeout)
		defer cancel()
	}
	child := b.Command(ctx, path, output)
	var messages bytes.Buffer
	child.Stderr = &messages
	// The child ends when this pipe closes, which it does however this process dies.
	if _, err := child.StdinPipe(); err != nil {
		return nil, err
	}
	result, err := child.Output()
	switch first, _, _ := strings.Cut(strings.TrimSpace(messages.String()), "\n"); {
	case err == nil:
		return result, nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return nil, fmt.Errorf("killed after %s, well past the time limit", b.Timeout)
	case first != "":
		return nil, errors.New(strings.TrimPrefix(first, "grcfind: "))
	}
	return nil, fmt.Errorf("the analysis died: %w", err)
}

// read summarises the finished folder that holds output, which is relative to b.Out.
func (b Batch) read(output string) (Record, error) {
	written := filepath.Join(b.Out, output)
	for _, path := range []string{written, written + ProofSuffix} {
		if _, err := os.Stat(path); err != nil {
			return Record{}, err
		}
	}
	text, err := os.ReadFile(filepath.Join(filepath.Dir(written), resultFile))
	if err != nil {
		return Record{}, err
	}
	var a grcfind.Analysis
	if err := json.Unmarshal(text, &a); err != nil || a.Status == "" || a.Status == grcfind.StatusInterrupted {
		return Record{}, fmt.Errorf("%s: the result is damaged", filepath.Dir(written))
	}
	record := Record{
		Status: string(a.Status), Before: a.RootBound.Before, After: a.RootBound.After, Best: a.Best,
		GapClosed: a.GapClosed, Seconds: a.Seconds, Output: filepath.ToSlash(output),
	}
	for _, c := range a.Constraints {
		if c.Kept {
			record.Rows++
		}
	}
	return record, nil
}
