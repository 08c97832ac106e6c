package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/batch"
	"github.com/grcfind/grcfind/internal/plain"
)

func verifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "verify ORIGINAL STRENGTHENED", Args: arguments(2, 2),
		Short: "Check, in exact arithmetic, that a written model keeps every feasible point of the original",
	}
	proofPath := command.Flags().String("proof", "", "the proof `file`, if it is not STRENGTHENED"+batch.ProofSuffix)
	command.RunE = action(func(_ *session, args []string) error {
		v, err := grcfind.VerifyFiles(args[0], args[1], cmp.Or(*proofPath, args[1]+batch.ProofSuffix))
		if err != nil {
			return err
		}
		_, err = fmt.Printf("%s is verified: the original is intact, and all that was added is proved "+
			"(rows: %d, variables: %d, steps: %d).\n", plain.Line(args[1]), v.Rows, v.Variables, v.Steps)
		return err
	})
	return command
}
