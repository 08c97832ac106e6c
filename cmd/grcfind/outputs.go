package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/batch"
	"github.com/grcfind/grcfind/model/modelfile"
)

// checkOutputs refuses, before any work is done, outputs that could not be written or that would replace the input
// or each other. Either output may be empty.
func checkOutputs(input, output, page string) error {
	var targets []string
	if output != "" {
		if err := errors.Join(modelfile.CheckOutput(output), modelfile.CheckDistinct(input, output)); err != nil {
			return err
		}
		targets = append(modelfile.Targets(output), output+batch.ProofSuffix)
	}
	if page != "" {
		if slices.ContainsFunc(targets, func(path string) bool { return absolute(path) == absolute(page) }) {
			return fmt.Errorf("%s would be written twice; choose another name for the report", page)
		}
		targets = append(targets, page)
	}
	for _, path := range targets {
		if err := modelfile.CheckDistinct(input, path); err != nil {
			return err
		}
		if err := checkWritable(path); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
	}
	return nil
}

func absolute(path string) string {
	path, _ = filepath.Abs(path)
	return path
}

func checkWritable(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return errors.New("it is a folder")
	} else if err == nil {
		return nil
	}
	probe, err := os.CreateTemp(filepath.Dir(path), ".grcfind-*.tmp")
	if err != nil {
		return errors.Unwrap(err)
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// checkWritten reads the files back and verifies them with the proof, as the verify command would. So nothing is
// written that it would refuse.
func checkWritten(a *grcfind.Analysis, files []modelfile.File) (warnings []string, err error) {
	output, written := files[0].Path, a.Strengthened
	if modelfile.CanRead(output) {
		written, _, err = modelfile.Decode(files...)
	} else {
		warnings = []string{output + " is in a format that grcfind does not read, so verify cannot check it"}
	}
	if err == nil && len(a.Proof) > modelfile.MaxFileSize {
		return nil, fmt.Errorf("cannot write %s: its proof is larger than the limit of %d MB; use a lower effort",
			output, modelfile.MaxFileSize>>20)
	}
	if err == nil {
		if _, err = grcfind.Verify(a.Original, written, a.Proof); err == nil {
			return warnings, nil
		}
	}
	if _, fault := grcfind.Verify(a.Original, a.Strengthened, a.Proof); fault != nil {
		return nil, fmt.Errorf("internal error, please report it: the stronger model does not pass verify: %w", fault)
	}
	return nil, fmt.Errorf("cannot write %s: its format cannot hold the model exactly, so verify would say: %w; "+
		"write .json, or convert the model first, which rounds such numbers as 1/3", output, err)
}
