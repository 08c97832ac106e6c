package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"github.com/grcfind/grcfind/model/modelfile"
)

var extensions = []string{".json", ".nl", ".gms", ".lp", ".mps"}

// mutationsPerModel spreads the cost of an analysis.
const mutationsPerModel = 100

// tally is the outcome of a hunt.
type tally struct {
	tried, accepted map[string]int      // by extension
	forgeries       map[string][]string // by the oracle's reason: the original and the accepted file
	failed          int                 // models that were not analysed, as when an older program lacks the format
	judged, told    int                 // a sample of the refused mutants, and how many the oracle finds different
}

func hunt(p product, seed uint64, count int) *tally {
	t := &tally{tried: map[string]int{}, accepted: map[string]int{}, forgeries: map[string][]string{}}
	for done, turn := 0, 0; done < count && t.failed < count; seed++ {
		r, extension := rand.New(rand.NewPCG(seed, 0)), extensions[turn%len(extensions)]
		original, err := modelfile.Encode(randomModel(r), "original"+extension)
		if err != nil { // the format cannot hold it
			continue
		}
		turn++
		written, proof, err := p.analyze(original, "written"+extension)
		if err != nil {
			t.failed++
			continue
		}
		done += t.attack(p, r, original, written, proof, min(mutationsPerModel, count-done))
	}
	return t
}

// attack tries mutations of one written model, and returns how many.
func (t *tally) attack(p product, r *rand.Rand, original, written []modelfile.File, proof []byte, count int) int {
	was, _, err := modelfile.Decode(original...)
	now, _, errToo := modelfile.Decode(written...)
	if err != nil || errToo != nil || len(now.Variables) != len(was.Variables) {
		return 0 // the oracle has no values for added variables
	}
	extension, truth := filepath.Ext(written[0].Path), newOracle(was)
	for tried := 0; tried < count; {
		mutant := slices.Clone(written)
		if mutant[0].Data = []byte(mutate(r, extension, string(written[0].Data))); bytes.Equal(mutant[0].Data, written[0].Data) {
			continue
		}
		tried++
		t.tried[extension]++
		accepted := p.verify(original, mutant, proof)
		m, _, err := modelfile.Decode(mutant...)
		switch {
		case accepted && err != nil: // only an older program reads what the checkout refuses
		case accepted:
			t.accepted[extension]++
			if reason := truth.difference(m); reason != "" {
				t.forgeries[reason] = append(t.forgeries[reason], fmt.Sprintf("%s--- became ---\n%s", original[0].Data, mutant[0].Data))
			}
		case err == nil && tried%10 == 0:
			if t.judged++; truth.difference(m) != "" {
				t.told++
			}
		}
	}
	return count
}
