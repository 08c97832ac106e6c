package grcfind

import (
	"github.com/grcfind/grcfind/model"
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
