package grcfind

import (
	"cmp"
	"fmt"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/proof/compare"
)

// Verified counts what Verify has checked.
type Verified struct {
	// Rows and Variables count the added ones.
	Rows, Variables int
	// Steps counts the steps of the proof.
	Steps int
}

// Verify checks that strengthened is original, intact, plus rows and variables that the content of a proof file proves.
func Verify(original, strengthened *model.Model, proofFile []byte) (verified Verified, err error) {
	defer guard(&err)
	certificate, err := proof.Decode(proofFile)
	if err == nil {
		err = compare.Models(original, strengthened, certificate)
	}
	if err != nil {
		return Verified{}, err
	}
	return Verified{
		Rows:      len(strengthened.Constraints) - len(original.Constraints),
		Variables: len(strengthened.Variables) - len(original.Variables),
		Steps:     len(certificate.Steps),
	}, nil
}

// VerifyFiles is Verify for the files at three paths. Each error names the file that it is about.
func VerifyFiles(originalPath, strengthenedPath, proofPath string) (Verified, error) {
	originals, err := modelfile.Readings(originalPath)
	if err != nil {
		return Verified{}, err
	}
	strengthened, _, err := modelfile.Read(strengthenedPath)
	if err != nil {
		return Verified{}, err
	}
	proofFile, err := modelfile.ReadFile(proofPath)
	if err != nil {
		return Verified{}, fmt.Errorf("cannot read the proof: %w", err)
	}
	var first error
	for _, original := range originals {
		verified, err := Verify(original, strengthened, proofFile)
		if err == nil {
			return verified, nil
		}
		first = cmp.Or(first, err)
	}
	return Verified{}, fmt.Errorf("%s is not verified: %w", strengthenedPath, first)
}
