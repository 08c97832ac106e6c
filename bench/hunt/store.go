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
	"github.com/grcfind/grcfind/model"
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
	storeModel(planted.Normalize(c.Model), pathOf(c, ".nl"))
	storeJSON(s, pathOf(c, ".answer"))
}

// storeStrengthened writes a model that has gained rows, its original and its known point, for another solver's presolve.
func storeStrengthened(c hunt.Case, a *grcfind.Analysis) {
	if *out == "" || len(a.Strengthened.Constraints) == len(c.Model.Constraints) {
		return
	}
	point := map[string]float64{}
	for j, v := range c.Model.Variables {
		point[v.Name] = c.Points[0][j]
	}
	storeModel(c.Model, pathOf(c, ".nl"))
	storeModel(a.Strengthened, pathOf(c, "_stronger.nl"))
	storeJSON(point, pathOf(c, ".point"))
}

func storeModel(m *model.Model, path string) {
	files, err := modelfile.Encode(m, path)
	must(err)
	for _, file := range files {
		must(os.WriteFile(file.Path, file.Data, 0o644))
	}
}

func storeJSON(value any, path string) {
	text, err := json.Marshal(value)
	must(err)
	must(os.WriteFile(path, text, 0o644))
}

// loadRival returns the point that against_scip.py stored for a model, or nil.
func loadRival(c hunt.Case) (point []float64) {
	data, err := os.ReadFile(pathOf(c, ".rival"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	must(err)
	var values map[string]float64
	must(json.Unmarshal(data, &values))
	for _, v := range c.Model.Variables {
		point = append(point, values[v.Name])
	}
	return point
}
