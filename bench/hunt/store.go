package main

import (
	"encoding/json"
	"errors"
	"io/fs"
	"log"
	"os"
	"path/filepath"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/hunt"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model/modelfile"
)

func pathOf(c hunt.Case, extension string) string { return filepath.Join(*out, c.Model.Name+extension) }

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func storeFault(c hunt.Case) {
	if *out != "" {
		must(modelfile.Write(c.Model, pathOf(c, ".json")))
	}
}

// storeAnswer writes a solution, and beside it the model for another solver.
func storeAnswer(c hunt.Case, s *grcfind.Solution) {
	if *out == "" {
		return
	}
	must(modelfile.Write(planted.Normalize(c.Model), pathOf(c, ".nl")))
	storeJSON(s, pathOf(c, ".answer"))
}

// storeStrengthened writes a model that has gained rows, its original and its known point, for another solver's
// presolve.
func storeStrengthened(c hunt.Case, a *grcfind.Analysis) {
	if *out == "" || len(a.Strengthened.Constraints) == len(c.Model.Constraints) {
		return
	}
	must(modelfile.Write(c.Model, pathOf(c, ".nl")))
	must(modelfile.Write(a.Strengthened, pathOf(c, "_stronger.nl")))
	storeJSON(c.Model.ByName(c.Points[0]), pathOf(c, ".point"))
}

func storeJSON(value any, path string) {
	text, err := json.Marshal(value)
	must(err)
	must(os.WriteFile(path, text, 0o644))
}

// loadRival returns the point that against_scip.py stored for a model, or nil.
func loadRival(c hunt.Case) []float64 {
	data, err := os.ReadFile(pathOf(c, ".rival"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	must(err)
	var values map[string]float64
	must(json.Unmarshal(data, &values))
	return c.Model.InOrder(values)
}
