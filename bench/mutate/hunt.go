package main

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
)

var extensions = []string{".json", ".nl", ".gms", ".lp", ".mps"}

// mutationsPerModel spreads the cost of an analysis.
const mutationsPerModel = 100

// tally is the outcome of a hunt.
type tally struct {
	tried, accepted map[string]int      // by extension
	forgeries       map[string][]string // by the oracle's reason: the original and the accepted file
	failed          int                 // models that were not analysed
	judged, told    int                 // a sample of the refused mutants, and how many the oracle finds different
}

// verifier reports whether it accepts a written model for the original.
type verifier func(original, written *model.Model, proof []byte) bool

func verify(original, written *model.Model, proof []byte) bool {
	_, err := grcfind.Verify(original, written, proof)
	return err == nil
}

func hunt(accepts verifier, seed uint64, count int) *tally {
	t := &tally{tried: map[string]int{}, accepted: map[string]int{}, forgeries: map[string][]string{}}
	for done, turn := 0, 0; done < count && t.failed < count; seed++ {
		r, extension := rand.New(rand.NewPCG(seed, 0)), extensions[turn%len(extensions)]
		original, err := modelfile.Encode(randomModel(r), "original"+extension)
		if err != nil { // the format cannot hold it
			continue
		}
		turn++
		tried, err := t.attack(accepts, r, original, min(mutationsPerModel, count-done))
		if err != nil {
			t.failed++
		}
		done += tried
	}
	return t
}

// attack analyses a model, tries mutations of what is written, and returns how many.
func (t *tally) attack(accepts verifier, r *rand.Rand, original []modelfile.File, count int) (int, error) {
	path := original[0].Path
	was, _, err := modelfile.Decode(original...)
	if err != nil {
		return 0, err
	}
	options := grcfind.Options{Effort: grcfind.EffortFull, QuadraticOnly: modelfile.QuadraticOnly(path)}
	a, err := grcfind.Analyze(context.Background(), was, options)
	if err != nil {
		return 0, err
	}
	written, err := modelfile.Encode(a.Strengthened, path)
	if err != nil {
		return 0, err
	}
	if now, _, err := modelfile.Decode(written...); err != nil || len(now.Variables) != len(was.Variables) {
		return 0, err // the oracle has no values for added variables
	}
	extension, truth := filepath.Ext(path), newOracle(was)
	for tried := 0; tried < count; {
		text := mutate(r, extension, string(written[0].Data))
		if text == string(written[0].Data) {
			continue
		}
		tried++
		t.tried[extension]++
		mutant := slices.Clone(written)
		mutant[0].Data = []byte(text)
		switch m, _, err := modelfile.Decode(mutant...); {
		case err != nil:
		case accepts(was, m, a.Proof):
			t.accepted[extension]++
			if reason := truth.difference(m); reason != "" {
				t.forgeries[reason] = append(t.forgeries[reason], string(original[0].Data)+"--- became ---\n"+text)
			}
		case tried%10 == 0:
			if t.judged++; truth.difference(m) != "" {
				t.told++
			}
		}
	}
	return count, nil
}
