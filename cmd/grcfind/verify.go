package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/batch"
	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
)

func verifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "verify ORIGINAL STRENGTHENED", Args: arguments(2, 2),
		Short: "Check, in exact arithmetic, that a written model keeps every feasible point of the original",
	}
	proofPath := command.Flags().String("proof", "", "the proof `file`, if it is not STRENGTHENED"+batch.ProofSuffix)
	command.RunE = action(func(_ *session, args []string) error {
		if *proofPath == "" {
			*proofPath = args[1] + batch.ProofSuffix
		}
		return verify(args[0], args[1], *proofPath)
	})
	return command
}

func verify(originalPath, strengthenedPath, proofPath string) error {
	original, _, err := modelfile.Read(originalPath)
	if err != nil {
		return err
	}
	strengthened, _, err := modelfile.Read(strengthenedPath)
	if err != nil {
		return err
	}
	if info, err := os.Stat(proofPath); err == nil && info.Size() > modelfile.MaxFileSize {
		return fmt.Errorf("%s: the file is larger than the limit of %d MB", proofPath, modelfile.MaxFileSize>>20)
	}
	proof, err := os.ReadFile(proofPath)
	if err != nil {
		return fmt.Errorf("%s: cannot read the proof: %w", proofPath, errors.Unwrap(err))
	}
	v, err := grcfind.Verify(original, strengthened, proof)
	if err != nil { // the proof may have been made without the dict.txt beside the original
		if bare := withoutNames(originalPath); bare != nil {
			if again, errAgain := grcfind.Verify(bare, strengthened, proof); errAgain == nil {
				v, err = again, nil
			}
		}
	}
	if err != nil {
		return fmt.Errorf("%s is not verified: %w", strengthenedPath, err)
	}
	_, err = fmt.Printf("%s is verified: the original is intact, and all that was added is proved (rows: %d, variables: %d, steps: %d).\n",
		plain.Line(strengthenedPath), v.Rows, v.Variables, v.Steps)
	return err
}

// withoutNames returns a GAMS model under its own identifiers, or nil if the path is of another kind.
func withoutNames(path string) *model.Model {
	if len(modelfile.Sources(path)) == len(modelfile.Targets(path)) {
		return nil
	}
	data, _ := os.ReadFile(path) // no data is no model
	m, _, _ := modelfile.Decode(modelfile.File{Path: path, Data: data})
	return m
}
